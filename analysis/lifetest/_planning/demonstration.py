"""A test that demonstrates a reliability: so many units, for so long, with so few failures."""

import bisect
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from lifetest._checks import (
    MAX_UNITS,
    as_probability,
    as_shares,
    as_time,
    as_times,
    as_whole,
    bad_argument,
)
from lifetest._errors import LifetestError
from lifetest._families import Family, as_family
from lifetest._families.advice import fixing
from lifetest._intervals import DEFAULT_DRAWS
from lifetest._progress import shows_progress
from lifetest._results.base import HasEstimate
from lifetest._results.lives import LifeEstimate, as_life_estimate, predictive_draws
from lifetest._solvers.root import solve_between
from lifetest._spelling import named, plural, spell
from lifetest._typing import Array, Law, Rows, Seed


@dataclass(frozen=True)
class _Shape:
    """A distribution that is known but for its scale: one member, or several that are as likely.

    Its functions give a row for each.
    """

    family: Family
    params: Array

    def log_time(self, hazard: Array) -> Array:
        return self.family.log_time(self.params, np.atleast_2d(hazard))

    def hazard(self, y: Array) -> Array:
        # A share that never fails can show nothing.
        return np.fmax(-self.family.log_survival(self.params, np.where(y < np.inf, y, np.nan)), 0)


@np.errstate(all="ignore")
def demonstration(
    reliability: float,
    t: float,
    family: str | Law | LifeEstimate = "weibull",
    *,
    fixed: Mapping[str, float] | None = None,
    level: float = 0.95,
    n: int | None = None,
    duration: float | None = None,
    failures: int = 0,
    draws: int = DEFAULT_DRAWS,
    rng: Seed = 0,
) -> "Demonstration":
    """Plan a test that, if passed, shows a ``reliability`` at time ``t`` with confidence ``level``.

    Parameters
    ----------
    reliability, t
        The requirement: at least this share of the units outlives this time.
    family, fixed
        The distribution, with every parameter but its scale, as in ``fixed={"shape": 2}``. A test
        that lasts exactly ``t`` holds for any distribution, and needs neither. A result, as for
        `forecast`, gives its estimated shape, and the confidence allows for the error of that.
    level
        The confidence, between 0 and 1.
    n, duration
        Give the units on test to find the duration, or the duration to find the units. With
        neither, the test lasts ``t``.
    failures
        The most failures with which the test is still passed. Failed units are not replaced.
    draws, rng
        For a result, as in `forecast`.

    Examples
    --------
    >>> import lifetest as lt
    >>> lt.demonstration(0.9, 1000, fixed={"shape": 2}, n=10)
    Test 10 units for 1686.21 each, with no failure allowed.
    Passing shows a reliability of 90% at 1000 with 95% confidence.
    >>> lt.demonstration(0.9, 1000, failures=1).n
    46
    """
    reliability, level = as_probability(reliability, "reliability"), as_probability(level, "level")
    t, failures = as_time(t, "t"), as_whole(failures, "failures", 0, MAX_UNITS - 1)
    if n is not None and duration is not None:
        raise LifetestError(f"give {named('n')} or {named('duration')}; the plan finds the other")
    if isinstance(family, HasEstimate):
        shape: _Shape | None = _estimated_shape(family, fixed, 1 - level, draws, rng)
        chosen = as_life_estimate(family)._fitted.family
    else:
        chosen = as_family(family, fixed)
        shape = _known_shape(chosen)
    required = -np.log([reliability])
    if n is None:
        duration = t if duration is None else as_time(duration, "duration")
        if duration != t:
            _required(shape, chosen)
        hazard = _stretched(shape, required, duration / t)
        n = _fewest_units(hazard, failures, level)
    else:
        n = as_whole(n, "n", failures + 1, when=f"with {failures:,} allowed to fail")
        duration = t * _stretch_to_show(_required(shape, chosen), required, n, failures, level)
        if not 0 < duration < np.inf:
            raise LifetestError(f"no duration of a test of {n:,} units shows that reliability")
        hazard = _stretched(shape, required, duration / t)
    confidence = float(1 - _chance_of_passing(hazard, n, failures)[0])
    return Demonstration(reliability, t, n, duration, failures, confidence, shape, chosen)


@dataclass(frozen=True, eq=False, repr=False)
class Demonstration:
    """A demonstration test, as `demonstration` returns it.

    Attributes
    ----------
    reliability, t
        The requirement.
    n, duration, failures
        The test is passed if no more than ``failures`` of ``n`` units fail within ``duration``.
    confidence
        That which passing gives. It is above the level asked for where ``n`` was rounded up.

    Examples
    --------
    >>> import lifetest as lt
    >>> test = lt.demonstration(0.9, 1000, level=0.9)
    >>> test.n, round(test.confidence, 3)
    (22, 0.902)
    """

    reliability: float
    t: float
    n: int
    duration: float
    failures: int
    confidence: float
    _shape: _Shape | None
    _family: Family

    @np.errstate(all="ignore")
    def chance_of_passing(
        self, reliability: ArrayLike | None = None, *, ratio: ArrayLike | None = None
    ) -> pd.DataFrame:
        """The chance that a product passes, by how good it really is.

        Give its true ``reliability`` at ``t``, or the ``ratio`` of its true life to the life that
        just meets the requirement. With neither, the table shows how good it must be to have a
        chance of 50%, 80%, 90% and 95%. The ratio is NaN unless the shape is known.

        >>> import lifetest as lt
        >>> test = lt.demonstration(0.9, 1000, fixed={"shape": 2}, n=10)
        >>> test.chance_of_passing(ratio=[1, 4]).round(3)
           reliability  ratio  probability
        0        0.900    1.0        0.050
        1        0.993    4.0        0.829
        """
        shape, required = self._shape, -np.log([self.reliability])
        if ratio is not None and reliability is not None:
            raise LifetestError("give the true reliability or the ratio of lives, not both")
        if ratio is not None:
            shape = _required(shape, self._family)
            hazard = _stretched(shape, required, 1 / as_times(ratio, "ratio"))
        elif reliability is not None:
            hazard = -np.log(as_shares(reliability, "reliability"))
        else:
            hazard = self._hazard_to_pass(np.array([0.5, 0.8, 0.9, 0.95]))
        on_test = _stretched(shape, hazard, self.duration / self.t)
        columns = {
            "reliability": np.median(np.exp(-np.atleast_2d(hazard)), 0),
            "ratio": np.median(_stretch(shape, hazard, required), 0) if shape else np.nan,
            "probability": _chance_of_passing(on_test, self.n, self.failures),
        }
        return pd.DataFrame(columns)

    def _hazard_to_pass(self, chances: Array) -> Array:
        """The cumulative hazard at ``t`` of a product with these chances of passing."""
        share = special.betainccinv(self.failures + 1, self.n - self.failures, chances)
        each = _stretched(self._shape, -np.log1p(-share), self.t / self.duration)
        if len(each) == 1:
            return each

        def shortfall(log_hazard: Array, rows: Rows) -> Array:
            on_test = _stretched(self._shape, np.exp(log_hazard), self.duration / self.t)
            return chances[rows] - _chance_of_passing(on_test, self.n, self.failures)

        return np.exp(solve_between(shortfall, np.log(np.median(each, 0))))

    def __repr__(self) -> str:
        allowed = f"{self.failures or 'no'} failure{'s' if self.failures > 1 else ''}"
        return (
            f"Test {self.n:,} unit{plural(self.n)} for {self.duration:.6g} each, with "
            f"{allowed} allowed.\nPassing shows a reliability of {100 * self.reliability:.9g}% at "
            f"{self.t:.12g} with {100 * self.confidence:.6g}% confidence."
        )


def _known_shape(family: Family) -> _Shape | None:
    if not family.positive or family.fixed.get("loc") or family.fixed.get("threshold"):
        raise LifetestError("a demonstration test needs a distribution of lives that starts at 0")
    scale = family.location or ("scale" if "scale" in family.parameters else None)
    member = family.from_working(np.zeros((1, len(family.free))))
    if scale is None and (family.fixed or len(family.free) == 1):
        member = family.guesses(np.zeros(1), np.ones(1), np.ones(1))[0]
        changed = ~np.isclose(family.rescaled(member, np.ones(1))[0], member[0], 1e-4, 0)
        if changed.sum() != 1:
            if not family.fixed:
                return None
            raise LifetestError(
                f"no single parameter of {family.name} stretches time, so the others do not fix "
                "its shape; pass a fit of it, or write it with a scale or a rate"
            )
        scale = family.parameters[changed.argmax()]
    if scale in family.fixed:
        raise bad_argument("fixed", f"cannot hold {scale}, which is what the test is about")
    if family.fixed and family.free != (scale,):
        others = " and ".join(name for name in family.free if name != scale)
        raise bad_argument("fixed", f"must hold every parameter but {scale}; it lacks {others}")
    return _Shape(family, member) if family.free == (scale,) else None


@shows_progress
def _estimated_shape(
    result: HasEstimate, fixed: object, risk: float, draws: int, rng: Seed
) -> _Shape:
    source = as_life_estimate(result)
    if fixed:
        raise bad_argument("fixed", "is for a family; a result brings its own shape")
    if not source._fitted.family.positive:
        raise LifetestError("a demonstration test needs a distribution of lives that starts at 0")
    params = predictive_draws(source, source._averaging, risk, draws, rng)
    return _Shape(source._fitted.family, params)


def _required(shape: _Shape | None, family: Family) -> _Shape:
    if shape is not None:
        return shape
    scales = ["scale"] if "scale" in family.parameters else family.stretching() or []
    others = [name for name in family.free if name not in scales]
    if len(scales) == 1 and family.threshold not in others:
        advice = f"give {' and '.join(others)}, as in {fixing(family, others)}"
    else:
        advice = f"choose {spell('family', 'weibull')} with {spell('fixed', {'shape': 2})}"
    raise LifetestError(
        f"trading units against time needs the shape of the distribution: {advice}, "
        f"or choose {spell('family', 'exponential')}"
    )


def _stretched(shape: _Shape | None, hazard: Array, factor: Array | float) -> Array:
    """The cumulative hazard at ``factor`` times the time at which it is ``hazard``."""
    if np.ndim(factor) == 0 and factor == 1:
        return np.atleast_2d(hazard)
    assert shape
    return shape.hazard(shape.log_time(hazard) + np.log(factor))


def _stretch(shape: _Shape, hazard: Array, later: Array) -> Array:
    """The factor in time that takes the cumulative hazard from one value to another."""
    return np.exp(shape.log_time(later) - shape.log_time(hazard))


def _stretch_to_show(shape: _Shape, required: Array, n: int, failures: int, level: float) -> float:
    """The multiple of t for which n units must last."""
    on_test = -np.log1p(-special.betaincinv(failures + 1, n - failures, [level]))
    each = _stretch(shape, required, on_test)
    if len(each) == 1:
        return float(each[0, 0])

    def excess(log_factor: Array, _: Rows) -> Array:
        hazard = _stretched(shape, required, np.exp(log_factor))
        return 1 - level - _chance_of_passing(hazard, n, failures)

    return float(np.exp(solve_between(excess, np.log(np.median(each, 0)))[0]))


def _chance_of_passing(hazard: Array, n: int, failures: int) -> Array:
    """Averaged over the shapes, for each column of cumulative hazards on test."""
    chances = special.betaincc(failures + 1, n - failures, -np.expm1(-hazard))
    return np.asarray(chances.sum(0) / len(chances))


def _fewest_units(hazard: Array, failures: int, level: float) -> int:
    def suffice(n: int) -> bool:
        return bool(_chance_of_passing(hazard, n, failures) <= (1 - level) * (1 + 1e-12))

    if not suffice(MAX_UNITS):
        raise LifetestError(f"that test would need more than {MAX_UNITS:,} units")
    # The failures' hazards add up to a gamma variable, at a rate between n - failures and n.
    units = special.gammaincinv(failures + 1, level) / hazard
    low = max(int(units.min() * (1 - 1e-9)), failures + 1)
    high = int(min(units.max() * (1 + 1e-8) + failures + 2, MAX_UNITS))
    return bisect.bisect_left(range(high + 1), True, low, high, key=suffice)
