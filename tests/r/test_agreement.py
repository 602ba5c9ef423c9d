"""lifetest against R. A missing R fails these tests: it never skips them."""

import numpy as np
import pytest
from scipy import stats

import lifetest as lt
from lifetest import r
from lifetest.r._cases import LAWS, grid, shipped_with_r, simulated

SURVREG = ("weibull", "exponential", "lognormal", "fisk")
BUILT_IN = ("weibull", "exponential", "lognormal", "gamma")


def assert_agreement(sample, family, fixed=None):
    """Every function that should answer does, within tolerances that are restated here."""
    table = r.compare(sample, family, fixed=fixed)
    expected = {"fitdistcens"}
    if family in SURVREG and not {"scale", "mu"} & set(fixed or ()):
        expected |= {"survreg"}
    if sample.design not in ("left censoring", "interval censoring"):
        expected |= {"survfit"}
    if sample.design == "complete":
        expected |= {"fitdist", "gofstat"}
        if len(set(sample.times)) == sample.n:
            expected |= {"msedist"}
    assert set(table["function"]) == expected, table.attrs["not_run"]

    for row in table.itertuples():
        tolerance = {"survreg": 1e-6, "survfit": 1e-9}.get(row.function, 1e-4)
        if row.function == "survreg" and row.quantity.startswith(("se ", "correlation")):
            tolerance = 1e-5
        floor = tolerance if row.quantity == "correlation" else 0
        assert row.lifetest == pytest.approx(row.r, rel=tolerance, abs=floor), row
    assert table["agrees"].all()


@pytest.mark.parametrize(("family", "design", "size"), grid())
def test_grid(family, design, size):
    sample = simulated(LAWS[family], design, size)
    assert_agreement(sample, family)


@pytest.fixture(scope="module")
def shipped():
    return shipped_with_r()


def test_r_data_sets_have_their_documented_sizes(shipped):
    units = {}
    for name, sample in shipped.items():
        units[name.split(",")[0]] = units.get(name.split(",")[0], 0) + sample.n
    assert units == {
        "ifluid": 41,
        "genfan": 70,
        "capacitor": 64,
        "cracks": 167,
        "turbine": 432,
        "salinity": 108,
    }


@pytest.mark.parametrize("family", [*BUILT_IN, "fisk"])
@pytest.mark.parametrize("name", ["ifluid", "genfan", "capacitor", "cracks", "turbine", "salinity"])
def test_r_data_sets(shipped, name, family):
    for sample in (sample for key, sample in shipped.items() if key.startswith(name)):
        assert_agreement(sample, family)


@pytest.mark.parametrize(
    "design", ["complete", "progressive type II", "random right censoring", "interval censoring"]
)
@pytest.mark.parametrize(
    "law",
    [stats.burr12(3, 0.8, scale=50), stats.lomax(1.2, scale=7), stats.gompertz(0.3, scale=2000)],
    ids=lambda law: law.dist.name,
)
def test_scipy_laws(law, design):
    assert_agreement(simulated(law, design, 400), law.dist.name)


@pytest.mark.parametrize("design", ["complete", "progressive type II", "type I"])
@pytest.mark.parametrize(
    ("family", "fixed"),
    [
        ("weibull", {"shape": 2}),
        ("weibull", {"scale": 100}),
        ("lognormal", {"sigma": 0.5}),
        ("lognormal", {"mu": 3}),
        ("gamma", {"shape": 2}),
        ("gamma", {"scale": 1000}),
        ("pareto", {"scale": 4}),
        ("fisk", {"c": 2.5}),
    ],
    ids=str,
)
def test_fixed_parameters(family, fixed, design):
    assert_agreement(simulated(LAWS[family], design, 40), family, fixed)


def test_burr_with_a_fixed_shape():
    sample = simulated(stats.burr12(3, 2, scale=50), "type II", 40)
    assert_agreement(sample, "burr12", {"d": 2})


WEIBULL = np.random.default_rng(0).weibull(1, 25)
HARD = {
    "many survivors": lt.Sample.right_censored(range(1, 7), [1] * 5 + [0], [1] * 5 + [100]),
    "ties": lt.Sample.right_censored([2, 8, 9, 20, 20], [1, 1, 1, 1, 0], [1, 9, 5, 10, 75]),
    "two among thousands": lt.Sample.right_censored([10, 30, 50], [1, 1, 0], [1, 1, 5000]),
    "counts of billions": lt.Sample.right_censored([1, 2, 3, 5], [1, 1, 1, 0], [10**9] * 4),
    "complete with counts": lt.Sample.right_censored([1, 2, 3, 5], [1] * 4, [2, 7, 4, 1]),
    "shape 0.1": lt.Sample.type2(np.sort(WEIBULL**10)[:20], 25),
    "shape 200": lt.Sample.complete(WEIBULL ** (1 / 200)),
    "tiny times": lt.Sample.complete(WEIBULL * 1e-9),
    "huge times": lt.Sample.complete(WEIBULL * 1e9),
}


@pytest.mark.parametrize("family", [*BUILT_IN, "pareto"])
@pytest.mark.parametrize("name", HARD)
def test_hard_data(name, family):
    assert_agreement(HARD[name], family)
