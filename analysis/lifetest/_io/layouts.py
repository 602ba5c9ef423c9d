"""Build the sample that a table describes."""

import math
from typing import NamedTuple

import numpy as np

from lifetest._checks import MAX_UNITS
from lifetest._errors import LifetestError
from lifetest._io.columns import assign_roles
from lifetest._io.numbers import decimal_mark, parse, require
from lifetest._io.options import ROLES, Options, warn
from lifetest._io.status import read_status
from lifetest._io.table import Table
from lifetest._sample import Sample
from lifetest._scheme import Scheme
from lifetest._typing import Array, Mask


class Reading(NamedTuple):
    """A sample, with where it came from and how it was read, in words."""

    sample: Sample
    source: str
    account: str
    time_label: str = "time"


def build(table: Table, options: Options) -> Reading:
    roles = assign_roles(table, options)
    mark = decimal_mark(table, [c for role, c in roles.items() if role != "status"], options)
    notes = {role: f"{role} in {table.label(roles[role])}" for role in ROLES if role in roles}
    counts, removed = (
        _whole_numbers(table, roles[role], mark, options) if role in roles else None
        for role in ("count", "removed")
    )
    if "lower" in roles:
        lower, upper = _bounds(table, roles, mark, options)
        if "status" in roles:
            failed = _failed(table, roles, notes, options)
            agrees = np.where(failed, upper < np.inf, (upper == np.inf) | (upper == lower))
            rule = (
                "a failure needs an upper bound, and a survivor none beyond the lower (for the "
                f"bounds alone, use {options.spell('ignore', table.key(roles['status']))})"
            )
            require(agrees, table, roles["status"], rule)
            upper = np.where(failed, upper, np.inf)
        sample = Sample.interval_censored(lower, upper, counts)
    else:
        column = roles["time"]
        times, plus = parse(table, column, mark, options)
        require((times > 0) & (times < np.inf), table, column, "a time must be positive and finite")
        if "status" in roles:
            failed = _failed(table, roles, notes, options)
            require(
                ~(failed & plus), table, column, "the status is a failure, and + marks a survivor"
            )
        else:
            failed = ~plus
            notes["time"] += " (+ = survived)" * bool(plus.any())
            _warn_of_total(table, column, times)
        if removed is not None:
            require(failed, table, column, "beside removals every time must be a failure")
        if removed is None and (counts is not None or not failed.all()):
            sample = Sample.right_censored(times, failed, counts)
        else:
            sample, options = _failure_censored(times, removed, options), Options()
    _require_unused(table, sample, options)
    account = "\n".join([*notes.values(), *["decimal commas"] * (mark == ",")])
    label = table.names[roles["time"]] if "time" in roles else ""
    return Reading(sample, table.source, account, label or "time")


def _failed(table: Table, roles: dict[str, int], notes: dict[str, str], options: Options) -> Mask:
    """Which rows failed. The coding joins the notes."""
    failed, coding = read_status(table, roles["status"], options)
    notes["status"] += f" ({coding})"
    return failed


@np.errstate(over="ignore")
def _warn_of_total(table: Table, column: int, times: Array) -> None:
    """A spreadsheet's sum needs no label. Among very few times it may be chance."""
    if len(times) > 4 and math.isclose(times[-1], times[:-1].sum()):
        place = table.place(len(times) - 1, column)
        warn(f"{place}: it was read as a time, but is the sum of those above; delete it if a total")


def _failure_censored(times: Array, removed: Array | None, options: Options) -> Sample:
    if removed is None:
        times, scheme = np.sort(times), Scheme.type2(options.n or len(times), len(times))
    else:
        scheme = Scheme(removed, n=options.n)
    if options.group_size:
        return Sample.first_failure(times, options.group_size, scheme.removed)
    return Sample.progressive(times, scheme.removed)


def _require_unused(table: Table, sample: Sample, options: Options) -> None:
    """A file that lists every unit leaves nothing for ``n`` and ``group_size`` to add."""
    if options.group_size:
        raise LifetestError(
            f"{options.spell('group_size')} needs one first failure a row, with or without "
            f"removals; {table.source} has survivors, counts or intervals"
        )
    if options.n not in (None, sample.n):
        raise LifetestError(
            f"{table.source} accounts for {sample.n:,} units, not {options.spell('n', options.n)}; "
            "that option adds survivors only to a plain list of failures"
        )


def _whole_numbers(table: Table, column: int, mark: str, options: Options) -> Array:
    values, plus = parse(table, column, mark, options)
    whole = (np.floor(np.abs(values)) == values) & ~plus
    require(whole, table, column, "a number of units must be whole, and zero or more")
    require(values <= MAX_UNITS, table, column, f"the limit is {MAX_UNITS:,} units")
    return values


def _bounds(
    table: Table, roles: dict[str, int], mark: str, options: Options
) -> tuple[Array, Array]:
    left, right = roles["lower"], roles["upper"]
    lower, lower_plus = parse(table, left, mark, options, open_end=0)
    upper, upper_plus = parse(table, right, mark, options, open_end=np.inf)
    require(
        (lower >= 0) & (lower < np.inf),
        table,
        left,
        "a lower bound must be finite, and zero or more",
    )
    require(
        ~upper_plus & (~lower_plus | (upper == np.inf)),
        table,
        right,
        "a survivor must have an empty upper bound",
    )
    require(upper > 0, table, right, "an upper bound must be positive, or empty for a survivor")
    require(upper >= lower, table, right, "an upper bound must be no less than the lower")
    require(
        (lower > 0) | (upper < np.inf),
        table,
        right,
        "with no lower bound there must be an upper one",
    )
    return lower, upper
