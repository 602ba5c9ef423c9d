"""Give each column its role: by the options, then by its heading, then by its cells.

Each step adds to the roles of a `Layout`. A column that could have two roles is refused.
"""

import re

import numpy as np

from lifetest._errors import LifetestError
from lifetest._io import status
from lifetest._io import vocabulary as words
from lifetest._io.dates import glance_days, holds_dates, is_undated
from lifetest._io.layout import Assumption, Layout, inventory
from lifetest._io.numbers import glance, glance_whole, is_duration, is_number, is_serial
from lifetest._io.other_tables import holds_shares
from lifetest._io.status import codes_in, is_flag, is_worded, kinds_of, survivors_among_modes
from lifetest._io.table import HEAD, Column, show_columns
from lifetest._io.vocabulary import HEADINGS, HINTS, ROLES, TIMES
from lifetest._spelling import either, spell

_LAYOUTS = (
    {"time", "status", "count", "entry"},
    {"time", "removed", "count"},
    {"time", "inspected", "count"},
    {"lower", "upper", "status", "count", "entry"},
    {"lower", "upper", "removed", "count"},
    {"installed", "ended", "withdrawn", "observed_until", "status", "count"},
)
# Roles, and the other roles and the options that need one of them.
_NEEDS = {
    ("upper",): ("lower",),
    ("lower",): ("upper",),
    ("count",): ("inspected",),
    ("ended",): ("installed",),
    ("installed",): ("ended", "observed_until", "time_unit", "date_order"),
    ("status",): ("failure", "left_censored"),
    ("inspected", "removed"): ("inspections",),
}
_COUNTS = HINTS["count"]
_NUMBERING = words.terms("num number numero nombre sayi nbr")
_AROUND_A_NUMBER = _COUNTS | words.terms("""no of at in on de di total obs observations unit row
    unidades birim einheiten sample cumulative cum new found test edilen affected cases""")
_AROUND_A_DATE = words.DATE | words.TIME | words.terms("in of test alma de")
_LOWER, _UPPER = words.terms("lower alt untere inferior"), words.terms("upper ust obere superior")


def find_lives(layout: Layout) -> None:
    """The columns from which the lives come, and any others whose headings claim a role."""
    roles = layout.roles
    if layout.has("removed") and holds_dates(roles["removed"]):
        roles["withdrawn"] = roles.pop("removed")
    for find in (_find_dates, _find_tally, _find_headings, _find_start_and_end):
        find(layout)
    chosen = layout.options.named.keys() & {"time", "upper"}
    if {"upper", "time"} <= roles.keys() and not layout.has("lower") and not chosen:
        roles["lower"] = roles.pop("time")  # as in Surv(time, time2, event)
    if not layout.has(*TIMES):
        roles["time"] = _unnamed_time(layout)
        layout.guessed = [roles["time"]]


def find_others(layout: Layout) -> None:
    """The roles that only cells show. The result is one of the layouts."""
    if not layout.has("removed", "inspected"):
        for find in (_find_status, _find_count, _find_entry):
            find(layout)
    _require_layout(layout)
    for role in filter(layout.has, ROLES):
        column = layout.roles[role]
        if column in layout.wanted and (role, layout.wanted[column]) != ("status", "mode"):
            raise column.error("it was chosen for two purposes")
        layout.notes.setdefault(role, f"{ROLES[role]} in {column}")


def as_ages(first: Column, last: Column) -> str:
    return (
        f"the ages at entry and exit with {first.use('entry')} and {last.use('time')}, or the "
        f"ends of intervals with {first.use('lower')} and {last.use('upper')}"
    )


def as_events(dates: Column) -> str:
    command = either("lt.repairs", "lifetest repairs FILE")
    return f"if the rows are events, {command} gives the times between the dates in {dates}"


def as_totals(layout: Layout, column: Column) -> str:
    """For numbers that never fall as time goes on, and so perhaps must not be added up."""
    if layout.roles.keys() != {"time"}:
        return ""
    values, times = glance(column), glance(layout.roles["time"])
    falls = values is None or times is None or (np.diff(values[np.argsort(times)]) < 0).any()
    use = f"{column.use('count')}, {spell('inspections', 'cumulative')} and {spell('n')}"
    return "" if falls else f"running totals of failures ({use} for the units on test)"


def names_count(column: Column) -> bool:
    """Whether it is headed as a number of units, as "n" is and "Unit number" is not."""
    present = column.words
    if (present & _NUMBERING and present & {"unit", "row", "obs"}) or column.kind == "stress":
        return False
    numbered = "no" in present and present & {"of", "failed", "failures", "events"}
    return bool(present & _COUNTS or numbered) and present <= words.FAILURES | _AROUND_A_NUMBER


def counts_unfailed(column: Column) -> bool:
    """Whether it counts units that have not failed, which may be counted again in the next row."""
    negated = re.search(r"\b(not|non) (fail|crack|broken)", column.name)
    return bool(negated) or _counts(column, words.UNFAILED)


def date_pair(dated: list[Column], pair: dict[str, Column]) -> dict[str, Column]:
    """The columns of the first and the last date: by their headings, or else by their order."""
    pair, dated = dict(pair), list(dated)
    for role in ("ended", "installed"):
        named = [column for column in dated if column.mentions(role)]
        named = [column for column in named if column.words & words.FAILURES] or named
        if role not in pair and len(named) == 1:
            pair[role] = named[0]
            dated.remove(named[0])
    if len(pair) + len(dated) == 2:
        if not pair and np.any(glance_days(dated[1]) < glance_days(dated[0])):
            dated.reverse()
        pair |= zip([r for r in ("installed", "ended") if r not in pair], dated, strict=True)
    return pair if len(pair) == 2 else {}


def _counts(column: Column, what: frozenset[str]) -> bool:
    """Whether it is headed as a number of such units, as "No. of failures" is."""
    plain = column.words <= what | _AROUND_A_NUMBER and column.claim != "time"
    return plain and bool(column.words & what) and not holds_shares(column)


def _guess(layout: Layout, role: str, column: Column, reading: str) -> None:
    layout.roles[role] = column
    concern = f"it was read as {reading}; confirm with {column.use(role)}, or leave it out with "
    assumption = Assumption.FAILED if role == "status" else Assumption.ONE_UNIT
    layout.doubt(assumption, column, concern + column.use("ignore"))


@np.errstate(all="ignore")
def _find_dates(layout: Layout) -> None:
    """The dates between which a unit lived, unless some column holds the lives themselves."""
    options, dated = layout.options, list(filter(holds_dates, layout.spare))
    undated = [column for column in layout.spare if not holds_dates(column)]
    given = {role: layout.roles[role] for role in ("installed", "ended") if layout.has(role)}
    timed = layout.has("time", "lower", "upper")
    asked = given or options.observed_until or (options.time_unit and not timed)
    timed |= any(column.claim in ("time", "lower") for column in undated)
    if not dated or len(dated) + len(given) < 2 or (timed and not asked):
        return
    if not (pair := date_pair(dated, given)):
        raise layout.table.error(
            f"it has dates in the {show_columns(dated)}; say where a life starts with "
            f"{spell('installed')}, and where it ends with {spell('ended')}"
        )
    lives = glance_days(pair["ended"]) - glance_days(pair["installed"])
    for column in [] if asked else undated:
        known = column.kind or column.claim or column.mentions("count") or is_serial(column)
        if not known and (values := glance(column)) is not None:
            both = np.isfinite(lives + values[:HEAD])
            if both.sum() > 2 and np.corrcoef(lives[both], values[:HEAD][both])[0, 1] > 0.8:
                return  # the same lives on another clock, such as an odometer
    plain = pair["installed"].words <= HINTS["installed"] | _AROUND_A_DATE
    if not given and not (plain and all(c.mentions(role) for role, c in pair.items())):
        layout.guessed = [pair["installed"], pair["ended"]]
    layout.roles |= pair
    if np.isnan(lives).any() and options.observed_until is None:
        for column in (c for c in dated if c.mentions("observed_until") and c not in pair.values()):
            if np.isfinite(glance_days(column)[np.isnan(lives)]).all():
                layout.roles["observed_until"] = column


def _find_tally(layout: Layout) -> None:
    """The number that failed at each time, with the number inspected or the number that left."""
    roles, spare, hints = layout.roles, layout.spare, HINTS["inspected"]
    failing = [column for column in spare if _counts(column, words.FAILURES)]
    failing = [roles["count"]] if "count" in roles else failing
    if layout.has("status") or layout.options.failure is not None or len(failing) != 1:
        return
    if (failures := glance_whole(count := failing[0])) is None:
        return
    # Flags beside a count are a status, and so are the codes of a few modes.
    several = failures.max() > (3 if count.name == "failure" else 1)
    left, inspected, larger = [], [], []
    for column in [] if layout.has("inspected", "removed") else spare:
        if column is count or (values := glance_whole(column)) is None:
            continue
        named = _counts(column, HINTS["removed"]) or counts_unfailed(column)
        if named and (several or values.max() > 1) and not words.is_cumulative(count.name):
            left.append(column)
        elif _counts(column, hints - {"risk", "total", "size"}) and values.max() > 1:
            inspected.append(column)
        elif several and (values >= failures).all():
            known = column.claim or column.timed or column.words & words.DESCRIPTIVE
            if _counts(column, hints | _COUNTS | HEADINGS["count"]):
                inspected.append(column)
            elif not (known or words.bracketed(column.heading) or is_serial(column)):
                larger += [column] if (values > failures).any() else []
    timed = layout.has("time") or any(column.claim == "time" for column in spare)
    if left or inspected:
        roles["removed" if left else "inspected"] = (left or inspected)[0]
    elif timed and len(larger) == 1 and failures.max() > 2 and "count" not in roles:
        _guess(layout, "inspected", larger[0], "the number of units inspected")
    if layout.has("inspected", "removed"):
        roles["count"] = count


def _find_headings(layout: Layout) -> None:
    """The surest heading for each role, where any visible column comes before a hidden one."""
    roles, spare = layout.roles, layout.spare
    claims: dict[str, list[Column]] = {}
    for column in sorted(spare, key=lambda c: (c.hidden, c.vagueness)):
        if column.claim and (column.claim in TIMES or not holds_dates(column)):
            rivals = claims.get(column.claim, [column])
            best = (column.hidden, column.vagueness) == (rivals[0].hidden, rivals[0].vagueness)
            if best and not holds_shares(column):
                claims.setdefault(column.claim, []).append(column)
    periods = all(any(column.hints_at(role) for column in spare) for role in ("lower", "time"))
    vague = "time" in claims and claims["time"][0].vagueness == words.VAGUEST
    if vague and (periods or {"lower", "upper"} <= {*claims, *roles}):
        del claims["time"]  # beside two ages, "age" or "T" is something else
    present, names = {*claims, *roles}, {column.name for column in spare}
    lacks_upper = "lower" in present and "upper" not in present
    if lacks_upper and "time" not in present and "r" in names and "removed" in claims:
        claims["upper"] = claims.pop("removed")  # beside L, R is the right-hand bound
    elif lacks_upper and "time" not in roles and names >= {"last inspected", "state end time"}:
        claims["upper"] = claims.pop("time")  # Weibull++ names the bounds so
    elif "time" in present and ({"lower", "upper"} - present or any(map(holds_shares, spare))):
        claims = {role: claims[role] for role in claims if role not in ("lower", "upper")}
    possible = set().union(*(each for each in _LAYOUTS if each >= set(roles)))
    for role, columns in claims.items():
        # Naming the time alone must not make a status, or a count, drop out of sight.
        if role in roles or (role not in possible and role in TIMES):
            continue
        if role == "status" and len(columns) > 1:
            columns = [c for c in columns if status.could_be_status(codes_in(c))] or columns
        if len(columns) > 1:
            advice = f"choose, as with {columns[0].use(role)}"
            raise layout.table.error(
                f"the {role} may be in {columns[0]} or in {columns[1]}; {advice}"
            )
        roles[role] = columns[0]


def _find_start_and_end(layout: Layout) -> None:
    """A start and an end, which may bound a failure or the time that a unit was under watch."""
    roles, spare = layout.roles, layout.spare
    if layout.has("lower", "upper", "installed", "ended"):
        return

    def hinted(*candidates: str) -> Column | None:
        return next((c for role in candidates for c in spare if c.hints_at(role)), None)

    start, end = hinted("lower"), hinted("time", "upper")
    codes = codes_in(roles["status"]) if "status" in roles else frozenset()
    spans = "3" in codes or bool({status.LEFT, status.INTERVAL} & set(kinds_of(codes).values()))
    if codes and end and "2" in end.heading:
        spans |= {"0", "2"} <= codes or status.is_filler(end)
    if "time" in roles:
        if start and roles["time"].hints_at("time"):
            roles.setdefault("entry", start)
        elif spans and end and not start and layout.options.time is None:
            roles["upper"] = end
    elif end and ("entry" in roles or (not start and hinted("entry"))):
        roles["time"] = end
    elif start and end:
        roles |= _bounds_or_ages(layout, start, end, spans)
    else:  # two headings that differ only in the words lower and upper
        lowers, uppers = ([c for c in spare if c.words & ends] for ends in (_LOWER, _UPPER))
        if len(lowers) == 1 == len(uppers) and lowers[0].words - _LOWER == uppers[0].words - _UPPER:
            roles |= {"lower": lowers[0], "upper": uppers[0]}


def _bounds_or_ages(layout: Layout, start: Column, end: Column, spans: bool) -> dict[str, Column]:
    first, last, bounds = glance(start), glance(end), {"lower": start, "upper": end}
    if first is None or last is None:
        return bounds if layout.has("status") else {}
    # More than one row in ten is open or exact among bounds, and seldom among ages.
    unbounded = np.isnan(last) | (last == -1)
    if spans or np.mean(unbounded | (first == last)) > 0.1:
        return bounds
    if layout.has("status") and end.hints_at("time"):
        return {"entry": start, "time": end}
    if unbounded.any() or np.isnan(first).any():
        return bounds
    advice = as_ages(start, end) if (first <= last).all() else f"the times with {spell('time')}"
    raise layout.table.error(f"cannot tell what {start} and {end} hold; name {advice}")


def _unnamed_time(layout: Layout) -> Column:
    """Without a known heading, only the one column of numbers that is no label can be the times."""
    table, spare = layout.table, [c for c in layout.spare if c not in layout.selectors]
    dated = list(filter(holds_dates, spare))
    undated = [column for column in spare if not holds_dates(column)]
    likely = [column for column in undated if any(map(is_number, column.cells(100)))]
    likely = likely or ([] if dated else spare)
    if len(table.columns) > 1:
        # Alone, a pressure or a voltage may be a strength.
        lone = [c for c in likely if c.kind == "stress" and not c.words & words.TEMPERATURES]
        plain = [c for c in likely if c.timed or not c.words & words.DESCRIPTIVE]
        likely = plain or (lone if len(likely) == 1 else [])
    if len(likely) > 1 and all(column.heading for column in likely):
        likely = [column for column in likely if not _is_accessory(column)]
    if len(likely) == 1:
        return likely[0]
    advice = (
        f"name it with {spell('time')} (one for each group, and {spell('survivors')} for a column "
        f"of survivors), or the ends of intervals with {spell('lower')} and {spell('upper')}"
    )
    if dated:
        advice = f"{as_events(dated[0])}; otherwise name the lives with {spell('time')}"
    elif not any(column.heading for column in table.columns):
        advice = f"add one, name its row with {spell('header')}, or give options such as "
        advice += f"{spell('time')}, {spell('status')} and {spell('count')}"
    raise table.error(f"cannot tell which column holds the times; {inventory(table)}; {advice}")


def _is_accessory(column: Column) -> bool:
    """Whether a column of numbers is a flag, a count, an age at entry or a share."""
    flags = len(column.held) > 2 and codes_in(column) <= {"0", "1"}
    return flags or names_count(column) or column.hints_at("entry") or holds_shares(column)


def _find_status(layout: Layout) -> None:
    """A status under an unknown heading, where its cells leave no doubt."""
    roles, spare = layout.roles, layout.spare
    for column in [c for c, kind in layout.wanted.items() if kind == "mode"] + spare:
        if "status" not in roles and _is_status(layout, column):
            roles["status"] = column
    # Beside the times, a date of failure that some units lack is a status.
    for column in spare if "time" in roles and "status" not in roles else []:
        named = column.mentions("ended") and not column.words & {"removal", "removed"}
        if named and holds_dates(column) and any(map(is_undated, column.distinct)):
            roles.setdefault("status", column)


def _is_status(layout: Layout, column: Column) -> bool:
    """Words for two kinds of observation, or failure modes beside a word for none."""
    codes, told = codes_in(column), layout.options.failure is not None
    kinds = set(kinds_of(codes).values()) if is_worded(codes) else set()
    if column in layout.wanted:
        return told or "s" in codes or bool(survivors_among_modes(codes, of_modes=True))
    if column.kind == "mode" and not (status.FAILED in kinds and len(codes) > 1):
        flags = is_flag(codes) and len(codes) > 1  # one mode among several
        return told or (not flags and bool(survivors_among_modes(codes, of_modes=True)))
    if len(kinds) > 1:
        headed = words.ABOUT_CENSORING.search(column.name) or column.name in words.OUTCOMES
        if headed or not codes <= status.SIDES:
            return True
        # Left and Right alone may be the sides of a car, but those seldom come in crowds.
        if layout.has("count") and not column.words & words.DESCRIPTIVE:
            _guess(layout, "status", column, "the side on which each time is censored")
        return False
    if column.name == "e":
        return is_flag(codes) and bool(codes & words.TRUE_WORDS)
    few = 1 < len(codes) <= max(3, len(column.held) / 2) and column.kind not in words.OF_A_UNIT
    return few and bool(survivors_among_modes(codes, of_modes=False))


def _find_count(layout: Layout) -> None:
    """Whole numbers that vary, under a heading such as "n", "Qty failed" or "Vehicles"."""
    headed = [c for c in layout.spare if names_count(c) and glance_whole(c) is not None]
    likely = [column for column in headed if len(codes_in(column)) > 1 and not is_serial(column)]
    if layout.has("count") or not likely:
        return
    column = min(likely, key=lambda column: column.name not in ("n", "units"))
    heading, codes = column.words, codes_in(column)
    # A survivor's number of failures is 0, and "parts" or "number" may identify the units.
    of_failures = layout.has("status") and "0" in codes and heading & (words.EVENT | {"affected"})
    things = heading & words.terms("vehicles devices items parts samples specimens")
    numbered = heading <= _NUMBERING or (things and not column.repeats and min(map(len, codes)) > 2)
    if not (of_failures or numbered):
        totals = as_totals(layout, column)
        _guess(layout, "count", column, "the units in each row" + (totals and f", not as {totals}"))


def _find_entry(layout: Layout) -> None:
    """Ages at entry, unless they number the rows, are flags, or mostly exceed the times."""
    for column in layout.spare if layout.has("time", "lower") else []:
        if column.hints_at("entry") and not is_serial(column):
            ages, times = glance(column), glance(layout.roles.get("time") or layout.roles["lower"])
            if ages is None or (codes_in(column) == {"0", "1"} and "trunc" in column.name):
                continue
            if times is None or np.mean((times > 0) & (ages > times)) < 0.5:
                layout.roles.setdefault("entry", column)


def _require_layout(layout: Layout) -> None:
    table, roles, options = layout.table, layout.roles, layout.options
    given = {*roles, *(name for name, value in vars(options).items() if value is not None)}
    if any(column.unit or is_duration(column.cells(1)[0]) for column in roles.values()):
        given -= {"time_unit"}
    counted = roles.keys() == {"time", "count"}
    if counted and (options.inspections or words.is_cumulative(roles["count"].heading)):
        given -= {"inspections"}
        if not (options.inspections and options.n):
            advice = f"give the units on test with {spell('n')} or {spell('inspected')}"
            raise roles["count"].error(
                f"say what each row is with {spell('inspections')}, and {advice}"
            )
    for needed, names in _NEEDS.items():
        for name in [] if layout.has(*needed) else filter(given.__contains__, names):
            subject = f"the {name} {roles[name]}" if name in roles else spell(name)
            raise LifetestError(
                f"{table.source} has no {needed[0]} column to go with {subject}; name it with "
                + spell(needed[0])
            )
    if not any(each >= set(roles) for each in _LAYOUTS):
        found = ", ".join(f"{role} in {column}" for role, column in roles.items())
        raise LifetestError(
            f"{table.source} mixes layouts: {found}. If one of these columns says nothing that "
            f"the others do not, leave it out with {spell('ignore')}"
        )
    # Without a status every time is a failure, which a heading like "Suspension time" denies.
    time = roles["time"] if roles.keys() <= {"time", "count"} and options.time is None else None
    if time and time.words & words.CENSORED and not time.words & (words.EVENT | {"f"}):
        advice = f"if they are failures, say so with {time.use('time')}"
        raise time.error(f"it seems to hold survivors, and there is no status; {advice}")
