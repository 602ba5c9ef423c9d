"""Wide tables, in which each column lists lives: of failures or survivors, or of one group."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import compress, filterfalse, islice
from typing import NamedTuple

import numpy as np

from lifetest._io import vocabulary as words
from lifetest._io.layout import Assumption, Layout, lay_out, locate
from lifetest._io.numbers import decimal_mark, is_number, is_open, is_serial, parse
from lifetest._io.options import as_list
from lifetest._io.other_tables import WEAR
from lifetest._io.status import codes_in, could_be_status
from lifetest._io.table import HEAD, Cell, Column, show_columns
from lifetest._spelling import spell
from lifetest._typing import Mask

_SURVIVORS = words.SUSPENDED | words.terms("not non without current still")
_SURVIVORS |= words.UNFAILED - {"ok", "good"}
_OF_A_LIST = words.TIME | words.UNITS | words.terms("right sagdan rechts to of at units data")
_NUMBER = re.compile(r"(?:(?<![\w.,])-)?\d+(?:[.,]\d+)?")


class _List(NamedTuple):
    column: Column
    survived: bool
    group: str


def stack(wide: Layout, wanted: Collection[object]) -> Layout | None:
    """The lists end to end, as the columns time, status and group; None if there are no lists."""
    options = wide.options
    named = options.survivors is not None or len(as_list(options.time)) > 1
    if not (lists := _named(wide) if named else _found(wide, set(map(words.fold, wanted)))):
        return None
    groups = {each.column: each.group for each in lists}
    others = [column for column in wide.filled if column not in groups]
    if options.time is not None and not named:
        lists = [each for each in lists if each.group == groups[locate(wide.table, options.time)]]
    mark = options.decimal or decimal_mark(list(groups))
    times = np.array([parse(each.column, mark, np.nan).numbers for each in lists])
    if not (filled := ~np.isnan(times) & (times != -1)).any():
        raise lists[0].column.error("it holds no times")
    paired, both = [each.survived for each in lists] == [False, True], filled.all(axis=0)
    described = [column for column in others if not is_serial(column)]
    gaps = (np.diff(filled.astype(int)) > 0).any() or (times == -1).any()
    by_row = gaps or "current" in lists[-1].column.words or any(c.kind == "unit" for c in described)
    if paired and by_row and filled[1].all() and (times[0] <= times[1])[both].all():
        # Each row has the time to which its unit was observed, and perhaps a failure before it.
        filled[1], paired = ~both, False
    layout = _stacked(wide, lists, filled, described)
    if paired and not named and both.any() and (others or gaps or both.all()):
        concern = "each cell was read as a unit, not each row; confirm with "
        column = lists[1].column
        layout.doubt(Assumption.ONE_UNIT, column, concern + column.use("survivors"))
    return layout


def _named(wide: Layout) -> list[_List]:
    survivors = [locate(wide.table, name) for name in as_list(wide.options.survivors)]
    failures = [locate(wide.table, name) for name in as_list(wide.options.time)]
    if not failures:
        failures = [c for c in filter(_is_list, wide.spare) if not (c in survivors or is_serial(c))]
    repeated = len({*failures, *survivors}) < len(failures) + len(survivors)
    if repeated or (survivors and (len(survivors) != len(failures) or wide.options.status)):
        use = f"one {spell('time')} for each {spell('survivors')}, which stands for a status"
        raise wide.table.error(f"name each column once, with {use}")
    pairs = zip([*failures, *survivors], failures * 2, strict=False)
    return [_List(column, column is not first, str(first.key)) for column, first in pairs]


def _found(wide: Layout, wanted: set[str]) -> list[_List]:
    """Columns of failures and of survivors, or columns whose headings differ only by a group."""
    free = [c for c in wide.spare if c.kind != "comment" and words.fold(c.heading) not in wanted]
    lists, time = list(map(_list_in, filter(_is_list, free))), wide.options.time
    if surviving := [each for each in lists if each.survived]:
        lists = [e for e in lists if _all_words(e.column) & words.FAILURES and not e.survived]
        alike = {each.group for each in surviving} <= {each.group for each in lists}
        lists += surviving
        # Beside times of failure, a column headed "censored" may hold flags or counts.
        alike &= len({e.column.timed for e in lists if "runout" not in e.column.name}) == 1
        alike &= not any(codes_in(each.column) <= {"0", "1", "2", ""} for each in surviving)
    else:
        lists = [each for each in lists if "#" in _form(each.group) and len(each.group) > 1]
        bounds = any(words.likely_role(each.group) in ("lower", "upper") for each in lists)
        alike = len({_form(each.group) for each in lists}) == 1 and not bounds
    columns = {each.column for each in lists}
    others = [column for column in wide.spare if column not in columns]
    if not alike or len({each[1:] for each in lists}) < max(len(lists), 2):
        return []
    if any(c.claim in ("time", "status") for c in others) or wide.options.named.keys() - {"time"}:
        return []
    if not surviving and _form(lists[0].group).strip("# ") in words.UNIT_OF:
        raise wide.table.error(f"with a column for each time, {WEAR}")
    ragged = any(is_open(column.cells()[-1]) or "" in codes_in(column) for column in columns)
    if time is not None and not (locate(wide.table, time) in columns and (ragged or surviving)):
        return []
    if surviving:  # in a life table they are numbers of units
        numeric = filter(_is_list, others)
        labelled = all(c.words & words.DESCRIPTIVE and is_serial(c) for c in numeric)
        return lists if ragged or labelled or lists[0].column.timed else []
    return lists if all(map(is_serial, others)) else []


def _is_list(column: Column) -> bool:
    filled = list(islice(filterfalse(is_open, column.cells(HEAD)), 9))
    return 2 * sum(map(is_number, filled)) >= len(filled) > 0


def _list_in(column: Column) -> _List:
    """The group is what the heading says besides failed or survived."""
    # "Running hours" are those of any unit.
    survivors = _SURVIVORS - ({"running", "working"} if column.timed else set())
    outcomes, parts = words.FAILURES | survivors, re.split(r"[\s_]+", column.heading)
    if _all_words(column) & outcomes:
        parts = [p for p in parts if not set(words.fold(p).split()) <= outcomes | _OF_A_LIST]
    return _List(column, bool(_all_words(column) & survivors), " ".join(parts))


def _all_words(column: Column) -> set[str]:
    return column.words.union(words.fold(column.heading).split())


def _form(group: str) -> str:
    """A group's name with # for its number or its letter: "# kv" for 30 kV, "lot #" for Lot A."""
    name = words.fold(_NUMBER.sub(" 0 ", group))
    return re.sub(r"\b0\b" if _NUMBER.search(group) else r"\b\w\b", "#", name)


def _stacked(wide: Layout, lists: list[_List], filled: Mask, others: list[Column]) -> Layout:
    def end_to_end(columns: Iterable[Sequence[Cell]]) -> list[Cell]:
        parts = zip(columns, filled.tolist(), strict=True)
        return [cell for cells, held in parts for cell in compress(cells, held)]

    groups, size = [each.group for each in lists], filled.shape[1]
    if len(set(map(_form, groups))) == 1 and all(len(_NUMBER.findall(g)) == 1 for g in groups):
        groups = [_NUMBER.findall(group)[0] for group in groups]
    added = {"time": end_to_end(each.column.cells() for each in lists)}
    if lists[-1].survived:
        added["status"] = end_to_end(["S" if each.survived else "F"] * size for each in lists)
    if len(set(groups)) > 1:
        added["group"] = end_to_end([group] * size for group in groups)
    ignored = [column.key for column in others if column in wide.ignored]
    ignored += [name for name in as_list(wide.options.ignore) if name == "group"]
    options = replace(wide.options, time=None, survivors=None, ignore=ignored)
    table = replace(wide.table, options=options, rows=end_to_end([wide.table.rows] * len(lists)))
    rest = {column: [column] * len(lists) for column in others}
    # Each list may have a status of its own.
    if len(own := [c for c in others if could_be_status(codes_in(c) - {""})]) == len(lists):
        rest = {c: each for c, each in rest.items() if c not in own} | {own[0]: own}
    cells = [*added.values(), *(end_to_end(map(Column.cells, each)) for each in rest.values())]
    table = table.holding([*added, *(column.heading for column in rest)], cells)
    table.columns[0].unit = lists[0].column.unit
    layout = lay_out(table)
    layout.roles |= {c.heading: c for c in layout.table.columns[: 1 + lists[-1].survived]}
    notes = [f"lives in {show_columns([each.column for each in lists if not each.survived])}"]
    if survivors := [each.column for each in lists if each.survived]:
        notes.append(f"survivors in {show_columns(survivors)}")
    notes += ["their headings as the column 'group'"] if "group" in added else []
    layout.notes["lists"] = "\n".join(notes)
    return layout
