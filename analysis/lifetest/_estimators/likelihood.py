"""The censored log-likelihood: its value in any family, and its derivatives along a line."""

from collections.abc import Callable

import numpy as np

from lifetest._batch import Batch, Spans, total
from lifetest._families import Family
from lifetest._families.standard import Curve, Standard, log_difference
from lifetest._typing import Array

# A span this narrow, in standard units, counts as its width times the density at its middle:
# the difference of two probabilities would have lost more digits than that does.
_NARROW = 2e-5


def log_likelihood(family: Family, batch: Batch, params: Array) -> Array:
    """The log-likelihood of the times, without the scheme's constant, as R reports it."""
    return log_time_likelihood(family, batch, params) - total(batch.log_times, batch.failed)


def log_time_likelihood(family: Family, batch: Batch, params: Array) -> Array:
    """The log-likelihood of the log-times, which does not depend on the unit of time.

    A batch of one sample may be paired with many rows of parameters.
    """
    result = np.zeros(len(params))
    for term, weights in (family.log_density, batch.failed), (family.log_survival, batch.removed):
        y, weights = _weighted_columns(batch.log_times, weights)
        if weights.size:
            result += _safe_total(term(params, y), weights)
    if batch.spans:
        result += _safe_total(_log_span_probability(family, params, batch.spans), batch.spans.count)
    return result


def line_likelihood(standard: Standard, batch: Batch, a: Array, b: Array) -> Array:
    """`log_time_likelihood` at z = a y - b, with its derivatives, as `maximise_line` takes them."""
    exact = batch.failed.sum(-1)
    terms = np.zeros((6, len(a)))
    terms[0], terms[1], terms[3] = exact * np.log(a), exact / a, -exact / a**2
    terms += line_terms(standard.log_density, batch.log_times, batch.failed, a, b)
    terms += line_terms(standard.log_survival, batch.log_times, batch.removed, a, b)
    if batch.spans:
        terms += _span_terms(standard, batch.spans, a, b)
    return terms


def line_terms(
    function: Callable[[Array], Curve], y: Array, weights: Array, a: Array, b: Array
) -> Array:
    """The weighted sum of ``function(a y - b)``, with its derivatives by a and b."""
    y, weights = _weighted_columns(y, weights)
    value, slope, curvature = function(a[:, None] * y - b[:, None])
    cross = curvature * y
    return _signed_totals(weights, value, slope * y, slope, cross * y, cross, curvature)


def _span_terms(standard: Standard, spans: Spans, a: Array, b: Array) -> Array:
    a, b = a[:, None], b[:, None]
    bounded = np.isfinite(spans.lower)
    y_low, y_high = np.where(bounded, spans.lower, spans.upper), spans.upper
    z_low, z_high = a * y_low - b, a * y_high - b
    value = standard.log_between(np.where(bounded, z_low, -np.inf), z_high)

    low, high = standard.log_density(z_low), standard.log_density(z_high)
    pull_low, pull_high = np.exp(low.value - value) * bounded, np.exp(high.value - value)
    bend_low, bend_high = pull_low * low.slope, pull_high * high.slope
    by_z, by_a = pull_high - pull_low, pull_high * y_high - pull_low * y_low
    cross_low, cross_high = bend_low * y_low, bend_high * y_high
    parts = [
        value,
        by_a,
        by_z,
        cross_high * y_high - cross_low * y_low - by_a * by_a,
        cross_high - cross_low - by_a * by_z,
        bend_high - bend_low - by_z * by_z,
    ]

    narrow = np.nonzero(bounded & (z_high - z_low < _NARROW))
    if len(narrow[0]):
        slope = a[narrow[0], 0]
        y, width = (np.broadcast_to(v, value.shape)[narrow] for v in (y_high, y_high - y_low))
        y = y - width / 2
        density = standard.log_density(slope * y - b[narrow[0], 0])
        limits = [
            density.value + np.log(slope) + _log_width(width),
            density.slope * y + 1 / slope,
            density.slope,
            density.curvature * y * y - 1 / slope**2,
            density.curvature * y,
            density.curvature,
        ]
        for part, limit in zip(parts, limits, strict=True):
            part[narrow] = limit
    return _signed_totals(spans.count, *parts)


def _log_span_probability(family: Family, params: Array, spans: Spans) -> Array:
    lower, upper = spans.lower, spans.upper
    bounded = np.isfinite(lower)
    lower = np.where(bounded, lower, upper)
    larger = family.log_cdf(params, upper)
    smaller = np.where(bounded, family.log_cdf(params, lower), -np.inf)
    # Far in the upper tail only the survival function has digits left to subtract.
    late = np.flatnonzero((smaller > -0.01).any(0))
    if len(late):
        swapped = smaller[:, late] > -0.01
        for logs, end in (larger, lower), (smaller, upper):
            survival = family.log_survival(params, end.take(late, -1))
            logs[:, late] = np.where(swapped, survival, logs[:, late])
    result = log_difference(larger, smaller)
    narrow = larger - smaller < _NARROW
    if narrow.any():
        limit = family.log_density(params, (lower + upper) / 2) + _log_width(upper - lower)
        result = np.where(narrow, limit, result)
    return result


def _log_width(width: Array) -> Array:
    """A span of no width, the spacing between tied failures, counts as the density alone."""
    return np.log(np.where(width > 0, width, 1))


def _weighted_columns(y: Array, weights: Array) -> tuple[Array, Array]:
    used = np.flatnonzero(weights if weights.ndim == 1 else weights.any(0))
    if len(used) == weights.shape[-1]:
        return y, weights
    return y.take(used, -1), weights.take(used, -1)


def _safe_total(values: Array, weights: Array) -> Array:
    """A cell of no weight adds nothing, even if it is infinite."""
    return total(values if weights.all() else np.where(weights > 0, values, 0), weights)


def _signed_totals(weights: Array, *parts: Array) -> Array:
    """Sums of derivatives by z, as derivatives by b, which enters z with a minus sign."""
    add = total if weights.all() else _safe_total
    terms = np.array([add(part, weights) for part in parts])
    terms[[2, 4]] *= -1
    return terms
