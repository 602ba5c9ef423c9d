"""Plotting positions: where on the probability scale each failure is expected to lie.

A position is a function of ``failing``, 1 for a failure and 0 for a column without one, and of
the units ``at_risk`` just before.
"""

from collections.abc import Callable

import numpy as np

from lifetest._batch import Batch
from lifetest._checks import MAX_SCHEME_LENGTH
from lifetest._errors import LifetestError
from lifetest._typing import Array

Position = Callable[[Array, Array], Array]


def expected_uniform(failing: Array, at_risk: Array) -> Array:
    """E[U_i] = 1 - prod(g / (g + 1)): i / (n + 1) for a complete sample, and Herd-Johnson's."""
    log_survival: Array = np.cumsum(np.log1p(-failing / (at_risk + 1)), -1)
    return -np.expm1(log_survival)


def midpoint_uniform(failing: Array, at_risk: Array) -> Array:
    """Halfway between E[U_i] and E[U_(i-1)]."""
    expected = expected_uniform(failing, at_risk)
    return expected - np.diff(expected, prepend=0) / 2


def expected_exponential(failing: Array, at_risk: Array) -> Array:
    """E[E_i] = sum(1 / g): the expected cumulative hazard, and Nelson-Aalen's."""
    return np.cumsum(failing / np.maximum(at_risk, 1), -1)


def by_column(batch: Batch, position: Position) -> Array:
    """Any function of the positions, as a mean over the failures in each column; else 0.

    Failures tied in one column hold consecutive ranks, as they would in rows of their own.
    """
    failed, at_risk = batch.failed, batch.at_risk
    if failed.max() <= 1:
        return np.where(failed > 0, position(failed, at_risk), 0)
    if failed.sum() > MAX_SCHEME_LENGTH:
        raise LifetestError(
            f"this method ranks every failure, and {failed.sum():,.0f} are beyond its limit of "
            f"{MAX_SCHEME_LENGTH:,}; use 'mle' or 'mps'"
        )
    column = np.repeat(np.arange(len(failed)), failed.astype(np.intp))
    earlier_ties = np.arange(len(column)) - (np.cumsum(failed) - failed)[column]
    ranked = position(np.ones(len(column)), at_risk[column] - earlier_ties)
    return np.bincount(column, ranked, len(failed)) / np.maximum(failed, 1)
