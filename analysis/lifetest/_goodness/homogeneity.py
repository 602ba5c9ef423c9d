"""Whether life varies with a column, without assuming a distribution.

The log-rank test does most of the work. Among a few units ranks cannot show even a gross
difference, so there the logarithms of the lives get an analysis of variance too.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc, fdtrc

from lifetest._records import Records
from lifetest._typing import Array, Indices

_FEW_UNITS = 40
_ROWS_IN_A_STRATUM = 8


class GroupLives:
    """Each record's failures, and those expected of it if only the ``allowed`` columns matter."""

    def __init__(self, records: Records, allowed: Sequence[NDArray[Any]]) -> None:
        failed = records.upper < np.inf
        # An interval's middle serves, since only the order matters.
        self.times = np.where(failed, records.lower / 2 + records.upper / 2, records.lower)
        self.count = records.count
        self.observed = self.count * failed
        self.strata = _strata(allowed, len(failed))
        at_risk = self.count if records.removed is None else self.count + records.removed
        self.expected = _expected(self.times, records.entry, self.observed, at_risk, self.strata)
        few = at_risk.sum() <= min(_FEW_UNITS, 2 * self.observed.sum()) and not records.entry.any()
        untied = few and 2 * len(np.unique(self.times)) > at_risk.sum()
        self.logs = _completed_logs(self.times, failed, self.count) if untied else None

    def p_of_groups(self, levels: Indices) -> float:
        """The p-value for equal lives in all groups. A level of -1 is a row in none."""
        known = levels >= 0
        if not known.any():
            return 1
        observed, expected = (
            np.bincount(levels[known], values[known]) for values in (self.observed, self.expected)
        )
        # The deviance keeps its level in small groups, where the usual chi-square does not.
        groups, seen = np.count_nonzero(expected), observed > 0
        if groups < 2 or not seen.any():
            return 1
        expected *= observed.sum() / expected.sum()
        deviance = 2 * observed[seen] @ np.log(observed[seen] / expected[seen])
        ranks = float(chdtrc(groups - 1, max(deviance, 0)))
        if self.logs is None:
            return ranks
        return min(ranks, self._p_of_logs(levels[:, None] == np.unique(levels[known]), known))

    def p_of_stress(self, values: Array) -> float:
        """The p-value against a trend with these numbers or, if they recur, any difference."""
        known = ~np.isnan(values)
        levels = np.full(len(values), -1)
        _, levels[known], sizes = np.unique(values[known], return_inverse=True, return_counts=True)
        if len(sizes) < 3:
            return self.p_of_groups(levels)
        ranks = (np.cumsum(sizes) - sizes / 2)[levels]
        expected = self.expected * known
        weight = np.bincount(self.strata, expected)
        means = np.bincount(self.strata, expected * ranks) / np.where(weight > 0, weight, 1)
        centred = (ranks - means[self.strata]) * known
        variance = expected @ centred**2
        if variance < 1e-9:
            return 1
        trend = float(chdtrc(1, (centred @ (self.observed - expected)) ** 2 / variance))
        if self.logs is not None:
            trend = min(trend, self._p_of_logs(ranks[:, None], known))
        if len(sizes) > len(values) / 2:
            return trend
        return 2 * min(trend, self.p_of_groups(levels))

    def _p_of_logs(self, terms: NDArray[Any], known: NDArray[np.bool_]) -> float:
        """The F test of adding these terms to the strata."""
        assert self.logs is not None
        root, base = np.sqrt(self.count * known), self.strata[:, None] == np.unique(self.strata)
        sums, ranks = [], []
        for design in (base, np.column_stack([base, terms])):
            weighted = design * root[:, None]
            solution, _, rank, _ = np.linalg.lstsq(weighted, self.logs * root)
            sums.append(np.sum((self.logs * root - weighted @ solution) ** 2))
            ranks.append(rank)
        added, left = ranks[1] - ranks[0], np.count_nonzero(known) - ranks[1]
        if not added or left < 2 or sums[1] < 1e-12:
            return 1
        # Doubled, since it is a second chance, and since log-lives are skewed.
        return 2 * float(fdtrc(added, left, max(sums[0] - sums[1], 0) / added / (sums[1] / left)))


def _strata(allowed: Sequence[NDArray[Any]], rows: int) -> Indices:
    """The combinations of these columns, where a stress with many values is cut into ranges."""
    strata = np.zeros(rows, dtype=np.intp)
    most = max(int((rows / _ROWS_IN_A_STRATUM) ** (1 / max(len(allowed), 1))), 6)
    for values in allowed:
        distinct, levels = np.unique(values, return_inverse=True)
        if values.dtype == float and len(distinct) > most:
            levels = levels * most // len(distinct)
        strata = np.unique(strata * len(distinct) + levels, return_inverse=True)[1]
    return strata


def _expected(times: Array, entry: Array, failed: Array, units: Array, strata: Indices) -> Array:
    """The units of each record, times the Nelson-Aalen hazard of its stratum while they ran."""
    rows = len(times)
    if entry.any() or strata.any():
        ages, place = np.unique(np.append(times, entry), return_inverse=True)
        # Laid end to end the strata share one pass, since each empties before the next begins.
        place = np.unique(np.tile(strata, 2) * len(ages) + place, return_inverse=True)[1]
        left, came = place[:rows], place[rows:]
    else:
        left, came = np.unique(times, return_inverse=True)[1] + 1, np.zeros(rows, dtype=np.intp)
    size = left.max() + 1
    change = np.bincount(came, units, size) - np.bincount(left, units, size)
    at_risk = np.cumsum(change) - change
    hazard = np.cumsum(np.bincount(left, failed, size) / np.maximum(at_risk, 1))
    expected: Array = units * (hazard[left] - hazard[came])
    return expected


def _completed_logs(times: Array, failed: NDArray[np.bool_], count: Array) -> Array:
    """Log-lives, with a survivor's taken as the mean of the longer ones (Buckley and James)."""
    logs = np.log(times)
    for row in np.argsort(-times):
        if not failed[row] and (longer := times > times[row]).any():
            logs[row] = np.average(logs[longer], weights=count[longer])
    return logs
