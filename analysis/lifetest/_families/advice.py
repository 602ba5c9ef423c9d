"""Advice to fix a parameter, which only a family that can follow it is given."""

from collections.abc import Iterable

import numpy as np

from lifetest._families.base import Family
from lifetest._spelling import spell


def or_fix(family: Family) -> str:
    """The end of a list of remedies; empty if no parameter can be fixed."""
    return ", or fix a parameter" if family.fixable else ""


def example_value(family: Family, name: str) -> float:
    """A value within the parameter's range."""
    allowed, usual = family.range_of(name), 0.5 if name == "sigma" else 2
    if allowed.low < usual < allowed.high:
        return usual
    return float(allowed.from_working(np.zeros(1))[0])


def fixing(family: Family, names: Iterable[str]) -> str:
    """The argument that fixes these as well as those already fixed, as the user would type it."""
    return spell("fixed", {**family.fixed, **{name: example_value(family, name) for name in names}})
