"""The best interior maximum for a threshold.

With the threshold given, the rest is a fit of the base family to the times past it. That profile
is followed from a threshold of zero up to the first failure, where it may rise without bound, and
each peak on the way is refined. The coordinate is the *gap*: the logarithm of the share of the
first failure's time that lies past the threshold.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lifetest._batch import TIE, Batch, Intervals
from lifetest._estimators import mle, mps
from lifetest._estimators.boundary import Boundary
from lifetest._estimators.search import as_points, paired_values
from lifetest._families.threshold import Threshold, log_excess
from lifetest._likelihood.value import log_time_likelihood
from lifetest._solvers.differences import Differenced, diagonal_axes
from lifetest._solvers.newton import maximise
from lifetest._spelling import either
from lifetest._typing import Array, Indices

_POINTS = 32
# The narrowest gap, as a share of the distance from the first failure to the next time.
_NEAREST = 1e-4
# A narrower gap than this has few digits left in a time.
_ROUNDING = 1e-11
_DIFFERENCE = 1e-3
# In log-time, so far before the first failure that nothing happens by then.
_LONG_BEFORE = 300


class Profile(NamedTuple):
    """By sample and grid point, from a threshold of zero upwards. ``slope`` runs that way."""

    gap: Array
    params: Array
    height: Array
    slope: Array


def estimate(family: Threshold, batch: Batch, *, or_zero: bool = False) -> Array:
    """Where a threshold of zero is best, the estimate is that with ``or_zero``, and else NaN."""
    if "threshold" in family.fixed:
        return _given(family, batch, np.full(len(batch), family.fixed["threshold"]))
    gap, params, height, slope = profile(family, batch)
    best = np.where(or_zero & (slope[:, :1] <= 0), params[:, 0], np.nan)
    rows, before = np.nonzero((slope[:, :-1] > 0) & (slope[:, 1:] <= 0))
    if not len(rows):
        return best
    # Start where the slope, taken as linear, is zero.
    share = (slope[rows, before] / (slope[rows, before] - slope[rows, before + 1]))[:, None]
    near, far = (
        np.column_stack([_base_working(family, params[rows, place]), gap[rows, place]])
        for place in (before, before + 1)
    )
    peaks = _refined(family, batch, rows, near + share * (far - near), params[rows, before])
    tops = paired_values(log_time_likelihood, family, batch, peaks, rows)
    # A likelihood that falls from a threshold of zero has a maximum there too, to be beaten.
    record = np.where(slope[:, 0] < 0, height[:, 0], -np.inf)
    np.fmax.at(record, rows, tops)
    highest = tops >= record[rows]
    best[rows[highest]] = peaks[highest]
    return best


def profile(family: Threshold, batch: Batch) -> Profile:
    first = batch.first_failure[:, None]
    places, _, units = as_points(batch)
    distance = np.where((units > 0) & (places > first + _ROUNDING), places - first, 1).min(-1)
    gap = np.linspace(0, np.log(np.clip(_NEAREST * distance, _ROUNDING, _NEAREST)), _POINTS).T
    threshold, later = (np.abs(np.exp(first) * np.expm1(gap - step)) for step in (0, _DIFFERENCE))
    rows = np.arange(len(batch)).repeat(_POINTS)
    params = np.concatenate(
        [
            _given(family, batch.paired(rows[part]), threshold.ravel()[part])
            for part in batch.blocks(len(rows))
        ]
    )
    # The other parameters are at their best, so they need not follow the threshold.
    moved = np.tile(params, (3, 1, 1))
    moved[1, :, 2], moved[2, :, 2] = later.ravel(), (2 * threshold - later).ravel()
    height, ahead, behind = paired_values(
        log_time_likelihood, family, batch, moved.reshape(-1, 3), np.tile(rows, 3)
    ).reshape(3, *gap.shape)
    return Profile(gap, params.reshape(*gap.shape, 3), height, ahead - behind)


def maximum_spacings(family: Threshold, batch: Batch) -> Array:
    return estimate(family, spacings(batch), or_zero=True)


def spacings(batch: Batch) -> Batch:
    """The coarser sample whose likelihood is the product of spacings.

    Failures tied with the first share its spacing: their density would be unbounded again.
    """
    coarse = mps.coarsened(batch)
    assert coarse.intervals
    first = (batch.log_times <= batch.first_failure[:, None] + TIE) * batch.failed
    lower = np.where(first > 0, -np.inf, coarse.intervals.lower)
    intervals = coarse.intervals._replace(
        lower=lower, count=np.maximum(coarse.intervals.count, first)
    )
    return replace(coarse, failed=coarse.failed * (first == 0), intervals=intervals)


def boundaries(family: Threshold, batch: Batch, best: Array) -> list[Boundary]:
    """A threshold of zero, and the valley beyond which the likelihood rises without bound.

    Past that valley every distribution would be accepted.
    """
    if "threshold" in family.fixed:
        return []
    gap, params, _, slope = profile(family, batch)
    rows, last = np.arange(len(batch)), gap.shape[1] - 1
    falling = last - (slope[:, ::-1] <= 0).argmax(-1)
    rising = np.minimum(falling + 1, last)
    share = np.nan_to_num(
        slope[rows, falling] / (slope[rows, falling] - slope[rows, rising]), posinf=0, neginf=0
    )
    valley = gap[rows, falling] + share * (gap[rows, rising] - gap[rows, falling])
    nearest = params[rows, falling]
    nearest[:, 2] = np.maximum(-np.exp(batch.first_failure) * np.expm1(valley), best[:, 2])
    to_first_failure = {("threshold", 1): batch.first_failure}
    return [
        Boundary("threshold", -1, params[:, 0]),
        Boundary("threshold", 1, nearest, to_first_failure, cuts_short=True),
    ]


def explain(family: Threshold, batch: Batch, method: str) -> str:
    """Why a batch of one has no estimate, and what to try."""
    first, simpler = f"{np.exp(batch.first_failure[0]):g}", f"fit {family.base.name}"
    known = "give the threshold with " + either("fixed={'threshold': ...}", "--fix threshold=...")
    if not family.fixable:
        known = "leave another parameter free"
    if "threshold" in family.fixed:
        if np.log(family.fixed["threshold"]) >= batch.first_failure[0]:
            return f"the fixed threshold must lie before the first failure, at {first}"
        return f"the times past this threshold have no {family.base.name} fit; try another"
    criterion = "product of spacings" if method == "mps" else "likelihood"
    slope = profile(family, batch).slope[0]
    if slope[0] <= 0 and method != "mps":
        return (
            f"the likelihood is best at a threshold of zero or below, so the data show no "
            f"failure-free time; {simpler}"
        )
    if method == "mps" or batch.intervals or not slope[np.isfinite(slope)][-1:].sum() > 0:
        return (
            f"the {criterion} has no smooth maximum between a threshold of zero and the first "
            f"failure, at {first}; {simpler}, or {known}"
        )
    cause = f"the likelihood keeps rising as the threshold nears the first failure, at {first}"
    if batch.entries or np.isnan(maximum_spacings(family, batch)).any():
        return f"{cause}; {simpler}, or {known}"
    return f"{cause}; {_use_spacings()}, or {known}"


def without_spacings(message: str) -> str:
    """A refusal, for a caller that fits by maximum likelihood alone."""
    return message.replace(_use_spacings(), "fit a distribution without a threshold")


def _use_spacings() -> str:
    spaced = either("method='mps'", "--method mps")
    return f"use the maximum product of spacings ({spaced})"


def _given(family: Threshold, batch: Batch, threshold: Array) -> Array:
    """The best parameters for each threshold. A single sample serves them all."""
    base, params = family.held_base, np.full((len(threshold), 3), np.nan)
    possible = np.log(threshold) < batch.first_failure
    if possible.any():
        params[possible, 2] = threshold = threshold[possible]
        past = _past(batch.paired(possible), threshold[:, None])
        params[possible, :2] = mle.estimate(base, past) if base.free else base.pack(**base.fixed)
    return params


def _past(batch: Batch, threshold: Array) -> Batch:
    """The times past each threshold. What ended before it says nothing."""
    never = log_excess(batch.first_failure[:, None], threshold) - _LONG_BEFORE

    def past(y: Array) -> Array:
        return np.maximum(log_excess(y, threshold), never)

    def shared(weights: Array) -> Array:
        return weights.ravel() if len(batch) == 1 else weights

    intervals, entries, y = batch.intervals, batch.entries, past(batch.log_times)
    if intervals:
        lower = np.where(np.log(threshold) < intervals.lower, past(intervals.lower), -np.inf)
        intervals = Intervals(lower, past(intervals.upper), shared(intervals.count))
    if entries:
        entries = entries._replace(age=past(entries.age))
    failed, removed = shared(batch.failed), shared(batch.removed)
    if not (y > never).all():
        removed = removed * (y > never)
    return replace(
        batch, log_times=y, failed=failed, removed=removed, intervals=intervals, entries=entries
    )


def _base_working(family: Threshold, params: Array) -> Array:
    base = family.held_base
    return base.to_working(params[:, :2]) if base.free else params[:, :0]


def _refined(family: Threshold, batch: Batch, rows: Indices, start: Array, near: Array) -> Array:
    base, first, failures = family.held_base, np.exp(batch.first_failure), batch.failures

    def params(points: Array, own: Indices) -> Array:
        threshold = -first[own] * np.expm1(points[:, -1])
        return np.column_stack([base.from_working(points[:, :-1]), threshold])

    def objective(points: Array, among: Indices) -> Array:
        own = rows[among]
        values = paired_values(log_time_likelihood, family, batch, params(points, own), own)
        return values / failures[own]

    parameter_scale = np.column_stack([family.parameter_scale(near)[:, :-1], np.ones(len(rows))])
    found = maximise(Differenced(objective, diagonal_axes(parameter_scale)), start)
    return np.where(found.is_peak[:, None], params(found.point, rows), np.nan)
