"""Fit a law to a sample, and ask the fit for intervals."""

import html
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lifetest._checks import as_shares, as_times
from lifetest._errors import LifetestError, LifetestWarning
from lifetest._estimators import choose_estimator
from lifetest._estimators.existence import explain_failure
from lifetest._estimators.likelihood import log_likelihood
from lifetest._families import as_family
from lifetest._intervals import (
    DEFAULT_DRAWS,
    TOLERATED_LOSS,
    Bounds,
    bounds,
    choose_interval,
    has_free_threshold,
)
from lifetest._intervals.problem import Fitted
from lifetest._intervals.region import JointRegion, joint_region
from lifetest._intervals.targets import Parameter, Quantile, Reliability, Target
from lifetest._sample import Sample, as_batch
from lifetest._typing import Law, Seed


def fit(
    sample: Sample,
    family: str | Law = "weibull",
    method: str = "mle",
    *,
    fixed: Mapping[str, float] | None = None,
) -> "Fit":
    """Estimate the parameters of a lifetime law.

    Parameters
    ----------
    sample
        The data.
    family
        ``"weibull"``, ``"exponential"``, ``"lognormal"``, ``"gamma"`` or ``"pareto"``; or any
        continuous scipy.stats law, unfrozen or by name.
    method
        ``"mle"``, ``"em"``, ``"amle"``, ``"mps"``, ``"pivot"``, ``"pivot-mean"``,
        ``"pivot-median"``, ``"plot"``, ``"plot-midpoint"``, ``"lse"`` or ``"lse-midpoint"``; for
        the Pareto law also ``"regression"``, ``"menon"`` or ``"unbiased"``.
    fixed
        Parameters that are known, by name.

    Raises
    ------
    LifetestError
        If the method does not suit the family and the design, or no estimate exists.

    Examples
    --------
    >>> times = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
    >>> fit(Sample.progressive(times, "0*2 3 0 3 0*2 5"), "weibull")
    weibull by mle: 19 units, 8 failures, progressive type II
    S(t) = exp(-(t / scale)^shape)
      shape  0.974323
      scale  9.22542
    log-likelihood -25.6503, AIC 55.3006
    """
    batch, model = as_batch(sample), as_family(family, fixed)
    estimator = choose_estimator(method, model, batch)
    params = estimator(model, batch)
    if np.isnan(params[0, 0]):
        cause = explain_failure(model, batch, method, uses_survivors=estimator.is_ml)
        raise LifetestError(f"no {model.label} estimate exists: {cause}")
    return Fit(sample, method, Fitted(model, batch, estimator, params))


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A fitted law, as `fit` returns it.

    Attributes
    ----------
    sample
        The data.
    method
        The name of the estimator.
    """

    sample: Sample
    method: str
    _fitted: Fitted

    @property
    def family(self) -> str:
        """The name of the law."""
        return self._fitted.family.name

    @property
    def formula(self) -> str:
        """The law in terms of `params`."""
        return self._fitted.family.formula

    @property
    def params(self) -> dict[str, float]:
        """Every parameter by name, the fixed ones included."""
        names = self._fitted.family.parameters
        return dict(zip(names, self._fitted.params[0].tolist(), strict=True))

    @property
    def fixed(self) -> dict[str, float]:
        """The parameters that were not estimated."""
        return dict(self._fitted.family.fixed)

    @property
    def distribution(self) -> Law:
        """The fitted law as a frozen scipy.stats distribution."""
        return self._fitted.family.distribution(self._fitted.params[0])

    @cached_property
    def loglik(self) -> float:
        """The log-likelihood at the estimate, without the scheme's constant, as R reports it."""
        fitted = self._fitted
        with np.errstate(all="ignore"):
            return float(log_likelihood(fitted.family, fitted.batch, fitted.params)[0])

    @property
    def aic(self) -> float:
        """Akaike's criterion, 2 k - 2 loglik, with k the number of free parameters."""
        return 2 * len(self._fitted.family.free) - 2 * self.loglik

    @property
    def bic(self) -> float:
        """Schwarz's criterion, k log n - 2 loglik, with n the number of units."""
        return len(self._fitted.family.free) * float(np.log(self.sample.n)) - 2 * self.loglik

    @property
    def cov(self) -> pd.DataFrame:
        """The inverse observed information for the free parameters; for maximum likelihood only.

        The Pareto threshold has no information matrix: it gets the first failure's variance.
        """
        fitted, names = self._fitted, list(self._fitted.family.free)
        if not fitted.estimator.is_ml:
            raise LifetestError(
                f"the information matrix does not give the covariance of {self.method!r}; "
                "use interval(method='bootstrap'), or fit by 'mle'"
            )
        slopes = fitted.family.slopes(fitted.params[0])
        with np.errstate(all="ignore"):
            matrix = fitted.ml_covariance[0] * slopes[:, None] * slopes
        if not (np.isfinite(matrix).all() and matrix.diagonal().all()):
            raise LifetestError(
                "there is no covariance: it is beyond the range of floating-point numbers, or "
                "the likelihood has a corner at the estimate; use interval()"
            )
        return pd.DataFrame(matrix, names, names)

    def interval(
        self,
        method: str | None = None,
        level: float = 0.95,
        *,
        side: str = "two-sided",
        draws: int = DEFAULT_DRAWS,
        rng: Seed = 0,
    ) -> pd.DataFrame:
        """Confidence intervals for the free parameters.

        Parameters
        ----------
        method
            ``"exact"``, ``"likelihood"``, ``"wald"``, ``"bootstrap"`` or ``"bootstrap-t"``. The
            default is exact where the family and the design allow it, and else likelihood.
        level
            The confidence, between 0 and 1.
        side
            ``"two-sided"``; or ``"lower"`` or ``"upper"`` for that bound alone, with the other
            at the end of the quantity's range.
        draws
            The number of bootstrap samples.
        rng
            A seed or generator for the methods that simulate. The default is fixed, so that the
            same data give the same interval.

        Returns
        -------
        DataFrame
            ``estimate``, ``lower`` and ``upper`` by parameter. Its ``attrs`` hold the ``method``
            used, the ``level``, the ``side`` and the number of ``failed`` bootstrap refits.
        """
        index = pd.Index(self._fitted.family.free, name="parameter")
        return self._table(index, [Parameter(n) for n in index], method, level, side, draws, rng)

    def quantile(
        self,
        p: ArrayLike,
        method: str | None = None,
        level: float = 0.95,
        *,
        side: str = "two-sided",
        draws: int = DEFAULT_DRAWS,
        rng: Seed = 0,
    ) -> pd.DataFrame:
        """The time by which a share ``p`` fails (0.1 is the B10 life), as for `interval`."""
        shares = as_shares(p)
        targets = [Quantile(share) for share in shares.tolist()]
        return self._table(pd.Index(shares, name="p"), targets, method, level, side, draws, rng)

    def reliability(
        self,
        t: ArrayLike,
        method: str | None = None,
        level: float = 0.95,
        *,
        side: str = "two-sided",
        draws: int = DEFAULT_DRAWS,
        rng: Seed = 0,
    ) -> pd.DataFrame:
        """The share that outlives time ``t``, as for `interval`."""
        times = as_times(t, "t")
        targets = [Reliability(time) for time in times.tolist()]
        return self._table(pd.Index(times, name="t"), targets, method, level, side, draws, rng)

    def joint_region(self, level: float = 0.95, *, side: str = "two-sided") -> JointRegion:
        """An exact confidence region for both parameters of a Weibull or Pareto law.

        With ``side="upper"`` the region's outer parameter is bounded from above alone.
        """
        return joint_region(self._fitted.family, self._fitted.batch, level, side)

    def __repr__(self) -> str:
        width = max(map(len, self.params))
        rows = [f"  {name:<{width}}  {text}" for name, text in self._cells().items()]
        return "\n".join([self._title(), self.formula, *rows, self._criteria()])

    def _repr_html_(self) -> str:
        rows = "".join(f"<tr><th>{k}</th><td>{v}</td></tr>" for k, v in self._cells().items())
        return (
            f"<p><b>{html.escape(self._title())}</b><br><code>{html.escape(self.formula)}</code></p>"
            f"<table>{rows}</table><p>{self._criteria()}</p>"
        )

    def _title(self) -> str:
        return f"{self.family} by {self.method}: {self.sample}"

    def _cells(self) -> dict[str, str]:
        return {k: f"{v:.6g}{' (fixed)' * (k in self.fixed)}" for k, v in self.params.items()}

    def _criteria(self) -> str:
        return f"log-likelihood {self.loglik:.4f}, AIC {self.aic:.4f}"

    def _table(
        self,
        index: pd.Index,
        targets: Sequence[Target],
        method: str | None,
        level: float,
        side: str,
        draws: int,
        rng: Seed,
    ) -> pd.DataFrame:
        fitted = self._fitted
        method = choose_interval(method, fitted.family, fitted.batch, fitted.estimator)
        found = bounds(fitted, targets, method, level=level, side=side, draws=draws, rng=rng)
        estimates = [target.value(fitted.family, fitted.params)[0] for target in targets]
        table = pd.DataFrame(
            {"estimate": estimates, "lower": found.lower[0], "upper": found.upper[0]}, index
        )
        if len(lost := table.index[table.isna().any(axis=1)]):
            raise LifetestError(
                f"no {method} interval was found for {index.name} = {lost[0]}: it lies beyond "
                "the fitted law's range, or the data allow laws at the very edge of the family; "
                "try another method, or fix a parameter"
            )
        if "bootstrap" in method:
            _warn_of_bootstrap(fitted, targets, method, found, draws)
        table.columns.name = f"{method} {100 * level:g}%"
        table.attrs.update(method=method, level=level, side=side, failed=int(found.failed[0]))
        return table


def fitted_of(found: object) -> Fitted:
    """The arrays behind what a user has passed as a `Fit`."""
    if not isinstance(found, Fit):
        raise LifetestError(f"expected a Fit, not {type(found).__name__}; call fit(sample) first")
    return found._fitted


def _warn_of_bootstrap(
    fitted: Fitted, targets: Sequence[Target], method: str, found: Bounds, draws: int
) -> None:
    messages = []
    if found.failed[0] > TOLERATED_LOSS * draws:
        messages.append(
            f"{found.failed[0]:,.0f} of {draws:,} bootstrap samples had no estimate, and the "
            "interval rests on the others; the likelihood interval is safer"
        )
    biased = has_free_threshold(fitted.family) and fitted.estimator.is_ml and method == "bootstrap"
    if biased and set(targets) != {Parameter(fitted.family.parameters[0])}:
        messages.append(
            "every refitted Pareto threshold lies above the first failure, so the percentile "
            "interval cannot cover the threshold, and seldom covers an early quantile or "
            "reliability; use exact, likelihood or bootstrap-t"
        )
    for message in messages:
        warnings.warn(message, LifetestWarning, stacklevel=4)
