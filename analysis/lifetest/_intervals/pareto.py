"""Intervals for the Pareto law, whose threshold lies on the edge of the likelihood."""

from functools import partial

import numpy as np
from scipy import special

from lifetest._batch import Batch
from lifetest._estimators.mle import pareto_exposure
from lifetest._families import LogLocationScale
from lifetest._intervals.problem import Fitted, Limits, Request
from lifetest._intervals.targets import Parameter, Quantile, Reliability, Target
from lifetest._solvers.root import solve_by_bracketing
from lifetest._typing import Array, Rows

_OUTLINE_POINTS = 2001


def exact_limits(fitted: Fitted, request: Request) -> Limits:
    """From two independent pivots, with T the exposure beyond the first failure x_1.

    shape T is gamma of shape m - 1, and n shape log(x_1 / scale) is standard exponential.
    """
    batch = fitted.batch
    first, spacings, n = batch.log_times[:, 0], float(batch.failed.sum() - 1), batch.at_risk[0]
    exposure = pareto_exposure(batch, first)

    def limit(target: Target, tail: float) -> Array:
        match target:
            case Quantile(hazard=hazard):

                def miss(ratio: Array, rows: Rows) -> Array:
                    return _pivot_cdf(ratio / spacings, np.array(hazard), spacings, n) - tail

                ratio = solve_by_bracketing(miss, np.array([hazard]))
                return first + exposure * ratio / spacings
            case Reliability(time=time):
                return -_hazard_limit((np.log(time) - first) / exposure, spacings, n, tail)
            case Parameter("scale"):
                return log_threshold_limit(batch, tail)
        return np.asarray(np.log(special.gammaincinv(spacings, tail) / exposure))

    results = [[limit(target, tail) for tail in request.tails] for target in request.targets]
    return Limits(np.moveaxis(np.array(results), -1, 0))


def log_threshold_limit(batch: Batch, tail: float) -> Array:
    """Kuş and Kaya's theorem 1; the quantiles of F(2m - 2, 2) have a closed form."""
    first, spacings = batch.log_times[:, 0], batch.failed.sum() - 1
    share = float(np.expm1(-np.log(tail) / spacings) / batch.at_risk[0])
    return first - share * pareto_exposure(batch, first)


def _pivot_cdf(ratio: Array, hazard: Array, k: float, n: float) -> Array:
    """P((hazard - E / n) / G <= ratio), for E standard exponential and G gamma of shape k."""
    rate, cut = 1 - n * ratio, hazard / ratio
    tilted = np.exp(-n * hazard - k * np.log(rate))
    # Two forms of one integral over G < cut; the series overflows where the other is safe.
    by_gamma = tilted * special.gammainc(k, rate * cut)
    poisson = np.exp(special.xlogy(k, cut) - cut - special.gammaln(k + 1))
    safe = rate * cut > k
    by_series = poisson * special.hyp1f1(1, k + 1, np.where(safe | (ratio <= 0), 0, rate * cut))
    positive = special.gammaincc(k, cut) + np.where(safe, by_gamma, by_series)
    return np.where(ratio > 0, positive, tilted)


def _hazard_limit(ratio: Array, k: float, n: float, tail: float) -> Array:
    """The cumulative hazard whose quantile has this limit; 0 if the time may precede failure."""
    hazard = np.zeros(len(ratio))
    rows = np.flatnonzero(_pivot_cdf(ratio, np.array(1e-300), k, n) > tail)

    def miss(log_hazard: Array, among: Rows) -> Array:
        return tail - _pivot_cdf(ratio[rows][among], np.exp(log_hazard), k, n)

    hazard[rows] = np.exp(solve_by_bracketing(miss, np.log(np.abs(ratio[rows]) * k + 1 / n)))
    return hazard


def likelihood_limits(fitted: Fitted, request: Request) -> Limits:
    """The extremes of each quantity on the outline of the likelihood region.

    The ratio for the threshold is chi-square on two degrees of freedom, not one, and the first
    failure is always its upper limit.
    """
    family = fitted.family
    assert isinstance(family, LogLocationScale)
    results = np.empty((len(fitted.batch), len(request.targets), len(request.tails)))
    for row, column, end in np.ndindex(results.shape):
        target, tail = request.targets[column], request.tails[end]
        drop = special.ndtri(tail) ** 2 / 2
        if target == Parameter("scale"):
            drop = -np.log1p(-request.level)
        outline = _outline(family, fitted.batch[row : row + 1], fitted.ml_params[row], drop)
        values = target.working(family, outline)
        results[row, column, end] = values.max() if tail > 0.5 else values.min()
    return Limits(results)


def _outline(family: LogLocationScale, sample: Batch, best: Array, drop: float) -> Array:
    """Parameters around the region where m log(shape) - shape * exposure is within ``drop``."""
    m, first = sample.failures[0], sample.first_failure
    shapes = best[:1]
    if family.fixed_sigma is None:
        # Relative to the best, the shape's limits solve log(x) - x + 1 = -drop / m.
        def excess(log_size: Array, rows: Rows, sign: int) -> Array:
            log_ratio = sign * np.exp(log_size)
            return np.asarray(np.expm1(log_ratio) - log_ratio - drop / m)

        low, high = (
            sign * np.exp(solve_by_bracketing(partial(excess, sign=sign), np.zeros(1))[0])
            for sign in (-1, 1)
        )
        spread = np.cos(np.linspace(0, np.pi, _OUTLINE_POINTS))
        shapes = shapes * np.exp((high + low) / 2 + spread * (high - low) / 2)
    least = pareto_exposure(sample, first)
    most = (m * np.log(shapes / best[0]) + best[0] * least + drop) / shapes

    # The exposure grows linearly as the threshold falls, and faster past each earlier withdrawal.
    y, at_risk = sample.log_times[0], np.ravel(sample.at_risk)
    early = np.flatnonzero(y <= first)[::-1]
    knots = np.append(y[early], y[0] - most.max() / at_risk[0])
    exposures = least + np.append(0, np.cumsum(-np.diff(knots) * at_risk[early]))
    mu = np.append(np.interp(most, exposures, knots), np.repeat(first, len(shapes)))
    return family.from_mu_sigma(mu, 1 / np.tile(shapes, 2))
