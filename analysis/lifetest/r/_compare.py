"""Set lifetest's results beside R's."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd

from lifetest._errors import LifetestError
from lifetest._families import as_family
from lifetest._fit import Fit, fit
from lifetest._goodness.compare import goodness
from lifetest._goodness.nonparametric import kaplan_meier
from lifetest._sample import Sample, as_batch
from lifetest._typing import Array, Law
from lifetest.r._session import NoAnswerError, call, versions

# A quantity's name, its value here and in R, and the difference that is allowed.
Row = tuple[str, float, float, float]

_SHAPE_SCALE = ("shape", "scale")
# Each family's law in laws.R, with the names there of its parameters in order.
_LAWS = {
    "weibull": ("weibull", _SHAPE_SCALE),
    "exponential": ("exponential", ("scale",)),
    "lognormal": ("lognormal", ("meanlog", "sdlog")),
    "gamma": ("gamma", _SHAPE_SCALE),
    "pareto": ("pareto", _SHAPE_SCALE),
    "fisk": ("loglogistic", _SHAPE_SCALE),
    "burr12": ("burr", ("shape", "power", "scale")),
    "lomax": ("lomax", _SHAPE_SCALE),
    "gompertz": ("gompertz", _SHAPE_SCALE),
    "weibull_min": ("weibull", _SHAPE_SCALE),
    "expon": ("exponential", ("scale",)),
}
_SURVREG_LAWS = ("weibull", "exponential", "lognormal", "loglogistic")

_SURVFIT, _SURVREG, _SURVREG_ERRORS, _FITDISTRPLUS = 1e-9, 1e-6, 1e-5, 1e-4
# These may be zero, so below 1 their differences are absolute.
_SIGNED = ("mu", "loglik", "aic", "bic", "correlation")
# fitdist and gofstat take one row a unit.
_MOST_UNITS = 100_000


def compare(
    sample: Sample, family: str | Law = "weibull", *, fixed: Mapping[str, float] | None = None
) -> pd.DataFrame:
    """Refit a sample in R, with each function that suits it, and set the results side by side.

    ``survreg``, ``fitdistcens`` and ``fitdist`` check maximum likelihood, ``msedist`` the maximum
    product of spacings, ``gofstat`` the distances and ``survfit`` Kaplan-Meier. R is given the
    data alone, never lifetest's estimates.

    Parameters
    ----------
    sample, fixed
        As for `lifetest.fit`.
    family
        A built-in family, or ``"fisk"`` (log-logistic), ``"burr12"``, ``"lomax"`` or
        ``"gompertz"``.

    Returns
    -------
    DataFrame
        For each R ``function`` and ``quantity``: the values of ``lifetest`` and ``r``, their
        relative ``difference``, its ``tolerance``, and whether it ``agrees``. A curve is shown
        where it differs most. ``attrs["not_run"]`` says why each other function gave no answer.

    Raises
    ------
    LifetestError
        If R or rpy2 is missing, no estimate exists, or R can fit the law in no way.

    Examples
    --------
    >>> from lifetest import Sample
    >>> times = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
    >>> table = compare(Sample.progressive(times, "0*2 3 0 3 0*2 5"), "weibull")
    >>> table[["function", "quantity", "lifetest", "r", "agrees"]].head(2)
      function quantity  lifetest         r  agrees
    0  survreg    shape  0.974323  0.974323    True
    1  survreg    scale  9.225424  9.225424    True
    """
    model = as_family(family, fixed)
    if model.name not in _LAWS or "loc" in model.parameters:
        raise LifetestError(
            f"there is no R counterpart here for {model.label}; choose from {', '.join(_LAWS)}, "
            "without a loc"
        )
    versions()
    ml = fit(sample, family, fixed=fixed)
    checks: dict[str, Callable[[], Iterator[Row]]] = {
        "survreg": partial(_survreg, ml),
        "fitdistcens": partial(_refit, "fitdistcens", ml),
        "fitdist": partial(_fitdist, ml),
        "gofstat": partial(_gofstat, ml),
        "msedist": partial(_msedist, sample, family, fixed),
        "survfit": partial(_survfit, sample),
    }
    rows, not_run = [], {}
    for function, check in checks.items():
        try:
            rows += [(function, *row) for row in check()]
        except NoAnswerError as reason:
            not_run[function] = str(reason)
    likelihoods = ("survreg", "fitdistcens", "fitdist")
    if all(function in not_run for function in likelihoods):
        reasons = "; ".join(f"{function}: {not_run[function]}" for function in likelihoods)
        raise LifetestError(f"R could not fit {model.label} to this sample ({reasons})")

    table = pd.DataFrame(rows, columns=["function", "quantity", "lifetest", "r", "tolerance"])
    floor = np.where(table["quantity"].isin(_SIGNED), 1.0, 0.0)
    here, there = table[["lifetest", "r"]].to_numpy().T
    table.insert(4, "difference", _difference(here, there, floor))
    table["agrees"] = table["difference"] <= table["tolerance"]
    table.attrs["not_run"] = not_run
    return table


def _survreg(ml: Fit) -> Iterator[Row]:
    if _LAWS[ml.family][0] not in _SURVREG_LAWS:
        raise NoAnswerError("it does not offer this law")
    if ml.fixed.keys() & {"scale", "mu"}:
        raise NoAnswerError("it can hold only the shape, or sigma, fixed")
    cov = ml.cov
    deviations = np.sqrt(np.diag(cov))
    errors = {f"se {name}": value for name, value in zip(cov, deviations, strict=True)}
    errors["correlation"] = cov.to_numpy()[0, -1] / deviations[0] / deviations[-1]
    theirs = _ask("survreg", ml)
    yield from _pairs(_estimates(ml), theirs, _SURVREG)
    yield from _pairs(errors, theirs, _SURVREG_ERRORS)


def _refit(function: str, ours: Fit) -> Iterator[Row]:
    return _pairs(_estimates(ours), _ask(function, ours), _FITDISTRPLUS)


def _fitdist(ml: Fit) -> Iterator[Row]:
    _require_complete(ml.sample)
    return _refit("fitdist", ml)


def _gofstat(ml: Fit) -> Iterator[Row]:
    _require_complete(ml.sample)
    ks, ad = goodness(ml, draws=0)["statistic"]
    return _pairs({"ks": ks, "ad": ad}, _ask("gofstat", ml), _FITDISTRPLUS)


def _msedist(sample: Sample, family: str | Law, fixed: Mapping[str, float] | None) -> Iterator[Row]:
    _require_complete(sample)
    if len(np.unique(sample.times)) < sample.n:
        raise NoAnswerError("it drops tied times, where lifetest uses the density")
    try:
        spacings = fit(sample, family, "mps", fixed=fixed)
    except LifetestError as error:
        raise NoAnswerError(f"there is nothing to compare: {error}") from None
    return _refit("msedist", spacings)


def _survfit(sample: Sample) -> Iterator[Row]:
    if as_batch(sample).spans:
        raise NoAnswerError("Kaplan-Meier needs exact or right-censored times")
    ours = kaplan_meier(sample)
    for name, theirs in call("by_survfit", _columns(sample)).items():
        # The limits are undefined while the survival is 1, and the error once it is 0.
        defined = ours[name].notna().to_numpy()
        if defined.any():
            here, there = ours[name].to_numpy()[defined], theirs[defined]
            worst = np.argmax(_difference(here, there, 0))
            label = name if name == "survival" else f"{name} survival"
            yield label, here[worst], there[worst], _SURVFIT


def _require_complete(sample: Sample) -> None:
    if sample.design != "complete" or sample.n > _MOST_UNITS:
        raise NoAnswerError(f"it needs a complete sample of at most {_MOST_UNITS:,} units")


def _ask(function: str, ours: Fit) -> dict[str, float]:
    """R's answer under our names. Of the free parameters, R is told the names and no more."""
    law, names = _LAWS[ours.family]
    in_r = dict(zip(ours.params, names, strict=True))
    free = {in_r[name]: np.nan for name in ours.params if name not in ours.fixed}
    fixed = {in_r[name]: value for name, value in ours.fixed.items()}
    answer = call(f"by_{function}", _columns(ours.sample), law, free, fixed)
    here = {
        f"{kind}{there}": f"{kind}{name}" for name, there in in_r.items() for kind in ("", "se ")
    }
    return {here.get(key, key): float(values[0]) for key, values in answer.items()}


def _columns(sample: Sample) -> dict[str, Array]:
    return {str(name): column.to_numpy(float) for name, column in sample.to_frame().items()}


def _estimates(ours: Fit) -> dict[str, float]:
    return {**ours.params, "loglik": ours.loglik, "aic": ours.aic, "bic": ours.bic}


def _pairs(ours: dict[str, float], theirs: dict[str, float], tolerance: float) -> Iterator[Row]:
    return ((name, ours[name], theirs[name], tolerance) for name in ours if name in theirs)


@np.errstate(all="ignore")
def _difference(ours: Array, theirs: Array, floor: Array | float) -> Array:
    return np.where(ours == theirs, 0, np.abs(ours - theirs) / np.maximum(np.abs(theirs), floor))
