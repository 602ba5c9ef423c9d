"""The tables that every source's pages share."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import get_args

import pandas as pd

from lifetest._replication.layout import MARKS, arrange, legend, printed_text, reproduced_text
from lifetest._replication.pages.markdown import Markdown, escape, pipe_table, stack, table
from lifetest._replication.results import Results, place
from lifetest._replication.source import Layout, Outcome
from lifetest._replication.verdicts import VERDICTS


def comparison(
    results: Results,
    name: str,
    caption: str,
    *,
    layout: Layout | None = None,
    names: Mapping[str, str] | None = None,
    beside: pd.Series | None = None,
    **fields: object,
) -> Markdown:
    """A published table in its source's layout, our value over the printed one in each cell.

    ``fields`` select a part of it, as for `Results.where`; ``names`` renames labels; ``beside``
    holds a third value for the cells that have one, shown in italics.
    """
    cells = results.where(table=name, **fields)
    if cells.empty:
        raise LookupError(f"{results.source.name} has no cells in table {name} with {fields}")
    layout = layout or results.source.layout(name)
    parts = reproduced_text(cells), printed_text(cells), cells["verdict"], cells["erratum"]
    texts = list(map(partial(_cell, stacked=bool(layout.columns)), *parts))
    if beside is not None:
        third = cells.assign(reproduced=beside)
        extras = zip(texts, reproduced_text(third), third["reproduced"].notna(), strict=True)
        texts = [f"{text} [*{x}*]{{.printed}}" if given else text for text, x, given in extras]
    grid = arrange(cells, texts, layout, names)
    stub = [escape(str(label)) for label in grid.index.names]
    header = [*stub, *("<br>".join(map(escape, filter(None, key))) for key in grid.columns)]
    lines = [[*map(escape, key), *row] for key, *row in grid.itertuples(name=None)]
    title = "" if name.startswith("text-") else f"Table {name}. "
    aligned = [column >= len(stub) for column in range(len(header))]
    return pipe_table([header, *lines], aligned, f"{title}{caption} [{legend(cells)}]{{.legend}}")


def _cell(ours: str, printed: str, verdict: str, erratum: str, *, stacked: bool) -> str:
    if verdict in MARKS:
        mark = f"[{MARKS[verdict]}](errata.qmd#{erratum})" if erratum else MARKS[verdict]
        ours = f"[{ours}{mark}]{{.{verdict}}}"
    return f"{ours} [({printed})]{{.printed}}" if stacked else f"{ours} [({printed})]{{.legend}}"


def conclusions(results: Results) -> Markdown:
    """Each claim of a source, whether it holds, and why."""
    return stack(
        *(
            f"{number}. {found.claim} **This {found.outcome}.** {found.evidence}"
            for number, found in enumerate(results.conclusions, 1)
        )
    )


def errata(results: Results, *, full: bool = False) -> Markdown:
    """A source's errata: a list that links to the errata page, or that page's ``full`` entries."""
    blocks = []
    for erratum in results.errata:
        if not full:
            blocks.append(f"- [{erratum.where}](errata.qmd#{erratum.id}). {erratum.statement}")
            continue
        count = len(results.where(erratum=erratum.id))
        reach = f"The verdict of {count:,} printed number{'s' * (count != 1)}. " if count else ""
        blocks += [
            f"### {erratum.where} {{#{erratum.id}}}",
            erratum.statement,
            f"*Evidence.* {erratum.evidence}",
            f"[`{erratum.id}`. {reach}Demonstrated by `{erratum.test}`.]{{.legend}}",
        ]
    return stack(*blocks)


def scorecard(results: Results | Iterable[Results], caption: str = "") -> Markdown:
    """The count of each verdict: by table for one source, by source for several."""
    if isinstance(results, Results):
        parts = results.cells.groupby("table", sort=False)["verdict"]
        groups = {place(str(name)).capitalize(): verdicts for name, verdicts in parts}
    else:
        groups = {_link(r): r.cells["verdict"] for r in results}
    if len(groups) > 1:
        groups["**All**"] = pd.concat(groups.values())
    rows = [
        (label, len(verdicts), *(int((verdicts == verdict).sum()) for verdict in VERDICTS))
        for label, verdicts in groups.items()
    ]
    return table(pd.DataFrame(rows, columns=["", "numbers", *VERDICTS]), caption, markdown=True)


def outcomes(sources: Iterable[Results], caption: str = "") -> Markdown:
    """How many conclusions of each source hold."""
    kinds, rows = get_args(Outcome), []
    for results in sources:
        found = [conclusion.outcome for conclusion in results.conclusions]
        rows.append((_link(results), len(found), *map(found.count, kinds)))
    return table(pd.DataFrame(rows, columns=["", "tested", *kinds]), caption, markdown=True)


def _link(results: Results) -> str:
    return f"[{results.source.label}]({results.source.page})"
