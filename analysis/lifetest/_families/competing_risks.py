"""The life of a unit that fails by the first of several independent modes."""

from collections.abc import Iterator, Mapping
from functools import reduce

import numpy as np

from lifetest._families.base import Family
from lifetest._typing import Array, Law

# How far, in log-time, to look for a hazard that no mode reaches alone.
_REACH = 200


class CompetingRisks(Family):
    """The parameters are each mode's own, named as in "Wear shape", and then the ``shared`` ones.

    Those of the modes that are ``removed`` stay in their places, but no longer shorten the life.
    """

    quick_quantiles = False

    def __init__(
        self,
        parts: Mapping[str, Family],
        shared: tuple[str, ...] = (),
        removed: tuple[str, ...] = (),
    ) -> None:
        self.parts, self.shared, self.removed = dict(parts), shared, removed
        self.name = f"{' and '.join(dict.fromkeys(p.name for p in parts.values()))} modes in series"
        titles = dict.fromkeys(part.title or part.name for part in parts.values())
        self.title = f"{' and '.join(titles)} modes in series"
        formulas = dict.fromkeys(part.formula for part in parts.values())
        self.formula = f"the product over the modes of {', or '.join(formulas)}"
        self.generic = any(part.generic for part in parts.values())
        # Such a mode stands for a fit of its family, and takes that family's probability paper.
        self.is_one_mode = bool(shared) and len(parts) - len(set(removed)) == 1
        if self.is_one_mode:
            [self.standard] = (part.standard for mode, part in parts.items() if mode not in removed)

        keys = {
            mode: [name if name in shared else f"{mode} {name}" for name in part.parameters]
            for mode, part in parts.items()
        }
        own = {
            key: (part, name)
            for mode, part in parts.items()
            for key, name in zip(keys[mode], part.parameters, strict=True)
        }
        self.parameters = (*(key for key in own if key not in shared), *shared)
        self.places = [[self.parameters.index(key) for key in keys[mode]] for mode in parts]
        self.signed = tuple(key for key, (part, name) in own.items() if name in part.signed)
        self.ranges = {key: part.range_of(name) for key, (part, name) in own.items()}
        self.fixed = {k: part.fixed[name] for k, (part, name) in own.items() if name in part.fixed}
        used = {key for mode in parts if mode not in removed for key in keys[mode]}
        self.unused = tuple(key for key in self.parameters if key not in used)

    @property
    def fixable(self) -> tuple[str, ...]:
        own = (f"{mode} {name}" for mode, part in self.parts.items() for name in part.fixable)
        return tuple(key for key in own if key in self.free)

    def without(self, removed: tuple[str, ...]) -> "CompetingRisks":
        return CompetingRisks(self.parts, self.shared, removed)

    def split(self, params: Array) -> Iterator[tuple[Family, Array]]:
        """Every mode's family, with its columns of the parameters."""
        for part, places in zip(self.parts.values(), self.places, strict=True):
            yield part, params.take(places, -1)

    def joined(self, parts: list[Array]) -> Array:
        """The inverse of `split`. A shared parameter takes the last mode's value."""
        params = np.empty((len(parts[0]), len(self.parameters)))
        for own, places in zip(parts, self.places, strict=True):
            params[:, places] = own
        return params

    def acting(self, params: Array) -> list[tuple[Family, Array]]:
        pairs = zip(self.parts, self.split(params), strict=True)
        return [pair for mode, pair in pairs if mode not in self.removed]

    def standardised(self, params: Array, y: Array) -> Array:
        part, own = self.acting(params)[0]
        return part.standardised(own, y) if self.is_one_mode else super().standardised(params, y)

    def log_rates(self, params: Array, y: Array) -> Array:
        return np.array([part.log_rate(own, y) for part, own in self.acting(params)])

    def log_rate(self, params: Array, y: Array) -> Array:
        return np.asarray(np.logaddexp.reduce(self.log_rates(params, y)))

    def hazard_and_rate(self, params: Array, y: Array) -> tuple[Array, Array]:
        each = (part.hazard_and_rate(own, y) for part, own in self.acting(params))
        hazards, rates = zip(*each, strict=True)
        return reduce(np.add, hazards), reduce(np.add, rates)

    def log_density(self, params: Array, y: Array) -> Array:
        return self.log_rate(params, y) + self.log_survival(params, y)

    def log_survival(self, params: Array, y: Array) -> Array:
        return np.asarray(sum(part.log_survival(own, y) for part, own in self.acting(params)))

    def log_cdf(self, params: Array, y: Array) -> Array:
        # Where failure is so rare, the modes' chances add up, and may be beyond the doubles.
        rare = np.logaddexp.reduce([part.log_cdf(own, y) for part, own in self.acting(params)])
        return np.where(rare < -36, rare, np.log(-np.expm1(self.log_survival(params, y))))

    def log_time(self, params: Array, hazard: Array) -> Array:
        """It lies between the first times at which a mode reaches its share, and all, of it."""
        acting = self.acting(params)
        high, low = (
            np.min([part.log_time(own, hazard / share) for part, own in acting], 0)
            for share in (1, len(acting))
        )
        high = np.minimum(high, low + _REACH)
        never = -self.log_survival(params, high) < hazard * (1 - 1e-6)
        return self.log_time_between(params, hazard, low, np.where(never, np.inf, high))

    def rescaled(self, params: Array, log_factor: Array) -> Array:
        return self.joined([part.rescaled(own, log_factor) for part, own in self.split(params)])

    def guesses(self, centre: Array, spread: Array, hazard: Array) -> list[Array]:
        each = [p.guesses(centre, spread, hazard / len(self.parts)) for p in self.parts.values()]
        return [self.joined(list(guesses)) for guesses in zip(*each, strict=False)]

    def parameter_scale(self, params: Array) -> Array:
        scales = [part.unfixed().parameter_scale(own) for part, own in self.split(params)]
        return self.joined(scales)[:, [self.parameters.index(name) for name in self.free]]

    def distribution(self, params: Array) -> Law:
        # It needs scipy.stats, which is slow to import.
        from lifetest._families.frozen import freeze_with_support

        return freeze_with_support(self, params)
