"""Separate fits by level, and likelihood-ratio tests among them and the regression."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from lifetest._errors import LifetestError
from lifetest._families import Family
from lifetest._fit import Fit, fit
from lifetest._regression.data import Level, Test
from lifetest._regression.model import RegressionModel
from lifetest._regression.terms import MAX_LEVELS, Term, in_words
from lifetest._sample import Sample


class ModelFit(NamedTuple):
    """The highest log-likelihood of a model, and the number of its free parameters."""

    loglik: float
    size: int


class Comparison(NamedTuple):
    statistic: float = np.nan
    df: int = 0
    p_value: float = np.nan
    note: str = ""


def separate_fits(test: Test, family: Family) -> list[Fit | str]:
    """By maximum likelihood for each level, or the reason why there is no estimate."""
    if test.level_count > MAX_LEVELS:
        raise LifetestError(
            f"there are {test.level_count:,} different conditions, beyond the limit of "
            f"{MAX_LEVELS} for separate fits; look at the residuals instead"
        )
    return [_fit_or_reason(level.sample, family) for level in test.levels]


def common_shape(test: Test, base: Family, fits: Sequence[Fit | str]) -> Comparison:
    """A scale for each level, against a scale and a shape for each."""
    if base.location in base.fixed:
        return Comparison(note=f"{base.location} is not estimated")
    if len(base.free) == 1:
        return Comparison(note=f"only {base.free[0]} is estimated")
    kept = [isinstance(each, Fit) for each in fits]
    if sum(kept) < 2:
        return Comparison(note="fewer than two levels have an estimate of their own")
    note = _left_out(test, kept, "without an estimate of their own")
    return _compared(_by_level(base, _only(test, kept)), _separately(fits), note)


def stress_relation(
    test: Test, base: Family, whole: ModelFit, fits: Sequence[Fit | str]
) -> Comparison:
    """The terms, against a scale for each level; or a fit for each, if other parameters vary."""
    if test.vary:
        if not all(isinstance(each, Fit) for each in fits):
            return Comparison(note="some levels have no estimate of their own")
        return _compared(whole, _separately(fits))
    if test.level_count <= 1 + sum(len(term.names) for term in test.terms):
        return Comparison(note="there are no more levels than coefficients")
    # Where no unit failed, or all did at once, a level's likelihood rises to 1 with its own scale.
    kept = [bool(level.sample.failures) and _has_bound(level) for level in test.levels]
    free = _by_level(base, _only(test, kept)) if sum(kept) > 1 else _pooled(_only(test, kept), base)
    return _compared(whole, free and ModelFit(free.loglik, free.size + kept.count(False)))


def any_effect(test: Test, base: Family, whole: ModelFit) -> Comparison:
    """One distribution for all units, against the regression."""
    if any(term.kind == "eyring" for term in test.terms):
        return Comparison(note="an Eyring term's offset varies with temperature in any case")
    return _compared(_pooled(test, base), whole)


def constant_parameter(test: Test, base: Family, whole: ModelFit, name: str) -> Comparison:
    """The regression in which one parameter does not vary, against the whole."""
    narrow = replace(test, vary={other: own for other, own in test.vary.items() if other != name})
    return _compared(
        _peak(base, narrow) if narrow.terms or narrow.vary else _pooled(test, base), whole
    )


def groups_alike(test: Test, family: Family, fits: Sequence[Fit | str]) -> Comparison:
    """One distribution for all groups, against one for each."""
    # The likelihood of a group without failures rises to 1 as its scale grows.
    spared = [not level.sample.failures for level in test.levels]
    kept = [isinstance(each, Fit) or idle for each, idle in zip(fits, spared, strict=True)]
    if sum(kept) < 2:
        return Comparison(note="fewer than two groups have an estimate")
    loglik, size = _separately(fits)
    note = _left_out(test, kept, "without an estimate of their own")
    return _compared(_pooled(_only(test, kept), family), ModelFit(loglik, size + sum(spared)), note)


def as_table(tests: Mapping[str, Comparison]) -> pd.DataFrame:
    return pd.DataFrame(list(tests.values()), pd.Index(list(tests), name="hypothesis"))


def _fit_or_reason(sample: Sample, family: Family) -> Fit | str:
    if not sample.failures:
        return "no failures"
    try:
        return fit(sample, family)
    except LifetestError as error:
        return str(error)


def _has_bound(level: Level) -> bool:
    return bool(level.sample.to_frame()["lower"].any())


def _only(test: Test, kept: Sequence[bool]) -> Test:
    return test[np.array(kept)[test.level_of_row]]


def _left_out(test: Test, kept: Sequence[bool], reason: str) -> str:
    gone = [in_words(level.condition) for level, k in zip(test.levels, kept, strict=True) if not k]
    listed = "; ".join(gone) if len(gone) <= 4 else f"{len(gone)} of {len(kept)}"
    return f"leaves out the levels {reason}: {listed}" if gone else ""


def _separately(fits: Sequence[Fit | str]) -> ModelFit:
    found = [each for each in fits if isinstance(each, Fit)]
    return ModelFit(sum(f.loglik for f in found), sum(len(f.params) - len(f.fixed) for f in found))


def _pooled(test: Test, family: Family) -> ModelFit | None:
    found = _fit_or_reason(test.records.sample(), family)
    return _separately([found]) if isinstance(found, Fit) else None


def _by_level(base: Family, test: Test) -> ModelFit | None:
    term = Term("level", "group", levels=tuple(map(str, range(test.level_count))))
    return _peak(
        base,
        replace(test, columns={"level": test.level_of_row.astype(str)}, terms=(term,), vary={}),
    )


@np.errstate(all="ignore")
def _peak(base: Family, test: Test) -> ModelFit | None:
    try:
        model = RegressionModel.of(base, test)
    except LifetestError:
        return None
    if model.why_none_exists or np.isnan(params := model.maximum()).any():
        return None
    return ModelFit(model.reported_likelihood(params), len(model.family.free))


def _compared(narrow: ModelFit | None, wide: ModelFit | None, note: str = "") -> Comparison:
    if narrow is None or wide is None:
        return Comparison(note="one of the two models has no estimate")
    statistic, df = max(2 * (wide.loglik - narrow.loglik), 0), wide.size - narrow.size
    if df < 1:
        return Comparison(note="the two models have equally many parameters")
    return Comparison(statistic, df, float(special.chdtrc(df, statistic)), note)
