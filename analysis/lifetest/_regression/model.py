"""The likelihood of a regression: that of one sample whose columns have covariates."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.random import Generator

from lifetest._batch import Batch, Units, row_blocks, total
from lifetest._checks import bad_argument
from lifetest._designs.follow_up import censoring_times, one_by_one
from lifetest._designs.resample import can_resample, require_drawable, resample
from lifetest._estimators import ESTIMATORS
from lifetest._estimators.search import maximise_likelihood, rough_summary, search_parameters
from lifetest._families import FAMILIES, Family
from lifetest._likelihood.sample_space import entry_owners, perturbed
from lifetest._models.sample import SampleModel
from lifetest._records import Records
from lifetest._regression.data import Test, batch_of, joined
from lifetest._regression.existence import whitening, why_none_exists
from lifetest._regression.family import Predictor, Regressed
from lifetest._regression.terms import MAX_LEVELS
from lifetest._sample import as_batch
from lifetest._typing import Array

# Levels with fewer units on average reveal too little of their own censoring.
_UNITS_A_LEVEL = 4
_BLOCK_CELLS = 50_000


@dataclass(frozen=True, eq=False, kw_only=True)
class RegressionModel(SampleModel):
    family: Regressed
    test: Test
    # Parameters near the maximum, if they are known.
    start: Array | None = None

    @classmethod
    def of(cls, base: Family, test: Test) -> Self:
        vary = {name: Predictor(own, whitening(own, test.flat)) for name, own in test.vary.items()}
        family = Regressed(base, _time_predictor(base, test) if test.terms else None, vary)
        batch = batch_of(test.flat.records, *family.design(test.flat.columns))
        return cls(family=family, batch=batch, test=test)

    @property
    def description(self) -> str:
        return f"a regression on {self.batch.description}"

    @property
    def log_jacobian(self) -> Array:
        records = self.test.records
        exact = records.lower == records.upper
        return -total(np.log(records.lower[None, exact]), records.count[exact].astype(float))

    @property
    def why_none_exists(self) -> str | None:
        return why_none_exists(self.test.flat, self.batch, self.family)

    def perturbed(self, best: Array, params: Array) -> Self:
        flat = self.test.flat.records
        owner = entry_owners(flat.lower, flat.upper, flat.entry)
        return replace(self, batch=perturbed(self.family, self.batch, best, params, owner))

    @np.errstate(all="ignore")
    def maximum(self) -> Array:
        if self.start is not None:
            return maximise_likelihood(self.family, self.batch, self.start.repeat(len(self), 0))
        if self.family.analytic:
            return maximise_likelihood(self.family, self.batch)
        return search_parameters(self.family, self.objective(), self.guesses())

    def estimate(self) -> Array:
        return self.maximum()

    def guesses(self) -> list[Array]:
        """Fits of the base to the times that a Weibull regression has moved to one condition."""
        family, flat = self.family, self.test.flat
        slopes, records = np.zeros(1), flat.records
        if time := family.time_predictor:
            weibull = RegressionModel.of(FAMILIES["weibull"], replace(self.test, vary={}))
            slopes = np.nan_to_num(weibull.family.mu_sigma(weibull.maximum())[0][1:, 0])
            x, offset = time.design(flat.columns)
            factor = np.exp(x[:, -len(slopes) :] @ slopes + offset)
            lower, upper, entry = np.array([records.lower, records.upper, records.entry]) / factor
            records = Records(lower, upper, records.count, entry)
        base, batch = family.base, as_batch(records.sample())
        fits = [ESTIMATORS["mle"](base, batch), *base.guesses(*rough_summary(batch))]
        return [family.joined(own[0], slopes) for own in fits]

    @property
    def can_resample(self) -> bool:
        if self._has_levels:
            return all(can_resample(as_batch(level.sample)) for level in self.test.levels)
        return not self.batch.intervals

    def resample(self, params: Array, size: int, rng: Generator) -> Iterator[Self]:
        units = int(self.test.flat.records.count.sum())
        # Survivors stay counts, unless each unit has an entry or a condition of its own.
        counted = self._has_levels and not self.batch.entries
        width = int(self.failures[0]) + self.batch.width if counted else units
        require_drawable(size, width)
        draw = self._by_level if self._has_levels else self._by_unit
        for rows in row_blocks(size, width, _BLOCK_CELLS):
            yield replace(self, batch=draw(params, rows.stop - rows.start, rng), start=params[None])

    @property
    def _has_levels(self) -> bool:
        most = min(MAX_LEVELS, self.test.flat.records.count.sum() / _UNITS_A_LEVEL)
        return bool(self.test.level_count <= most or self.test.records.removed is not None)

    def _by_level(self, params: Array, size: int, rng: Generator) -> Batch:
        """Each level under its own scheme, stopping times or inspections."""
        levels, (x, offset) = self.test.levels, self.family.design(self.test.columns)
        first, batches = [level.rows[0] for level in levels], []
        for row, level in zip(first, levels, strict=True):
            lives = self.family.given(x[row : row + 1], offset[row])
            [batch] = resample(lives, params, as_batch(level.sample), size, rng)
            batches.append(batch)
        return joined(batches, x[first], offset[first])

    @np.errstate(all="ignore")
    def _by_unit(self, params: Array, size: int, rng: Generator) -> Batch:
        """Each unit at its own condition, with the censoring of the whole test."""
        records = self.test.flat.records
        units = Units(records.lower, records.upper, records.count.astype(float), records.entry)
        row, params = one_by_one(units), params[None]
        x, offset = (part[row] for part in self.family.design(self.test.flat.columns))
        family, entry = self.family.given(x, offset), units.entry[row]
        reached = np.where(entry > 0, -family.log_survival(params, np.log(entry)[None]), 0)
        lives = family.log_time(
            params.repeat(size, 0), reached + rng.standard_exponential((size, len(row)))
        )
        limits = np.log(censoring_times(units, size, rng))
        failed, ones = (lives <= limits).astype(float), np.ones(len(row))
        blank = batch_of(Records(ones, ones, ones, entry), x, offset)
        y = np.minimum(lives, limits) - offset
        return replace(blank, log_times=y, failed=failed, removed=1 - failed)


def _time_predictor(base: Family, test: Test) -> Predictor:
    """With an intercept, unless the family's own parameters can stretch time by themselves."""
    matrix, stretched = whitening(test.terms, test.flat), base.stretching()
    if stretched is None:
        return Predictor(test.terms, matrix)
    for name in base.fixed.keys() & stretched:
        if base.fixed[name] or name == base.location:
            raise bad_argument("fixed", f"cannot hold {name}, which varies with the terms")
    if base.location:
        return Predictor(test.terms, matrix)
    first = test.condition(int(test.level_of_row.argmin()))
    return Predictor(test.terms, matrix[1:, 1:], {t.column: first[t.column] for t in test.terms})
