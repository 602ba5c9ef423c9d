"""The best interior maximum for a mixture, or for a limited failure population.

The second is a mixture too, whose other component never fails.
"""

import numpy as np
from scipy import special

from lifetest._batch import Batch
from lifetest._estimators import mle
from lifetest._estimators.boundary import Boundary
from lifetest._estimators.components import Components, Peaks
from lifetest._estimators.search import as_points, rough_summary
from lifetest._families.advice import fixing
from lifetest._families.limited import Limited
from lifetest._families.mixture import Mixture
from lifetest._likelihood.value import log_time_likelihood
from lifetest._typing import Array, Mask

# A component is a spike, and its maximum spurious, if it rests on fewer distinct failure times than
# the first number; or on fewer failures than the second, with a shape so many times the other's.
_FEWEST_TIMES, _FEWEST_IF_NARROW, _NARROW = 3, 10, 10
# A smaller gain over a single population is rounding.
_NO_GAIN = 1e-7
_NEVER = 1e4
# A large sample is condensed for the search, and then refined from so many of its best peaks.
_PANELS, _GROUPS, _REFINED = 128, 512, 2
# The sigma of a population that fails all at once, and the most ages at which that is tried.
_STEP_SIGMA, _MOST_STEPS = 1e-8, 6
# The failures, as stretches of their ranks, from which a first component starts.
_SPLITS = [(0, cut) for cut in (0.1, 0.25, 0.5, 0.75, 0.9)]
_CLUSTERS = [(k / parts / 2, (k + 2) / parts / 2) for parts in (2, 4) for k in range(2 * parts - 1)]
_CLUSTERS += [(k / 8, (k + 1) / 8) for k in range(8)]


def limited(family: Limited, batch: Batch) -> Array:
    guesses = np.stack(family.guesses(*rough_summary(batch)), 1)
    if not family.free:
        return guesses[:, 0]
    start = np.empty((*guesses.shape[:2], 5))
    start[..., 0], start[..., 1] = family.base.mu_sigma(guesses[..., :2])
    start[..., 2:4], start[..., 4] = (_NEVER, 1), special.logit(guesses[..., 2])
    shape, scale, fraction = (name in family.free for name in family.parameters)
    peaks = _peaks(family, batch, start, np.array([shape, scale, False, False, fraction]))
    best = _highest(family, batch, peaks, np.isfinite(peaks.height))
    return family.joined(family.base.from_mu_sigma(*best.T[:2]), special.expit(best[:, 4]))


def mixture(family: Mixture, batch: Batch) -> Array:
    start = _starts(batch.condensed(_PANELS, _GROUPS))
    if family.fixed:
        # A fixed parameter tells the components apart.
        start = np.concatenate([start, _swapped(start)], 1)
    # Passing through the family's parameters puts the fixed values in.
    guesses = _as_params(family, start.reshape(-1, 5)).reshape(start.shape)
    first, second = (family.base.mu_sigma(guesses[..., k : k + 2]) for k in (0, 2))
    start = np.stack([*first, *second, special.logit(guesses[..., 4])], -1)
    peaks = _peaks(family, batch, start, np.isin(family.parameters, family.free))
    best = _highest(family, batch, peaks, ~_is_spike(peaks))
    if not family.fixed:
        best = np.where(best[:, :1] > best[:, 2:3], _swapped(best), best)
    return _as_params(family, best)


def _is_spike(peaks: Peaks) -> Mask:
    sigma = peaks.point[:, 1:4:2]
    cluster = (_NARROW * sigma < sigma[:, ::-1]) & (peaks.failures.round() < _FEWEST_IF_NARROW)
    return np.asarray((cluster | (peaks.times.round() < _FEWEST_TIMES)).any(-1))


def limited_boundaries(family: Limited, batch: Batch, best: Array) -> list[Boundary]:
    """A fraction of 1, and an endless shape.

    If one time lies in the interval of every failure, all the weak units may fail at just that age.
    """
    found = []
    if "fraction" in family.free:
        found.append(
            Boundary("fraction", 1, family.joined(_single(family, batch), np.ones(len(best))))
        )
    if batch.intervals and len(batch) == 1 and {"shape", "scale"} <= set(family.free):
        counted = np.ravel(batch.intervals.count) > 0
        lower, upper = (np.ravel(end)[counted] for end in batch.intervals[:2])
        times = np.union1d(batch.log_times, [lower.max(), upper.min()])
        times = times[(lower.max() <= times) & (times <= upper.min()) & (times > -np.inf)]
        # An earlier step leaves more survivors to be explained, and so fits worse.
        for time in np.union1d(times[:1], times[-_MOST_STEPS:]):
            step = family.base.from_mu_sigma(np.array([time]), np.array([_STEP_SIGMA]))
            params = family.joined(step, best[:, 2])
            found.append(Boundary("shape", 1, params, {("shape", 1): np.inf}))
    return found


def mixture_boundaries(family: Mixture, batch: Batch, best: Array) -> list[Boundary]:
    """Where one population fits well enough, a vanishing component may have any parameters."""
    if family.fixed:
        return []
    single = _single(family, batch)
    ends = {(name, side): side * np.inf for name in family.free for side in (-1, 1)}
    return [Boundary(None, 0, family.joined(single, single, best[:, 4]), ends)]


def explain_limited(family: Limited, batch: Batch, method: str) -> str:
    if "fraction" in family.fixed:
        return "the search found no maximum with this fraction; try another, or leave it free"
    known = f", or give the fraction, as in {fixing(family, ['fraction'])}"
    return (
        "the failures do not level off, so the likelihood is greatest when every unit can fail "
        f"(a fraction of 1); fit {family.base.name}{known if family.fixable else ''}"
    )


def explain_mixture(family: Mixture, batch: Batch, method: str) -> str:
    return (
        "the data do not show two populations. The likelihood has no maximum but where one "
        "component is a spike on a few close or tied failures, vanishes, or never fails; fit "
        f"{family.base.name} or {family.base.name}-limited, or give rounded times as intervals"
    )


def _single(family: Limited | Mixture, batch: Batch) -> Array:
    """The best parameters of one population."""
    base = family.held_base
    return mle.estimate(base, batch) if base.free else base.pack(**base.fixed, _=batch.failures)


def _single_height(family: Limited | Mixture, batch: Batch) -> Array:
    """Its log-likelihood, where the family has one population as a boundary."""
    if "fraction" in family.fixed or (family.fixed.keys() - set(family.base.parameters)):
        return np.full(len(batch), -np.inf)
    return np.fmax(log_time_likelihood(family.base, batch, _single(family, batch)), -np.inf)


def _peaks(family: Limited | Mixture, batch: Batch, start: Array, free: Mask) -> Peaks:
    """From starts of shape ``(rows, starts, 5)``."""
    standard, condensed = family.base.standard, batch.condensed(_PANELS, _GROUPS)
    peaks = Components(standard, condensed, start, free).peaks()
    if condensed is batch:
        return peaks
    # Each peak once, by its height.
    heights = np.fmax(peaks.height, -np.inf).reshape(start.shape[:2])
    order = np.argsort(-heights)
    repeated = np.diff(np.take_along_axis(heights, order, -1), prepend=np.inf) > -1e-4
    chosen = np.take_along_axis(order, np.argsort(repeated, kind="stable"), -1)[:, :_REFINED]
    start = np.take_along_axis(peaks.point.reshape(start.shape), chosen[..., None], 1)
    return Components(standard, batch, start, free).peaks()


def _highest(family: Limited | Mixture, batch: Batch, peaks: Peaks, allowed: Mask) -> Array:
    height = np.where(allowed, np.fmax(peaks.height, -np.inf), -np.inf).reshape(len(batch), -1)
    best = peaks.point.reshape(len(batch), -1, 5)[np.arange(len(batch)), height.argmax(-1)]
    gains = height.max(-1) > _single_height(family, batch) + _NO_GAIN
    return np.where(gains[:, None], best, np.nan)


def _starts(batch: Batch) -> Array:
    """Early failures against late ones, and clusters of failures against them all."""
    places, failed, units = (
        np.broadcast_to(p, (len(batch), p.shape[-1])) for p in as_points(batch)
    )
    order = places.argsort(-1)
    places, failed = (np.take_along_axis(part, order, -1) for part in (places, failed))
    centre, spread, _ = (part[:, None] for part in rough_summary(batch))
    offsets = (places - centre)[:, None]
    after = (failed.cumsum(-1) / failed.sum(-1, keepdims=True))[:, None]
    before = after - (failed / failed.sum(-1, keepdims=True))[:, None]

    def component(low: Array, high: Array) -> tuple[Array, Array]:
        inside = np.minimum(after, high[:, None]) - np.maximum(before, low[:, None])
        inside = np.maximum(inside, 0) / (high - low)[:, None]
        mean = np.vecdot(inside, offsets)
        deviation = np.sqrt(np.maximum(np.vecdot(inside, offsets**2) - mean**2, 0))
        sigma = np.maximum(deviation, spread / 50)
        return centre + mean + sigma / 2, sigma

    low, high = np.array(_SPLITS + _CLUSTERS).T
    first, split = component(low, high), np.arange(len(low)) < len(_SPLITS)
    failing = (failed.sum(-1) / units.sum(-1))[:, None]
    mu, sigma = component(np.where(split, high, 0), np.ones_like(high))
    # The second component has the survivors too, and so lies later.
    mu = mu - sigma * np.log(failing)
    share = failing * (high - low) * np.where(split, 1, 0.7)
    return np.stack([*first, mu, sigma, special.logit(share)], -1)


def _swapped(point: Array) -> Array:
    return point[..., [2, 3, 0, 1, 4]] * [1, 1, 1, 1, -1]


def _as_params(family: Mixture, point: Array) -> Array:
    first, second = (family.base.from_mu_sigma(*point.T[k : k + 2]) for k in (0, 2))
    return family.joined(first, second, special.expit(point[:, 4]))
