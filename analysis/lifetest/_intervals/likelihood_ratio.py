"""Likelihood-ratio intervals for any function of the parameters.

A maximum of the log-likelihood less a penalty on the distance of the quantity from an anchor is
also the maximum among all points with that same value of the quantity. Moving the anchor thus
traces the profile likelihood, without solving for any parameter in terms of the quantity.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import special

from lifetest._estimators.likelihood import log_time_likelihood
from lifetest._estimators.search import working_objective
from lifetest._intervals.problem import Fitted, Limits, Request
from lifetest._intervals.targets import Target
from lifetest._intervals.wald import gradient
from lifetest._solvers.differences import Outcome, maximise
from lifetest._typing import Array

# The penalty's curvature, as a multiple of the profile's own at the estimate.
_STIFFNESS = 10.0
_ANCHOR_MOVES = 80
# A last linear correction squares this error of the deviate.
_CLOSE = 3e-4
# A profile still above the cut this many standard errors away is taken never to cross it.
_UNBOUNDED = 1e4


def limits(fitted: Fitted, request: Request) -> Limits:
    deviates = special.ndtri(request.tails)
    results = [[_limit(fitted, target, z) for z in deviates] for target in request.targets]
    return Limits(np.moveaxis(np.array(results), -1, 0))


def _limit(fitted: Fitted, target: Target, deviate: float) -> Array:
    """Where the signed root of the likelihood ratio reaches ``deviate``."""
    family, params, failures = fitted.family, fitted.ml_params, fitted.batch.failures
    quantity = partial(target.working, family)
    estimate = quantity(params)
    if not deviate:
        return estimate
    slopes = gradient(family, params, quantity)
    direction = np.einsum("rij,rj->ri", fitted.ml_covariance, slopes)
    error = np.sign(deviate) * np.sqrt((direction * slopes).sum(-1))
    likelihood = working_objective(family, fitted.batch, log_time_likelihood)
    best, yardstick = family.to_working(params), family.yardstick(params)
    peak = likelihood(best, np.arange(len(params)))

    # Distances are in standard errors towards the limit; the root sought is then positive.
    def distance(points: Array, rows: NDArray[np.intp]) -> Array:
        return (quantity(family.from_working(points)) - estimate[rows]) / error[rows]

    def penalised(points: Array, among: NDArray[np.intp]) -> Array:
        own = rows[among]
        penalty = _STIFFNESS * (distance(points, own) - anchor[own]) ** 2 / 2
        return likelihood(points, own) - penalty / failures[own]

    wanted, rows = abs(deviate), np.flatnonzero(np.isfinite(error))
    anchor = np.full(len(params), wanted * (1 + 1 / _STIFFNESS))
    inside, outside = np.zeros(len(params)), np.full(len(params), np.inf)
    result = np.full(len(params), np.nan)
    # With many failures the Wald limit is nearly the answer; with few it may be far off.
    point = best + (failures > 100)[:, None] * direction * (wanted / error)[:, None]

    for _ in range(_ANCHOR_MOVES):
        if not len(rows):
            break
        found, outcome = maximise(penalised, point[rows], yardstick[rows])
        lost = outcome == Outcome.LOST
        point[rows] = np.where(lost[:, None], best[rows], found)
        reached = distance(point[rows], rows)
        root = np.sqrt(2 * failures[rows] * (peak[rows] - likelihood(point[rows], rows)))
        # At the penalised maximum the pull of the anchor equals the slope of the profile.
        pull = anchor[rows] - reached
        newton = reached + (wanted - root) * root / (_STIFFNESS * pull)

        short = ~lost & ~(root > wanted)
        inside[rows[short]], outside[rows[~short]] = anchor[rows[short]], anchor[rows[~short]]
        close = ~lost & (np.abs(root - wanted) < _CLOSE)
        pinched = outside[rows] - inside[rows] < 1e-7 * inside[rows]
        # Beyond exp(+-300) the parameters are about to overflow, and the limit is as good as none.
        far = (reached > _UNBOUNDED) | (np.abs(point[rows] - best[rows]) > 300).any(-1) & short
        result[rows] = np.select([close, far & short], [newton, np.inf], np.nan)

        proposal = newton + pull * wanted / root
        ceiling = np.minimum(outside[rows], 3 * anchor[rows])
        fallback = np.where(np.isfinite(outside[rows]), (inside[rows] + ceiling) / 2, ceiling)
        usable = ~lost & (inside[rows] < proposal) & (proposal < ceiling)
        anchor[rows] = np.where(usable, proposal, fallback)
        rows = rows[np.isnan(result[rows]) & ~pinched]
    return estimate + error * result
