"""Raw cells under their headings, able to say where each came from."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lifetest._errors import LifetestError
from lifetest._io import vocabulary
from lifetest._io.options import Options
from lifetest._spelling import plural, spell
from lifetest._typing import Indices, Mask

MAX_BYTES = 256 * 2**20
MAX_ROWS = 10_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 50_000_000
# The header and the delimiter are looked for, and dates are judged, in this many rows.
HEAD = 1000
# The serial number that a spreadsheet gives to 1 January 1970, unless it counts from 1904.
SERIAL_OF_1970 = 25569

# Text, or whatever a workbook or a DataFrame holds: a number, a truth value, a date.
Cell: TypeAlias = Any
# A DataFrame's numbers stay in their array, where NaN is an empty cell.
Cells: TypeAlias = list[Cell] | NDArray[Any]
# A row's number as the user's editor shows it, and its cells.
Row: TypeAlias = tuple[int, list[Cell]]

# Spaces of every width, and the invisible marks that come with pasted text.
PADDING = " \t\n\r\f\v\x1a\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"
_FAULT = re.compile(r'#[A-Z/0_]+[!?]|#N/A|=(?!"[^"]*"$)[^=].*', re.DOTALL)
_T = TypeVar("_T")


@dataclass(eq=False)
class Table:
    """``rows`` label the cells of each column."""

    source: str
    options: Options
    rows: Sequence[object]
    delimiter: str | None = None
    row_word: str = "row"
    serial_of_1970: int = SERIAL_OF_1970
    columns: list["Column"] = field(default_factory=list)

    def holding(self, headings: list[str], columns: Iterable[Cells]) -> "Table":
        """With these columns. Their headings are empty where the file has no header."""
        table, uses = replace(self, columns=[]), Counter(headings)
        for number, (heading, cells) in enumerate(zip(headings, columns, strict=True), 1):
            key = heading if heading and uses[heading] == 1 else number
            table.columns.append(Column(table, heading, key, cells))
        return table

    def select(self, rows: Indices) -> "Table":
        table = replace(self, rows=[self.rows[row] for row in rows.tolist()])
        table.columns = [replace(column.select(rows), table=table) for column in self.columns]
        return table

    def error(self, cause: str) -> LifetestError:
        return LifetestError(f"{self.source}: {cause}")


@dataclass(eq=False, repr=False)
class Column:
    """``key`` is what the user can pass to choose it: its heading, or its number."""

    table: Table
    heading: str
    key: str | int
    held: Cells
    # Of a workbook. A column is merged if some cell of it spans several rows of data.
    hidden: bool = False
    merged: bool = False
    # The unit of time, where durations have become numbers.
    unit: str = ""
    selected_from: "Column | None" = None

    def __post_init__(self) -> None:
        self.name = vocabulary.bare_name(self.heading)
        self.words = set(self.name.split())
        self.kind = vocabulary.describes(self.heading)
        self.claim, self.vagueness = vocabulary.role_of(self.heading)
        self.timed = bool(self.words & (vocabulary.TIME | vocabulary.UNITS))
        self.known: dict[object, Any] = {}

    def __str__(self) -> str:
        return f"column {show(self.key)}"

    @property
    def whole(self) -> "Column":
        """With the rows that were not selected too. All of it shows how it writes its values."""
        return self.selected_from or self

    def hints_at(self, role: str) -> bool:
        return vocabulary.hints_at(role, self.heading)

    def mentions(self, role: str) -> bool:
        return bool(self.words & vocabulary.HINTS[role])

    def use(self, option: str) -> str:
        """The option that chooses this column, as the user would type it."""
        return spell(option, self.key)

    def about(self, row: int | None = None) -> str:
        place = "" if row is None else f" {self.table.row_word} {self.table.rows[row]},"
        return f"{self.table.source},{place} {self}"

    def error(self, cause: str, row: int | None = None) -> LifetestError:
        return LifetestError(f"{self.about(row)}: {cause}")

    def error_at(self, cell: Cell, cause: str) -> LifetestError:
        return self.error(cause, int(np.argmax(self.levels == self.distinct.index(cell))))

    def require(self, valid: Mask, rule: str) -> None:
        """Name the first cell that breaks a rule."""
        if not valid.all():
            row = int(valid.argmin())
            raise self.error(f"{rule}, but the cell is {show(self.cells(row + 1)[row])}", row)

    def cells(self, first: int | None = None) -> list[Cell]:
        return as_cells(self.held[:first])

    @cached_property
    def distinct(self) -> list[Cell]:
        """The different cells, in the order in which they first appear."""
        cells = self.held
        return [*dict.fromkeys(cells)] if isinstance(cells, list) else as_cells(pd.unique(cells))

    @property
    def repeats(self) -> bool:
        return len(self.distinct) < len(self.held)

    @cached_property
    def levels(self) -> Indices:
        """For each row, the place of its cell among the distinct ones."""
        if not isinstance(self.held, list):
            return pd.factorize(self.held, use_na_sentinel=False)[0]
        places = {cell: place for place, cell in enumerate(self.distinct)}
        return np.fromiter(map(places.__getitem__, self.held), np.intp, len(self.held))

    def apply(self, meaning: Callable[[Cell], Any]) -> NDArray[Any]:
        """The meaning of each row's cell, worked out once for each distinct cell."""
        return np.array([meaning(cell) for cell in self.distinct])[self.levels]

    def select(self, rows: Indices) -> "Column":
        held = self.held
        held = [held[row] for row in rows.tolist()] if isinstance(held, list) else held[rows]
        return replace(self, held=held, selected_from=self.whole)


def once_a_column(find: Callable[[Column], _T]) -> Callable[[Column], _T]:
    """Keep the answer with the column, since many steps ask the same of it."""

    @wraps(find)
    def remembered(column: Column) -> _T:
        if find not in column.known:
            column.known[find] = find(column)
        return column.known[find]  # type: ignore[no-any-return]

    return remembered


def as_cells(held: Cells) -> list[Cell]:
    if isinstance(held, list):
        return held
    empty = np.isnan(held)
    return list((np.where(empty, "", held.astype(object)) if empty.any() else held).tolist())


def require_size(source: str, rows: int, columns: int) -> None:
    limits = {"rows": MAX_ROWS, "columns": MAX_COLUMNS, "cells": MAX_CELLS}
    for (unit, limit), size in zip(limits.items(), (rows, columns, rows * columns), strict=True):
        if size > limit:
            raise LifetestError(f"{source} has {size:,} {unit}, beyond the limit of {limit:,}")


def text_of(cell: Cell) -> str:
    """A cell as trimmed text, with a whole number as it appears in a spreadsheet."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip(PADDING)


def is_blank(cells: Iterable[Cell]) -> bool:
    return not any(cell.strip(PADDING) if isinstance(cell, str) else True for cell in cells)


def is_fault(cell: Cell) -> bool:
    """Whether a cell is a spreadsheet's error, or a formula in place of its value."""
    return isinstance(cell, str) and bool(_FAULT.fullmatch(cell))


def show(cell: Cell) -> str:
    """A cell for a message: short, and with control characters made visible."""
    text = text_of(cell)
    text = text if len(text) <= 40 else f"{text[:37]}..."
    return text if isinstance(cell, int | float) else repr(text)


def show_all(cells: Iterable[Cell], most: int = 8) -> str:
    cells = list(cells)
    more = f" and {len(cells) - most:,} more" if len(cells) > most else ""
    return ", ".join(map(show, cells[:most])) + more


def show_columns(columns: Sequence[Column]) -> str:
    return f"column{plural(len(columns))} {show_all((column.key for column in columns), 4)}"
