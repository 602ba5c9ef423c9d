"""The distribution of lives at given conditions, by the parameters of the whole regression."""

import copy
from collections.abc import Callable, Mapping
from typing import NamedTuple, Self

import numpy as np

from lifetest._errors import LifetestError
from lifetest._families import Family
from lifetest._families.parameters import LINE
from lifetest._regression.terms import Column, Term, design, in_words
from lifetest._typing import Array, Law


class Predictor(NamedTuple):
    """A linear function of some terms: the logarithm of a factor of time, or a parameter.

    The likelihood works on orthonormal covariates, whatever the units of the stresses. They are the
    terms' x times ``matrix``, and so the coefficients are ``matrix`` times theirs. A predictor with
    an ``origin`` has no intercept, and is zero at that condition.
    """

    terms: tuple[Term, ...]
    matrix: Array
    origin: Mapping[str, str | float] | None = None

    @property
    def names(self) -> tuple[str, ...]:
        slopes = tuple(name for term in self.terms for name in term.names)
        return slopes if self.origin else ("intercept", *slopes)

    @property
    def formula(self) -> str:
        slopes = [term.formula for term in self.terms]
        return " + ".join(slopes if self.origin else ["intercept", *slopes])

    def design(self, columns: Mapping[str, Column]) -> tuple[Array, Array]:
        """The covariates, and the offsets."""
        x, offset = design(self.terms, columns)
        if self.origin:
            first, shift = design(self.terms, {k: np.array([v]) for k, v in self.origin.items()})
            x, offset = (x - first)[:, 1:], offset - shift
        return x @ self.matrix, offset


class Regressed(Family):
    """Lives of ``base``, stretched by a factor of ``time``, with parameters that ``vary``.

    The coefficients of time come first; their intercept replaces the scale of a family that has
    one. The other parameters follow in their order, each as itself or as its coefficients.

    ``x`` has the covariates of all the predictors side by side: one row for a single condition, or
    one for each column of the data. The data have had their offsets taken off already.
    """

    quick_quantiles = False

    def __init__(self, base: Family, time: Predictor | None, vary: Mapping[str, Predictor]) -> None:
        self.base, self.time_predictor, self.vary = base, time, dict(vary)
        self.name, self.title, self.generic = base.name, base.title, base.generic
        self.standard, self.fixed, self.aliases = base.standard, base.fixed, base.aliases
        self.replaced = base.location if time else None
        self.predictors = {**({"": time} if time else {}), **vary}

        names = list(time.names if time else ())
        # For each predictor its columns of the parameters, and for each other parameter its own.
        self.places: dict[str, slice | int] = {"": slice(0, len(names))}
        for name in base.parameters:
            if name in vary:
                self.places[name] = slice(len(names), len(names) + len(vary[name].names))
                names += [f"{name} {coefficient}" for coefficient in vary[name].names]
            elif name != self.replaced:
                self.places[name] = len(names)
                names.append(name)
        for name in names:
            if names.count(name) > 1:
                raise LifetestError(f"the column {name!r} has the name of a parameter; rename it")
        self.parameters = tuple(names)
        plain = {name for name, place in self.places.items() if isinstance(place, int)}
        self.ranges = {name: base.range_of(name) if name in plain else LINE for name in names}
        self.signed = tuple(name for name in names if name not in plain or name in base.signed)

        ends = np.cumsum([0, *(len(p.matrix) for p in self.predictors.values())])
        self.covariates = dict(zip(self.predictors, map(slice, ends, ends[1:]), strict=False))
        self.inverses = {name: np.linalg.inv(p.matrix) for name, p in self.predictors.items()}
        # Orthonormal covariates are 0 on average, but for an intercept's.
        self.centre = np.zeros((1, ends[-1]))
        self.centre[0, ends[:-1]] = [not p.origin for p in self.predictors.values()]
        self.x, self.offset = self.centre, 0.0

    @property
    def formula(self) -> str:  # type: ignore[override]
        parts = []
        if (time := self.time_predictor) and self.replaced:
            parts.append(f"{self._link(self.replaced)} = {time.formula}")
        elif time:
            origin = f", less its value at {in_words(time.origin)}" if time.origin else ""
            parts.append(f"t / factor for t, and ln(factor) = {time.formula}{origin}")
        for name, predictor in self.vary.items():
            relation = predictor.formula.replace("b[", f"b[{name} ")
            parts.append(f"{self._link(name)} = {name} {relation}")
        return f"{self.base.formula}, with {'; '.join(parts)}"

    @property
    def positive(self) -> bool:
        return self.base.positive

    @property
    def fixable(self) -> tuple[str, ...]:
        """Neither a coefficient can be fixed, nor a parameter that varies with the terms."""
        moved = list(self.vary)
        if self.time_predictor:
            moved += self.base.stretching() or []
        return tuple(name for name in self.base.fixable if name not in moved)

    def design(self, columns: Mapping[str, Column]) -> tuple[Array, Array]:
        """The covariates of each row, and its offset of log-time."""
        parts = [predictor.design(columns) for predictor in self.predictors.values()]
        return np.hstack([x for x, _ in parts]) if parts[1:] else parts[0][0], parts[0][1]

    def given(self, x: Array | None, offset: Array | float = 0.0) -> Self:
        if x is None:
            return self
        moved = copy.copy(self)
        moved.x, moved.offset = x, offset  # type: ignore[assignment]
        return moved

    def log_factor(self, params: Array) -> Array:
        """Of time, with shape ``(rows, conditions)``."""
        if not self.time_predictor:
            return np.zeros((len(params), 1))
        return self._predicted("", params) + self.offset

    def unstretched(self, params: Array) -> Array:
        """The base's parameters before time is stretched, of shape ``(rows, conditions, p)``."""
        base = self.base
        own = np.empty((len(params), len(self.x) if self.vary else 1, len(base.parameters)))
        for index, name in enumerate(base.parameters):
            if name in self.vary:
                own[..., index] = base.range_of(name).from_working(self._predicted(name, params))
            elif name == self.replaced:
                own[..., index] = 0 if name in base.signed else 1
            else:
                own[..., index] = params[:, self.places[name], None]
        return own

    def local(self, params: Array) -> Array:
        """The base's parameters at a single condition; NaN if it has none for those lives."""
        own = self.unstretched(params)[:, 0]
        return (
            self.base.rescaled(own, self.log_factor(params)[:, 0]) if self.time_predictor else own
        )

    def joined(self, own: Array, log_factor: Array) -> Array:
        """Parameters from one row of the base's, which do not vary, and a `log_factor`.

        That is given by the coefficients of the orthonormal covariates after the intercept.
        """
        params, base = np.zeros((1, len(self.parameters))), self.base
        for name, value in zip(base.parameters, own, strict=True):
            working = base.range_of(name).to_working(value)
            if name in self.vary:
                params[0, self.places[name]][0] = working
            elif name == self.replaced:
                params[0, 0] = working
            else:
                params[0, self.places[name]] = value
        if time := self.time_predictor:
            params[0, self.places[""]] += time.matrix[:, -len(log_factor) :] @ log_factor
        return params

    def distribution(self, params: Array) -> Law:
        if np.isfinite(own := self.local(params[None])[0]).all():
            return self.base.distribution(own)
        # It needs scipy.stats, which is slow to import.
        from lifetest._families.frozen import freeze_with_support

        return freeze_with_support(self, params)

    def log_density(self, params: Array, y: Array) -> Array:
        return self._of_base(self.base.log_density, params, y - self.log_factor(params))

    def log_survival(self, params: Array, y: Array) -> Array:
        return self._of_base(self.base.log_survival, params, y - self.log_factor(params))

    def log_cdf(self, params: Array, y: Array) -> Array:
        return self._of_base(self.base.log_cdf, params, y - self.log_factor(params))

    def standardised(self, params: Array, y: Array) -> Array:
        return self._of_base(self.base.standardised, params, y - self.log_factor(params))

    def log_time(self, params: Array, hazard: Array) -> Array:
        return self._of_base(self.base.log_time, params, hazard) + self.log_factor(params)

    def time(self, params: Array, hazard: Array) -> Array:
        return self._of_base(self.base.time, params, hazard) * np.exp(self.log_factor(params))

    def log_mean(self, params: Array, age: float = 0) -> Array:
        if age:
            return super().log_mean(params, age)
        return self.base.log_mean(self.unstretched(params)[:, 0]) + self.log_factor(params)[:, 0]

    def guesses(self, centre: Array, spread: Array, hazard: Array) -> list[Array]:
        """For one sample, those of the base with no effect of any term."""
        no_effect = np.zeros(1)
        return [self.joined(own[0], no_effect) for own in self.base.guesses(centre, spread, hazard)]

    def search_basis(self, params: Array) -> Array:
        base, size = self.base.unfixed(), len(self.parameters)
        scales = base.parameter_scale(self.given(self.centre).unstretched(params)[:, 0])
        by_name = dict(zip(base.parameters, scales.T, strict=True))
        by_name[""] = by_name.get(self.replaced or "", np.ones(len(params)))
        basis = np.zeros((len(params), size, size))
        for name, place in self.places.items():
            if name in self.predictors:
                basis[:, place, place] = by_name[name][:, None, None] * self.predictors[name].matrix
            elif name:
                basis[:, place, place] = by_name[name]
        free = [self.parameters.index(name) for name in self.free]
        return basis[:, free][..., free]

    def parameter_scale(self, params: Array) -> Array:
        return np.asarray(np.linalg.norm(self.search_basis(params), axis=-1))

    def log_spread(self, params: Array) -> Array:
        return self.base.log_spread(self.given(self.centre).unstretched(params)[:, 0])

    # Where only the scale of a log-location-scale family varies, this is a `LocationScale`.

    @property
    def analytic(self) -> Self | None:
        return self if self.base.analytic and self.replaced and not self.vary else None

    @property
    def fixed_mu(self) -> None:
        return None

    @property
    def fixed_sigma(self) -> float | None:
        return self.base.analytic.fixed_sigma if self.base.analytic else None

    def mu_sigma(self, params: Array) -> tuple[Array, Array]:
        assert self.base.analytic
        sigma = self.base.analytic.mu_sigma(self.unstretched(params)[:, 0])[1]
        return self.inverses[""] @ params[:, self.places[""]].T, sigma

    def from_mu_sigma(self, mu: Array, sigma: Array) -> Array:
        assert self.base.analytic
        own = self.base.analytic.from_mu_sigma(np.zeros_like(sigma), sigma)
        spread = own[:, [name != self.replaced for name in self.base.parameters]]
        return np.hstack([(self.predictors[""].matrix @ mu).T, spread])

    def _predicted(self, name: str, params: Array) -> Array:
        coefficients = params[:, self.places[name]] @ self.inverses[name].T
        return np.asarray(coefficients @ self.x[:, self.covariates[name]].T)

    def _of_base(self, function: Callable[[Array, Array], Array], params: Array, y: Array) -> Array:
        own = self.unstretched(params)
        if own.shape[1] == 1:
            return function(own[:, 0], y)
        # Each cell has parameters of its own, and so becomes a row.
        shape = np.broadcast_shapes(own.shape[:2], y.shape)
        rows = np.broadcast_to(own, (*shape, own.shape[2])).reshape(-1, own.shape[2])
        return function(rows, np.broadcast_to(y, shape).reshape(-1, 1)).reshape(shape)

    def _link(self, name: str) -> str:
        low, high = self.base.range_of(name)
        if (low, high) == LINE:
            return name
        if (low, high) == (0, 1):
            return f"logit({name})"
        above = f"{name} - {low:g}" if low else name
        if high == np.inf:
            return f"ln({above})"
        return (
            f"-ln({high:g} - {name})" if low == -np.inf else f"ln(({above}) / ({high:g} - {name}))"
        )
