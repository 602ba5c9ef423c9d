"""Maximisation over the lines z = a u - b, by Newton steps on analytic derivatives.

With a = 1 / sigma and b = mu / sigma, the censored log-likelihood of a log-concave law is
concave, so halved Newton steps reach its one maximum from anywhere.
"""

from collections.abc import Callable

import numpy as np

from lifetest._typing import Array, Rows

# (a, b, rows) -> an array of shape (6, rows): the value, then its derivatives by a, b, aa, ab, bb.
Objective = Callable[[Array, Array, Rows], Array]

_ITERATIONS = 300
_LAST_STEP = 1e-6
_ROUNDING = 1e-10
# With u of unit spread, a slope this small is zero but for rounding.
_FLAT = 1e-8


def maximise_line(
    objective: Objective, a: Array, b: Array, *, free_a: bool = True, free_b: bool = True
) -> tuple[Array, Array]:
    """The best ``a > 0`` and ``b`` for each row, or NaN where no maximum was reached."""
    best = np.full((2, len(a)), np.nan)
    rows = np.arange(len(a))
    point, step = np.array([a, b]), np.zeros_like(best)
    height = np.full(len(a), -np.inf)

    for _ in range(_ITERATIONS):
        trial = point + step
        terms = objective(trial[0], trial[1], rows if len(rows) < len(a) else slice(None))
        better = (terms[0] >= height - _ROUNDING * (1 + np.abs(height))) & np.isfinite(terms).all(0)
        newton, concave = newton_step(terms, free_a, free_b)
        point, height = np.where(better, trial, point), np.where(better, terms[0], height)

        size = np.maximum(np.abs(newton[0]) / point[0], np.abs(newton[1]) / (1 + np.abs(point[1])))
        done = better & concave & (size < _LAST_STEP) & (point[0] > _FLAT)
        best[:, rows[done]] = (point + newton)[:, done]
        # A step may at most halve a, which keeps it positive, or double it.
        newton /= np.maximum(1, np.maximum(size, -2 * newton[0] / point[0]))
        step = np.where(better, newton, step / 2)

        going = ~done & (height > -np.inf) & (point[0] > _FLAT)
        if not going.any():
            break
        rows, point, step, height = rows[going], point[:, going], step[:, going], height[going]
    return best[0], best[1]


def newton_step(terms: Array, free_a: bool, free_b: bool) -> tuple[Array, Array]:
    """An uphill step, and whether the function is concave there, so that it is Newton's own."""
    _, by_a, by_b, aa, ab, bb = terms
    zero = np.zeros_like(aa)
    if not free_a:
        return np.array([zero, by_b / np.abs(bb)]), bb < 0
    if not free_b:
        return np.array([by_a / np.abs(aa), zero]), aa < 0
    # Where an eigenvalue is positive, shift the diagonal until it is as far below zero.
    largest = (aa + bb) / 2 + np.hypot((aa - bb) / 2, ab)
    concave = (bb < 0) & (aa * bb > ab * ab)
    shift = np.where(concave, 0, 2 * largest)
    aa, bb = aa - shift, bb - shift
    return np.array([ab * by_b - bb * by_a, ab * by_a - aa * by_b]) / (aa * bb - ab * ab), concave
