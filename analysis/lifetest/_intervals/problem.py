"""What an interval method is given, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lifetest._batch import Batch
from lifetest._estimators import ESTIMATORS, Estimator
from lifetest._estimators.covariance import working_covariance
from lifetest._families import Family
from lifetest._intervals.targets import Target
from lifetest._typing import Array


@dataclass(frozen=True, eq=False)
class Fitted:
    """A batch with the estimates, of shape ``(rows, p)``, that ``estimator`` gave for it."""

    family: Family
    batch: Batch
    estimator: Estimator
    params: Array

    @cached_property
    def ml_params(self) -> Array:
        return self.params if self.estimator.is_ml else ESTIMATORS["mle"](self.family, self.batch)

    @cached_property
    def ml_covariance(self) -> Array:
        """In working coordinates."""
        return working_covariance(self.family, self.batch, self.ml_params)


@dataclass(frozen=True, eq=False)
class Request:
    """``tails`` holds the confidence, for each limit wanted, that the truth lies below it."""

    targets: tuple[Target, ...]
    level: float
    tails: Array
    draws: int
    rng: np.random.Generator

    def each(self, limit: Callable[[Target, float], Array]) -> "Limits":
        """Gather ``limit(target, tail)``, one value a row, over all targets and tails."""
        found = [[limit(target, tail) for tail in self.tails] for target in self.targets]
        return Limits(np.moveaxis(np.array(found), -1, 0))


class Limits(NamedTuple):
    """``working`` has shape ``(rows, targets, tails)``; ``failed`` counts lost refits a row."""

    working: Array
    failed: Array | float = 0
