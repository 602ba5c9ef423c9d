"""Repair histories as arrays."""

from typing import NamedTuple

import numpy as np

from lifetest._io.repairs import Histories
from lifetest._typing import Array, Indices, Mask


class Gaps(NamedTuple):
    """Each stretch that a ``unit`` ran from the age ``start``, to a repair if ``failed``.

    Those that failed come first, by unit and age.
    """

    unit: Indices
    start: Array
    length: Array
    failed: Mask


class Events(NamedTuple):
    """``count`` repairs of a ``unit`` at an ``age``, by unit and age; and each unit's last age."""

    unit: Indices
    age: Array
    count: Array  # type: ignore[assignment]
    ends: Array

    @classmethod
    def of(cls, histories: Histories) -> "Events":
        repair, units = histories.repair, np.unique(histories.unit, return_inverse=True)[1]
        ends = np.empty((~repair).sum())
        ends[units[~repair]] = histories.age[~repair]
        # Complex numbers sort as pairs.
        pairs, which = np.unique((units + 1j * histories.age)[repair], return_inverse=True)
        count = np.bincount(which, histories.count[repair]).astype(float)
        return cls(pairs.real.astype(np.intp), pairs.imag, count, ends)

    @property
    def first(self) -> Mask:
        """Whether each row is the first of its unit."""
        return np.diff(self.unit, prepend=-1) > 0

    def gaps(self) -> Gaps:
        """Repairs of a unit at one age count as one, and those at age 0 as none."""
        latest = np.zeros(len(self.ends))
        np.maximum.at(latest, self.unit, self.age)
        start = np.append(np.where(self.first, 0, np.roll(self.age, 1)), latest)
        stop = np.append(self.age, self.ends)
        # Rounding the differences lets 0.3 - 0.1 tie with 0.2.
        length = (stop - start).round(12 - int(np.log10(self.ends.max())))
        kept = length > 0
        unit = np.append(self.unit, np.arange(len(self.ends)))
        failed = np.arange(len(stop)) < len(self.age)
        return Gaps(unit[kept], start[kept], length[kept], failed[kept])
