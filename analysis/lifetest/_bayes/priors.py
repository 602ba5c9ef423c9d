"""The user's priors, checked against a family."""

from collections.abc import Collection, Mapping

import numpy as np

from lifetest._checks import bad_argument
from lifetest._errors import LifetestError
from lifetest._families import Family
from lifetest._families.parameters import Range
from lifetest._spelling import spell
from lifetest._typing import Law

MOST_PARAMETERS = 3

Priors = Mapping[str, Law]


def as_priors(priors: object) -> dict[str, Law]:
    """Each must be one continuous distribution, whatever the family."""
    if priors is None:
        return {}
    if not isinstance(priors, Mapping):
        raise bad_argument(
            "priors",
            "must map parameters to distributions, as in {'shape': scipy.stats.gamma(2)}; "
            f"got {type(priors).__name__}",
        )
    for name, prior in priors.items():
        if not _is_one_distribution(prior):
            advice = ""
            if isinstance(prior, int | float):
                advice = f"; for a known value, use {spell('fixed', {name: prior})}"
            raise bad_argument(
                "priors",
                f"must give {name} one continuous scipy.stats distribution with valid parameters, "
                f"such as scipy.stats.gamma(2, scale=3){advice}",
            )
    return dict(priors)


def priors_for(family: Family, priors: Priors) -> dict[str, Law]:
    """For one sample, by the parameters' proper names. One left out has the invariant prior."""
    proper = checked_priors(family, priors)
    if not family.location_scale:
        reason = f"no invariant prior is built in for {family.name}"
        require_priors(family, family.free, proper, reason)
    return proper


def checked_priors(family: Family, priors: Priors) -> dict[str, Law]:
    """By the parameters' proper names."""
    if len(family.free) > MOST_PARAMETERS:
        enough = len(family.free) - len(family.fixable) <= MOST_PARAMETERS
        hold = f"hold some with {spell('fixed')}, " if enough else ""
        raise LifetestError(
            f"{family.label} has {len(family.free)} free parameters, and a posterior is integrated "
            f"over at most {MOST_PARAMETERS}; {hold}choose a simpler "
            "model, or use a Markov chain sampler such as Stan or PyMC"
        )
    proper = {family.aliases.get(name, name): prior for name, prior in priors.items()}
    if len(proper) < len(priors):
        raise bad_argument("priors", f"names one parameter twice: {', '.join(priors)}")
    for name, prior in proper.items():
        if name in family.fixed:
            raise bad_argument("priors", f"names {name}, which is fixed")
        if name not in family.free:
            known = ", ".join(family.free)
            raise bad_argument("priors", f"names {name!r}, but {family.label} has {known}")
        low, high = support(family, name, prior)
        if low >= high:
            raise bad_argument(
                "priors", f"gives no probability to {name} being {family.range_of(name)}"
            )
    return proper


def require_priors(family: Family, names: Collection[str], priors: Priors, reason: str) -> None:
    if missing := [name for name in names if name not in priors]:
        example = "norm(0, 100)" if missing[0] in family.signed else "gamma(2)"
        raise bad_argument(
            "priors",
            f"must be given for {' and '.join(missing)}, as in "
            f"{{{missing[0]!r}: scipy.stats.{example}}}: {reason}",
        )


def support(family: Family, name: str, prior: Law | None) -> Range:
    """A prior that reaches beyond the parameter's range is truncated to it."""
    allowed = family.range_of(name)
    if prior is None:
        return allowed
    low, high = prior.support()
    return Range(max(allowed.low, float(low)), min(allowed.high, float(high)))


def describe(prior: Law | None) -> str:
    if prior is None:
        return "invariant"
    if not hasattr(prior, "dist"):
        return " ".join(str(prior).split())
    given = [*(f"{value:g}" for value in prior.args)]
    given += [f"{name}={value:g}" for name, value in prior.kwds.items()]
    return f"{prior.dist.name}({', '.join(given)})"


@np.errstate(all="ignore")
def _is_one_distribution(prior: Law) -> bool:
    try:
        middle = prior.median()
        # SciPy's newer discrete distributions have a density too, and all have a mass function.
        is_discrete = hasattr(prior, "pmf") and prior.pmf(middle) > 0
        # The median of a vague prior may round to an end of its support.
        is_valid = np.ndim(middle) == 0 and not np.isnan(middle) and len(prior.support()) == 2
        return is_valid and hasattr(prior, "logpdf") and not is_discrete
    except (AttributeError, TypeError, ValueError):
        return False
