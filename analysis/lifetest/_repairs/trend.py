"""Tests for a trend with age. Each statistic is about standard normal, and NaN if undefined."""

import numpy as np

from lifetest._repairs.events import Events
from lifetest._typing import Array


@np.errstate(all="ignore")
def laplace(events: Events) -> float:
    """Against repairs at a constant rate, which may differ from unit to unit."""
    end = events.ends[events.unit]
    # A repair that ends the observation is bound to lie there, and says nothing.
    count = events.count * (events.age < end)
    return float(count @ (events.age - end / 2) / np.sqrt(count @ end**2 / 12))


@np.errstate(all="ignore")
def renewal_score(events: Events) -> float:
    """Against a renewal process: Cox's score test of the gaps on the ages at which they start.

    New parts that wear out have a rising rate at first, which Laplace's test takes for a trend.
    This test holds for any distribution of the gaps, and uses the unfinished ones too.
    """
    gaps = events.gaps()
    step = np.unique(-gaps.length, return_inverse=True)[1]
    age = (gaps.start - gaps.start.mean()) / events.ends.max()

    def over_running(values: Array) -> Array:
        return np.cumsum(np.bincount(step, values), dtype=np.float64)

    running, failed = over_running(np.ones(len(age))), np.bincount(step, gaps.failed)
    mean = over_running(age) / running
    spread = over_running(age**2) / running - mean**2
    variance = failed * (running - failed) / np.maximum(running - 1, 1) @ spread
    score = age[gaps.failed].sum() - failed @ mean
    return float(score / np.sqrt(variance)) if variance > 1e-14 else np.nan


def within_units(events: Events) -> float:
    """Against a renewal process in each unit, with a distribution of its own.

    Given their number, a unit's complete gaps are then exchangeable, whether it was observed to a
    set age or to a set number of repairs. The score is -sum(a b), where a and b are a gap's place
    and midrank among the n of its unit, each as k / (n + 1) - 1/2. Over the permutations of a
    unit's gaps its variance is sum(a^2) sum(b^2) / (n - 1).
    """
    gaps = events.gaps()
    unit, length = gaps.unit[gaps.failed], gaps.length[gaps.failed]
    n = np.bincount(unit)
    earlier = (n.cumsum() - n)[unit]
    # Complex numbers sort as pairs.
    _, which, tied = np.unique(unit + 1j * length, return_inverse=True, return_counts=True)
    midrank = (tied.cumsum() - (tied - 1) / 2)[which] - earlier
    place = np.arange(1, len(unit) + 1) - earlier
    a, b = np.array([place, midrank]) / (n[unit] + 1) - 0.5
    variance = np.bincount(unit, a**2) @ (np.bincount(unit, b**2) / np.maximum(n - 1, 1))
    return float(-a @ b / np.sqrt(variance)) if variance else np.nan
