"""The five assumptions of a fit.

Each is shown by the file or by an option, or else it is stated in the answer. Where an unused
column could overturn it, it also gets one warning, which names the candidates and the option.
A rule takes an unused column, and returns its concern or nothing.
"""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import product
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lifetest._errors import LifetestError
from lifetest._io import status
from lifetest._io import vocabulary as words
from lifetest._io.columns import as_ages, as_events, as_totals, date_pair, names_count
from lifetest._io.dates import glance_days, holds_dates, is_undated
from lifetest._io.layout import Assumption, Layout
from lifetest._io.numbers import glance, glance_whole, is_serial
from lifetest._io.other_tables import is_restated, mixes_units, only_moves_with
from lifetest._io.status import NO_FAILURE, code_of, codes_in, is_flag, is_worded, kinds_of
from lifetest._io.table import HEAD, Column, is_fault, show_all, show_columns, text_of
from lifetest._records import Records
from lifetest._spelling import either, spell
from lifetest._typing import Array, Indices, Mask

# The share of files in which the screen may find a difference that is not there.
SCREEN_LEVEL = 0.01
# A long file is judged by its first rows, and by a random part with so many rows or failures.
_FIRST_ROWS, _ENOUGH_ROWS, _ENOUGH_FAILURES = 5_000, 20_000, 2_000
_NAMES = ("unit", "machine", "label")
Rule: TypeAlias = Callable[["Unused"], str]


class Review:
    """``strata`` are the columns that a model allows for, each with a value for every row."""

    def __init__(self, layout: Layout, records: Records, strata: Sequence[NDArray[Any]]) -> None:
        size, failures = len(layout.table.rows), np.count_nonzero(records.upper < np.inf)
        share = max(_ENOUGH_ROWS / size, _ENOUGH_FAILURES / max(int(failures), 1))
        drawn = (np.random.default_rng(0).random(size) < share) | (np.arange(size) < _FIRST_ROWS)
        self.layout, self.all_records, self.records = layout, records, records[drawn[records.row]]
        self.rows, self.allowed = self.records.row, [each[self.records.row] for each in strata]
        lower, upper = self.records.lower, self.records.upper
        self.failed, self.times = upper < np.inf, np.where(lower > 0, lower, upper)
        self.size = len(np.unique(self.rows))
        # Those with the fewest values are the likeliest to matter, and come first.
        self.unused = [Unused(self, column) for column in layout.spare]
        self.unused.sort(key=lambda each: each.distinct)
        dated = [c for c in layout.filled if c not in layout.ignored and holds_dates(c)]
        self.dates = date_pair(dated, {})

    def assumptions(self) -> list[str]:
        """Gather the doubts in the layout, and give a sentence for each assumption not shown."""
        stated = _life(self), _failed(self), _one_unit(self), _separate(self), _one_law(self)
        return list(filter(None, stated))

    def apply(self, assumption: Assumption, *rules: Rule, also: str = "") -> list[Column]:
        """One warning for all the candidates, with the advice for the first."""
        found: dict[Column, str] = {}
        for rule, each in product(rules, self.unused):
            if each.column not in found and (concern := rule(each)):
                found[each.column] = concern
        for column, concern in list(found.items())[:1]:
            concern += f"; otherwise say {column.use('ignore')}"
            if others := list(found)[1:]:
                concern += f". Look also at {show_columns(others)}"
            self.layout.doubt(assumption, column, concern + (also and f". Also, {also}"))
        return list(found)

    @cached_property
    def screened(self) -> set["Unused"]:
        return set(filter(_may_explain, self.unused))

    @cached_property
    def screen(self) -> tuple[Any, float]:
        """The log-rank test, and its level for each column."""
        from lifetest._goodness.homogeneity import GroupLives

        return GroupLives(self.records, self.allowed), SCREEN_LEVEL / len(self.screened)


class Unused:
    """A column, with a cell for each record in ``seen``, and a number for each in ``values``."""

    def __init__(self, review: Review, column: Column) -> None:
        self.review, self.layout, self.column = review, review.layout, column
        self.seen, self.kind, self.use = column.select(review.rows), column.kind, column.use
        self.codes, self.distinct = codes_in(self.seen), len(self.seen.distinct)
        self.dated = holds_dates(column)
        self.stacked = column.key == "group" and "lists" in self.layout.notes
        measured = not (self.dated or self.kind == "comment" or self._identifies())
        self.values = glance(self.seen) if measured else None

    def codes_of(self, records: Mask) -> set[str]:
        return {code_of(self.seen.distinct[level]) for level in set(self.seen.levels[records])}

    def _identifies(self) -> bool:
        """Whole numbers that all differ, and number the rows or are headed as numbers of them."""
        column = self.column
        if self.distinct < self.review.size or glance_whole(self.seen) is None:
            return False
        headed = re.search(r". (no|nr|number|numarasi|emri)$|nummer$|^nr .", column.name)
        headed = headed or re.search(r"\w ?#$", column.heading)
        numbers = headed and not (column.timed or names_count(column))
        return column.kind in _NAMES or bool(numbers) or is_serial(column)


def _life(review: Review) -> str:
    """This column is a life: shown by a heading for lives, or by an option."""
    layout, time, guessed = review.layout, review.layout.roles.get("time"), review.layout.guessed
    doubted = review.apply(Assumption.LIFE, _ages, _units_of_time, _other_dates, _other_numbers)
    if time and layout.options.time is None:
        # In a log of events, even "Hours" may be a downtime.
        dated = [each.column for each in review.unused if each.dated]
        if len(dated) == 1 and (guessed or not layout.has("status")):
            advice = f"{as_events(dated[0])}; otherwise confirm it with {spell('time')}"
            layout.doubt(Assumption.LIFE, time, f"it was read as the lives, but {advice}")
            guessed = [time]
        numbers = any(each.values is not None and not each.kind for each in review.unused)
        vague = time.vagueness == words.VAGUEST and time.name not in words.UNITS - {"age"} | {"t"}
        guessed = [time] if numbers and vague else guessed
    sources = {r: layout.roles[r] for r in layout.roles if r in words.TIMES}
    for role, column in sources.items() if not layout.options.named.keys() & words.TIMES else []:
        said = set(words.fold(column.heading).split())
        if odd := said & (words.NO_LIVES | {"log", "ln", "log10", "cumulative", "kumulatif"}):
            concern = (
                f"it was read as lives, which a heading with {show_all(sorted(odd))} seldom holds"
            )
            layout.doubt(Assumption.LIFE, column, f"{concern}; confirm with {spell(role)}")
            guessed = guessed or [column]
    if guessed and len(layout.filled) > len(guessed):
        use = " and ".join(column.use(role) for role, column in sources.items())
        concern = f"no heading shows that the lives come from here; if they do, confirm with {use}"
        layout.doubt(Assumption.LIFE, guessed[0], concern)
    return f"The lives come from {show_columns([*sources.values()])}." if guessed or doubted else ""


def _ages(unused: Unused) -> str:
    """Numbers on one side of the time in every row may be ages, if within a factor of 3 of it."""
    column, values, layout = unused.column, unused.values, unused.layout
    named = column.claim == "lower" or re.search("trun|start|begin|entry|initial|^t0$", column.name)
    known = column.kind or names_count(column) or words.is_cumulative(column.heading)
    plain = not known and unused.distinct > 1 and not is_flag(unused.codes)
    if values is not None and (named or plain) and not layout.has("installed", "entry"):
        values, times = (each[~np.isnan(values)] for each in (values, unused.review.times))
        near = 3 * values.max() >= np.median(times) and values.min() <= 3 * times.max()
        time, sides = layout.roles.get("time"), set(np.sign(values - times)) - {0}
        if sides == {-1} and (named or (near and not is_restated(values, times))):
            advice = f"name {as_ages(column, time)}" if time else f"use {column.use('entry')}"
            return f"it lies below the times, and may hold earlier ages; if so, {advice}"
        later = sides == {1} and (near or column.timed) and not is_restated(values, times)
        if later and time and layout.options.time is None:
            advice = f"name {as_ages(time, column)}"
            return f"it lies above the times, and the lives may end there; if so, {advice}"
    if "trun" in column.name:
        return "it speaks of truncation, of which only ages at entry can be allowed for"
    return ""


def _units_of_time(unused: Unused) -> str:
    if not mixes_units(unused.seen):
        return ""
    return f"if {show_all(unused.seen.distinct)} are units of time, give all times in one unit"


def _other_dates(unused: Unused) -> str:
    """Two dates should give the same lives as the times do, in some unit and to within 2 %."""
    review, pair = unused.review, unused.review.dates
    if pair.get("installed") is not unused.column or not unused.layout.has("time"):
        return ""
    days = glance_days(pair["ended"].select(review.rows)) - glance_days(unused.seen)
    days, times = days[days > 0], review.times[:HEAD][days > 0]
    scale = np.median(times / days) if len(days) else 1
    if np.allclose(times, scale * days, rtol=0.02, atol=max(scale, 0.5)):
        return ""
    use = f"{unused.use('installed')} and {pair['ended'].use('ended')}"
    time = unused.layout.roles["time"]
    return f"with {pair['ended']} it gives other lives than {time}; to fit those, use {use}"


def _other_numbers(unused: Unused) -> str:
    """Beside dates, unknown numbers may be the lives; beside bare times, they may be readings."""
    layout, values, times = unused.layout, unused.values, unused.review.times
    if values is None or unused.kind or unused.distinct < 2:
        return ""
    if layout.has("installed") and not layout.options.named.keys() & {"installed", "ended"}:
        return f"it may hold the lives, in place of the dates; if so, use {unused.use('time')}"
    if layout.roles.keys() != {"time"} or unused.column.timed:
        return ""
    measured = np.nansum(values % 1) or only_moves_with(values, times)
    if measured and not is_restated(values, times):
        return "it may hold readings of wear or of reliability by time, and then these are no lives"
    return ""


def _failed(review: Review) -> str:
    """These units failed: shown by a status, bounds, or survivors that are marked otherwise."""
    layout, records, ended = review.layout, review.all_records, review.layout.roles.get("ended")
    review.apply(Assumption.FAILED, _second_status, _withdrawals)
    # A unit that has an end date need not have failed.
    unmarked = (records.upper < np.inf).all() or (ended and not ended.words & words.FAILURES)
    constant = (codes_in(each.column) for each in review.unused if each.distinct == 1)
    spoken = (codes <= words.FAILURE_WORDS - {"f"} for codes in constant)
    if layout.has("status", "lower", "removed", "inspected") or not unmarked or any(spoken):
        return "No survivor was taken for a failure." if Assumption.FAILED in layout.doubts else ""
    ties, last = "", float(records.lower.max())
    if ended:
        days = glance_days(ended)
        if (units := np.sum(days == np.nan_to_num(days, nan=-np.inf).max())) > 1:
            ties = f"{units:,} units end on the last date; if they still ran, empty those cells"
    elif not layout.options.n and last:
        # A counter of cycles overshoots a little, and a lone runout has a round number.
        top = records.lower >= 0.9999 * last
        units, end = records.count @ top, float(records.lower[top].min())
        if units > 1 or (last > 1e6 and last == float(f"{last:.0e}")):
            use = spell("censor_at", end if end % 1 else int(end))
            ties = f"{units:,.0f} units share" if units > 1 else "a round number is"
            ties += f" the largest time; if it is that of survivors, use {use}, or if "
            ties += f"all units failed, confirm their number with {spell('n')}"
    review.apply(Assumption.FAILED, may_be_status, also=ties)
    if ties:
        layout.doubt(Assumption.FAILED, ended or layout.roles["time"], ties)
    return f"Every {'unit with an end date' if ended else 'listed unit'} failed."


def may_be_status(unused: Unused) -> str:
    """Blanks, phrases, words that recur, or up to five numbers that recur may be a status.

    A heading for groups or units clears only letters and numbers, such as A or L2.
    """
    column, cells = unused.column, unused.column.distinct[:HEAD]
    names = all(len(code) < 2 or re.search(r"\d", code) for code in unused.codes)
    kinds = words.OF_A_UNIT - ({"label"} if len(cells) < 3 else set())
    named = unused.stacked or (names and column.kind in kinds)
    if unused.dated or glance(unused.seen) is None:
        phrases = column.kind not in _NAMES and any(" " in code for code in unused.codes)
        suspect = any(map(is_undated, cells)) or ((column.repeats or phrases) and not unused.dated)
    else:
        suspect = column.kind != "measure" and ("" in cells or (column.repeats and len(cells) <= 5))
    sure = not unused.dated and _is_surely_status(column)
    if not sure and (named or not suspect or len(cells) < 2):
        return ""
    advice = f"use {column.use('status')}, and {status.how_to_decode(column)}"
    if sure:
        advice += f"; if it counts units, use {column.use('count')}" if "2" in unused.codes else ""
        advice += f"; otherwise leave it out with {column.use('ignore')}"
        raise column.error(f"it looks like a status ({show_all(cells)}); if it is one, {advice}")
    concern = f"every row was read as a failure, but this may be a status ({show_all(cells, 3)})"
    return f"{concern}; if so, {advice}"


def _is_surely_status(column: Column) -> bool:
    """Flags, ticks or words for a survivor, or a heading that speaks of censoring or an outcome."""
    codes, headed = codes_in(column), words.ABOUT_CENSORING.search(column.name)
    other = column.kind in words.OF_A_UNIT or column.name in ("no", "nr") or codes <= status.SIDES
    if (other and not headed) or names_count(column) or column.hints_at("entry"):
        return False
    flags = status.could_be_status(codes - {""}) or codes <= {"", "+", "*", "x", "s", "c"}
    if column.kind == "mode":  # modes may be numbered 1 and 2
        flags = "s" in codes or codes == {"0", "1"}
    varies = len(codes) > 1 and (flags or (column.name in words.OUTCOMES and len(codes) < 4))
    return bool(headed or varies or any(map(words.OF_A_SURVIVOR.search, codes)))


def _second_status(unused: Unused) -> str:
    """Words for censoring that stand beside exact failures."""
    records, codes, name = unused.review.records, unused.codes - {""}, unused.column.name
    if is_flag(codes) and len(codes) > 1 and re.search(r"\bleft\b.*cens|detect|below", name):
        use = f"give those a code of their own in the status, for {spell('left_censored')}"
        return f"it seems to mark failures at some earlier time; {use}"
    sides = codes <= status.SIDES and unused.layout.has("status") and "cens" not in name
    if name in words.OUTCOMES and not unused.layout.has("status") and not is_worded(codes):
        return f"it may be a status; if so, use {unused.use('status')}" if len(codes) > 1 else ""
    if not is_worded(codes) or unused.kind not in ("", "mode") or sides:
        return ""
    exact = set(map(kinds_of(codes).get, unused.codes_of(records.lower == records.upper)))
    if exact & {status.LEFT, status.INTERVAL} or (status.SURVIVED in exact and len(codes) > 1):
        return f"it may say that some failures were censored; if so, use {unused.use('status')}"
    return ""


def _withdrawals(unused: Unused) -> str:
    """Beside the dates of the lives, a survivor's further date after its start may be its end."""
    review, start = unused.review, unused.layout.roles.get("installed")
    if not (unused.dated and start) or unused.codes_of(~review.failed) <= {""}:
        return ""
    early = glance_days(unused.seen) <= glance_days(start.select(review.rows))
    concern = f"it may say that some units left before the end; if so, use {unused.use('removed')}"
    return "" if early.all() else concern


def _one_unit(review: Review) -> str:
    """A row is one unit: shown by a count."""
    layout = review.layout
    review.apply(Assumption.ONE_UNIT, _counts, _unusable_counts)
    if layout.has("count", "removed") or "lists" in layout.notes:
        return "No unit is missed or counted twice." if Assumption.ONE_UNIT in layout.doubts else ""
    return f"Each row is one {'group of units' if layout.options.group_size else 'unit'}."


def _counts(unused: Unused) -> str:
    """Whole numbers that neither identify the units nor have a known other heading.

    Numbers of four digits or more that all differ are taken for serial numbers.
    """
    layout, column, values = unused.layout, unused.column, glance_whole(unused.seen, gap=1)
    if values is None or unused.values is None or values.max() < 2 or column in layout.selectors:
        return ""
    if column.name == "group size":
        concern = f"each time may be the first failure in a group; if so, use {spell('group_size')}"
        return "" if layout.options.group_size else concern
    # Whatever their heading, labels do not have 1 in most rows and a crowd in others.
    crowds = np.median(values) == 1 and values.max() > 2 * unused.distinct
    serials = values.min() >= 1000 and unused.distinct == unused.review.size
    other = serials or column.claim in words.TIMES or (column.kind and not crowds)
    shown = layout.has("count", "removed") and layout.roles.keys() != {"time", "count"}
    named = names_count(column) or words.ABOUT_CENSORING.search(column.name)
    if column.timed or ((other or shown) and not named):
        return ""
    uses = [f"the units in each row ({column.use('count')})", as_totals(layout, column)]
    if layout.roles.keys() == {"time", "count"}:
        uses = [f"the units inspected ({column.use('inspected')})"]
    elif words.is_cumulative(column.heading) and uses[1]:
        del uses[0]
    if not layout.has("status") and (layout.has("count") or "0" in unused.codes):
        uses.append(f"the survivors withdrawn then ({column.use('removed')})")
    return f"its whole numbers were not used, and may be {' or '.join(filter(None, uses))}"


def _unusable_counts(unused: Unused) -> str:
    column, numeric = unused.column, any(code[:1].isdecimal() for code in unused.codes)
    if column.kind != "comment" and any(is_fault(c) and c[0] == "=" for c in column.cells(10)):
        return "it holds formulas with no saved values; save the file from a spreadsheet"
    if all(re.fullmatch(r"\d+ ?/ ?\d+", code) for code in unused.codes) and not column.kind:
        return "it may hold the units failed and those tested; if so, give each a column"
    headed = names_count(column) or column.name in ("weight", "weights", "wt", "w")
    if headed and numeric and glance_whole(unused.seen, gap=1) is None:
        return f"if it counts units, make its cells whole numbers and use {column.use('count')}"
    return ""


def _separate(review: Review) -> str:
    """Rows are separate lives: shown unless a label repeats at rising ages."""
    layout = review.layout
    if layout.has("lower", "inspected", "removed", "unit") or "lists" in layout.notes:
        return ""
    for column in layout.wanted.keys() - layout.ignored:
        if column.kind == "unit" and not layout.has("entry"):
            _history(Unused(review, column))
    found = review.apply(Assumption.SEPARATE, _history)
    return f"Rows are separate lives, whatever repeats in {show_columns(found)}." if found else ""


def history_error(column: Column, *, sure: bool = False) -> LifetestError:
    only = f". Only if every row is a different unit, say {column.use('ignore')}"
    return column.error(_as_history("is") + ("" if sure else only))


def _as_history(verb: str) -> str:
    command = either("lt.repairs", "lifetest repairs FILE")
    return (
        f"the same unit appears at rising ages, so this {verb} a repair history or a record of "
        f"inspections, and not separate lives; for repairs, use {command}"
    )


def _history(unused: Unused) -> str:
    """Labels whose ages rise down the file, or that each have one survivor, at their greatest age.

    The file is refused if a quarter of the rows repeat a label whose heading names a unit.
    """
    review, roles, kind, units = unused.review, unused.layout.roles, unused.kind, unused.seen.levels
    ages, ends = review.times, review.records.count * ~review.failed
    if "installed" in roles:  # a new date is a new part, though its place has the old name
        units = units * len(units) + roles["installed"].select(review.rows).levels
    _, units, sizes = np.unique(units, return_inverse=True, return_counts=True)
    label = kind in ("", "place", *_NAMES) and not (unused.dated or mixes_units(unused.seen))
    varies = len(sizes) > 1 or (kind == "unit" and unused.column in unused.layout.selectors)
    if not (label and varies) or "" in unused.codes or is_flag(unused.codes) or sizes.max() < 2:
        return ""
    oldest, ended = np.zeros(len(sizes)), np.bincount(units, ends)
    np.maximum.at(oldest, units, ages)
    orderly = ended.max() <= 1 and (ages == oldest[units])[ends > 0].all()
    # A unit that is inspected again and again fails only at its last row.
    inspected = (ages == oldest[units])[review.failed].all() and ends.max() <= 1
    rising = _rise(units, ages) and (orderly or inspected or (kind == "unit" and ends.max() <= 1))
    closed, common = orderly and ended.all(), len(sizes) <= 0.75 * len(units)
    # In a file that is sorted by time every label rises, so there only a heading tells.
    own_order = rising and not _rise(0 * units, ages)
    if not (closed or (rising and kind == "unit") or (common and (own_order or (rising and kind)))):
        return ""
    many = own_order and len(sizes) > 2 and sizes.min() > 1
    machines = many and (kind == "machine" or (closed and not kind))
    if common and (machines or (kind == "unit" and (orderly or "id" in unused.column.words))):
        raise history_error(unused.column)
    return _as_history("may be")


def _rise(units: Indices, ages: Array) -> bool:
    """Whether each unit's ages rise down the file, or each unit's fall."""
    order = np.argsort(units, kind="stable")
    steps = np.diff(ages[order])[np.diff(units[order]) == 0]
    return bool(steps.min() * steps.max() >= 0 and np.median(np.abs(steps)) > 0)


def _one_law(review: Review) -> str:
    """One distribution serves all: shown where there is no other column."""
    layout, own = review.layout, review.layout.roles.get("status")
    stresses = [Unused(review, c) for c, kind in layout.wanted.items() if kind == "number"]
    for column in (each.column for each in stresses + review.unused if _in_steps(each)):
        concern = "its levels follow one another in time, as in a step-stress test; a unit that "
        concern += "passed through several has no life at any one, and then this fit is wrong"
        layout.doubt(Assumption.ONE_DISTRIBUTION, column, concern)
        return f"Each unit ran at one level of {column} throughout."
    review.apply(Assumption.ONE_DISTRIBUTION, _modes, _difference)
    others = [column for column in layout.spare if column not in layout.selectors]
    if own and layout.options.failure is None and own not in layout.wanted:
        coded = own.kind != "mode" and all(len(c) < 2 or c.isdecimal() for c in codes_in(own))
        if not (coded or is_flag(codes_in(own))) and (concern := _pooled(own)):
            advice = f"or name those that count with {spell('failure')}"
            layout.doubt(Assumption.ONE_DISTRIBUTION, own, f"{concern}, {advice}")
            others.append(own)
    return f"One distribution serves all, whatever is in {show_columns(others)}." if others else ""


def _in_steps(unused: Unused) -> bool:
    """Whether each level has a stretch of time to itself, and half the changes or more are rises.

    Under an unknown heading that takes three levels that recur, since lots may differ so too.
    """
    values, times, stress = unused.values, unused.review.times, unused.kind == "stress"
    if values is None or unused.stacked or len(values) < 4:
        return False
    steps, gaps = np.diff(np.abs(values)[np.argsort(times)]), np.diff(np.sort(times))
    rises, levels = steps[steps != 0] > 0, len(np.unique(values))
    if not 0 < len(rises) == levels - 1 or not gaps[steps != 0].all():
        return False
    if levels == len(values):
        return stress and bool(rises.all())  # a ramp
    return bool(rises.mean() >= 0.5 and (stress or 2 < levels <= len(values) / 2))


def _modes(unused: Unused) -> str:
    """A heading for failure modes, or labels that recur among the failures and mark no survivor."""
    failed, column = unused.review.failed, unused.column
    if column.kind == "comment" or (column.kind != "mode" and unused.distinct > failed.sum()):
        return ""
    of_survivors = unused.codes_of(~failed)
    if column.kind == "mode":  # alone, the word may be for a mode of operation
        return "" if column.name == "mode" and of_survivors - NO_FAILURE else _pooled(column)
    if not of_survivors or of_survivors - NO_FAILURE or unused.codes_of(failed) & NO_FAILURE:
        return ""
    return _pooled(column)


def _pooled(column: Column) -> str:
    cells = {code_of(cell): cell for cell in column.distinct[:HEAD]}
    modes = [cell for code, cell in cells.items() if code not in NO_FAILURE | {"no", "yok"}]
    if len(modes) < 2 or holds_dates(column) or is_worded(cells):
        return ""
    use = either(f"lt.fit_modes(..., mode={column.key!r})", column.use("modes"))
    return f"it holds several failure modes ({show_all(modes, 3)}), all pooled; use {use}"


def _may_explain(unused: Unused) -> bool:
    """Whether a column could cause the lives, and is no name, outcome or restatement."""
    review, codes, values, levels = unused.review, unused.codes, unused.values, unused.seen.levels
    restates = ((levels == levels[0]) == (review.failed == review.failed[0])).all()
    restates &= bool(codes & NO_FAILURE) or is_flag(codes)
    outcome = restates or unused.column.claim == "status"
    if unused.dated or unused.kind == "comment" or (outcome and unused.kind != "stress"):
        return False
    if unused.stacked:
        return unused.distinct > 1
    if values is None:
        return 1 < unused.distinct <= review.size / 2 and len(set(kinds_of(codes).values())) < 2
    # A rank, a logarithm or another unit only restates the times, or a stress in the model.
    given = [each for each in review.allowed if each.dtype == float]
    given += [] if unused.kind == "stress" else [review.times]
    as_varied = (each for each in given if 2 * unused.distinct > len(np.unique(each)))
    return len(np.unique(values)) > 1 and not any(only_moves_with(values, e) for e in as_varied)


def _difference(unused: Unused) -> str:
    """A stress that varies, or any column with which the log-rank screen finds that life varies."""
    if unused not in unused.review.screened:
        return ""
    (lives, level), key, values = unused.review.screen, unused.column.key, unused.values
    p = lives.p_of_groups(_groups(unused.seen)) if values is None else lives.p_of_stress(values)
    concern = f"life varies with it ({f'p = {p:.1g}' if p > 1e-4 else 'p < 0.0001'})"
    if p >= level:
        if unused.kind != "stress" and not unused.stacked:
            return ""
        concern = f"it holds several {'stresses' if unused.kind == 'stress' else 'groups'}"
    terms = {key: "group" if values is None else "TERM"}
    use = either(f"lt.regress(..., terms={terms})", spell("stress", terms))
    if unused.distinct <= unused.review.size / 2:
        use += either("", f", {unused.use('by')}")
        use += f" or {spell('where', {key: text_of(unused.seen.distinct[0])})}"
    return f"{concern}, but all rows were pooled; use {use}"


def _groups(column: Column) -> Indices:
    """Each row's group; -1 for a gap, or for a remark on the outcome such as "still running"."""
    places: dict[str, int] = {}

    def group(cell: object) -> int:
        code = code_of(cell)
        if code in words.MISSING - {"none"} or words.OF_A_SURVIVOR.search(code) or code == "ok":
            return -1
        return places.setdefault(text_of(cell).casefold(), len(places))

    return column.apply(group)
