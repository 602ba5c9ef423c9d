"""The posteriors of a block of samples, and what can be asked of them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifetest._batch import Batch, row_blocks
from lifetest._bayes import credible
from lifetest._bayes.density import Density
from lifetest._bayes.divergence import Rays
from lifetest._bayes.expectation import Expectations, log_integral
from lifetest._bayes.grid import Grid, samples_at_once
from lifetest._bayes.loss import ABSOLUTE, Loss
from lifetest._bayes.priors import Priors
from lifetest._bayes.propriety import improper
from lifetest._bayes.quantity import Quantity
from lifetest._bayes.sample import sample_density
from lifetest._bayes.vague import has_endless_ridge
from lifetest._families import Family
from lifetest._families.advice import or_fix
from lifetest._intervals.run import tails_of
from lifetest._quantities import Target
from lifetest._typing import Array, Indices

# An error in probability that no plot shows.
VISIBLE = 1e-4
_IMPOSSIBLE = "the data are impossible at every value of the parameters that the priors allow"
_UNSETTLED = (
    "the posterior could not be integrated: it is improper, or reaches beyond the range of "
    "floating-point numbers, or is too irregular; give narrower priors"
)
_ENDLESS = (
    "the likelihood levels off as several parameters diverge together, and the priors put their "
    "mass there beyond the range of floating-point numbers; give narrower priors"
)


@dataclass(frozen=True, eq=False)
class Posteriors:
    """``tolerance`` bounds the change in an answer when every second node is dropped.

    Questions are about the lives of ``family``, which has the parameters of the grid's model.
    Answers have a last axis of two: the value, and the size of that change.
    """

    family: Family
    grid: Grid
    total: Array
    tolerance: float

    @np.errstate(all="ignore")
    def estimate(self, target: Target, loss: Loss) -> Array:
        if loss == ABSOLUTE:
            return self.quantiles(target, [0.5])[:, 0]
        return np.stack(self._expectations.estimate(self.quantity(target), loss), -1)

    @np.errstate(all="ignore")
    def quantiles(self, target: Target, shares: list[float]) -> Array:
        return credible.quantiles(self.grid, self._for_limits(target), shares, self.tolerance)

    @np.errstate(all="ignore")
    def limits(self, target: Target, method: str, level: float, side: str) -> Array:
        """Of shape ``(rows, 2, 2)``. A one-sided interval is the same by either method."""
        tails, quantity = tails_of(level, side), self._for_limits(target)
        if len(tails) == 2 and method == "hpd":
            return credible.shortest(self.grid, quantity, level, self.tolerance)
        found = credible.quantiles(self.grid, quantity, tails, self.tolerance)
        if len(tails) == 2:
            return found
        lower, rows = side == "lower", self.grid.rows
        end = quantity.natural(np.full(len(rows), np.inf if lower else -np.inf), rows)
        pair = [found[:, 0], np.stack([end, np.zeros(len(rows))], -1)]
        return np.stack(pair if lower else pair[::-1], 1)

    @np.errstate(all="ignore")
    def curve(self, target: Target, tail: float) -> Array:
        return credible.density_curve(self.grid, self._for_limits(target), tail, VISIBLE)

    def quantity(self, target: Target) -> Quantity:
        return Quantity(self.grid.density, self.family, target)

    def _for_limits(self, target: Target) -> Quantity:
        return self.quantity(target).for_limits(self.grid)

    @cached_property
    def _expectations(self) -> Expectations:
        return Expectations(self.grid, self.total, Rays(self.grid), self.tolerance)


def posteriors(
    family: Family, batch: Batch, priors: Priors, tolerance: float
) -> Iterator[tuple[Indices, Posteriors | str]]:
    """Every sample once, in blocks: with their posteriors, or the reason why they have none."""
    left = np.ones(len(batch), bool)
    for refused, reason in improper(family, batch, priors):
        if (refused := refused & left).any():
            left &= ~refused
            yield np.flatnonzero(refused), reason
    for kind in batch.failures > 0, batch.failures == 0:
        alike = np.flatnonzero(left & kind)
        for part in row_blocks(len(alike), 1, samples_at_once(len(family.free))):
            with np.errstate(all="ignore"):
                density = sample_density(family, batch[alike[part]], priors)
            yield from ((alike[part][rows], found) for rows, found in integrate(density, tolerance))


@np.errstate(all="ignore")
def integrate(density: Density, tolerance: float) -> list[tuple[Indices, Posteriors | str]]:
    grid = Grid.around(density, np.arange(len(density.model)), density.starts)
    impossible = np.isinf(density(density.starts[0], grid.rows)) & np.isinf(grid.peak.mass)
    total = log_integral(grid, tolerance)
    endless = has_endless_ridge(grid, total[:, 0])
    found = np.flatnonzero(np.isfinite(total[:, 0]) & ~impossible & ~endless)
    unsettled = _UNSETTLED + or_fix(density.model.family)
    parts: list[tuple[Indices, Posteriors | str]] = [
        (np.flatnonzero(impossible), _IMPOSSIBLE),
        (np.flatnonzero(endless), _ENDLESS),
        (np.flatnonzero(np.isnan(total[:, 0]) & ~impossible), unsettled),
        (found, Posteriors(density.model.family, grid.only(found), total[found], tolerance)),
    ]
    return [part for part in parts if len(part[0])]
