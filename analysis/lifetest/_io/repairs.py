"""Read repair histories: for each unit, the ages of its repairs and the end of its observation."""

import contextlib
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from lifetest._errors import LifetestError, warn
from lifetest._io import vocabulary as words
from lifetest._io.assumptions import Review, may_be_status
from lifetest._io.bounds import read_bounds
from lifetest._io.columns import find_lives, find_others
from lifetest._io.dates import glance_days, holds_dates, read_days
from lifetest._io.layout import Assumption, Layout, inventory, lay_out, locate
from lifetest._io.numbers import glance, is_serial
from lifetest._io.other_tables import refuse_chart, refuse_misfits, refuse_readings
from lifetest._io.reading import read_labels
from lifetest._io.status import code_of, codes_in, speaks_of_repairs
from lifetest._io.table import HEAD, Cell, Column, Table, show_all
from lifetest._records import Records
from lifetest._spelling import spell
from lifetest._typing import Array, Counts, Indices, Mask

_DESCRIPTIONS = words.terms("description problem symptom tanim tanimi beschreibung descripcion")


@dataclass(frozen=True)
class Histories:
    """A row is ``count`` repairs of a unit at an age or, where not ``repair``, its end.

    Every unit was observed without a gap from age 0, and has exactly one end, with a count of 0,
    which is no earlier than its last repair. The rows are in no particular order.
    """

    unit: NDArray[np.str_]
    age: Array
    repair: Mask
    count: Counts
    source: str
    account: str
    time_label: str
    unused: tuple[str | int, ...]
    assumptions: list[str]


def read_histories(table: Table, unit: str | int | None) -> Histories:
    for name in ("n", "group_size", "left_censored", "censor_at", "survivors"):
        if getattr(table.options, name) is not None:
            raise LifetestError(f"{spell(name)} is for a list of lives, not for repair histories")
    if isinstance(table.options.time, list | tuple):
        raise LifetestError(f"{spell('time')} names one column of a repair history")
    refuse_chart(Layout(table))
    layout = lay_out(table)
    layout.wanted = {} if unit is None else {locate(layout.table, unit): "label"}
    if log := _event_dates(layout):
        layout.roles["ended"] = log
    find_lives(layout)
    refuse_misfits(layout)
    _find_plain_status(layout)
    if column := next(iter(layout.wanted), None) or _unit_column(layout, log):
        layout.wanted[column] = "label"
    layout.notes["units"] = f"unit in {column}" if column else "one unit"
    labels = read_labels(column) if column else np.full(len(layout.table.rows), "1")
    names, units = np.unique(labels, return_inverse=True)
    origins, stated = np.zeros(0, dtype=np.intp), []
    if log and not layout.has("installed"):
        order = np.lexsort((read_days([log])[0][0], units))
        origins = order[np.diff(units[order], prepend=-1) > 0]
        layout.begin_on(log.select(origins[units]).cells(), "ages from the first event")
        stated.append("Each history begins at its first event, which is not counted as a repair.")
    find_others(layout)
    refuse_readings(layout)
    if layout.has("lower", "removed", "inspected"):
        raise table.error("a repair history needs the exact age at each repair")

    age, upper, _ = read_bounds(layout, events=True)
    when, repair = layout.roles.get("time") or layout.roles["ended"], upper < np.inf
    when.require(~repair | (age == upper), "a repair needs its exact age")
    count = layout.units("count") if layout.has("count") else np.ones(len(age))
    if layout.has("count"):
        layout.require(repair | (count <= 1), "count", "an end of observation is of one unit")
    ends, unended = _ends(layout, units, age, ~repair & _may_end(layout, age, log))
    count[origins] -= 1
    kept = repair & (count > 0)
    stated += _review(layout, names[unended].tolist())
    return Histories(
        np.append(labels[kept], names),
        np.append(age[kept], ends),
        np.arange(kept.sum() + len(names)) < kept.sum(),
        np.append(count[kept], np.zeros(len(names))).astype(np.int64),
        *(table.source, "\n".join(layout.notes.values()), layout.time_label, layout.unused, stated),
    )


def _event_dates(layout: Layout) -> Column | None:
    """The one column of dates in a log of events, unless ages rise with those dates."""
    taken = {*layout.ignored, *layout.wanted, layout.roles.get("observed_until")}
    dated = [column for column in layout.filled if column not in taken and holds_dates(column)]
    if len(dated) != 1 or layout.has("time", "lower") or dated[0] is layout.roles.get("installed"):
        return None
    trial = replace(layout, roles=dict(layout.roles), doubts={})
    with contextlib.suppress(LifetestError):
        find_lives(trial)
    time = trial.roles.get("time")
    if time and (ages := glance(time)) is not None and not (time.kind or is_serial(time)):
        days, ages = glance_days(dated[0]), ages[:HEAD]
        for label in [None, *trial.wanted, *(c for c in trial.spare if c is not dated[0])]:
            units = label.levels[:HEAD] if label else np.zeros(len(days))
            order = np.lexsort((ages, days, units))
            steps = np.diff(ages[order])[np.diff(units[order]) == 0]
            enough = 2 * len(steps) >= len(days) or (label and label.kind == "unit")
            if enough and (steps >= 0).all():
                if not trial.has("status"):
                    concern = f"it was read as ages; for the dates, use {dated[0].use('ended')}"
                    layout.doubt(Assumption.LIFE, time, concern)
                return None
        if time.claim and not layout.has("ended"):
            concern = f"the dates were used instead; if these are ages, use {time.use('time')}"
            layout.doubt(Assumption.LIFE, time, concern)
    return dated[0]


def _find_plain_status(layout: Layout) -> None:
    """Take the words for a repair as the failures, beside those for a start or an end."""
    spoken = filter(speaks_of_repairs, layout.spare)
    if not (column := layout.roles.get("status") or next(spoken, None)):
        return
    layout.roles["status"], codes = column, codes_in(column)
    if (time := layout.roles.get("time")) and (ages := glance(time)) is not None:
        starts = column.apply(lambda cell: code_of(cell) in words.START_WORDS)
        time.require(~starts | (ages == 0), "observation must start at age 0")
    others = codes - words.END_WORDS - words.START_WORDS - words.SURVIVOR_WORDS - words.MISSING
    known = others <= words.REPAIR_WORDS | words.FAILURE_WORDS
    lone = len(others) == 1 and codes & words.END_WORDS
    if layout.options.failure is None and others and (known or lone):
        layout.table.options = layout.options = replace(layout.options, failure=sorted(others))


def _unit_column(layout: Layout, log: Column | None) -> Column | None:
    """By its heading; else, beside ages, the one column that describes nothing else."""
    spare = [column for column in layout.spare if not holds_dates(column)]
    likely = [c for c in spare if c.kind == "unit"] or [c for c in spare if c.kind == "machine"]
    if not likely and not log:
        refuse_readings(layout)
        likely = [c for c in spare if c.kind in ("", "label", "place") and c.claim != "count"]
    if len(likely) > 1 or log:
        likely = [column for column in likely if column.repeats]
    if len(likely) == 1 or (not likely and (log or not spare)):
        return next(iter(likely), None)
    advice = f"{inventory(layout.table)}; name it with {spell('unit')}"
    raise layout.table.error(f"cannot tell which column names the units; {advice}")


def _may_end(layout: Layout, age: Array, log: Column | None) -> Mask:
    """Of the rows that are no repairs, a start or a service ends no observation."""

    def ends(cell: Cell) -> bool:
        named = (code := code_of(cell)) in words.END_WORDS or words.OF_A_WITHDRAWAL.search(code)
        return bool(named) or not (log or code in words.PREVENTIVE | words.START_WORDS)

    return layout.roles["status"].apply(ends) if layout.has("status") else np.full(len(age), True)


def _ends(layout: Layout, units: Indices, age: Array, ending: Mask) -> tuple[Array, Mask]:
    """The age at which the observation of each unit ended, and the units for which nothing says."""
    roles, first = layout.roles, np.unique(units, return_index=True)[1]
    when = roles.get("time") or roles["ended"]
    oldest, unended = np.zeros(len(first)), np.bincount(units, ending) == 0
    np.maximum.at(oldest, units, age)
    if layout.has("entry"):
        order, previous = np.lexsort((age, units)), np.empty(len(age))
        previous[order] = np.where(np.diff(units[order], prepend=-1), 0, np.roll(age[order], 1))
        rule = "a unit's first row must start at 0, and each other where the one before it stops"
        layout.require(layout.values("entry").numbers == previous, "entry", rule)
        return oldest, np.zeros_like(unended)
    rule = "a unit's observation must end after its last repair (give ages, not times between them)"
    when.require(~ending | (age == oldest[units]), rule)
    if start := roles.get("installed"):
        rule = f"a unit has one installation (if this is none, say {start.use('ignore')})"
        start.require(start.levels == start.levels[first][units], rule)
    if layout.options.observed_until is None and not layout.has("observed_until", "withdrawn"):
        return oldest, unended
    dates = {role: column for role, column in roles.items() if role not in ("status", "count")}
    dates["ended"] = replace(when, held=[""] * len(age), selected_from=when.whole)
    running = read_bounds(replace(layout, roles=dates, notes=dict(layout.notes))).lower
    return np.where(unended, running[first], oldest), np.zeros_like(unended)


def _review(layout: Layout, unended: list[str]) -> list[str]:
    """Warn of what is in doubt, and give a sentence for each thing that was assumed."""
    stated = []
    if not layout.wanted:
        stated.append("All rows are of one unit.")
        for column in (c for c in layout.spare if c.kind not in ("comment", "mode", "measure")):
            if column.repeats and len(column.distinct) > 1 and not column.words & _DESCRIPTIONS:
                concern = f"all rows were read as one unit; for several, use {column.use('unit')}"
                layout.doubt(Assumption.SEPARATE, column, concern)
    if not layout.has("status"):
        stated.append("Each row is a repair.")
        ones = np.ones(len(layout.table.rows))
        repairs = Records(ones, ones, ones, 0 * ones, row=np.arange(len(ones)))
        if Assumption.SEPARATE not in layout.doubts:
            Review(layout, repairs, []).apply(Assumption.FAILED, may_be_status)
    if unended:
        stated.append("Where no row ends it, observation ended at the unit's last event.")
        which = f"unit {show_all(unended, 4)}" if layout.wanted else "the unit"
        concern = f"no row ends the observation of {which}, so it was taken to end at the last "
        concern += "event; if it went on, that overstates the rate of repairs"
        until = f"; give its end with {spell('observed_until')}" if layout.has("installed") else ""
        warn(f"{layout.table.source}: {concern}{until}")
    layout.warn()
    return stated
