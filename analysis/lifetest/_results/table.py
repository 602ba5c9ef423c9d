"""Estimates and their limits as a table, with a refusal or a warning where one is due."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from lifetest._checks import bad_argument
from lifetest._errors import warn
from lifetest._families.advice import or_fix
from lifetest._intervals import (
    TOLERATED_LOSS,
    Bounds,
    bounds,
    choose_interval,
)
from lifetest._intervals.misfit import contradicts_weibull
from lifetest._intervals.problem import Estimate, Fitted
from lifetest._progress import shows_progress
from lifetest._quantities import Function, Hazard, Mean, Parameter, Target
from lifetest._results.names import labels
from lifetest._spelling import either, spell
from lifetest._typing import Array, Seed


class IntervalOptions(NamedTuple):
    """The keywords that every request for limits takes."""

    method: str | None
    level: float
    side: str
    draws: int
    rng: Seed


@shows_progress
def limits_table(
    estimate: Estimate, index: pd.Index, targets: Sequence[Target], asked: IntervalOptions
) -> pd.DataFrame:
    method, level, side, draws, rng = asked
    method, observed = choose_interval(method, estimate.model, targets), estimate.model.failures[0]
    if not observed and side == "upper" and not isinstance(targets[0], Hazard | Function):
        raise bad_argument("side", "cannot be upper: with no failures there is only a lower limit")
    found = bounds(estimate, targets, method, level=level, side=side, draws=draws, rng=rng)
    values = [target.value(estimate.family, estimate.params)[0] for target in targets]
    cells = np.array([values, found.lower[0], found.upper[0]])
    # Limits in the wrong order come from a quantity with a pole between them.
    cells[1:, cells[1] * (1 - 1e-9 * np.sign(cells[1])) > cells[2]] = np.nan
    missing = []
    if np.count_nonzero(lost := np.isnan(cells[0 if observed else 1 :])):
        for place in np.flatnonzero(lost.any(0)).tolist():
            name = f"{index.name} = {index[place]}"
            missing.append(_why_missing(estimate, method, name, targets[place], cells[:, place]))
        warn(missing[0] + (f" ({len(missing) - 1} more are missing too)" if missing[1:] else ""))
    if "bootstrap" in method:
        _warn_of_bootstrap(estimate, targets, method, found, draws)
    if method == "exact":
        _warn_of_poor_fit(estimate, cells)
    columns = labels(("estimate", "lower", "upper"), f"{method} {100 * level:g}%")
    table = pd.DataFrame(cells.T, index, columns, copy=False)
    table.attrs.update(method=method, level=level, side=side, failed=int(found.failed[0]))
    if missing:
        table.attrs["missing"] = missing
    return table


def _why_missing(estimate: Estimate, method: str, name: str, target: Target, cells: Array) -> str:
    value, lower, upper = cells
    if isinstance(target, Mean) and value == np.inf:
        other = "" if method == "likelihood" else f"use {spell('method', 'likelihood')}, or "
        return (
            f"the fitted mean life is infinite, and has no {method} interval; "
            f"{other}ask for a quantile"
        )
    what = "interval"
    if np.isnan(lower) != np.isnan(upper):
        what = "lower limit" if np.isnan(lower) else "upper limit"
    return (
        f"no {method} {what} was found for {name}, so it is shown as missing. The data may allow "
        "distributions at the very edge of the family, or the quantity may lie beyond the fitted "
        f"range or not vary smoothly; try another method{or_fix(estimate.family)}"
    )


def _warn_of_bootstrap(
    estimate: Estimate, targets: Sequence[Target], method: str, found: Bounds, draws: int
) -> None:
    if found.failed[0] > TOLERATED_LOSS * draws:
        warn(
            f"{found.failed[0]:,.0f} of {draws:,} bootstrap samples had no estimate, and the "
            "interval rests on the others; the likelihood interval is safer"
        )
    biased = (
        estimate.model.peaks_at_first_failure and estimate.model.is_ml and method == "bootstrap"
    )
    if biased and set(targets) != {Parameter(estimate.family.parameters[0])}:
        warn(
            "every refitted threshold lies above the first failure, so the percentile "
            "interval cannot cover the threshold, and seldom covers an early quantile or "
            "reliability; use exact, likelihood or bootstrap-t"
        )


def _warn_of_poor_fit(estimate: Estimate, cells: Array) -> None:
    excluded = ((cells[0] < cells[1]) | (cells[0] > cells[2])).any()
    if excluded and isinstance(estimate, Fitted) and contradicts_weibull(estimate):
        compare = either("compare(sample)", "lifetest compare")
        warn(
            "the exact limits exclude the estimate because the Weibull distribution fits these "
            "data badly, so neither should be trusted. Look at the probability plot, and try other "
            f"distributions with {compare}; if the times are coarsely rounded, give them as "
            "intervals"
        )
