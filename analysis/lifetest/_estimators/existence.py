"""When the data admit no estimate, and how to say why."""

import numpy as np

from lifetest._batch import TIE, Batch
from lifetest._estimators.routines import fewest_failures, is_usable, routine_for
from lifetest._families import Family
from lifetest._families.advice import or_fix
from lifetest._spelling import either, spell
from lifetest._typing import Array, Mask


def is_informative(family: Family, batch: Batch, *, uses_survivors: bool) -> Mask:
    """Whether each row has failures and, for two parameters, rules out a single fixed lifetime.

    Only the likelihood learns of the spread from survivors; other methods need distinct failures.
    """
    first, latest = batch.first_failure, latest_alive(batch, uses_survivors)
    if len(family.free) > 1:
        return latest - first > TIE
    return np.isfinite(first) & np.isfinite(latest)


@np.errstate(all="ignore")
def explain_failure(family: Family, batch: Batch, method: str, *, uses_survivors: bool) -> str:
    """Why a batch of one has no estimate."""
    if not batch.failures[0]:
        known = f"{spell('fixed', {'shape': 2})} with {spell('side', 'lower')}"
        if family.name != "weibull":
            known = f"{spell('family', 'weibull')} and {known}"
        if not uses_survivors:
            known = f"{_by_likelihood()} and {known}"
        return (
            "there are no failures, and survivors alone give no estimate. If the Weibull shape is "
            f"known, they give lower limits (Weibayes), as in {known}"
        )
    if not np.isfinite(latest_alive(batch, True)[0]):
        return "every unit had failed by its first inspection, so no lifetime has a lower bound"
    if not is_informative(family, batch, uses_survivors=True)[0]:
        advice = "; fix a parameter, or fit the exponential"
        if batch.intervals:
            return "one single lifetime fits every interval, so the spread is unknown" + advice
        if batch.failures[0] == 1:
            return "the only failure is at the largest time, so the spread is unknown" + advice
        return "all failure times are equal and no unit outlived them" + advice
    if not is_informative(family, batch, uses_survivors=uses_survivors)[0]:
        return f"{method!r} needs two distinct failure times; 'mle' also learns from the survivors"
    if family.several_maxima and not is_usable(family, batch)[0]:
        return (
            f"its {len(family.free)} parameters need at least {fewest_failures(family, batch)} "
            f"distinct failure times or intervals; fit a simpler distribution{or_fix(family)}"
        )
    if explain := routine_for(family, batch).explain:
        return explain(family, batch, method)
    if method == "mle-corrected":
        return (
            "the bias is too large to correct, or there is no maximum-likelihood estimate to "
            f"start from; try {_by_likelihood()}{or_fix(family)}"
        )
    threshold = family.fixed.get(family.threshold or "")
    if threshold and batch.first_failure[0] <= np.log(threshold) + TIE:
        return "the first failure is not beyond the fixed threshold"
    if method == "unbiased":
        return "the unbiased estimate of the threshold is not positive for so wide a spread"
    if batch.intervals and not batch.failed.any() and not np.isfinite(batch.intervals.lower).any():
        return "the share of units found failed does not rise enough with the inspection time"
    if batch.entries and not (family.generic or family.edge):
        return (
            "with late entry the likelihood has no maximum here, since the failure rate falls too "
            f"fast with age; try another family{or_fix(family)}"
        )
    ranges = ", ".join(f"{r.low:g} < {name} < {r.high:g}" for name, r in family.ranges.items())
    within = f" (where {ranges})" if family.generic and ranges else ""
    return (
        "the search did not converge to a finite optimum. The best fit lies at the edge of the "
        f"family{within} or of its support; try another family or method{or_fix(family)}"
    )


def _by_likelihood() -> str:
    # In a command, `spell` would take this keyword for the method of the intervals.
    return either("method='mle'", "--method mle")


def latest_alive(batch: Batch, uses_survivors: bool) -> Array:
    """The latest time that some unit is known to have reached."""
    if batch.failure_censored:
        return batch.log_times[:, -1]
    known = batch.failed + batch.removed if uses_survivors else batch.failed
    latest = np.where(known > 0, batch.log_times, -np.inf).max(-1, initial=-np.inf)
    if batch.intervals:
        latest = np.maximum(
            latest, np.where(batch.intervals.count, batch.intervals.lower, -np.inf).max(-1)
        )
    return np.asarray(latest)
