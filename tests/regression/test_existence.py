"""Where no finite estimate exists, the error names the cause."""

import numpy as np
import pandas as pd
import pytest

import lifetest as lt
from accelerated import ERRORS, from_r

TIMES = [12, 30, 41, 55, 70, 95, 100, 100, 100]
KV = [30, 30, 30, 20, 20, 20, 10, 10, 10]
FAILED = [1, 1, 1, 1, 1, 1, 0, 0, 0]


@pytest.mark.parametrize("family", ERRORS)
@pytest.mark.parametrize(
    ("columns", "terms", "cause"),
    [
        ({"lot": [*"AAABBBCCC"]}, {"lot": "group"}, "lot = C has no failures"),
        ({"lot": [*"BBBCCCAAA"]}, {"lot": "group"}, "lot = A has no failures"),
        ({"kv": [30] * 6 + [10] * 3}, {"kv": "power"}, "all failures are at kv = 30"),
        ({"kv": [30] * 9}, {"kv": "power"}, "every row has kv = 30"),
        (
            {"kv": KV, "amps": np.multiply(KV, 3), "load": [1, 5, 2] * 3},
            {"kv": "power", "load": "linear", "amps": "power"},
            "terms for 'kv' and 'amps' are collinear",
        ),
        (
            {"kv": KV, "celsius": [80, 80, 80, 60, 60, 60, 60, 60, 60]},
            {"kv": "linear", "celsius": "arrhenius"},
            "too few conditions to bound the effect of 'kv' and 'celsius'",
        ),
        ({"kv": KV, "failed": 0}, {"kv": "power"}, "there are no failures"),
        ({"kv": [0, *KV[1:]]}, {"kv": "power"}, "must be positive, but 'kv' has 0"),
        ({"kv": KV}, {"kv": "cubic"}, "unknown kind 'cubic'"),
        ({"intercept": KV}, {"intercept": "power"}, "name of a parameter"),
    ],
)
def test_causes(columns, terms, cause, family):
    table = pd.DataFrame({"time": TIMES, "failed": FAILED, **columns})
    with pytest.raises(lt.LifetestError, match=cause):
        lt.regress(table, family, terms=terms)


@pytest.mark.parametrize("family", ["weibull", "lognormal", "loglogistic"])
@pytest.mark.parametrize(
    ("columns", "kind", "cause"),
    [
        ({"time": [100, 50, 25], "x": [1, 2, 4]}, "power", "fit every failure exactly"),
        ({"time": [30, 30, 100], "x": [1, 1, 4]}, "group", "fit every failure exactly"),
        (
            {"lower": [0, 0, 5, 9], "upper": [4, 4, 5, 9], "x": [1, 1, 2, 2]},
            "group",
            "every unit of the level x = 1 had failed",
        ),
        (
            {"lower": [0, 4, 0, 2], "upper": [8, np.inf, 3, np.inf], "x": [1, 1, 2, 2]},
            "linear",
            "spread is unknown",
        ),
    ],
)
def test_degenerate_data(columns, kind, cause, family):
    with pytest.raises(lt.LifetestError, match=cause):
        lt.regress(pd.DataFrame(columns), family, terms={"x": kind})


def test_a_low_stress_without_failures_is_ordinary():
    model = lt.regress(from_r("imotor"), "lognormal", terms={"temp": "arrhenius"})
    assert model.by_level().loc[150, "note"] == "no failures"
    assert model.tests()["df"].tolist() == [2, 2, 1]
    assert "temp = 150" in model.tests().loc["common shape", "note"]
    assert np.isfinite(model.at({"temp": 130}).quantile(0.1)).all(axis=None)


def test_bootstrap_samples_without_an_estimate_are_counted_and_not_used():
    table = pd.DataFrame(
        {
            "time": [5, 9, 14, 22, 30, 20, 30],
            "failed": [1, 1, 1, 1, 0, 1, 0],
            "count": [1, 1, 1, 1, 1, 1, 9],
            "lot": [*"AAAAABB"],
        }
    )
    model = lt.regress(table, "exponential", terms={"lot": "group"})
    with pytest.warns(lt.LifetestWarning, match="had no estimate"):
        limits = model.interval("bootstrap", draws=1000)
    # Ten units are watched for 30 hours, at the fitted rate of one failure in 290.
    assert limits.attrs["failed"] / 1000 == pytest.approx(np.exp(-300 / 290), abs=0.05)
    assert limits.abs().max(axis=None) < 6


def test_a_heading_that_suggests_kelvin_is_not_taken_for_celsius_in_silence():
    table = pd.DataFrame({"time": TIMES[:6], "Temp (K)": [400, 400, 400, 350, 350, 350]})
    with pytest.warns(lt.LifetestWarning, match="arrhenius-kelvin"):
        lt.regress(table, terms={"Temp (K)": "arrhenius"})
    model = lt.regress(table, "exponential", terms={"Temp (K)": "arrhenius-kelvin"})
    assert model.params["Temp (K)"] == pytest.approx(
        np.log(220 / 83) / 11604.518 / (1 / 350 - 1 / 400)
    )


@pytest.mark.parametrize(
    ("condition", "cause"),
    [
        ({"kv": 5}, "needs a value for 'lot'"),
        ({"kv": 5, "lot": "A", "x": 1}, "names 'x'"),
        ({"kv": 5, "lot": "Z"}, "no level 'Z'; it has A, B"),
        ({"kv": -5, "lot": "A"}, "must be positive"),
        ({"kv": np.nan, "lot": "A"}, "finite number"),
    ],
)
def test_bad_conditions(condition, cause):
    table = pd.DataFrame({"time": TIMES, "failed": FAILED, "kv": KV, "lot": [*"ABABABABA"]})
    with pytest.raises(lt.LifetestError, match=cause):
        lt.regress(table, terms={"kv": "power", "lot": "group"}).at(condition)
