"""Decide what each column holds."""

import re

from lifetest._errors import LifetestError
from lifetest._io import vocabulary as words
from lifetest._io.header import is_blank
from lifetest._io.numbers import is_number
from lifetest._io.options import Options, as_list, warn
from lifetest._io.spare import could_be_status, inspect
from lifetest._io.table import Table, show, show_all, text_of

# The roles that may stand together.
_LAYOUTS = (
    {"time", "status", "count"},
    {"time", "removed"},
    {"lower", "upper", "status", "count"},
)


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
            roles |= inspect(table, column, roles, options)
    _require_layout(table, roles, options)
    if roles.keys() <= {"time", "count"} and "time" not in chosen:
        _refuse_survivors_alone(table, roles["time"], options)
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
    names = {words.bare_name(table.names[column]) for column in spare}
    lacks_upper = "lower" in present and "upper" not in present
    if lacks_upper and "time" not in present and "r" in names:
        # Beside L, R is the right-hand bound.
        claims["upper"] = claims.pop("removed")
    elif lacks_upper and "time" not in chosen and names >= {"last inspected", "state end time"}:
        # Weibull++ names the bounds so.
        claims["upper"] = claims.pop("time")
    elif not {"lower", "upper"} <= present and "time" in present:
        for bound in ("lower", "upper"):
            claims.pop(bound, None)
    possible = set().union(*(layout for layout in _LAYOUTS if layout >= set(chosen)))
    roles = {}
    for role, by_vagueness in claims.items():
        columns = by_vagueness[min(by_vagueness)]
        if role == "status" and len(columns) > 1:
            columns = [column for column in columns if could_be_status(table, column)] or columns
        first, *others = columns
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
    if len(numeric) == 1 and (len(table.names) == 1 or not _is_label(table.names[numeric[0]])):
        name = table.names[numeric[0]]
        if {"log", "ln", "log10"} & set(words.fold(name).split()):
            warn(f"{table.source}: column {show(name)} was read as times, not as their logarithms")
        return numeric[0]
    example = f"{options.spell('time', 1)} and {options.spell('status', 2)}"
    advice = (
        f"name it with {options.spell('time')}, or the ends of intervals with "
        f"{options.spell('lower')} and {options.spell('upper')}"
        if any(table.names)
        else f"add one, or say what they hold, as with {example}"
    )
    raise LifetestError(
        f"{table.source}: cannot tell which column holds the times; {_inventory(table)}; {advice}"
    )


def _refuse_survivors_alone(table: Table, column: int, options: Options) -> None:
    """Without a status every time is a failure, which a heading like "Suspension time" denies."""
    heading = set(words.bare_name(table.names[column]).split())
    if heading & words.CENSORED and not heading & (words.EVENT | {"f"}):
        raise LifetestError(
            f"{table.source}: {table.label(column)} seems to hold survivors, and there is no "
            f"status; if they are failures, say so with {options.spell('time', table.key(column))}"
        )


def _is_label(heading: str) -> bool:
    return bool(set(words.bare_name(heading).split()) & words.COVARIATES)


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
            f"time with removed, and lower with upper, status and count; leave a column out with "
            f"{options.spell('ignore')}"
        )
    if options.failure is not None and "status" not in roles:
        raise LifetestError(
            f"{table.source} has no status column for {options.spell('failure')} to describe; "
            f"name it with {options.spell('status')}"
        )
