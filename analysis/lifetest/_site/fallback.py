"""The part of a Quarto website project that the reports use, done with nbclient and Pandoc."""

import html
import shutil
import sys
from pathlib import Path
from typing import Any

import pypandoc
import yaml
from joblib import Parallel, delayed

from lifetest._site.execute import execute

_HERE = Path(__file__).parent


def render_project(project: Path, environment: dict[str, str]) -> None:
    """Render every page of ``project`` into its ``_site``."""
    config = yaml.safe_load((project / "_quarto.yml").read_text(encoding="utf-8"))
    site = project / "_site"
    site.mkdir()
    for style in (_HERE / "layout.css", project / config["format"]["html"]["css"]):
        shutil.copy(style, site)
    pages = sorted(project.glob("[!_]*.qmd"))
    # Each page has a kernel process of its own, so threads are enough.
    Parallel(n_jobs=-1, prefer="threads")(
        delayed(_render_page)(page, site, config, environment) for page in pages
    )


def _render_page(page: Path, site: Path, config: Any, environment: dict[str, str]) -> None:
    options, website = config["format"]["html"], config["website"]
    markdown = execute(page, site, options | config["execute"], environment)
    arguments = [
        f"--template={_HERE / 'page.html'}",
        f"--lua-filter={_HERE / 'quarto.lua'}",
        *(f"--lua-filter={page.parent / name}" for name in options["filters"]),
        f"--css={options['css']}",
        f"--{options['html-math-method']}",
        "--toc",
        f"--toc-depth={options['toc-depth']}",
        f"--variable=lang:{config['lang']}",
        f"--variable=site:{html.escape(website['title'])}",
        f"--variable=navigation:{_navigation(website['sidebar']['contents'], page.name)}",
    ]
    target = site / f"{page.stem}.html"
    pypandoc.convert_text(markdown, "html", "markdown", arguments, outputfile=target)
    print(f"  {target.name}", file=sys.stderr)


def _navigation(entries: list[dict[str, Any]], current: str) -> str:
    items = []
    for entry in entries:
        if "section" in entry:
            title = html.escape(entry["section"])
            items.append(f"<span>{title}</span>{_navigation(entry['contents'], current)}")
        else:
            link = Path(entry["href"]).with_suffix(".html")
            mark = ' aria-current="page"' * (entry["href"] == current)
            items.append(f'<a href="{link}"{mark}>{html.escape(entry["text"])}</a>')
    return f"<ul>{''.join(f'<li>{item}</li>' for item in items)}</ul>"
