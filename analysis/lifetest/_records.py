"""Life data row by row, so that other columns of a table can select among them."""

from dataclasses import dataclass, field, replace

import numpy as np

from lifetest._sample import Sample
from lifetest._typing import Array, Indices, Mask, Rows


@dataclass(frozen=True, eq=False)
class Records:
    """``count`` units failed in ``(lower, upper]``, having been watched from the age ``entry``.

    Equal bounds mark an exact failure, and an infinite ``upper`` a survivor. In a ``planned``
    test every row is one exact failure, at which ``removed`` survivors may have been withdrawn.
    ``withdrawn`` marks the rows of survivors that have left, and so are no longer running.
    """

    lower: Array
    upper: Array
    count: Array
    entry: Array
    removed: Array | None = None
    planned: bool = False
    withdrawn: Mask | None = None
    # Whether each unit began on a date of its own, so that the greatest age is not a test's end.
    dated: bool = False
    # Above 1 in a first-failure test, whose removals are counted in units.
    group_size: int = 1
    # The row of a table that each record comes from.
    row: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.intp))

    @classmethod
    def tallied(
        cls,
        lower: Array,
        upper: Array,
        failed: Array,
        seen: Array,
        left: Array,
        gone: Mask | bool = False,
    ) -> "Records":
        """The failures of each row, and then the units ``left`` at the time ``seen``.

        ``gone`` marks the rows whose survivors were withdrawn.
        """
        rows = len(seen)
        bounds = np.append(lower, seen), np.append(upper, np.full(rows, np.inf))
        withdrawn = np.append(np.full(rows, False), np.full(rows, gone))
        count, row = np.append(failed, left), np.tile(np.arange(rows), 2)
        return cls(*bounds, count, np.zeros(2 * rows), withdrawn=withdrawn, row=row)

    def __len__(self) -> int:
        return len(self.lower)

    def __getitem__(self, rows: Rows) -> "Records":
        return replace(
            self,
            lower=self.lower[rows],
            upper=self.upper[rows],
            count=self.count[rows],
            entry=self.entry[rows],
            removed=None if self.removed is None else self.removed[rows],
            withdrawn=None if self.withdrawn is None else self.withdrawn[rows],
            row=self.row[rows] if len(self.row) else self.row,
        )

    def sample(self) -> Sample:
        if self.planned and not self.entry.any():
            removed = np.zeros(len(self)) if self.removed is None else self.removed
            return replace(Sample.progressive(self.lower, removed), _group_size=self.group_size)
        flat = self.flattened()[0]
        sample = Sample.interval_censored(flat.lower, flat.upper, flat.count, entry=flat.entry)
        return replace(sample, _running=flat.running(), _group_size=self.group_size)

    def flattened(self) -> tuple["Records", Rows]:
        """The same with withdrawals as survivors in rows of their own, and each row's origin."""
        if self.removed is None:
            return self, slice(None)
        stops = np.flatnonzero(self.removed)
        origin = np.append(np.arange(len(self)), stops)
        flat = replace(
            self[origin],
            upper=np.append(self.upper, np.full(len(stops), np.inf)),
            count=np.append(self.count, self.removed[stops]),
            removed=None,
            planned=False,
            withdrawn=np.arange(len(origin)) >= len(self),
        )
        return flat, origin

    def censored_at(self, end: float) -> "Records":
        """Flattened records as if the test had stopped at ``end``, which no interval spans."""
        reached = self.lower >= end
        withdrawn = None if self.withdrawn is None else self.withdrawn & ~reached
        lower, upper = np.minimum(self.lower, end), np.where(reached, np.inf, self.upper)
        return replace(self, lower=lower, upper=upper, planned=False, withdrawn=withdrawn)

    def joined(self, order: Indices, continued: Mask) -> "Records":
        """One record for each run of periods, where in this ``order`` some are ``continued``."""
        first, last = order[np.append(True, ~continued)], order[np.append(~continued, True)]
        return replace(self[np.sort(last)], entry=self.entry[first[np.argsort(last)]])

    def running(self) -> tuple[Array, Array]:
        """The ages and the counts of the units that still run, in flattened records."""
        survived = self.upper == np.inf
        running = survived if self.withdrawn is None else survived & ~self.withdrawn
        if not (running.any() or self.dated or self.entry.any()):
            # As under a scheme, the test could go on with the units that left at its very end.
            end = np.where(survived, self.lower, self.upper).max()
            running = survived & (self.lower == end)
        return self.lower[running], self.count[running]
