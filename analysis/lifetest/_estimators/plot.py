"""Probability plotting: the straight line through the failures on the family's paper."""

import numpy as np

from lifetest._batch import Batch, total
from lifetest._estimators.positions import Position, by_column
from lifetest._families import LogLocationScale
from lifetest._typing import Array


def estimate(family: LogLocationScale, batch: Batch, position: Position) -> Array:
    return family.from_mu_sigma(*plotted_line(family, batch, position))


def plotted_line(family: LogLocationScale, batch: Batch, position: Position) -> tuple[Array, Array]:
    scores = by_column(batch, lambda *ranks: family.standard.quantile(position(*ranks)))
    return regress(family, batch, scores)


def regress(family: LogLocationScale, batch: Batch, scores: Array) -> tuple[Array, Array]:
    """mu and sigma from the least-squares line of the failures' scores on their log-times."""
    y, failed, failures = batch.log_times, batch.failed, batch.failures
    centre, mean_score = total(y, failed) / failures, (scores * failed).sum(-1) / failures
    if family.fixed_mu is not None:
        centre, mean_score = np.full(len(batch), family.fixed_mu), np.zeros(len(batch))
    if family.fixed_sigma is None:
        offsets = y - centre[:, None]
        sigma = total(offsets * offsets, failed) / total(offsets, scores * failed)
    else:
        sigma = np.full(len(batch), family.fixed_sigma)
    return centre - sigma * mean_score, sigma
