"""The level and the power of the tests for a trend, as the table in docs/renewal.md."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import special

from lifetest._repairs.events import Events
from lifetest._repairs.trend import laplace, renewal_score, within_units
from lifetest._typing import Array

FLEETS = 4000
MOST_REPAIRS = 120


def renewed(
    rng: Generator, units: int, shape: float, end: float, spread: float = 1.5, link: float = 0
) -> tuple[Array, Array]:
    """The ages of Weibull renewals, a row a unit, each observed to end * rate^link."""
    rate = np.exp(rng.uniform(-spread, spread, units))
    return (rng.weibull(shape, (units, MOST_REPAIRS)) / rate[:, None]).cumsum(1), end * rate**link


def to_a_repair(rng: Generator, units: int, shape: float, repairs: int) -> tuple[Array, Array]:
    ages = renewed(rng, units, shape, 1)[0]
    return ages, ages[:, repairs - 1]


def power_law(rng: Generator, units: int, power: float, mean: float) -> tuple[Array, Array]:
    """A Poisson process with mean * t^power repairs by t, observed to t = 1."""
    ages = (rng.exponential(size=(units, MOST_REPAIRS)).cumsum(1) / mean) ** (1 / power)
    return ages, np.ones(units)


CASES: dict[str, Callable[[Generator], tuple[Array, Array]]] = {
    "40 Poisson units of rate 1, to age 3": lambda rng: renewed(rng, 40, 1, 3, spread=0),
    "40 Poisson units whose rates differ, to age 2": lambda rng: renewed(rng, 40, 1, 2),
    "The same, each to age 2 / rate": lambda rng: renewed(rng, 40, 1, 2, link=-1),
    "40 units whose rates differ, Weibull shape 3, to age 2": lambda rng: renewed(rng, 40, 3, 2),
    "The same with shape 0.5": lambda rng: renewed(rng, 40, 0.5, 2),
    "The same with shape 3, to the fourth repair": lambda rng: to_a_repair(rng, 40, 3, 4),
    "One Poisson unit of rate 1, to age 10": lambda rng: renewed(rng, 1, 1, 10, spread=0),
    "One unit, Weibull shape 0.5, to 20 repairs": lambda rng: to_a_repair(rng, 1, 0.5, 20),
    "Power law t^1.5, 40 units, 1.2 repairs each": lambda rng: power_law(rng, 40, 1.5, 1.2),
    "Power law t^1.5, 40 units, 5 repairs each": lambda rng: power_law(rng, 40, 1.5, 5),
    "Power law t^0.7, 40 units, 5 repairs each": lambda rng: power_law(rng, 40, 0.7, 5),
    "Power law t^2, one unit, 30 repairs": lambda rng: power_law(rng, 1, 2, 30),
}


def rejects(ages: Array, ends: Array) -> Array:
    seen = ages <= ends[:, None]
    events = Events(np.nonzero(seen)[0], ages[seen], np.ones(seen.sum()), ends)
    z = [test(events) for test in (laplace, renewal_score, within_units)]
    return np.asarray(np.abs(z) > special.ndtri(0.975), float)


if __name__ == "__main__":
    print("| Fleet | `laplace` | `renewal` | `within` |\n|---|---|---|---|")
    for name, draw in CASES.items():
        rng = np.random.default_rng(0)
        shares = np.mean([rejects(*draw(rng)) for _ in range(FLEETS)], 0)
        print(f"| {name} | {' | '.join(f'{100 * share:.1f}' for share in shares)} |")
