"""Tables that look like lives and are not. Each is refused by its name."""

import re

import numpy as np

from lifetest._errors import LifetestError
from lifetest._io import vocabulary as words
from lifetest._io.layout import Layout
from lifetest._io.numbers import glance, is_number, is_open, is_serial
from lifetest._io.status import codes_in
from lifetest._io.table import HEAD, Column, once_a_column, show, show_all
from lifetest._typing import Array, Indices

WEAR = (
    "these are repeated readings, as of wear, degradation or reliability, and neither lives nor "
    "repairs; for wear, fit the time at which each unit reaches the level that counts as a failure"
)
_CURVE = (
    "this is a table of reliability, or of the percentage failed, by time, and no list of lives; "
    "fit the failures and the survivors from which it was made"
)
_SHARE = re.compile(
    r"reliab|survival( function| rate)?$|probab|\b(cdf|sf)\b|guvenil|olasili|zuverlass|wahrscheinl"
    r"|fiabili|^[rsfq] [tx]$"
)
_PERCENT = re.compile(r"percent|pct|fraction|proportion|yuzde|oran|prozent|anteil|po?u?rcent")
_LABELS = words.OF_A_UNIT - {"stress"} | {"mode", "comment"}
_AROUND_A_SHARE = (
    words.FAILURES | words.UNFAILED | words.terms("cum cumulative kumulatif of returned")
)


@once_a_column
def holds_shares(column: Column) -> bool:
    """Whether a column is a reliability or a percentage failed, by its heading and its range."""
    heading = words.fold(column.heading.replace("%", " percent "))
    rest = {word for word in heading.split() if not _PERCENT.search(word)}
    percent = _PERCENT.search(heading) and rest <= _AROUND_A_SHARE
    if not (percent or _SHARE.search(heading) or _SHARE.search(column.name)):
        return False
    if (values := glance(column)) is None or codes_in(column) <= {"0", "1", "2"}:
        return False
    return bool(np.nanmin(values) >= 0 and np.nanmax(values) <= 100)


def refuse_chart(layout: Layout) -> None:
    """A Nevada chart has a column of shipments, and then their returns in a triangle."""
    table, claims = layout.table, {(column.claim, column.vagueness) for column in layout.spare}
    if len(layout.spare) < 4 or len(table.rows) > HEAD or claims & {("status", 0), ("lower", 0)}:
        return
    counts = {c: glance(c) for c in layout.spare if not words.is_summary(c.heading)}
    counts |= {c: np.full(len(table.rows), np.nan) for c in counts if c.apply(is_open).all()}
    columns = [column for column in counts if counts[column] is not None]
    grid = np.array([counts[column] for column in columns]).reshape(-1, len(table.rows)).T
    grid = grid[~table.columns[0].apply(words.is_summary)]
    firsts = [*range(min(3, len(columns) - 3)), -1] if len(grid) > 2 and len(columns) > 3 else []
    for first in firsts:
        shipped, returns = grid[:, first], grid[:, first + 1 :] if first >= 0 else grid[:, :-1]
        periods = returns.shape[1]
        enough = (np.isfinite(shipped) & (np.nansum(returns, 1) <= shipped)).all()
        # Each shipment has been out for one period less than the one above it.
        unseen = np.tri(len(grid), periods, min(periods - len(grid), 0) - 1, dtype=bool)
        zeros = ("time", 0) not in claims and (returns > 1).any()
        gaps = np.isnan(returns) | (zeros & (returns == 0))
        if enough and (gaps[unseen].all() or gaps[:, ::-1][unseen].all()):
            raise LifetestError(
                f"{table.source} is a Nevada chart of warranty returns, with the shipments "
                f"in {columns[first]}, and no list of lives; to fit it, list the returns by age "
                "as lower, upper and count, and the units still out with no upper bound"
            )


def refuse_readings(layout: Layout) -> None:
    """Where nothing says that units failed, a row may only hold a value at its time."""
    if layout.roles.keys() != {"time"} or not layout.spare:
        return
    first = np.arange(min(len(layout.table.rows), HEAD))
    head = {column: column.select(first) for column in [*layout.spare, *layout.wanted]}
    labels = [column for column in head.values() if 2 * len(column.distinct) <= len(first)]
    if (times := glance(layout.roles["time"].select(first))) is None:
        return
    for column in map(head.__getitem__, layout.spare):
        values, shares = glance(column), holds_shares(column)
        other = column.timed or column.words & (words.NO_LIVES | {"rank"}) or is_serial(column)
        if values is None or len(column.distinct) < 3:
            continue
        if not shares and (other or column.kind in _LABELS or is_restated(values, times)):
            continue
        # Whole numbers may be running totals, and a stress is set rather than read.
        read = shares or (column.kind != "stress" and bool((values % 1 > 0).any()))
        follows = only_moves_with(values, times)
        if follows and _are_ranks(values) and not _is_schedule(times):
            continue
        paths = (_are_paths(each.levels, times, values, read) for each in labels[:10])
        if (follows and (shares or (read and _is_schedule(times)))) or any(paths):
            raise column.error(_CURVE if shares else WEAR)


def refuse_misfits(layout: Layout) -> None:
    """A label may show that a row is a total, or that the times are in different units."""
    columns = layout.table.columns
    last = max((place for place, c in enumerate(columns) if c in layout.roles.values()), default=0)
    # A summary beside the data, with its own value to its right, does no harm.
    right = dict(zip(columns[last + 1 :], columns[last + 2 :], strict=False))
    for column in (column for column in layout.spare if isinstance(column.held, list)):
        cells = column.held
        for row in range(max(len(cells) - 10, 1), len(cells)):
            lone = words.is_summary(cells[row]) and list(cells).count(cells[row]) == 1
            if lone and not (column in right and is_number(right[column].held[row])):
                raise column.error(
                    f"{show(cells[row])} marks a summary, not a unit; delete the row", row
                )
        if mixes_units(column) and codes_in(column) <= words.UNITS - {"s", "h"}:
            raise column.error(f"it holds {show_all(column.distinct)}; give all times in one unit")


def mixes_units(column: Column) -> bool:
    """Whether a column names several units of time. S and M alone may as well be sizes."""
    if words.fold(column.cells(1)[0]) not in {*words.UNIT_OF, ""}:
        return False
    units = set(map(words.UNIT_OF.get, codes_in(column) - {""}))
    return None not in units and len(units) > 1 and units != {"s", "m"}


@np.errstate(all="ignore")
def is_restated(values: Array, times: Array) -> bool:
    """Whether values are the times in another unit, or their logarithms, to within 2 %."""
    ratios = values / times, values / np.log(times)
    return any(np.allclose(each, np.median(each), rtol=0.02, atol=0) for each in ratios)


def only_moves_with(values: Array, times: Array) -> bool:
    """Whether the values only rise, or only fall, as the times rise."""
    return any((np.diff(each[np.lexsort((each, times))]) >= 0).all() for each in (values, -values))


def _is_schedule(times: Array) -> bool:
    """Four or more times at equal steps are a schedule of readings, since lives are irregular."""
    steps = np.diff(np.sort(times))
    return len(times) > 3 and bool(steps[0] > 0 and np.allclose(steps, steps[0], atol=0))


def _are_ranks(values: Array) -> bool:
    """Plotting positions beside a list of failures lie within half a step of even steps."""
    even, step = np.linspace(values.min(), values.max(), len(values), retstep=True)
    return bool(np.abs(np.sort(values) - even).max() < step / 2 and (values % 1).any())


def _are_paths(units: Indices, times: Array, values: Array, read: bool) -> bool:
    """Whether each unit has one value at each of its times, along a path.

    Either all units have the same three or more times, or three steps of four go the same way,
    and that is three standard errors beyond chance.
    """
    order = np.lexsort((times, units))
    same = np.diff(units[order]) == 0
    steps, distinct = np.nan_to_num(np.diff(values[order])[same]), len(np.unique(times))
    # The repairs of a unit may be numbered.
    if not np.diff(times[order])[same].all() or (steps == 1).all() or not steps.any():
        return False
    net = abs(np.sign(steps).sum())
    if units.any() and distinct == np.bincount(units).min() > 2 and (read or net == len(steps)):
        return True
    shared = 2 * distinct <= len(times)
    return (read or shared) and net >= max(len(steps) / 2, 3 * len(steps) ** 0.5)
