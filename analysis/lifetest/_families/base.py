"""What the estimators and intervals need to know of a law."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from numbers import Real
from typing import Self

import numpy as np

from lifetest._errors import LifetestError
from lifetest._families.standard import ExtremeValue, Standard
from lifetest._typing import Array, Law


class Family(ABC):
    """A parametric law of lifetimes, stated for log-times, with some parameters perhaps fixed.

    ``params`` has shape ``(rows, p)``, in the order of `parameters`; log-times ``y`` and hazards
    broadcast against ``(rows, 1)``. Solvers move in *working* coordinates: the free parameters
    alone, with the positive ones as logarithms.
    """

    name: str
    parameters: tuple[str, ...]
    formula: str
    # Parameters that may take any sign; the others are positive.
    signed: tuple[str, ...] = ()
    fixed: Mapping[str, float] = {}
    # The law of `standardised` lifetimes.
    standard: Standard = ExtremeValue()

    @abstractmethod
    def distribution(self, params: Array) -> Law:
        """The frozen scipy.stats law for one row of parameters, of shape ``(p,)``."""

    @abstractmethod
    def log_density(self, params: Array, y: Array) -> Array:
        """The log density of log X."""

    @abstractmethod
    def log_survival(self, params: Array, y: Array) -> Array: ...

    @abstractmethod
    def log_cdf(self, params: Array, y: Array) -> Array: ...

    @abstractmethod
    def log_time(self, params: Array, hazard: Array) -> Array:
        """The log-time at which the cumulative hazard reaches ``hazard``."""

    @abstractmethod
    def guesses(self, centre: Array, spread: Array, hazard: Array) -> list[Array]:
        """Starting values for data whose log-times have about this centre and spread.

        ``hazard`` is roughly the cumulative hazard at the centre. All have shape ``(rows,)``.
        """

    def time(self, params: Array, hazard: Array) -> Array:
        """The time at which the cumulative hazard reaches ``hazard``."""
        return np.exp(self.log_time(params, hazard))

    def standardised(self, params: Array, y: Array) -> Array:
        """The value at which `standard` has the same survival: the scale of probability paper."""
        log_cdf = self.log_cdf(params, y)
        return np.where(log_cdf < -30, log_cdf, np.log(-self.log_survival(params, y)))

    def yardstick(self, params: Array) -> Array:
        """For each working coordinate, a change that alters the law appreciably."""
        return np.ones((len(params), len(self.free)))

    def holding(self, fixed: Mapping[str, float]) -> Self:
        """The same family with these parameters fixed."""
        for name, value in fixed.items():
            if name not in self.parameters:
                raise LifetestError(
                    f"{self.name} has no parameter {name!r}; it has {', '.join(self.parameters)}"
                )
            least = -np.inf if name in self.signed else 0
            if not isinstance(value, Real) or not least < float(value) < np.inf:
                kind = "finite" if name in self.signed else "positive, finite"
                raise LifetestError(f"a fixed {name} must be a {kind} number; got {value!r}")
        held = copy.copy(self)
        held.fixed = {**self.fixed, **{name: float(value) for name, value in fixed.items()}}
        vars(held).pop("free", None)
        if not held.free:
            raise LifetestError(f"every parameter of {self.name} is fixed; leave one to estimate")
        return held

    @cached_property
    def free(self) -> tuple[str, ...]:
        return tuple(name for name in self.parameters if name not in self.fixed)

    @cached_property
    def floor(self) -> Array:
        """The value that each parameter must exceed."""
        return np.array([-np.inf if name in self.signed else 0 for name in self.parameters])

    @property
    def positive(self) -> bool:
        """Whether every member of the family has positive lifetimes alone."""
        return True

    @property
    def label(self) -> str:
        held = " and ".join(f"{name} = {value:g}" for name, value in self.fixed.items())
        return f"{self.name} ({held} fixed)" if held else self.name

    def pack(self, **columns: Array | float) -> Array:
        """Columns by name as ``(..., p)`` parameters; a fixed parameter keeps its fixed value."""
        values = [self.fixed.get(name, columns.get(name, np.nan)) for name in self.parameters]
        params = np.empty((*np.broadcast(*columns.values()).shape, len(values)))
        for index, value in enumerate(values):
            params[..., index] = value
        return params

    def column(self, params: Array, name: str) -> Array:
        return params[..., self.parameters.index(name)]

    def to_working(self, params: Array) -> Array:
        columns = {name: self.column(params, name) for name in self.free}
        return np.stack([v if k in self.signed else np.log(v) for k, v in columns.items()], -1)

    def slopes(self, params: Array) -> Array:
        """The derivative of each free parameter by its working coordinate, for one row ``(p,)``."""
        return np.array(
            [1 if n in self.signed else self.column(params, n) for n in self.free], float
        )

    def from_working(self, working: Array) -> Array:
        columns = dict(zip(self.free, np.moveaxis(working, -1, 0), strict=True))
        return self.pack(**{k: v if k in self.signed else np.exp(v) for k, v in columns.items()})
