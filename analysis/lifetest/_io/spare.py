"""Columns under no known heading. Most are harmless, but none that matters may be passed over."""

import re

from lifetest._errors import LifetestError
from lifetest._io import vocabulary as words
from lifetest._io.numbers import is_number
from lifetest._io.options import Options, warn
from lifetest._io.status import code_of, is_flag, is_worded
from lifetest._io.table import Cell, Table, show, show_all

_ABOUT_CENSORING = re.compile(r"cens|susp|surviv|remov|withdr|sansur|status")
_ABOUT_WEIGHTS = re.compile(
    r"weights?|wt|w|pieces|pcs|(number|no|num|n) of .*|.* (count|qty|quantity)|group size"
    r"|amount|devices|samples|inspected|(n |number )?(at risk|censored|suspended)( units)?"
    r"|suspensions|survivors|(entry|start)( time| age)?|trunc.*"
)
_OF_A_SURVIVOR = re.compile(
    r"susp|cens[ou]r|surviv|run ?out|running|removed|withdr|no(t| ) ?fail|\bstill |^intact|^devam"
)
_OUTCOMES = {"state", "result", "outcome", "sonuc", "zustand", "ergebnis", "etat", "resultat"}
_TICKS = {"+", "*", "x", "s", "c"}
# So many of a column's different cells show what it holds.
_SAMPLED = 50
_LAST_ROWS = 10


def inspect(table: Table, column: int, roles: dict[str, int], options: Options) -> dict[str, int]:
    """The role that the cells of this column show, if any. Doubt is reported."""
    name, key = words.bare_name(table.names[column]), table.key(column)
    where, ignore = f"{table.source}, {table.label(column)}", options.spell("ignore", key)
    cells = table.distinct(column)
    codes = {code_of(cell) for cell in cells[:_SAMPLED]}
    counting = all(map(str.isdecimal, codes)) and not _is_serial(cells, len(table.rows))

    def doubt(what: str, use: str) -> LifetestError:
        return LifetestError(
            f"{where}: it looks like {what}; use it with {use}, or leave it out with {ignore}"
        )

    _refuse_summary(table, column, beside=column > max(roles.values()))
    if len(codes - {"s", "h"}) > 1 and codes <= words.UNITS:
        raise LifetestError(f"{where}: it holds {show_all(cells)}; give all times in one unit")
    if name in words.VAGUE_COUNT and "count" not in roles and counting and codes != {"1"}:
        if name not in ("n", "units") or "removed" in roles or len(codes) == 1:
            raise doubt("the number of units in each row", options.spell("count", key))
        warn(
            f"{where}: it was read as the number of units in each row; confirm with "
            f"{options.spell('count', key)}, or leave it out with {ignore}"
        )
        return {"count": column}
    if _ABOUT_WEIGHTS.fullmatch(name) or (words.role_of(name) or [""])[0] == "lower":
        warn(f"{where}: it was not used; if it does not bear on the fit, say so with {ignore}")
    if roles.keys() & {"status", "removed"}:
        return {}
    if is_worded(codes) and codes & words.SURVIVOR_WORDS and codes - words.SURVIVOR_WORDS:
        return {"status": column}
    if "lower" in roles and name not in _OUTCOMES:
        return {}
    if name and set(name.split()) <= words.COVARIATES | {"number", "name", "of"}:
        return {}
    if _resembles_status(name, codes):
        use = f"{options.spell('status', key)} and {options.spell('failure')}"
        raise doubt(f"a status (it holds {show_all(cells)})", use)
    if counting and (not name or "scheme" in name or ("0" in codes and len(table.names) == 2)):
        use = f"{options.spell('removed', key)} or {options.spell('count', key)}"
        raise doubt("removals or counts", use)
    return {}


def could_be_status(table: Table, column: int) -> bool:
    codes = {code_of(cell) for cell in table.distinct(column)[:_SAMPLED]}
    return is_flag(codes) or is_worded(codes) or codes <= {"1", "2"}


def _resembles_status(name: str, codes: set[str]) -> bool:
    filled = codes - {""}
    spoken = any(map(_OF_A_SURVIVOR.search, filled)) or {"f", "s"} <= filled
    flags = is_flag(filled) or is_worded(filled) or filled <= {"1", "2"} or filled <= _TICKS
    # A failure mode is left empty for a unit that did not fail.
    mode = "fail" in name and codes & words.MISSING
    outcome = name in _OUTCOMES and len(codes) <= 3 and not any(map(is_number, codes))
    varies = len(codes) > 1 and (flags or mode or outcome)
    return bool(spoken or varies or _ABOUT_CENSORING.search(name))


def _is_serial(distinct: list[Cell], rows: int) -> bool:
    """Whether the cells number the rows, in any order."""
    if len(distinct) != rows or rows < 3:
        return False
    numbers = [int(code) for code in map(code_of, distinct) if code.isdecimal() and len(code) < 19]
    return len(numbers) == rows and max(numbers) - min(numbers) == rows - 1


def _refuse_summary(table: Table, column: int, *, beside: bool) -> None:
    """A total or a mean under the times would pass for one more failure.

    One that stands ``beside`` the data, with its own value to its right, does no harm.
    """
    cells = table.columns[column]
    for row in range(max(len(cells) - _LAST_ROWS, 1), len(cells)):
        if beside and any(is_number(right[row]) for right in table.columns[column + 1 :][:1]):
            continue
        if words.is_summary(cells[row]) and cells.count(cells[row]) == 1:
            cause = f"{show(cells[row])} marks a summary, not a unit; delete the row"
            raise table.error(row, column, cause)
