"""Which rows are failures. A reversed flag ruins a fit in silence, so doubt is never resolved
by a quiet guess."""

import re
from collections.abc import Collection
from typing import NamedTuple, TypeAlias

import numpy as np

from lifetest._errors import LifetestError
from lifetest._io import vocabulary as words
from lifetest._io.dates import holds_dates, is_date, is_undated
from lifetest._io.numbers import why_not
from lifetest._io.options import as_list
from lifetest._io.table import HEAD, Cell, Column, is_fault, once_a_column, show, show_all, text_of
from lifetest._spelling import spell
from lifetest._typing import Counts, Mask

# The kind of observation for each code, and what is unsure about that.
Coding: TypeAlias = tuple[dict[str, int], str]
# The kinds of observation, numbered as R's Surv numbers them.
SURVIVED, FAILED, LEFT, INTERVAL = range(4)
_MEANINGS = {
    FAILED: "failed",
    LEFT: "failed earlier",
    INTERVAL: "failed in the interval",
    SURVIVED: "survived",
}
FLAGS = words.TRUE_WORDS | words.FALSE_WORDS | {"f"}
SIDES = words.LEFT_WORDS | words.RIGHT_WORDS | {"l", "r"}
# In a column of failure modes these may mean no failure, or just a mode that nobody recorded.
NO_MODE = words.MISSING | {"0", "-", "–", "—", "."}
# A single letter, as S or C, may as well be a mode.
NO_FAILURE = NO_MODE | {word for word in words.SURVIVOR_WORDS if len(word) > 1}
_KINDS = (
    dict.fromkeys(words.SURVIVOR_WORDS | words.RIGHT_WORDS, SURVIVED)
    | dict.fromkeys(words.FAILURE_WORDS, FAILED)
    | dict.fromkeys(words.LEFT_WORDS, LEFT)
    | dict.fromkeys(words.INTERVAL_WORDS, INTERVAL)
)
_INITIALS = {"r": SURVIVED, "e": FAILED, "l": LEFT, "i": INTERVAL}
# A laboratory gives the sign of a limit a column of its own.
_SIGNS = {"<": LEFT, "<=": LEFT, ">": SURVIVED, ">=": SURVIVED, "=": FAILED, "": FAILED}
# The initials of yes and no in Turkish, German, French, and Spanish or Portuguese.
_YES_NO = ("eh", "jn", "on", "sn")
_WHOLE = re.compile(r"'?([-+]?\d+)(?:[.,]0*(?:e\+00)?)?")
_OF_LEFT_CENSORING = re.compile(r"^(l|nd|bdl|<.*)$|\bleft|below|before|detect|\blo[dq]\b|less than")
_LEGEND = re.compile(r"(\w+(?= *[=:])|\b\d\b)[-–=: ]+(?!or )([^\W\d][^,;/=:\d]*)")


def code_of(cell: Cell) -> str:
    """A cell as a code, so that 1, 1.0 and "1,0" are one, and so are Failed and FAILED."""
    text = text_of(cell)
    if whole := _WHOLE.fullmatch(text):
        return whole[1].removeprefix("+")
    return words.fold(text) if text[:1].isalpha() else text


@once_a_column
def codes_in(column: Column) -> frozenset[str]:
    """The codes of a column's first 50 different cells, which show what it holds."""
    first = list(dict.fromkeys(column.cells(HEAD)))
    return frozenset(map(code_of, (first if len(first) >= 50 else column.distinct)[:50]))


def kinds_of(codes: Collection[str]) -> dict[str, int]:
    """The kind of observation for each code that names one."""
    if set(codes) <= _SIGNS.keys() and set(codes) - {"", "="}:
        return {code: _SIGNS[code] for code in codes}
    # Alone, R may be "repaired" and L "lost".
    known = _KINDS | _INITIALS if {"l", "r"} <= set(codes) or "i" in codes else _KINDS
    if not set(codes) <= known.keys():
        known = _KINDS
    return {code: known[code] for code in codes if code in known}


def is_worded(codes: Collection[str]) -> bool:
    return kinds_of(codes).keys() == set(codes)


def is_flag(codes: Collection[str]) -> bool:
    return set(codes) <= FLAGS


def could_be_status(codes: frozenset[str]) -> bool:
    return is_flag(codes) or is_worded(codes) or codes <= {"1", "2"}


def speaks_of_repairs(column: Column) -> bool:
    """Whether a few codes, which fill the column, include a repair or an end of observation."""
    if not isinstance(cells := column.held, list) or len(set(cells[:HEAD])) > 5:
        return False
    return "" not in codes_in(column) and bool(codes_in(column) & words.EVENTS)


def survivors_among_modes(codes: Collection[str], *, of_modes: bool) -> set[str]:
    """The codes that mean no failure, where the others surely name modes of failure.

    Unless the column is known to be ``of_modes``, that takes an unmistakable word for a survivor,
    and none for a failure, beside which a strange word may be a slip or a third outcome.
    """
    survivors = set(codes) & NO_FAILURE - NO_MODE
    if of_modes:
        survivors |= {"none", "no", "yok", "keine", "aucun", "ninguno"} & set(codes)
        survivors = survivors or set(codes) & NO_MODE
    modes = set(codes) - survivors
    if modes & (NO_MODE - {"0"}) or any(map(words.OF_A_SURVIVOR.search, modes)):
        return set()
    if of_modes:
        return survivors if modes or survivors - NO_MODE else set()
    plain = kinds_of(modes).keys() - {"fracture", "fractured", "broken"} or modes & FLAGS
    sure = any(re.search("cens|susp|surviv|run|fail|sansur|zensiert", code) for code in survivors)
    return survivors if sure and not (plain or _suggests_left_censoring("", modes)) else set()


def _suggests_left_censoring(heading: str, codes: Collection[str]) -> bool:
    # In R's Surv, a 2 beside a 0 is left-censored.
    texts = [words.fold(heading), *codes]
    return {"0", "2"} <= set(codes) or any(map(_OF_LEFT_CENSORING.search, texts))


def how_to_decode(column: Column) -> str:
    """The options that settle a coding. Offered only one of two codes, people take that one."""
    codes, blank = codes_in(column), f"{spell('failure', '')} if the empty cells are failures"
    if holds_dates(column):
        return f"if a date marks a survivor and not a failure, add {spell('failure', '')}"
    known = kinds_of(codes) if codes != {"f", "t"} and "0" not in codes else {}
    # S may be "sim", for yes.
    likely = [c for c in sorted(codes - words.END_WORDS) if known.get(c) != SURVIVED or len(c) == 1]
    earlier = _suggests_left_censoring(column.heading, codes)
    if len(codes) != 2 or not likely or earlier:
        advice = f"name the codes of a failure with {spell('failure')}"
        if "" in codes:
            advice += f" ({blank})"
        if earlier:
            advice += f" and those of a failure at some earlier time with {spell('left_censored')}"
        return advice
    cells = {code_of(cell): text_of(cell) for cell in column.distinct}
    choices = [spell("failure", cells[code]) for code in likely if code]
    if "" in likely and FAILED not in known.values():
        choices = [blank, *(f"{each} if {show(cells[max(codes)])} is one" for each in choices)]
    return f"name the code of a failure, with {' or '.join(choices)}"


class Status(NamedTuple):
    """Each row's kind of observation, the coding in words, and what is unsure about it."""

    kinds: Counts
    coding: str
    doubt: str = ""
    # R's Surv keeps a single time in the first of two columns, and a filler in the second.
    surv: bool = False


def read_status(column: Column, upper: Column | None, of_modes: bool) -> Status:
    """``upper`` is the column of upper bounds, if there is one."""
    options = column.table.options
    for cell in filter(is_fault, column.distinct):
        raise column.error_at(cell, why_not(cell, ".", options))
    if holds_dates(column):
        return _by_dates(column)
    # One cell for each code, as the user wrote it.
    written = {code_of(cell): cell for cell in reversed(column.distinct)}
    of_modes |= column.kind == "mode"
    of_modes |= "none" in written and column.name == "failure"
    if surv := upper is not None and _is_surv(column, upper):
        kinds, doubt = {code: int(code) for code in written}, ""
    elif options.failure is not None or options.left_censored is not None:
        kinds, doubt = _as_given(column, written, of_modes)
    else:
        kinds, doubt = _as_usual(column, written, of_modes)
    coding = "; ".join(
        f"{show_all(written[code] for code in group)} = {meaning}"
        for kind, meaning in _MEANINGS.items()
        if (group := sorted(code for code in written if kinds[code] == kind))
    )
    return Status(column.apply(lambda cell: kinds[code_of(cell)]), coding, doubt, surv)


def says_withdrawn(column: Column) -> Mask:
    """The rows whose status, or its meaning in the heading's legend, takes a unit out of use."""
    legend = _heading(column.heading)[1]

    def is_withdrawal(cell: Cell) -> bool:
        meaning = legend.get(code_of(cell), code_of(cell))
        return meaning in words.PREVENTIVE or bool(words.OF_A_WITHDRAWAL.search(meaning))

    return column.apply(is_withdrawal).astype(bool)


def is_filler(column: Column) -> bool:
    """Whether this is the second time of R's Surv where no row is an interval: all 1s."""
    return "2" in column.heading and codes_in(column) == {"1"}


def _by_dates(column: Column) -> Status:
    """A unit with a date of failure has failed, and one without it has not."""
    undated = column.apply(is_undated)
    dated = column.apply(lambda cell: is_date(cell, numbers=True))
    column.require(undated | dated, "a date, or an empty cell, is needed")
    if _present(column, column.table.options.failure) or column.words & words.SUSPENDED:
        return Status(np.where(undated, FAILED, SURVIVED), "no date = failed; a date = survived")
    return Status(np.where(undated, SURVIVED, FAILED), "a date = failed; no date = survived")


def _is_surv(column: Column, upper: Column) -> bool:
    """Beside two times, a 3 or a 2 beside a 0 is a code of R's Surv; 1 and 2 alone need not be."""
    codes, options = codes_in(column.whole), column.table.options
    if not codes <= set("0123") or options.left_censored is not None:
        return False
    given = set(map(code_of, as_list(options.failure)))
    # Naming failures as Surv has them does not change what kind of failure each is.
    if "0" in given or (given and codes - {"0"} - given and "3" not in codes):
        return False
    return "3" in codes or {"0", "2"} <= codes or is_filler(upper)


def _as_given(column: Column, written: dict[str, Cell], of_modes: bool) -> Coding:
    # Left and Interval keep their meaning: they are failures, but not at the time in the row.
    kinds, options = {} if of_modes else kinds_of(written), column.table.options
    if options.failure is not None:
        kinds = {code: kind for code, kind in kinds.items() if kind in (LEFT, INTERVAL)}
    kinds = dict.fromkeys(_present(column, options.failure), FAILED) | kinds
    kinds |= dict.fromkeys(_present(column, options.left_censored), LEFT)
    rest, doubt = sorted(written.keys() - kinds.keys()), ""
    # Beside named failure modes, an empty cell is a unit that has none.
    if not of_modes and rest != [""]:
        _refuse_missing(column, {code: written[code] for code in rest})
    unsure = {code for code in rest if kinds_of(rest).get(code) != SURVIVED}
    if len(rest) > 1 and unsure - words.START_WORDS - words.END_WORDS:
        doubt = f"all of {show_all(map(written.get, rest))} were read as survivors"
    return dict.fromkeys(rest, SURVIVED) | kinds, doubt


def _present(column: Column, option: object) -> set[str]:
    """The codes that an option names, as the column spells them."""
    cells = column.whole.distinct
    given, held = set(map(code_of, as_list(option))), set(map(code_of, cells))
    for synonyms in ({"1", "true"}, {"0", "false"}):
        if given & synonyms and not given & synonyms & held:
            given = given - synonyms | (synonyms & held or given & synonyms)
    if absent := sorted(given - held):
        raise column.error(f"no cell holds {show_all(absent)}; it holds {show_all(cells)}")
    return given


def _refuse_missing(column: Column, written: dict[str, Cell]) -> None:
    for code in sorted(written.keys() & words.MISSING - {"none"}):
        cause = f"the value is missing ({show(written[code])})" if code else "the cell is empty"
        # Beside one mark, an empty cell may be the other code.
        if not code and len(codes_in(column)) == 2:
            cause += f"; fill it, or {how_to_decode(column)}"
        raise column.error_at(written[code], cause)


def _as_usual(column: Column, written: dict[str, Cell], of_modes: bool) -> Coding:
    """The kind for each code, by the heading and the codes together."""
    codes, (name, legend) = set(written), _heading(column.heading)
    if legend and is_worded(legend.values()):
        kinds = {code: kinds_of([meaning])[meaning] for code, meaning in legend.items()}
        if len(unlisted := codes - set(legend) - {""}) == 1 == len(legend):
            kinds[unlisted.pop()] = SURVIVED if FAILED in kinds.values() else FAILED
        if codes <= set(kinds):
            return kinds, ""
    # Under "failed", a column of F's may be all failures or all false; under "falha", S is yes.
    unclear = codes == {"f"} or (codes == {"s"} and name.startswith("fal"))
    if is_worded(codes) and not (unclear and name in words.EVENT):
        return kinds_of(codes), ""
    if survivors := survivors_among_modes(codes, of_modes=of_modes):
        doubt = ""
        if unsure := sorted(survivors & NO_MODE - {"none"}):
            doubt = (
                f"{show_all(map(written.get, unsure))} was read as a survivor, not as a failure "
                f"of unknown mode; confirm by naming the modes with {spell('failure')}"
            )
        elif not of_modes and len(codes - survivors) == 1:
            failure = text_of(written[min(codes - survivors)])
            doubt = f"{show(failure)} was read as a failure; confirm with "
            doubt += spell("failure", failure)
        return {code: SURVIVED if code in survivors else FAILED for code in codes}, doubt
    _refuse_missing(column, written)
    initial = {pair[0] for pair in _YES_NO if codes == set(pair)}
    if initial or (is_flag(codes) and codes != {"f"}):
        yes = words.TRUE_WORDS | initial
        if name in words.CENSORED:
            return {code: SURVIVED if code in yes else FAILED for code in codes}, ""
        if name in words.EVENT or (name in words.STATUS and not initial and "f" not in codes):
            return {code: FAILED if code in yes else SURVIVED for code in codes}, ""
    if codes <= {"1", "2"} and name in words.STATUS | {"event"}:
        return {"1": SURVIVED, "2": FAILED}, (
            "2 was read as a failure and 1 as a survivor, as R codes them; confirm with "
            f"{spell('failure', 2)}, or reverse with {spell('failure', 1)}"
        )
    raise _undecoded(column, written)


def _heading(heading: str) -> tuple[str, dict[str, str]]:
    """A heading's name, unless its brackets say something that may reverse it; and its legend."""
    name, note = words.bare_name(heading), words.bracketed(heading)
    legend = {code_of(code): words.fold(meaning) for code, meaning in _LEGEND.findall(note)}
    said = [w for w in words.fold(note).split() if w not in FLAGS.union(*_YES_NO, ["2", "or", "c"])]
    # Words must begin with what a true flag usually means, and be tied to no digit.
    usual, kinds = SURVIVED if name in words.CENSORED else FAILED, list(map(_KINDS.get, said))
    plain = not said or (kinds[0] == usual and None not in kinds and not re.search(r"\d", note))
    true = words.TRUE_WORDS
    plain &= all(is_flag([to]) and (code in true) == (to in true) for code, to in legend.items())
    # The package lifelines calls the event E.
    return {"e": "event"}.get(name, name) if plain else "", legend


def _undecoded(column: Column, written: dict[str, Cell]) -> LifetestError:
    codes, advice = set(written), how_to_decode(column)
    held = show_all(written[code] for code in sorted(codes))
    if all(map(str.isdecimal, codes)) and not codes <= {"0", "1", "2"}:
        role = "removed" if column.name in words.CENSORED else "count"
        advice += f"; if these are numbers of units, use {column.use(role)}"
        totals = f"{column.use(role)}, {spell('inspections', 'cumulative')} and {spell('n')}"
        advice += f", or for running totals {totals}" if role == "count" else ""
    if is_flag(codes) or (len(codes) <= 2 and not kinds_of(codes)) or is_worded(codes):
        cause = f"it holds {held}, and under this heading that does not show which units failed"
        return column.error(f"{cause}; {advice}")
    usual = max(codes & FLAGS, set(kinds_of(codes)), key=len)
    odd = next(cell for cell in column.distinct if code_of(cell) not in usual)
    cause = f"{show(odd)} is not a known status (the column holds {held}); correct it, or {advice}"
    return column.error_at(odd, cause)
