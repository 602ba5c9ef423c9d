"""Pandoc Markdown as the output of a cell. An HTML table would make Quarto load from a CDN."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

_SPECIAL = re.compile(r"([\\`*_\[\]<>|$^~@#])")


class Markdown(str):
    """Text that is Markdown already: a notebook renders it, and a table leaves it as it is."""

    def _repr_markdown_(self) -> str:
        return str(self)


def stack(*blocks: str) -> Markdown:
    """Several tables or paragraphs as one output."""
    return Markdown("\n\n".join(blocks))


def escape(text: str) -> str:
    return _SPECIAL.sub(r"\\\1", text)


def table(
    frame: pd.DataFrame,
    caption: str = "",
    *,
    formats: str | Mapping[str, str] = ".4f",
    markdown: bool = False,
) -> Markdown:
    """A frame, with its index if that is named.

    ``formats`` is a format for all floats, or one by column. Texts are escaped unless they are
    said to be ``markdown``; the caption is always Markdown.
    """
    frame = frame.reset_index(drop=not any(frame.index.names))
    columns, numeric = [], []
    for name, values in frame.items():
        spec = formats if isinstance(formats, str) else formats.get(str(name), ".4f")
        texts = [str(name), *(_text(value, spec) for value in values)]
        columns.append(texts if markdown else [escape(text) for text in texts])
        numeric.append(pd.api.types.is_numeric_dtype(values))
    return pipe_table(list(zip(*columns, strict=True)), numeric, caption)


def pipe_table(
    lines: Sequence[Sequence[str]], right_aligned: Sequence[bool], caption: str
) -> Markdown:
    """A header and rows, all of them Markdown."""
    rule = ["--:" if right else ":--" for right in right_aligned]
    body = "\n".join(f"| {' | '.join(line)} |" for line in [lines[0], rule, *lines[1:]])
    return stack(body, f": {caption}") if caption else stack(body)


def _text(value: object, spec: str) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return format(value, spec).replace("-", "−")
    return f"{value:,}" if isinstance(value, int) else str(value)
