"""Decide what each column holds, and make sure that none which matters is passed over."""

import re

from lifetest._errors import LifetestError
from lifetest._io import vocabulary as words
from lifetest._io.header import is_blank
from lifetest._io.numbers import is_number
from lifetest._io.options import Options, as_list, warn
from lifetest._io.status import code_of, is_flag, is_worded
from lifetest._io.table import Table, show, show_all, text_of

# The roles that may stand together.
_LAYOUTS = ({"time", "status", "count"}, {"time", "removed"}, {"lower", "upper", "count"})
_ABOUT_CENSORING = re.compile(r"cens|susp|surviv|remov|withdr|sansur|status")
_ABOUT_WEIGHTS = re.compile(r"weights?|wt|w|group size|entry|entry time|start|start time|trunc.*")
# A column with more codes than this is no status.
_MAX_CODES = 50


def assign_roles(table: Table, options: Options) -> dict[str, int]:
    """The column for each role of one layout."""
    chosen = {role: _locate(table, name) for role, name in options.named.items()}
    if len(set(chosen.values())) < len(chosen):
        raise LifetestError(f"one column of {table.source} was chosen for two purposes")
    ignored = {_locate(table, name) for name in as_list(options.ignore)}
    spare = [
        column
        for column, name in enumerate(table.names)
        if column not in {*chosen.values(), *ignored}
        and (name or not is_blank(table.columns[column]))
    ]
    roles = chosen | _by_heading(table, spare, chosen, options)
    if not roles.keys() & {"time", "lower", "upper"}:
        roles["time"] = _unnamed_time(table, [c for c in spare if c not in roles.values()], options)
    for column in spare:
        if column not in roles.values():
            roles |= _inspect(table, column, roles, options)
    _require_layout(table, roles, options)
    _refuse_summary_rows(table, [column for column in spare if column not in roles.values()])
    return roles


def _locate(table: Table, wanted: object) -> int:
    """By exact name, by name without case or unit, or by number from 1."""
    for simplify in (text_of, words.fold, words.bare_name):
        key = simplify(wanted)
        found = [column for column, name in enumerate(table.names) if key and simplify(name) == key]
        if len(found) == 1:
            return found[0]
        if found:
            raise LifetestError(
                f"{table.source} has {len(found)} columns named {show(wanted)}; "
                f"choose by number, {' or '.join(str(column + 1) for column in found)}"
            )
    if re.fullmatch("[0-9]{1,6}", str(wanted)) and 1 <= int(str(wanted)) <= len(table.names):
        return int(str(wanted)) - 1
    raise LifetestError(f"{table.source} has no column {show(wanted)}; {_inventory(table)}")


def _inventory(table: Table) -> str:
    if any(table.names):
        return f"its columns are {show_all(map(table.key, range(len(table.names))), 20)}"
    return f"it has no header, and its columns are numbered 1 to {len(table.names)}"


def _by_heading(
    table: Table, spare: list[int], chosen: dict[str, int], options: Options
) -> dict[str, int]:
    claims: dict[str, dict[int, list[int]]] = {}
    for column in spare:
        if claim := words.role_of(table.names[column]):
            claims.setdefault(claim[0], {}).setdefault(claim[1], []).append(column)
    present = {*claims, *chosen}
    if "lower" in present and "upper" not in present and "time" not in present:
        # Beside L, R is the right-hand bound.
        right = [column for column in spare if words.bare_name(table.names[column]) == "r"]
        if right:
            claims["upper"] = claims.pop("removed")
    elif not {"lower", "upper"} <= present and "time" in present:
        for bound in ("lower", "upper"):
            claims.pop(bound, None)
    possible = set().union(*(layout for layout in _LAYOUTS if layout >= set(chosen)))
    roles = {}
    for role, by_vagueness in claims.items():
        first, *others = by_vagueness[min(by_vagueness)]
        # Naming the time alone must not make a status, or a count, drop out of sight.
        if role in chosen or (role not in possible and role in ("time", "lower", "upper")):
            continue
        if others:
            raise LifetestError(
                f"{table.source}: the {role} may be in {table.label(first)} or in "
                f"{table.label(others[0])}; choose, as with {options.spell(role, table.key(first))}"
            )
        roles[role] = first
    return roles


def _unnamed_time(table: Table, spare: list[int], options: Options) -> int:
    """Without a known heading, only a lone column of numbers can be taken for the times."""
    numeric = [c for c in spare if any(map(is_number, table.columns[c][:100]))] or spare
    if len(numeric) == 1 and (len(table.names) == 1 or not _names_a_unit(table.names[numeric[0]])):
        name = table.names[numeric[0]]
        if {"log", "ln", "log10"} & set(words.fold(name).split()):
            warn(f"{table.source}: column {show(name)} was read as times, not as their logarithms")
        return numeric[0]
    example = f"{options.spell('time', 1)} and {options.spell('status', 2)}"
    advice = (
        f"name it with {options.spell('time')}"
        if any(table.names)
        else f"add one, or say what they hold, as with {example}"
    )
    raise LifetestError(
        f"{table.source}: cannot tell which column holds the times; {_inventory(table)}; {advice}"
    )


def _names_a_unit(heading: str) -> bool:
    name = words.bare_name(heading)
    return bool(set(name.split()) & words.COVARIATES) and not _ABOUT_CENSORING.search(name)


def _inspect(table: Table, column: int, roles: dict[str, int], options: Options) -> dict[str, int]:
    """The role that the cells of an unrecognised column show, if any. Doubt is reported."""
    name, key = words.bare_name(table.names[column]), table.key(column)
    where, ignore = f"{table.source}, {table.label(column)}", options.spell("ignore", key)
    cells = table.distinct(column)
    codes = {code_of(cell) for cell in cells[: _MAX_CODES + 1]}
    if len(codes & words.UNITS - {"s", "h"}) > 1 and codes <= words.UNITS:
        raise LifetestError(f"{where}: it holds {show_all(cells)}; give all times in one unit")
    if name in words.VAGUE_COUNT and "count" not in roles and any(map(is_number, cells[:100])):
        serial = len(cells) == len(table.rows) > 2 and _is_serial(table, column)
        if not serial and name in ("n", "units") and "removed" not in roles and len(codes) > 1:
            warn(
                f"{where}: it was read as the number of units in each row; confirm with "
                f"{options.spell('count', key)}, or leave it out with {ignore}"
            )
            return {"count": column}
        if not serial and codes != {"1"}:
            _refuse(where, "the number of units in each row", options.spell("count", key), ignore)
    if _ABOUT_WEIGHTS.fullmatch(name) or (words.role_of(name) or [""])[0] == "lower":
        warn(f"{where}: it was not used; if it does not bear on the fit, say so with {ignore}")
    if roles.keys() & {"status", "removed", "lower"} or _names_a_unit(table.names[column]):
        return {}
    if is_worded(codes) and codes & words.SURVIVOR_WORDS and codes - words.SURVIVOR_WORDS:
        return {"status": column}
    filled = codes - {""}
    spoken = any(len(code) > 2 for code in filled & words.SURVIVOR_WORDS) or {"f", "s"} <= filled
    flagged = len(codes) > 1 and (
        is_flag(filled) or filled <= {"1", "2"} or filled <= {"+", "*", "x", "s", "c"}
    )
    whole = all(code.isdigit() for code in codes)
    serial = whole and len(cells) == len(table.rows) > 2 and _is_serial(table, column)
    if (
        spoken
        or flagged
        or _ABOUT_CENSORING.search(name)
        or (options.failure is not None and len(codes) == 2)
    ):
        use = f"{options.spell('status', key)} and {options.spell('failure')}"
        _refuse(where, f"a status (it holds {show_all(cells)})", use, ignore)
    if whole and not serial and (not name or ("0" in codes and len(table.names) == 2)):
        use = f"{options.spell('removed', key)} or {options.spell('count', key)}"
        _refuse(where, "removals or counts", use, ignore)
    return {}


def _is_serial(table: Table, column: int) -> bool:
    codes = {code_of(cell) for cell in table.columns[column]}
    return any(codes == set(map(str, range(i, len(table.rows) + i))) for i in (0, 1))


def _refuse(where: str, what: str, use: str, ignore: str) -> None:
    raise LifetestError(
        f"{where}: it looks like {what}; use it with {use}, or leave it out with {ignore}"
    )


def _require_layout(table: Table, roles: dict[str, int], options: Options) -> None:
    for bound, other in (("lower", "upper"), ("upper", "lower")):
        if bound in roles and other not in roles:
            raise LifetestError(
                f"{table.source} has {bound} bounds in {table.label(roles[bound])}, but no {other} "
                f"bounds; name their column with {options.spell(other)}"
            )
    if not any(layout >= set(roles) for layout in _LAYOUTS):
        found = ", ".join(f"{role} in {table.label(column)}" for role, column in roles.items())
        raise LifetestError(
            f"{table.source} mixes layouts: {found}. The layouts are time with status and count, "
            f"time with removed, and lower with upper and count; leave a column out with "
            f"{options.spell('ignore')}"
        )
    if options.failure is not None and "status" not in roles:
        raise LifetestError(
            f"{table.source} has no status column for {options.spell('failure')} to describe; "
            f"name it with {options.spell('status')}"
        )


def _refuse_summary_rows(table: Table, spare: list[int]) -> None:
    """A total or a mean under the times would pass for one more failure."""
    for column in spare:
        cells = table.columns[column]
        last = range(max(len(cells) - 10, 1), len(cells))
        for row in last:
            if words.fold(cells[row]) in words.SUMMARIES and cells.index(cells[row]) == row:
                raise table.error(
                    row, column, f"{show(cells[row])} marks a summary, not a unit; delete the row"
                )
