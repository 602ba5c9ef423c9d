"""The table of interval methods, and the one way to run them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lifetest._batch import Batch
from lifetest._checks import as_generator, as_probability, as_whole, require_choice
from lifetest._errors import LifetestError
from lifetest._estimators import ESTIMATORS, Estimator
from lifetest._estimators.mle import has_power_hazard
from lifetest._families import Family, LogLocationScale
from lifetest._families.pareto import Pareto
from lifetest._intervals import (
    bootstrap,
    current_status,
    likelihood_ratio,
    pareto,
    pivots,
    wald,
    weibull,
)
from lifetest._intervals.problem import Fitted, Limits, Request
from lifetest._intervals.targets import Target
from lifetest._replay import can_replay
from lifetest._typing import Array, Seed

DEFAULT_DRAWS = 2000
MAX_DRAWS = 10_000_000
# Lost refits are always counted; beyond this share they may move a limit.
TOLERATED_LOSS = 0.01
SIDES = ("two-sided", "lower", "upper")

Solver = Callable[[Fitted, Request], Limits]


class Bounds(NamedTuple):
    """Limits of shape ``(rows, targets)``, NaN where none was found, and the lost refits a row."""

    lower: Array
    upper: Array
    failed: Array


def has_free_threshold(family: Family) -> bool:
    return isinstance(family, Pareto) and "scale" in family.free


# Each entry of the table gives the solver for a family, design and estimator, or None.


def _exact(family: Family, batch: Batch, estimator: Estimator) -> Solver | None:
    if not batch.failure_censored or not isinstance(family, LogLocationScale):
        return None
    if has_power_hazard(family):
        return weibull.limits
    if isinstance(family, Pareto) and not family.fixed:
        return pareto.exact_limits
    return pivots.limits if pivots.is_feasible(family, batch) else None


def _likelihood(family: Family, batch: Batch, estimator: Estimator) -> Solver | None:
    if not ESTIMATORS["mle"].applies(family, batch):
        return None
    if current_status.applies(family, batch):
        return current_status.limits
    return pareto.likelihood_limits if has_free_threshold(family) else likelihood_ratio.limits


def _wald(family: Family, batch: Batch, estimator: Estimator) -> Solver | None:
    return wald.limits if estimator.is_ml and not has_free_threshold(family) else None


def _percentile(family: Family, batch: Batch, estimator: Estimator) -> Solver | None:
    return bootstrap.percentile_limits if can_replay(batch) else None


def _studentised(family: Family, batch: Batch, estimator: Estimator) -> Solver | None:
    return bootstrap.studentised_limits if estimator.is_ml and can_replay(batch) else None


# In order of preference.
INTERVALS = {
    "exact": _exact,
    "likelihood": _likelihood,
    "wald": _wald,
    "bootstrap": _percentile,
    "bootstrap-t": _studentised,
}


def fewest_draws(tail: float) -> int:
    """Fewer bootstrap draws have no order statistic as far out as this."""
    return round(1 / max(tail, 1 / MAX_DRAWS / 10)) - 1


def choose_interval(method: str | None, family: Family, batch: Batch, estimator: Estimator) -> str:
    """The method named, if it is defined for this case; for None, the best that is."""
    defined = [name for name, entry in INTERVALS.items() if entry(family, batch, estimator)]
    if method is None:
        return defined[0]
    require_choice(method, INTERVALS, "interval method")
    if method not in defined:
        fit = "a" if estimator.is_ml else "a non-ML"
        raise LifetestError(
            f"the {method!r} interval is not available for {fit} fit of {family.label} to "
            f"{batch.description}; choose from {', '.join(defined)}"
        )
    return method


@np.errstate(all="ignore")
def bounds(
    fitted: Fitted,
    targets: Sequence[Target],
    method: str,
    *,
    level: float = 0.95,
    side: str = "two-sided",
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> Bounds:
    """Limits for every row, by a method that `choose_interval` has passed."""
    level = as_probability(level, "level")
    require_choice(side, SIDES, "side")
    tails = {"lower": [1 - level], "upper": [level]}.get(side, [(1 - level) / 2, (1 + level) / 2])
    fewest = fewest_draws(min(*tails, 1 - tails[-1])) if "bootstrap" in method else 1
    draws = as_whole(draws, f"draws at a level of {level:g}", fewest, MAX_DRAWS)
    request = Request(tuple(targets), level, np.array(tails), draws, as_generator(rng))

    solver = INTERVALS[method](fitted.family, fitted.batch, fitted.estimator)
    assert solver
    working, failed = solver(fitted, request)
    lower = np.where(side == "upper", -np.inf, working[..., 0])
    upper = np.where(side == "lower", np.inf, working[..., -1])
    lower, upper = (
        np.stack([target.natural(fitted.family, end[:, i]) for i, target in enumerate(targets)], 1)
        for end in (lower, upper)
    )
    return Bounds(lower, upper, np.broadcast_to(failed, len(lower)))
