"""Posterior draws of the parameters. Averaging over them allows for the error of the estimates.

They are drawn in proportion to the likelihood, evenly in a log-quantile and the logarithm of the
spread of log-times, or else in the working coordinates. For a log-location-scale distribution under
a planned scheme that gives exact prediction limits, however it is written.
"""

import numpy as np
from numpy.random import Generator

from lifetest._errors import LifetestError
from lifetest._estimators.mle import location_given_shape
from lifetest._families.advice import or_fix
from lifetest._intervals.problem import Estimate
from lifetest._intervals.quantile_axes import QuantileAxes
from lifetest._likelihood.sample_space import ends_at_failures
from lifetest._models.base import Model
from lifetest._typing import Array

# Trial points for each draw; they follow Student's t, somewhat wider than the normal approximation.
_TRIALS, _FREEDOM, _WIDER = 4, 4, 1.2
_SWEEPS = 40
# With this many distinct times the likelihood is dear. With this many failures a parameter, for a
# log-location-scale family and for any other, it is normal enough to be drawn without weighing.
_MANY_TIMES, _MANY_IF_LINEAR, _MANY_FAILURES = 2000, 20, 250
# A likelihood may level off without end. A normal weight this many parameter scales wide then ends
# it.
_FAR = 10


@np.errstate(all="ignore")
def parameter_draws(estimate: Estimate, draws: int, rng: Generator) -> Array:
    """Equally likely rows of parameters, for one sample."""
    model, form = estimate.model, estimate.family.location_scale
    if form and not model.failures[0]:
        # As for the limits of Weibayes, the units' total hazard is standard exponential.
        sigma, hazards = np.full(draws, form.fixed_sigma), -np.log((np.arange(draws) + 0.5) / draws)
        mu = location_given_shape(model.batch, 1 / sigma[:1], hazards)
        return form.from_mu_sigma(mu, sigma)
    parts = model.independent_parts(estimate.params)
    return np.hstack([_density(Estimate(*part)).draw(draws, rng) for part in parts])


def _density(estimate: Estimate) -> "_Density":
    model = estimate.model
    if not (np.isfinite(estimate.ml_params).all() and np.isfinite(estimate.ml_covariance).all()):
        raise _not_found(model)
    quantiles = QuantileAxes.of(model.family, model.batch, estimate.ml_params)
    return _ByQuantiles(estimate, quantiles) if quantiles else _Density(estimate)


class _Density:
    """For one sample, by points whose normal approximation is standard."""

    def __init__(self, estimate: Estimate) -> None:
        self.model, self.family, best = estimate.model, estimate.model.family, estimate.ml_params
        self.surface, self.size = estimate.surface, len(self.family.free)
        self.axes, self.centre = np.eye(self.size), self.family.to_working(best)
        batch = self.model.batch
        self.is_planned = batch.failure_censored or bool(
            batch.covariates and ends_at_failures(batch)[0]
        )
        errors = np.sqrt(estimate.ml_covariance[0].diagonal())
        self.reach = _FAR * np.maximum(self.family.parameter_scale(best), errors)
        if self.family.analytic:
            hessian = self.surface.derivatives(0 * self.centre, np.zeros(1, np.intp)).hessian[0]
            self.axes = np.linalg.inv(np.linalg.cholesky(-hessian))

    def draw(self, draws: int, rng: Generator) -> Array:
        many = _MANY_IF_LINEAR if self.family.analytic else _MANY_FAILURES
        if self.model.batch.width > _MANY_TIMES and self.model.failures[0] >= many * self.size:
            points = rng.standard_normal((draws, self.size))
            if np.isfinite(self.family.to_working(params := self._params(points))).all():
                return params
        trials = rng.standard_normal((_TRIALS * draws, self.size))
        trials /= np.sqrt(rng.chisquare(_FREEDOM, (len(trials), 1)) / _FREEDOM)
        spread = np.log1p((trials**2).sum(-1) / _FREEDOM) * (_FREEDOM + self.size) / 2
        logs = self._log_density(_WIDER * trials) + spread
        if not np.isfinite(logs.max()):
            raise _not_found(self.model)
        weights = np.exp(logs - np.logaddexp.reduce(logs))
        chosen = weights.cumsum().searchsorted((rng.permutation(draws) + 0.5) / draws)
        points = _WIDER * trials[chosen]
        # Where a few trials carry the weight, the likelihood reaches beyond them.
        if draws * (weights @ weights) > 1:
            points = self._spread_out(points, rng)
        return self._params(points)

    def _spread_out(self, points: Array, rng: Generator) -> Array:
        """Metropolis steps along the differences of other points, which follow any shape."""
        logs, count = self._log_density(points), len(points)
        for _ in range(_SWEEPS):
            along = points[rng.permutation(count)] - points[rng.permutation(count)]
            step = rng.random((count, 1)) ** 2 * (along + 0.2 * rng.standard_normal(points.shape))
            proposed = self._log_density(points + step)
            moves = proposed - logs > -rng.standard_exponential(count)
            points, logs = points + step * moves[:, None], np.where(moves, proposed, logs)
        return points

    def _params(self, points: Array) -> Array:
        return self.surface.params(points @ self.axes, np.zeros(len(points), np.intp))

    def _log_density(self, points: Array) -> Array:
        family, params = self.family, self._params(points)
        working = family.to_working(params)
        logs = self.model.log_likelihood(params, np.zeros(len(points), np.intp))
        if self.family.analytic:
            # Forward differences, on which released seeded forecasts depend.
            moved = [family.to_working(self._params(points + 1e-6 * e)) for e in np.eye(self.size)]
            logs += np.linalg.slogdet(np.nan_to_num(np.stack(moved, 1) - working[:, None]))[1]
        if not self.is_planned:
            # Jeffreys's 1 / sigma: a test stopped by time has one more failure free to vary.
            logs -= family.log_spread(params)
        if not (family.location_scale or family.analytic):
            logs -= (((working - self.centre) / self.reach) ** 2).sum(-1) / 2
        for name, column in zip(family.free, working.T, strict=True):
            if np.isfinite(family.range_of(name)).all():
                # Evenly over a bounded range itself, whose logit has no end.
                logs -= np.logaddexp(0, column) + np.logaddexp(0, -column)
        return np.where(np.isfinite(logs + working.sum(-1)), logs, -np.inf)


class _ByQuantiles(_Density):
    """The same weights as for a log-location-scale family, in terms that any family has."""

    def __init__(self, estimate: Estimate, quantiles: QuantileAxes) -> None:
        super().__init__(estimate)
        covariance = quantiles.slopes @ estimate.ml_covariance[0] @ quantiles.slopes.T
        self.quantiles, self.centre = quantiles, quantiles.centre
        try:
            self.axes = np.linalg.cholesky(covariance).T
        except np.linalg.LinAlgError:
            raise _not_found(self.model) from None
        self.reach = _FAR * np.maximum(1, np.sqrt(covariance.diagonal()))

    def _params(self, points: Array) -> Array:
        moved = points @ self.axes
        # The quantile's error grows with the spread, so it moves in units of that.
        moved[:, 0] *= np.exp(self._log_stretch(moved))
        return self.quantiles.params(self.centre + moved)

    def _log_stretch(self, moved: Array) -> Array:
        gaps = self.centre[:, 1:]
        spread = np.logaddexp.reduce(gaps + moved[:, 1:], -1)
        return np.asarray(spread - np.logaddexp.reduce(gaps, -1))

    def _log_density(self, points: Array) -> Array:
        params, moved = self._params(points), points @ self.axes
        logs, known = np.full(len(points), -np.inf), np.isfinite(params).all(-1)
        if known.any():
            logs[known] = self.model.log_likelihood(params[known], np.zeros(known.sum(), np.intp))
        # The Jacobian of that unit, which Jeffreys's 1 / sigma cancels in a test stopped by time.
        if self.is_planned:
            logs += self._log_stretch(moved)
        # For a given spread, the data always bound the quantile itself.
        logs -= ((moved / self.reach)[:, 1:] ** 2).sum(-1) / 2
        return np.where(np.isfinite(logs), logs, -np.inf)


def _not_found(model: Model) -> LifetestError:
    return LifetestError(
        f"the likelihood has no regular maximum for {model.description}, so the error of "
        f"the estimates cannot be allowed for; choose another distribution{or_fix(model.family)}"
    )
