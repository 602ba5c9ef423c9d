"""What a family of distributions says of itself. Inference reads this, and never tests its type."""

from abc import ABC, abstractmethod
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from lifetest._families import mean, rescaling
from lifetest._families.parameters import Parameters
from lifetest._families.standard import ExtremeValue, Standard
from lifetest._solvers.root import solve_between, solve_increasing
from lifetest._typing import Array, Law, Rows

if TYPE_CHECKING:
    from lifetest._families.log_location_scale import LocationScale, LogLocationScale


class InR(NamedTuple):
    """A family's counterpart in R, against which `lifetest.r` checks it.

    ``parameters`` are R's names for them, where those differ. ``definition`` is an expression for
    the distribution, in the terms of `r/laws.R`, unless that file has it.
    """

    name: str
    parameters: tuple[str, ...] = ()
    definition: str = ""
    in_survreg: bool = False


class Edge(NamedTuple):
    """A parameter that is an end of the support, where the density is positive and finite.

    The likelihood may peak where it meets the data: at the first failure, or if it is the
    ``upper`` end at the latest time.
    """

    name: str
    upper: bool = False


class Family(Parameters, ABC):
    """A parametric family of distributions of lifetimes, stated for log-times.

    Log-times ``y`` and hazards broadcast against ``(rows, 1)``, for ``(rows, p)`` parameters.
    """

    formula: str
    # The name that a reader of a plot knows, if `name` is not that.
    title = ""
    in_r: InR | None = None
    # The distribution of `standardised` lifetimes.
    standard: Standard = ExtremeValue()
    # The parameter, if any, that only stretches time: a scale, or its logarithm if it is signed.
    location: str | None = None
    # The parameter, if any, before which nothing fails.
    threshold: str | None = None
    # The name of its routine for maximum likelihood, in `_estimators/routines.py`.
    fitting = "regular"
    # Whether the likelihood may have several maxima, or none but a local one.
    several_maxima = False
    # The name of its exact pivots, in `_intervals/choice.py`; and whether they are the default.
    pivots: str | None = None
    exact_by_default = True
    # Whether its functions are SciPy's or the user's: slow, and not to be trusted far out.
    generic = False
    # Whether `log_time` is quick enough for quantiles to serve as coordinates.
    quick_quantiles = True
    # The parameters that have no effect on these lives, as those of a mode that was removed.
    unused: tuple[str, ...] = ()

    @property
    def edge(self) -> Edge | None:
        return None

    @property
    def free_edge(self) -> Edge | None:
        """The `edge`, unless its parameter is fixed."""
        edge = self.edge
        return edge if edge and edge.name in self.free else None

    @property
    def peaks_at_first_failure(self) -> bool:
        """Whether a free threshold is estimated by the first failure, which is not regular."""
        edge = self.free_edge
        return edge is not None and not edge.upper

    @property
    def fixable(self) -> tuple[str, ...]:
        """The parameters of which a user may fix one more, with those of the shape first."""
        if len(self.free) < 2:
            return ()
        return tuple(sorted(self.free, key=lambda name: name in (self.location, self.threshold)))

    @property
    def location_scale(self) -> "LogLocationScale | None":
        """The family itself, if log X = mu + sigma W."""
        return None

    @property
    def analytic(self) -> "LocationScale | None":
        """The family itself, if its likelihood has the derivatives of a location-scale model."""
        return None

    @property
    def has_power_hazard(self) -> bool:
        """Weibull or exponential with a free scale, which given the shape has a closed form."""
        return self.pivots == "weibull" and self.location in self.free

    @property
    def has_constant_power(self) -> bool:
        """The same with a known shape, so that a power of time is exponential."""
        return self.has_power_hazard and len(self.free) == 1

    @abstractmethod
    def distribution(self, params: Array) -> Law:
        """The frozen scipy.stats distribution for one row of parameters, of shape ``(p,)``."""

    @abstractmethod
    def log_density(self, params: Array, y: Array) -> Array:
        """The log density of log X."""

    @abstractmethod
    def log_survival(self, params: Array, y: Array) -> Array: ...

    def log_density_and_survival(
        self, params: Array, failed: Array, removed: Array
    ) -> tuple[Array, Array]:
        """Each at its own log-times. A family may find both more quickly in one pass."""
        return self.log_density(params, failed), self.log_survival(params, removed)

    @abstractmethod
    def log_cdf(self, params: Array, y: Array) -> Array: ...

    @abstractmethod
    def log_time(self, params: Array, hazard: Array) -> Array:
        """The log-time at which the cumulative hazard reaches ``hazard``."""

    @abstractmethod
    def guesses(self, centre: Array, spread: Array, hazard: Array) -> list[Array]:
        """Starting values for data whose log-times have about this centre and spread.

        ``hazard`` is roughly the cumulative hazard at the centre. All have shape ``(rows,)``.
        """

    def given(self, x: Array | None) -> Self:
        """The family for columns of data with these covariates."""
        return self

    def as_named(self, params: Array) -> Array:
        """The parameters as the user knows them, where the family holds them in another form."""
        return params

    def time(self, params: Array, hazard: Array) -> Array:
        """The time at which the cumulative hazard reaches ``hazard``."""
        return np.exp(self.log_time(params, hazard))

    def standardised(self, params: Array, y: Array) -> Array:
        """The value at which `standard` has the same survival: the scale of probability paper."""
        log_cdf = self.log_cdf(params, y)
        return np.where(log_cdf < -30, log_cdf, np.log(-self.log_survival(params, y)))

    def log_rate(self, params: Array, y: Array) -> Array:
        """The logarithm of the hazard rate of log X."""
        return self.log_density(params, y) - self.log_survival(params, y)

    def log_rates(self, params: Array, y: Array) -> Array:
        """The same for each cause of failure that the data tell apart, on a new first axis."""
        return self.log_rate(params, y)[None]

    def hazard_and_rate(self, params: Array, y: Array) -> tuple[Array, Array]:
        """The cumulative hazard, and its derivative by log-time."""
        survival = self.log_survival(params, y)
        return -survival, np.exp(self.log_density(params, y) - survival)

    def log_time_between(self, params: Array, hazard: Array, low: Array, high: Array) -> Array:
        """`log_time` by Newton steps on the log cumulative hazard, from bounds for each value."""
        hazard, low, high = np.broadcast_arrays(hazard, low, high)
        y, cells = high.copy(), np.nonzero((low < high) & np.isfinite(high - low))
        wanted, own = np.log(hazard[cells]), params[cells[0] % len(params)]

        def miss(trial: Array, rows: Rows) -> tuple[Array, Array]:
            reached, rate = self.hazard_and_rate(own[rows], trial[:, None])
            return np.log(reached[:, 0]) - wanted[rows], (rate / reached)[:, 0]

        low, high = low[cells] - 1e-6, high[cells] + 1e-6
        if self.several_maxima:
            # Between the subpopulations of a mixture the hazard is flat, and plain steps go astray.
            y[cells] = solve_between(miss, (low + high) / 2, low, high, tolerance=1e-9)
        else:
            y[cells] = solve_increasing(miss, y[cells], low, high)
        return y

    def rescaled(self, params: Array, log_factor: Array) -> Array:
        """The parameters of lives exp(``log_factor``) times as long; NaN if there are none."""
        if self.location is None:
            return rescaling.by_quantiles(self, params, log_factor)
        params, place = params.copy(), self.parameters.index(self.location)
        if self.location in self.signed:
            params[:, place] += log_factor
        else:
            params[:, place] *= np.exp(log_factor)
        return params

    @np.errstate(all="ignore")
    def stretching(self) -> list[str] | None:
        """The parameters that change when time is stretched; None if the family cannot do that."""
        if self.location:
            return [self.location]
        typical = self.guesses(np.zeros(1), np.full(1, 0.7), np.full(1, 0.7))[0]
        moved = self.rescaled(typical, np.ones(1))[0]
        if np.isnan(moved).any():
            return None
        changed = ~np.isclose(moved, typical[0], 1e-4, 0)
        return [name for name, c in zip(self.parameters, changed, strict=True) if c]

    def log_spread(self, params: Array) -> Array:
        """The logarithm of the scale that goes with a free location; 0 without one."""
        return np.asarray(np.log(self.parameter_scale(params)).sum(-1))

    def hazard_by(self, params: Array, age: float) -> Array:
        """The cumulative hazard at one time, for each row."""
        return -self.log_survival(params, np.log([age]))[:, 0] if age else 0 * params[:, 0]

    def log_mean(self, params: Array, age: float = 0) -> Array:
        """The logarithm of the mean life that remains at ``age``; infinite if the mean is."""
        start = self.hazard_by(params, age)
        return mean.log_remaining_mean(partial(self.log_time, params), start, age)

    def tail(self, params: Array, age: float = 0) -> mean.Tail:
        return mean.tail(partial(self.log_time, params), self.hazard_by(params, age))

    @property
    def positive(self) -> bool:
        """Whether every member of the family has positive lifetimes alone."""
        return True
