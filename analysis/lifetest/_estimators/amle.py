"""Approximate maximum likelihood: the likelihood equations, linearised about plotting positions.

Tiku's modified maximum likelihood is the same construction.
"""

from collections.abc import Callable

import numpy as np

from lifetest._batch import Batch, total
from lifetest._estimators.positions import Position, by_column, expected_uniform
from lifetest._families import LogLocationScale
from lifetest._families.standard import Curve
from lifetest._typing import Array


def estimate(
    family: LogLocationScale, batch: Batch, position: Position = expected_uniform
) -> Array:
    standard = family.standard

    def tangent(term: Callable[[Array], Curve], probability: Array) -> Array:
        """The score of a term as alpha - beta z; nothing before the first failure."""
        z = standard.quantile(probability)
        _, slope, curvature = term(z)
        return np.where(probability > 0, [slope - curvature * z, -curvature], 0)

    def of_failures(part: int) -> Array:
        return by_column(
            batch, lambda *ranks: tangent(standard.log_density, position(*ranks))[part]
        )

    # A withdrawal takes the position of the last failure before it.
    of_removals = tangent(standard.log_survival, position(batch.failed, batch.at_risk))
    alpha, beta = (batch.failed * of_failures(i) + batch.removed * of_removals[i] for i in (0, 1))

    centre = total(batch.log_times, beta) / beta.sum(-1)
    if family.fixed_sigma is None:
        offsets, m = batch.log_times - centre[:, None], batch.failures
        linear, square = total(offsets, alpha), total(offsets * offsets, beta)
        sigma = (np.sqrt(linear * linear + 4 * m * square) - linear) / (2 * m)
    else:
        sigma = np.full(len(batch), family.fixed_sigma)
    return family.from_mu_sigma(centre - sigma * alpha.sum(-1) / beta.sum(-1), sigma)
