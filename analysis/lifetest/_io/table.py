"""Raw cells under their headings, able to say where each came from."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from itertools import compress
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lifetest._errors import LifetestError
from lifetest._typing import Mask

MAX_BYTES = 256 * 2**20
MAX_ROWS = 10_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 50_000_000
# The header, and the delimiter, are looked for in this many rows.
HEAD = 1000

# Text, or whatever a workbook or a DataFrame holds: a number, a truth value, a date.
Cell: TypeAlias = Any
# A DataFrame's numbers stay in their array, where NaN is an empty cell.
Column: TypeAlias = list[Cell] | NDArray[Any]
Index: TypeAlias = NDArray[np.intp]
# A row's number as the user's editor shows it, and its cells.
Row: TypeAlias = tuple[int, list[Cell]]

# Spaces of every width, and the invisible marks that come with pasted text.
PADDING = " \t\n\r\f\v\x1a\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"

_FAULT = re.compile(r'#[A-Z/0_]+[!?]|#N/A|=(?!"[^"]*"$)[^=].*', re.DOTALL)
_T = TypeVar("_T")


def once_a_column(find: Callable[["Table", int], _T]) -> Callable[["Table", int], _T]:
    """Keep the answer with the table, since many steps ask the same of a column."""

    @wraps(find)
    def remembered(table: "Table", column: int) -> _T:
        if (find, column) not in table.known:
            table.known[find, column] = find(table, column)
        return table.known[find, column]  # type: ignore[no-any-return]

    return remembered


@dataclass(frozen=True)
class Table:
    """``names`` are empty where the file has no header; ``rows`` label the cells of a column."""

    source: str
    names: list[str]
    columns: list[Column]
    rows: Sequence[object]
    delimiter: str | None = None
    row_word: str = "row"
    # The table from which these rows were selected. All of it shows how it writes its values.
    whole: "Table | None" = None
    # Of a workbook: the hidden columns, and those in which a merged cell spans rows of data.
    hidden: frozenset[int] = frozenset()
    merged: frozenset[int] = frozenset()
    # The serial number that the workbook gives to 1 January 1970.
    serial_of_1970: int = 25569
    known: dict[object, Any] = field(default_factory=dict, init=False)

    def key(self, column: int) -> str | int:
        """What the user can pass to choose this column."""
        name = self.names[column]
        return name if name and self._uses[name] == 1 else column + 1

    @cached_property
    def _uses(self) -> Counter[str]:
        return Counter(self.names)

    def label(self, column: int) -> str:
        return f"column {show(self.key(column))}"

    def about(self, column: int) -> str:
        return f"{self.source}, {self.label(column)}"

    def place(self, row: int, column: int) -> str:
        return f"{self.source}, {self.row_word} {self.rows[row]}, {self.label(column)}"

    def error(self, row: int, column: int, cause: str) -> LifetestError:
        return LifetestError(f"{self.place(row, column)}: {cause}")

    def require(self, valid: Mask, column: int, rule: str) -> None:
        """Name the first cell that breaks a rule."""
        if not valid.all():
            row = int(valid.argmin())
            (cell,) = self.cells(column, slice(row, row + 1))
            raise self.error(row, column, f"{rule}, but the cell is {show(cell)}")

    def cells(self, column: int, rows: slice = slice(None)) -> list[Cell]:
        return _as_cells(self.columns[column][rows])

    @once_a_column
    def distinct(self, column: int) -> list[Cell]:
        """The different cells of a column, in the order in which they first appear."""
        cells = self.columns[column]
        return (
            list(dict.fromkeys(cells)) if isinstance(cells, list) else _as_cells(pd.unique(cells))
        )

    @once_a_column
    def levels(self, column: int) -> Index:
        """For each row, the place of its cell among the distinct ones."""
        cells = self.columns[column]
        if not isinstance(cells, list):
            return pd.factorize(cells, use_na_sentinel=False)[0]
        places = {cell: place for place, cell in enumerate(self.distinct(column))}
        return np.fromiter(map(places.__getitem__, cells), np.intp, len(cells))

    def apply(self, column: int, meaning: Callable[[Cell], Any]) -> NDArray[Any]:
        """The meaning of each row's cell, worked out once for each distinct cell."""
        return np.array([meaning(cell) for cell in self.distinct(column)])[self.levels(column)]

    def first_row(self, column: int, cell: Cell) -> int:
        return int(np.argmax(self.levels(column) == self.distinct(column).index(cell)))

    def select(self, kept: Mask) -> "Table":
        flags = kept.tolist()
        columns = [
            list(compress(cells, flags)) if isinstance(cells, list) else cells[kept]
            for cells in self.columns
        ]
        rows = list(compress(self.rows, flags))
        return replace(self, columns=columns, rows=rows, whole=self.whole or self)


def _as_cells(column: Column) -> list[Cell]:
    if isinstance(column, list):
        return column
    empty = np.isnan(column)
    cells: list[Cell] = (
        np.where(empty, "", column.astype(object)) if empty.any() else column
    ).tolist()
    return cells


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


def is_fault(cell: Cell) -> bool:
    """Whether a cell is a spreadsheet's error, or a formula in place of its value."""
    return isinstance(cell, str) and bool(_FAULT.fullmatch(cell))
