"""Raw cells under their headings, able to say where each came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from lifetest._errors import LifetestError

MAX_BYTES = 256 * 2**20
MAX_ROWS = 10_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 50_000_000
# The header, and the delimiter, are looked for in this many rows.
HEAD = 1000

# Text, or whatever a workbook or a DataFrame holds: a number, a truth value, a date.
Cell: TypeAlias = Any
# A row's number as the user's editor shows it, and its cells.
Row: TypeAlias = tuple[int, list[Cell]]

# Spaces of every width, and the invisible marks that come with pasted text.
PADDING = " \t\n\r\f\v\x1a\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"


@dataclass(frozen=True)
class Table:
    """``names`` are empty where the file has no header; ``rows`` label the cells of a column."""

    source: str
    names: list[str]
    columns: list[list[Cell]]
    rows: Sequence[object]
    delimiter: str | None = None
    row_word: str = "row"

    def key(self, column: int) -> str | int:
        """What the user can pass to choose this column."""
        name = self.names[column]
        return name if name and self.names.count(name) == 1 else column + 1

    def label(self, column: int) -> str:
        return f"column {show(self.key(column))}"

    def place(self, row: int, column: int) -> str:
        return f"{self.source}, {self.row_word} {self.rows[row]}, {self.label(column)}"

    def error(self, row: int, column: int, cause: str) -> LifetestError:
        return LifetestError(f"{self.place(row, column)}: {cause}")

    def distinct(self, column: int) -> list[Cell]:
        """The different cells of a column, in the order in which they first appear."""
        return list(dict.fromkeys(self.columns[column]))


def require_size(source: str, rows: int, columns: int) -> None:
    limits = {"rows": MAX_ROWS, "columns": MAX_COLUMNS, "cells": MAX_CELLS}
    for (unit, limit), size in zip(limits.items(), (rows, columns, rows * columns), strict=True):
        if size > limit:
            raise LifetestError(f"{source} has {size:,} {unit}, beyond the limit of {limit:,}")


def text_of(cell: Cell) -> str:
    """A cell as trimmed text, with a whole number as it appears in a spreadsheet."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell).strip(PADDING)


def show(cell: Cell) -> str:
    """A cell for a message: short, and with control characters made visible."""
    text = text_of(cell)
    text = text if len(text) <= 40 else f"{text[:37]}..."
    return text if isinstance(cell, int | float) else repr(text)


def show_all(cells: Iterable[Cell], most: int = 8) -> str:
    cells = list(cells)
    return ", ".join(map(show, cells[:most])) + (", ..." if len(cells) > most else "")
