"""The warning that a fitted life rises with a stress."""

import numpy as np
import pandas as pd
import pytest

import lifetest as lt

STRESS = np.repeat([20.0, 40, 80], 8)
# The same Weibull quantiles at each stress, so that any fit recovers a factor between them.
LIVES = np.tile(np.sqrt(-np.log1p(-(np.arange(8) + 0.5) / 8)), 3)
RISING, FALLING = LIVES * STRESS, LIVES / STRESS


def regress(times, heading="volts", kind="power", family="weibull", **more):
    terms = {heading: kind} if kind else None
    table = pd.DataFrame({"time": times, "failed": 1, heading: STRESS})
    return lt.regress(table, family, terms, **more)


@pytest.mark.parametrize("family", ["weibull", "lognormal", "exponential", "gamma", "norm"])
@pytest.mark.parametrize("kind", ["linear", "power", "arrhenius", "eyring"])
def test_only_a_rising_life_warns(family, kind):
    regress(FALLING, "stress", kind, family)
    with pytest.warns(lt.LifetestWarning, match="rises with 'stress'.*raised in steps"):
        regress(RISING, "stress", kind, family)


@pytest.mark.parametrize(
    ("heading", "kind"), [("x", "power"), ("x", "arrhenius"), ("Load (N)", "linear")]
)
def test_stresses(heading, kind):
    with pytest.warns(lt.LifetestWarning, match="rises with"):
        regress(RISING, heading, kind)


@pytest.mark.parametrize(
    ("heading", "kind"), [("x", "linear"), ("Wall thickness", "power"), ("volts", "group")]
)
def test_what_is_no_stress(heading, kind):
    regress(RISING, heading, kind)


def test_equal_lives_do_not_rise():
    regress(LIVES)
    regress(LIVES, vary={"shape": {"volts": "power"}})


def test_the_eyring_offset_counts():
    # Life falls more slowly than 1 / kelvin, so the coefficient is negative.
    assert regress(LIVES / np.sqrt(STRESS + 273.15), "celsius", "eyring").params["celsius"] < 0


def test_one_warning_names_every_rising_column():
    grid = np.array(np.meshgrid([1, 2], [1, 2], [1, 2], [1, 2, 3])).reshape(4, -1)
    volts, load, speed, life = grid
    table = {"time": life * volts * load / speed, "volts": volts, "load": load, "speed": speed}
    with pytest.warns(lt.LifetestWarning, match="with 'volts' and 'load', but") as caught:
        lt.regress(pd.DataFrame(table), terms=dict.fromkeys(["volts", "speed", "load"], "power"))
    assert len(caught) == 1


def test_the_median_decides_where_a_parameter_varies():
    vary = {"shape": {"volts": "power"}}
    # The shape rises from 0.5 to 2, which lifts the median by 73% while the scale falls by 13%.
    with pytest.warns(lt.LifetestWarning, match="rises with"):
        model = regress(LIVES ** (80 / STRESS) / STRESS**0.1, vary=vary)
    assert model.params["volts"] < 0
    regress(LIVES ** (80 / STRESS), kind=None, vary=vary)
    with pytest.warns(lt.LifetestWarning, match="rises with"):
        regress(LIVES + STRESS / 20, kind=None, family="gamma", vary=vary)


def test_a_falling_fraction_of_failures_is_a_rising_life():
    failed = pd.DataFrame({"time": LIVES, "failed": 1, "count": 1, "volts": STRESS})
    sound = pd.DataFrame({"time": 9, "failed": 0, "count": [16, 32, 64], "volts": [20, 40, 80]})
    with pytest.warns(lt.LifetestWarning, match="rises with"):
        lt.regress(
            pd.concat([failed, sound]), "weibull-limited", vary={"fraction": {"volts": "power"}}
        )
