"""The quantities for which an interval can be asked.

Each has a *working* scale, increasing and unbounded, on which its limits are found. Limits
therefore never leave the quantity's range: no scale is negative, no reliability above 1.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from lifetest._families import Family
from lifetest._typing import Array


class Target(ABC):
    @abstractmethod
    def working(self, family: Family, params: Array) -> Array:
        """One value for each row of parameters."""

    @abstractmethod
    def natural(self, family: Family, working: Array) -> Array: ...

    @np.errstate(all="ignore")
    def value(self, family: Family, params: Array) -> Array:
        return self.natural(family, self.working(family, params))


@dataclass(frozen=True)
class Parameter(Target):
    name: str

    def working(self, family: Family, params: Array) -> Array:
        column = family.column(params, self.name)
        return column if self.name in family.signed else np.log(column)

    def natural(self, family: Family, working: Array) -> Array:
        return working if self.name in family.signed else np.exp(working)

    def value(self, family: Family, params: Array) -> Array:
        return family.column(params, self.name)


@dataclass(frozen=True)
class Quantile(Target):
    """The time by which a share ``probability`` has failed."""

    probability: float

    @property
    def hazard(self) -> float:
        return float(-np.log1p(-self.probability))

    def working(self, family: Family, params: Array) -> Array:
        at_hazard = family.log_time if family.positive else family.time
        return at_hazard(params, np.array([self.hazard]))[:, 0]

    def natural(self, family: Family, working: Array) -> Array:
        return np.exp(working) if family.positive else working


@dataclass(frozen=True)
class Reliability(Target):
    """The share that outlives ``time``."""

    time: float

    def working(self, family: Family, params: Array) -> Array:
        return -family.standardised(params, np.log([self.time]))[:, 0]

    def natural(self, family: Family, working: Array) -> Array:
        return np.exp(family.standard.log_survival(-working).value)
