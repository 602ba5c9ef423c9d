"""A table with the roles of its columns, and the rows and columns that the user names."""

import re
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

import numpy as np

from lifetest._errors import LifetestError, warn
from lifetest._io.dates import day_of, is_date, show_day
from lifetest._io.numbers import Values, decimal_mark, is_number, numbers_in, parse, whole_numbers
from lifetest._io.options import as_list
from lifetest._io.status import Status, read_status
from lifetest._io.table import Cell, Column, Table, is_blank, is_fault, show, show_all, text_of
from lifetest._io.vocabulary import bare_name, fold
from lifetest._typing import Array, Mask

DATES = ("installed", "ended", "withdrawn", "observed_until")
Assumption = Enum("Assumption", "LIFE FAILED ONE_UNIT SEPARATE ONE_DISTRIBUTION")


@dataclass
class Layout:
    """``notes`` gather the account of how the table was read, and ``doubts`` the warnings."""

    table: Table
    roles: dict[str, Column] = field(default_factory=dict)
    # The columns that a model asks for, each as a "number", a "label" or a "mode".
    wanted: dict[Column, str] = field(default_factory=dict)
    # The columns by which rows were selected.
    selectors: list[Column] = field(default_factory=list)
    # The columns that were taken for the lives though nothing names them so.
    guessed: list[Column] = field(default_factory=list)
    notes: dict[str, str] = field(default_factory=dict)
    doubts: dict[Assumption, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.options = self.table.options
        self.filled = [c for c in self.table.columns if c.heading or not is_blank(c.cells())]
        # A wide table has its column "group" only once it is stacked.
        absent = {"group"} - {column.name for column in self.table.columns}
        names = [name for name in as_list(self.options.ignore) if str(name) not in absent]
        self.ignored = {locate(self.table, name) for name in names}

    @property
    def spare(self) -> list[Column]:
        """The columns that have no use yet, and that the user has not left out."""
        taken = {*self.roles.values(), *self.wanted, *self.ignored}
        return [column for column in self.filled if column not in taken]

    @property
    def unused(self) -> tuple[str | int, ...]:
        used = {*self.roles.values(), *self.wanted, *self.selectors}
        return tuple(column.key for column in self.filled if column not in used)

    def has(self, *roles: str) -> bool:
        """Whether some column has one of these roles."""
        return not self.roles.keys().isdisjoint(roles)

    def doubt(self, assumption: Assumption, column: Column, concern: str) -> None:
        """An assumption gets one warning: the first. Once that is settled, the next shows."""
        self.doubts.setdefault(assumption, f"{column.about()}: {concern}")

    def warn(self) -> None:
        for assumption in filter(self.doubts.__contains__, Assumption):
            warn(self.doubts[assumption])

    @cached_property
    def mark(self) -> str:
        """The decimal mark, which all the columns of numbers share."""
        numeric = [c for role, c in self.roles.items() if role not in ("status", *DATES)]
        numeric += [column for column, kind in self.wanted.items() if kind == "number"]
        return self.options.decimal or decimal_mark(numeric)

    @property
    def time_label(self) -> str:
        if time := self.roles.get("time"):
            return time.unit or time.heading or "time"
        if self.has("installed"):
            return self.options.time_unit or "days"
        return self.roles["lower"].unit or "time"

    def values(self, role: str, open_end: float | None = None) -> Values:
        return parse(self.roles[role], self.mark, open_end)

    def units(self, role: str) -> Array:
        return whole_numbers(self.roles[role], self.mark)

    def status(self) -> Status | None:
        if not (column := self.roles.get("status")):
            return None
        found = read_status(column, self.roles.get("upper"), self.wanted.get(column) == "mode")
        self.notes["status"] += f" ({found.coding})"
        if found.doubt:
            self.doubt(Assumption.FAILED, column, found.doubt)
        return found

    def require(self, valid: Mask, role: str, rule: str) -> None:
        self.roles[role].require(valid, rule)

    def begin_on(self, dates: list[Cell], note: str) -> None:
        """Dates of installation that no column of the file holds."""
        self.roles["installed"] = Column(self.table, "", "start", dates)
        self.notes["installed"] = note


def lay_out(table: Table) -> Layout:
    """The rows that ``where`` asks for, with the roles that the options give."""
    options, kept, terms = table.options, np.ones(len(table.rows), dtype=bool), []
    for name, given in (options.where or {}).items():
        column, values = locate(table, name), as_list(given)
        kept &= np.any([_matches(column, value) for value in values], axis=0)
        terms.append(f"{column} is {' or '.join(map(show, values))}")
    if not kept.any():
        raise LifetestError(f"{table.source} has no row where {' and '.join(terms)}")
    layout, named = Layout(table.select(np.flatnonzero(kept)) if terms else table), options.named
    layout.selectors = [locate(layout.table, name) for name in options.where or {}]
    if terms:
        layout.notes["where"] = f"{kept.sum():,} of {len(kept):,} rows, where {' and '.join(terms)}"
    if is_date(named.get("installed", "")):
        day = show_day(day_of(named.pop("installed"), options.date_order or "", "installed"))
        layout.begin_on([day] * int(kept.sum()), f"all began on {day}")
    layout.roles |= {role: locate(layout.table, name) for role, name in named.items()}
    if len(set(layout.roles.values())) < len(layout.roles):
        raise LifetestError(f"one column of {table.source} was chosen for two purposes")
    return layout


def locate(table: Table, wanted: object) -> Column:
    """By exact name, by name without case or unit, or by number from 1."""
    for simplify in (str, fold, bare_name):
        key = simplify(text_of(wanted))
        found = [n for n, c in enumerate(table.columns, 1) if key and simplify(c.heading) == key]
        if len(found) == 1:
            return table.columns[found[0] - 1]
        if found:
            raise LifetestError(
                f"{table.source} has {len(found)} columns named {show(wanted)}; "
                f"choose by number, {' or '.join(map(str, found))}"
            )
    if re.fullmatch("[0-9]{1,6}", str(wanted)) and 1 <= int(str(wanted)) <= len(table.columns):
        return table.columns[int(str(wanted)) - 1]
    raise LifetestError(f"{table.source} has no column {show(wanted)}; {inventory(table)}")


def inventory(table: Table) -> str:
    if any(column.heading for column in table.columns):
        return f"its columns are {show_all((column.key for column in table.columns), 20)}"
    return f"it has no header, and its columns are numbered 1 to {len(table.columns)}"


def _matches(column: Column, value: Cell) -> Mask:
    """The rows that hold this value: a number by its value, and text as closely as any does."""
    cells = column.distinct
    for cell in filter(is_fault, cells):
        raise column.error_at(cell, f"{show(cell)} does not say whether to select the row")
    found, numeric = np.zeros(len(cells), dtype=bool), np.array(list(map(is_number, cells)))
    if is_number(value) and numeric.any():
        mark = column.table.options.decimal or decimal_mark([column])
        held = numbers_in([cell for cell in cells if is_number(cell)], mark)
        # A value may be typed as the file has it, or with a point.
        own = mark if is_number(value, mark) and "." not in str(value) else "."
        if held and (typed := numbers_in([value], own) or numbers_in([value], ",")):
            found[numeric] = np.isclose(held, typed, rtol=1e-13, atol=0).all(axis=0)
    for simplify in (text_of, _without_case):
        if not found.any():
            found = np.array([simplify(cell) == simplify(value) for cell in cells])
    if not found.any():
        raise column.error(f"no cell holds {show(value)}; it holds {show_all(cells)}")
    return found[column.levels]


def _without_case(cell: Cell) -> str:
    return text_of(cell).replace("İ", "i").replace("ı", "i").casefold()
