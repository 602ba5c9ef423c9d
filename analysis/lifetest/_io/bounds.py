"""From the columns of a layout to the bounds of each row's life, and the units in each."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lifetest._inspections import MEANINGS, inspection_records
from lifetest._io import vocabulary as words
from lifetest._io.columns import counts_unfailed
from lifetest._io.dates import day_of, read_days, show_day
from lifetest._io.layout import DATES, Assumption, Layout
from lifetest._io.numbers import parse
from lifetest._io.options import DAYS_IN
from lifetest._io.status import FAILED, INTERVAL, LEFT, SURVIVED, Status, code_of, says_withdrawn
from lifetest._records import Records
from lifetest._spelling import plural, spell
from lifetest._typing import Array, Counts, Indices, Mask


class LifeBounds(NamedTuple):
    lower: Array
    upper: Array
    withdrawn: Mask | bool = False


def read_records(layout: Layout) -> Records:
    """The records that hold units and time on test."""
    lower, upper, withdrawn = read_bounds(layout)
    rows = np.arange(len(lower))
    count = layout.units("count") if layout.has("count") else np.ones(len(rows))
    entry, gone, dated = np.zeros(len(rows)), withdrawn & (upper == np.inf), layout.has("installed")
    if layout.has("entry"):
        entry, above, below = layout.values("entry", open_end=0)
        rule = "an age at entry must be a plain number, zero or more"
        layout.require((entry >= 0) & ~above & ~below, "entry", rule)
        # A unit found failed at its first inspection was working when it entered.
        lower = np.where((lower == 0) & (upper < np.inf), entry, lower)
        rule = "a unit must enter before it fails, and no later than it was last seen working"
        layout.require((entry <= lower) & (entry < upper), "entry", rule)
    planned = not (layout.has("count", "lower") or entry.any()) and bool((lower == upper).all())
    records = Records(lower, upper, count, entry, None, planned, gone, dated, row=rows)
    if layout.has("count") and (layout.has("inspected", "removed") or layout.options.inspections):
        records = _from_tally(layout, lower, upper, count)
    elif layout.has("removed"):
        rule = "beside removals every time must be a failure"
        layout.require(lower == upper, "time" if layout.has("time") else "upper", rule)
        records = replace(records, removed=layout.units("removed"))
    idle = (records.upper == np.inf) & (records.lower == records.entry)
    if units := int(records.count[idle].sum()):
        layout.notes["idle"] = f"left out: {units:,} survivor{plural(units)} with no time on test"
    if not (kept := (records.count > 0) & ~idle).any():
        cause = "no unit has any time on test" if units else "the counts are all zero"
        raise layout.table.error(f"{cause}, so there are no units")
    return records if kept.all() else records[kept]


def read_bounds(layout: Layout, *, events: bool = False) -> LifeBounds:
    """A survivor at time 0 has the bounds 0 and infinity. Dated ``events`` may be at age 0 too."""
    if layout.has("installed"):
        bounds = _from_dates(layout, events)
    else:
        bounds = _from_two_times(layout) if layout.has("lower") else _from_one_time(layout)
    if any(column.unit for column in layout.roles.values()):
        layout.notes["unit"] = f"durations in {layout.time_label}"
    if not layout.has("status"):
        return bounds
    by_status = says_withdrawn(layout.roles["status"])
    return bounds._replace(withdrawn=bounds.withdrawn | by_status)


def _around(times: Array, kinds: Counts) -> LifeBounds:
    return LifeBounds(np.where(kinds == LEFT, 0, times), np.where(kinds == SURVIVED, np.inf, times))


def _kinds_at_one_time(layout: Layout, status: Status) -> Counts:
    rule = f"an interval needs two columns of times ({spell('lower')} and {spell('upper')})"
    layout.require(status.kinds != INTERVAL, "status", rule)
    return status.kinds


def _from_one_time(layout: Layout) -> LifeBounds:
    column, end = layout.roles["time"], layout.options.censor_at
    if end is not None and not layout.has("status"):
        marks = words.SURVIVOR_WORDS | {"-1", "inf", "ro"}
        marked = {cell for cell in column.distinct if code_of(cell) in marks}
        column = replace(column, held=[end if cell in marked else cell for cell in column.cells()])
    times, above, below = parse(column, layout.mark)
    if status := layout.status():
        kinds = _kinds_at_one_time(layout, status)
        rule = "the status is a failure, and + or > marks a survivor"
        layout.require(~above | (kinds == SURVIVED), "time", rule)
        # "Censored" may stand beside <0.5, but then it does not show the side for a plain number.
        if (below & (kinds == SURVIVED)).any():
            rule = "the status is a survivor, and < marks an earlier failure"
            layout.require(~below | ("cens" in layout.notes["status"].casefold()), "time", rule)
            rule = "where other censored times have <, each needs its < or >"
            layout.require((kinds != SURVIVED) | below | above, "time", rule)
    else:
        kinds = np.where(above, SURVIVED, FAILED)
        layout.notes["time"] += " (+ or > = survived)" if above.any() else ""
        _doubt_total(layout, times)
    layout.notes["time"] += " (< = failed earlier)" if below.any() else ""
    unseen = (kinds == SURVIVED) & ~below
    if "count" in layout.roles and not times.all():
        unseen |= layout.units("count") == 0
    valid = ((times > 0) & (times < np.inf)) | ((times == 0) & unseen)
    rule = "a time must be positive and finite"
    if not times.all() and layout.spare:
        rule += f" (for ages at entry and exit, use {spell('entry')} and {spell('time')})"
    elif (times[~valid] == -1).all() and not layout.has("status"):
        rule += f" (if -1 marks a survivor, give the end of the test with {spell('censor_at')})"
    layout.require(valid, "time", rule)
    return _around(times, np.where(below, LEFT, kinds))


@np.errstate(over="ignore", invalid="ignore")
def _doubt_total(layout: Layout, times: Array) -> None:
    """A spreadsheet's sum needs no label. Among very few times it may be chance."""
    if len(times) > 4 and math.isclose(times[-1], times[:-1].sum()):
        place = layout.roles["time"].about(len(times) - 1)
        concern = "it was read as a time, but is the sum of those above; delete it if a total"
        layout.doubts[Assumption.LIFE] = f"{place}: {concern}"


def _from_two_times(layout: Layout) -> LifeBounds:
    first, first_above, first_below = layout.values("lower", open_end=np.nan)
    last, last_above, last_below = layout.values("upper", open_end=np.inf)
    # WeibullR writes -1 for an open end.
    first, upper = np.where(first == -1, np.nan, first), np.where(last == -1, np.inf, last)
    lower = np.where(np.isnan(first), 0, first)
    rule = "a lower bound must be finite, and zero or more"
    layout.require((lower >= 0) & (lower < np.inf) & ~first_below, "lower", rule)
    valid = ~last_above & (~first_above | (upper == np.inf)) & (~last_below | (lower == 0))
    layout.require(valid, "upper", "a survivor must have an empty upper bound")
    if status := layout.status():
        lower, upper, _ = _with_status(layout, status, first, upper)
    rule = "an upper bound must be positive, or empty for a survivor"
    layout.require(upper > 0, "upper", rule)
    layout.require(upper >= lower, "upper", "an upper bound must be no less than the lower")
    stated = (lower > 0) | (first == 0) | (upper < np.inf)
    layout.require(stated, "upper", "with no lower bound there must be an upper one")
    return LifeBounds(lower, upper)


def _with_status(layout: Layout, status: Status, first: Array, upper: Array) -> LifeBounds:
    """A row that is no interval has one time, which may stand in either column or in both."""
    lower, blank = np.nan_to_num(first), np.isnan(first)
    kinds, single = status.kinds, (lower == 0) | (upper == lower) | (upper == np.inf)
    times = np.where((lower == 0) & (upper < np.inf), upper, lower)
    if status.surv:
        spans = kinds == INTERVAL
        filler = np.append(upper[~single & ~spans], 1)[0]
        rule = "R's Surv codes give two times only for a 3, an interval"
        layout.require(single | spans | (upper == filler), "status", rule)
        # Only a bound of an earlier failure may stand second, and a filler is none.
        second = spans | ((kinds == LEFT) & ((upper != filler) | single[~spans].all()))
        timed = (lower > 0) | second | ((kinds == SURVIVED) & ~blank)
        layout.require(timed, "lower", "a time is needed")
        times = np.where(kinds == SURVIVED, lower, times)
    else:
        # Where Left or Interval is a code of its own, a failure with one time is exact.
        exact = ((upper == np.inf) | blank) & bool(np.isin(kinds, (LEFT, INTERVAL)).any())
        spans = (kinds == INTERVAL) | ((kinds == FAILED) & ~exact)
        alone = (upper == np.inf) | (upper == lower) | blank
        rule = "a failure needs an upper bound, and a survivor none beyond the lower"
        if (lower < upper).all() and (upper < np.inf).all():
            use = f"{layout.roles['lower'].use('entry')} and {layout.roles['upper'].use('time')}"
            rule += f" (for ages at entry and exit, use {use})"
        valid = np.where(kinds == SURVIVED, alone, ~spans | (upper < np.inf))
        layout.require(valid, "status", rule)
        layout.require(single | (kinds != LEFT), "status", "a left-censored row has only one time")
    layout.require(~spans | (upper < np.inf), "upper", "an interval needs an upper bound")
    layout.require((kinds != INTERVAL) | (upper != lower), "upper", "an interval needs two times")
    return LifeBounds(*np.where(spans, (lower, upper), _around(times, kinds)[:2]))


def _from_dates(layout: Layout, events: bool) -> LifeBounds:
    options = layout.options
    columns = [layout.roles[role] for role in DATES if role in layout.roles]
    (start, end, *seen), order = read_days(columns)
    layout.require(~np.isnan(start), "installed", "a date is needed")
    running = np.isnan(end)
    kinds = np.where(running, SURVIVED, FAILED)
    if status := layout.status():
        kinds = _kinds_at_one_time(layout, status)
        layout.require(~running | (kinds == SURVIVED), "ended", "a failure needs a date")
    for role, days in zip((role for role in DATES[2:] if role in layout.roles), seen, strict=True):
        valid = days >= start if role == "observed_until" else ~(days < start)
        layout.require(~running | valid, role, "a survivor needs a date, after its start")
        end = np.where(running, days, end)
        running = np.isnan(end)
    if options.observed_until is not None and "observed_until" not in layout.roles:
        last = day_of(options.observed_until, order, "observed_until")
        rule = f"observation ended on {show_day(last)}"
        layout.require(~(end >= math.floor(last) + 1), "ended", rule)
        layout.require(~running | (start <= last), "installed", rule)
        end = np.where(running, last, end)
        layout.notes["ended"] += f" (empty = running on {show_day(last)})" if running.any() else ""
    elif running.any():
        raise columns[1].error(
            "with no real date the unit is still running; give the last day of observation with "
            f"{spell('observed_until')}, as YYYY-MM-DD or as the column that has each unit's own",
            int(running.argmax()),
        )
    valid = (end > start) | ((end == start) & (events | (kinds == SURVIVED)))
    rule = f"the date must be later than the start ({layout.notes['installed']})"
    layout.require(valid, "ended", rule)
    layout.notes["unit"] = f"lives in {layout.time_label}"
    bounds = _around((end - start) / DAYS_IN[layout.time_label], kinds)
    return bounds._replace(withdrawn=~np.isnan(seen[0])) if layout.has("withdrawn") else bounds


def _from_tally(layout: Layout, lower: Array, upper: Array, failed: Array) -> Records:
    """From two numbers of units in a row: failed and inspected, or failed and removed."""
    options, removed = layout.options, layout.roles.get("removed")
    layout.notes["count"] = layout.notes["count"].replace("count", "failures", 1)
    if time := layout.roles.get("time"):
        time.require(lower == upper, "beside numbers of units a time must be a plain number")
    times = np.where(upper < np.inf, upper, lower)
    if not removed:
        inspected = (
            layout.units("inspected") if layout.has("inspected") else np.full(len(times), options.n)
        )
        layout.require(failed <= inspected, "count", "no more units can fail than were inspected")
    elif not options.inspections and (options.removed is not None or not counts_unfailed(removed)):
        layout.require((failed == 0) | (upper < np.inf), "count", "a failure needs an upper bound")
        layout.notes["removed"] += "" if time else " (at the upper bound)"
        # As in a status column, a suspended or censored unit may still be running.
        gone = options.removed is not None or not removed.words & words.SUSPENDED
        return Records.tallied(lower, upper, failed, times, layout.units("removed"), gone)
    elif not time:
        raise removed.error(
            f"if these left at the upper bound, say so with {removed.use('removed')}"
        )
    else:
        inspected = failed + layout.units("removed")
    cumulative = words.is_cumulative(layout.roles["count"].heading)
    meaning = options.inspections or ("cumulative" if cumulative else "")
    cumulative |= meaning == "cumulative"
    readings = inspection_records(times, inspected, failed, _batches(layout, times), cumulative)
    choices = [f"{MEANINGS[each]} ({spell('inspections', each)})" for each in readings]
    if removed:
        choices.append(
            f"the times are exact, and the survivors left then ({removed.use('removed')})"
        )
    if not meaning and len(choices) > 1 and len(times) > 1:
        raise layout.table.error(f"say whether {'; or '.join(choices)}")
    if (meaning := meaning or "once") not in readings:
        use = spell("inspections", meaning)
        raise layout.table.error(f"the numbers do not fit {use}, by which {MEANINGS[meaning]}")
    layout.notes["inspections"] = MEANINGS[meaning]
    return readings[meaning]


def _batches(layout: Layout, times: Array) -> Indices | None:
    """The batch that each row could belong to: no batch is inspected twice at one time."""
    batch = np.zeros(len(times), dtype=np.intp)
    for column in [None, *layout.wanted, *layout.spare]:
        if column and len(column.distinct) <= len(times) / 2:
            batch = np.unique(batch * len(times) + column.levels, return_inverse=True)[1]
        if len(np.unique(batch + 1j * times)) == len(times):
            return batch
    return None
