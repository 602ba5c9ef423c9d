"""Likelihood-ratio intervals for any function of the parameters.

A maximum of the log-likelihood less a penalty on the distance of the quantity from an anchor is
also the maximum among all points with that same value of the quantity. Moving the anchor thus
traces the profile likelihood, without solving for any parameter in terms of the quantity.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from lifetest._estimators.likelihood import log_time_likelihood
from lifetest._estimators.search import working_objective
from lifetest._intervals.problem import Fitted, Limits, Request
from lifetest._intervals.targets import Parameter, Target
from lifetest._intervals.wald import gradient
from lifetest._solvers.differences import Outcome, maximise
from lifetest._typing import Array, Mask

# The penalty's curvature, as a multiple of the profile's own at the estimate. A soft penalty is
# quick to solve, but jumps over a stretch where the profile bends the other way more sharply.
_STIFFNESSES = (10, 300, 10_000)
_ANCHOR_MOVES = 80
# A last linear correction squares this error of the deviate.
_CLOSE = 3e-4
# A profile that has levelled off, and at its present slope would stay above the cut for this many
# standard errors, is taken never to cross it.
_UNBOUNDED = 1e4
# A parameter with a logarithm beyond this is about to overflow.
_OVERFLOWING = 600
# What had moved this far on its working scale when the arithmetic gave out has no limit.
_RUN_OFF, _PARAMETER_RUN_OFF = 50, 3
_TOLERATED_LOSSES = 4


class _Visit(NamedTuple):
    """A point of the profile. Distances are in standard errors, towards the limit."""

    distance: Array
    deviate: Array  # the root of the likelihood ratio
    pull: Array  # the distance left to the anchor, which is proportional to the profile's slope
    lost: Mask  # the search stalled, so the point may lie below the profile
    at_edge: Mask


class _Profile:
    """One side of the profile likelihood of a quantity, for every row of a batch."""

    def __init__(self, fitted: Fitted, target: Target, deviate: float, stiffness: float) -> None:
        self.family, params = fitted.family, fitted.ml_params
        self.quantity = partial(target.working, self.family)
        self.is_parameter = isinstance(target, Parameter) and target.name not in self.family.signed
        self.run_off = _PARAMETER_RUN_OFF if self.is_parameter else _RUN_OFF
        self.estimate = self.quantity(params)
        slopes = gradient(self.family, params, self.quantity)
        direction = np.einsum("rij,rj->ri", fitted.ml_covariance, slopes)
        self.error: Array = np.sign(deviate) * np.sqrt((direction * slopes).sum(-1))

        self.stiffness, self.failures = stiffness, fitted.batch.failures
        self.likelihood = working_objective(self.family, fitted.batch, log_time_likelihood)
        self.best = self.family.to_working(params)
        self.peak = self.likelihood(self.best, np.arange(len(params)))
        # With many failures the Wald limit is nearly the answer; with few it may be far off.
        head_start = (self.failures > 100) * abs(deviate) / self.error
        self.losses = np.zeros(len(params))
        self.point = self.best + head_start[:, None] * direction

    def visit(self, anchor: Array, rows: NDArray[np.intp]) -> _Visit:
        def penalised(points: Array, among: NDArray[np.intp]) -> Array:
            miss = self._distance(points, rows[among]) - anchor[among]
            penalty = self.stiffness * miss**2 / 2
            return self.likelihood(points, rows[among]) - penalty / self.failures[rows[among]]

        start = self.point[rows]
        yardstick = self.family.yardstick(self.family.from_working(start))
        found, outcome = maximise(penalised, start, yardstick)
        # A plateau is a poor start: its slopes are mostly rounding.
        self.point[rows] = np.where((outcome == Outcome.PEAK)[:, None], found, start)

        drop = self.failures[rows] * (self.peak[rows] - self.likelihood(found, rows))
        distance, lost = self._distance(found, rows), outcome == Outcome.LOST
        self.losses[rows] += lost
        logarithmic = [name not in self.family.signed for name in self.family.free]
        far = np.minimum(np.abs(found), 6 * np.abs(found - self.best[rows])) > _OVERFLOWING
        stopped = (far & logarithmic).any(-1) | (lost & self.is_parameter)
        at_edge = stopped & (distance * np.abs(self.error[rows]) > self.run_off)
        return _Visit(distance, np.sqrt(2 * np.maximum(drop, 0)), anchor - distance, lost, at_edge)

    def _distance(self, points: Array, rows: NDArray[np.intp]) -> Array:
        value = self.quantity(self.family.from_working(points))
        return (value - self.estimate[rows]) / self.error[rows]


def limits(fitted: Fitted, request: Request) -> Limits:
    return request.each(lambda target, tail: _limit(fitted, target, special.ndtri(tail)))


def _limit(fitted: Fitted, target: Target, deviate: float) -> Array:
    if not deviate:
        return target.working(fitted.family, fitted.ml_params)
    limit, open_rows = np.full(len(fitted.batch), np.nan), np.ones(len(fitted.batch), dtype=bool)
    for stiffness in _STIFFNESSES:
        profile = _Profile(fitted, target, deviate, stiffness)
        # A quantity that the fixed parameters settle has no error.
        known = np.abs(profile.error) < 1e-11
        limit[known] = profile.estimate[known]
        rows = np.flatnonzero(open_rows & ~known & np.isfinite(profile.error))
        distance = _crossing(profile, abs(deviate), rows)
        limit[rows] = (profile.estimate + profile.error * distance)[rows]
        open_rows &= np.isnan(limit) & (profile.losses < _TOLERATED_LOSSES)
        if not open_rows.any():
            break
    return limit


def _crossing(profile: _Profile, wanted: float, rows: NDArray[np.intp]) -> Array:
    """How far off the root of the likelihood ratio reaches ``wanted``: Newton in a bracket."""
    result = np.full(len(profile.best), np.nan)
    anchor = np.full(len(rows), wanted * (1 + 1 / profile.stiffness))
    inside, outside = np.zeros(len(rows)), np.full(len(rows), np.inf)

    for _ in range(_ANCHOR_MOVES):
        if not len(rows):
            break
        distance, reached, pull, lost, at_edge = profile.visit(anchor, rows)
        slope = profile.stiffness * pull
        newton = distance + (wanted - reached) * reached / slope
        short = (reached < wanted) & (at_edge | ~lost)
        level = (distance > 3 * wanted) & (wanted**2 - reached**2 > 2 * slope * _UNBOUNDED)
        endings = [~lost & (np.abs(reached - wanted) < _CLOSE), short & (level | at_edge)]
        result[rows] = np.select(endings, [np.where(level, distance, newton), np.inf], np.nan)

        inside, outside = np.where(short, anchor, inside), np.where(short, outside, anchor)
        proposal, ceiling = newton + pull * wanted / reached, np.minimum(outside, 2 * anchor)
        fallback = np.where(np.isfinite(outside), (inside + ceiling) / 2, ceiling)
        anchor = np.where(~lost & (inside < proposal) & (proposal < ceiling), proposal, fallback)
        going = np.isnan(result[rows]) & (outside - inside > 1e-5 * inside)
        going &= profile.losses[rows] < _TOLERATED_LOSSES
        rows, anchor, inside, outside = rows[going], anchor[going], inside[going], outside[going]
    return result
