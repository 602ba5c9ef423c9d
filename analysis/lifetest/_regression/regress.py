"""Fit an accelerated life model to a table."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np

from lifetest._checks import bad_argument, require_choice
from lifetest._errors import LifetestError, warn
from lifetest._families import Family, as_family
from lifetest._intervals.problem import Estimate
from lifetest._io.options import Options
from lifetest._io.read import Source, load
from lifetest._io.reading import Reading
from lifetest._io.vocabulary import describes, fold
from lifetest._progress import shows_progress
from lifetest._regression.data import Test
from lifetest._regression.existence import why_none_was_found
from lifetest._regression.model import RegressionModel
from lifetest._regression.result import Regression
from lifetest._regression.terms import Term, Terms, make_term, wanted_columns
from lifetest._spelling import plural
from lifetest._typing import Array, Law

_SIZES = frozenset({"thickness", "diameter", "length", "width", "size", "area", "mass"})
# A smaller relative change in life is within the error of the search.
_NO_CHANGE = 1e-6


@shows_progress
def regress(
    source: Source,
    family: str | Law = "weibull",
    terms: Terms | None = None,
    *,
    vary: Mapping[str, Terms] | None = None,
    fixed: Mapping[str, float] | None = None,
    **options: Any,
) -> Regression:
    """Fit lives that vary with stresses or groups, by maximum likelihood.

    Parameters
    ----------
    source, **options
        As for `read`: any censoring, counts, late entry, or a column of removals that gives each
        level a progressive scheme of its own.
    family
        As for `fit`.
    terms
        They multiply every life by exp(sum of b x), and give for each column its x.
        ``"linear"`` is the value and ``"power"`` its logarithm.
        ``"arrhenius"`` is 11604.518 / (Celsius + 273.15), so that b is in electronvolts, and
        ``"eyring"`` adds the offset -ln(kelvin); both take the endings ``-kelvin`` and
        ``-fahrenheit``. ``"group"`` has an indicator for each level after the first, in
        alphabetical or numerical order.
    vary
        Terms for single parameters, as in ``{"shape": {"kv": "power"}}``. The parameter is linear
        in them: on the log scale if it is positive, and on the logit scale if it is a fraction.
    fixed
        Known parameters, among those that do not vary.

    Raises
    ------
    LifetestError
        If no finite estimate exists. The message names the column or the level at fault.

    Warns
    -----
    LifetestWarning
        If the fitted life rises with a stress.

    Examples
    --------
    >>> import lifetest as lt
    >>> import pandas as pd
    >>> data = pd.DataFrame({"time": [90, 210, 9, 21], "kv": [20, 20, 200, 200]})
    >>> round(lt.regress(data, "weibull", terms={"kv": "power"}).params["kv"], 6)
    -1.0
    """
    reading = load(source, Options(**options), wanted_columns(terms, vary))
    return regress_reading(reading, family, terms or {}, fixed, vary or {})


def regress_reading(
    reading: Reading,
    family: str | Law,
    terms: Terms,
    fixed: Mapping[str, float] | None,
    vary: Mapping[str, Terms],
) -> Regression:
    for name in ("intercept", *_headed(reading, terms)) if isinstance(fixed, Mapping) else ():
        if name in (fixed or ()):
            raise bad_argument("fixed", f"can hold the family's parameters, but not {name!r}")
    base = as_family(family, fixed)
    terms, vary = _checked(base, terms, vary)
    model = RegressionModel.of(base, as_test(reading, terms, vary))
    if not (cause := model.why_none_exists):
        if np.isfinite(params := model.maximum()).all():
            _warn_if_life_rises(model, params)
            varying = {name: _headed(reading, own) for name, own in vary.items()}
            return Regression(_headed(reading, terms), varying, model, Estimate(model, params))
        cause = why_none_was_found(model.test.flat, model.family)
    raise LifetestError(f"no finite {base.label} estimate exists: {cause}")


def as_test(reading: Reading, terms: Terms, vary: Mapping[str, Terms] | None = None) -> Test:
    columns = {reading.headings[name]: values for name, values in reading.columns.items()}

    def made(own: Terms) -> tuple[Term, ...]:
        return tuple(make_term(k, kind, columns[k]) for k, kind in _headed(reading, own).items())

    varying = {name: made(own) for name, own in (vary or {}).items()}
    return Test(reading.records, columns, made(terms), varying)


def _warn_if_life_rises(model: RegressionModel, params: Array) -> None:
    terms = chain(model.test.terms, *model.test.vary.values())
    stresses = dict.fromkeys(term.column for term in terms if _is_stress(term))
    if rising := [repr(column) for column in stresses if _rises(model, params, column)]:
        warn(
            f"the fitted life rises with {' and '.join(rising)}, but life usually falls as a "
            f"stress rises; check the column{plural(len(rising))}, and whether the stress was "
            "raised in steps during the test"
        )


def _is_stress(term: Term) -> bool:
    headed = describes(term.column) == "stress"
    if term.kind == "power":
        return headed or _SIZES.isdisjoint(fold(term.column).split())
    return headed if term.kind == "linear" else term.kind != "group"


@np.errstate(all="ignore")
def _rises(model: RegressionModel, params: Array, column: str) -> bool:
    """Whether the median life is longer at the column's highest tested value than at its lowest."""
    test = model.test
    varies = any(term.column == column for term in chain(*test.vary.values()))
    # Where the column only stretches time, the values of the others do not matter.
    row = int(test.level_of_row.argmin()) if varies else 0
    ends = {name: values[[row, row]] for name, values in test.columns.items()}
    ends[column] = np.array([test.columns[column].min(), test.columns[column].max()])
    family = model.family.given(*model.family.design(ends))
    if not varies:
        low, high = family.log_factor(params)[0]
        return bool(high - low > _NO_CHANGE)
    # Where most units never fail, both medians are infinite and an earlier quantile decides.
    shares = np.array([0.5, 0.1, 0.01, 0.001, 0.9])
    hazards = -np.log1p(-shares)[:, None].repeat(2, 1)
    low, high = family.time(params.repeat(len(shares), 0), hazards).T
    change = (high - low) / np.minimum(abs(low), abs(high))
    # A change of spread alone moves the median too, but its tails go opposite ways.
    if all(term.column != column for term in test.terms) and (change < -_NO_CHANGE).any():
        return False
    return bool(change[np.isnan(change).argmin()] > _NO_CHANGE)


def _headed(reading: Reading, terms: Terms) -> dict[str, str]:
    headed = {reading.headings[name]: kind for name, kind in terms.items()}
    if len(headed) < len(terms):
        raise bad_argument("terms", "names one column twice")
    return headed


def _checked(
    base: Family, terms: Terms, vary: Mapping[str, Terms]
) -> tuple[Terms, dict[str, Terms]]:
    """By the parameters' proper names. The terms of a scale are those that stretch time."""
    proper = {base.aliases.get(name, name): own for name, own in vary.items()}
    for name in proper:
        require_choice(name, base.parameters, "parameter")
        if name in base.fixed:
            raise bad_argument("vary", f"names {name}, which is fixed")
    of_scale = proper.pop(base.location or "", {})
    if twice := [column for column in of_scale if column in terms]:
        raise bad_argument("vary", f"repeats {twice[0]!r}: the terms already move {base.location}")
    for name, own in proper.items():
        if any(kind.lower().startswith("eyring") for kind in own.values()):
            raise bad_argument(
                "vary", f"gives {name} an Eyring term, whose offset is for time alone"
            )
    if base.peaks_at_first_failure:
        raise LifetestError(
            f"the likelihood of {base.label} peaks where its threshold meets a failure, so a "
            "regression on it has no regular estimate or limits; choose another distribution"
        )
    return {**terms, **of_scale}, proper
