"""Which rows are failures. A reversed flag ruins a fit in silence, so doubt is never resolved
by a quiet guess."""

import re
from collections.abc import Collection

import numpy as np

from lifetest._errors import LifetestError
from lifetest._io import vocabulary as words
from lifetest._io.options import Options, as_list, warn
from lifetest._io.table import Cell, Table, show, show_all, text_of
from lifetest._typing import Mask

_WHOLE = re.compile(r"'?([-+]?\d+)(?:[.,]0*(?:e\+00)?)?")
_LEGEND = re.compile(r"(\w+) *[=:] *([^\W\d][^,;/=:\d]*)")
_FAILED = words.FAILURE_WORDS | {"f"}
_FLAGS = words.TRUE_WORDS | words.FALSE_WORDS | {"f"}


def code_of(cell: Cell) -> str:
    """A cell as a code, so that 1, 1.0 and "1,0" are one, and so are Failed and FAILED."""
    text = text_of(cell)
    if whole := _WHOLE.fullmatch(text):
        return whole[1].removeprefix("+")
    return words.fold(text) if text[:1].isalpha() else text


def is_worded(codes: Collection[str]) -> bool:
    """Whether the codes say for themselves which units failed, whatever the heading."""
    return set(codes) <= _FAILED | words.SURVIVOR_WORDS


def is_flag(codes: Collection[str]) -> bool:
    return set(codes) <= _FLAGS


def read_status(table: Table, column: int, options: Options) -> tuple[Mask, str]:
    """Which rows failed, and the coding in words."""
    cells = table.columns[column]
    codes = {cell: code_of(cell) for cell in table.distinct(column)}
    # One cell for each code, as the user wrote it.
    written = {code: cell for cell, code in reversed(codes.items())}
    given = {code_of(code) for code in as_list(options.failure)}
    # Beside named failure modes, an empty cell is a unit that has none.
    if "" in written and (not given or given <= {"0", "1", "2"} or set(written) - given != {""}):
        raise table.error(cells.index(written[""]), column, "the cell is empty")
    if given:
        failing = _as_given(table, column, written, given)
    else:
        failing = _as_usual(table, column, written, options)
    failed = {cell: code in failing for cell, code in codes.items()}
    meanings = [
        f"{show_all(written[code] for code in sorted(group))} = {meaning}"
        for group, meaning in (
            (failing & set(written), "failed"),
            (set(written) - failing, "survived"),
        )
        if group
    ]
    return np.fromiter(map(failed.__getitem__, cells), bool, len(cells)), "; ".join(meanings)


def _as_given(table: Table, column: int, written: dict[str, Cell], given: set[str]) -> set[str]:
    for synonyms in ({"1", "true"}, {"0", "false"}):
        if given & synonyms and not given & synonyms & set(written):
            given = given - synonyms | (synonyms & set(written) or given & synonyms)
    where = f"{table.source}, {table.label(column)}"
    if absent := sorted(given - set(written)):
        raise LifetestError(
            f"{where}: no cell holds {show_all(absent)}; it holds {show_all(written.values())}"
        )
    for code in set(written) & words.MISSING - given - {"none", ""}:
        row = table.columns[column].index(written[code])
        raise table.error(row, column, f"the value is missing ({show(written[code])})")
    if len(rest := sorted(set(written) - given)) > 1:
        warn(f"{where}: all of {show_all(written[code] for code in rest)} were read as survivors")
    return given


def _as_usual(table: Table, column: int, written: dict[str, Cell], options: Options) -> set[str]:
    """The codes that mean a failure, by the heading and the codes together."""
    codes, heading = set(written), table.names[column]
    name, note = words.bare_name(heading), words.bracketed(heading)
    legend = {code_of(code): words.fold(meaning) for code, meaning in _LEGEND.findall(note)}
    if legend and is_worded(legend.values()):
        if len(unlisted := codes - set(legend)) == 1 == len(legend):
            legend[unlisted.pop()] = "s" if set(legend.values()) <= _FAILED else "f"
        if codes <= set(legend):
            return {code for code in codes if legend[code] in _FAILED}
    plain = all(
        word in _FLAGS | {"2", "or"} or is_worded([word]) for word in words.fold(note).split()
    )
    if not plain or not is_flag(legend.values()):
        name = ""  # The brackets say something that may reverse the name.

    # Under "failed", a column of F's may be all failures or all false.
    if is_worded(codes) and not (codes == {"f"} and name in words.EVENT):
        return codes & _FAILED
    if is_flag(codes) and codes != {"f"}:
        if name in words.CENSORED:
            return codes - words.TRUE_WORDS
        if name in words.EVENT or (name in words.STATUS and "f" not in codes):
            return codes & words.TRUE_WORDS
    where = f"{table.source}, {table.label(column)}"
    if codes <= {"1", "2"} and name in words.STATUS | {"event"}:
        warn(
            f"{where}: 2 was read as a failure and 1 as a survivor, as R codes them; "
            f"confirm with {options.spell('failure', 2)}, "
            f"or reverse with {options.spell('failure', 1)}"
        )
        return {"2"}
    raise _doubt(table, column, written, options)


def _doubt(table: Table, column: int, written: dict[str, Cell], options: Options) -> LifetestError:
    cells, codes = table.columns[column], set(written)
    held = show_all(written[code] for code in sorted(codes))
    counts = ""
    if all(map(str.isdecimal, codes)) and not codes <= {"0", "1", "2"}:
        role = "removed" if words.bare_name(table.names[column]) in words.CENSORED else "count"
        counts = (
            f" (or, if these are numbers of units, use {options.spell(role, table.key(column))})"
        )
    if is_flag(codes) or (len(codes) <= 2 and not codes & (_FAILED | words.SURVIVOR_WORDS)):
        either = " or ".join(options.spell("failure", text_of(written[c])) for c in sorted(codes))
        return LifetestError(
            f"{table.source}, {table.label(column)}: it holds {held}, and under this heading "
            f"that does not show which units failed; name the code of a failure, with {either}"
            + counts
        )
    usual = max((_FLAGS, _FAILED | words.SURVIVOR_WORDS), key=lambda known: len(known & codes))
    odd = next(cell for cell in table.distinct(column) if code_of(cell) not in usual)
    return table.error(
        cells.index(odd),
        column,
        f"{show(odd)} is not a known status (the column holds {held}); correct it, or name the "
        f"codes of a failure with {options.spell('failure')}{counts}",
    )
