"""The Fréchet against SciPy, R, and the Weibull distribution of the reciprocal lives."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import lifetest as lt
from lifetest import r

LIVES = np.sort(stats.invweibull(2.5, scale=5).rvs(30, random_state=1))
BOUNDS = {
    "complete": (LIVES, LIVES),
    "censored": (np.minimum(LIVES, 7), np.where(LIVES < 7, LIVES, np.inf)),
    "inspected": (LIVES // 2 * 2, LIVES // 2 * 2 + 2),
}


@pytest.fixture(scope="module")
def fit():
    return lt.fit(lt.Sample.complete(LIVES), "frechet")


def test_closed_forms(fit):
    shape, scale = fit.params.values()
    law, t, p = stats.invweibull(shape, scale=scale), np.array([2, 5, 1e6]), [1e-30, 0.1, 0.999]
    assert fit.loglik == pytest.approx(law.logpdf(LIVES).sum())
    for found, expected in (
        (fit.quantile(p), scale * (-np.log(p)) ** (-1 / shape)),
        (fit.reliability(t), -np.expm1(-((t / scale) ** -shape))),
        (fit.hazard(t), law.pdf(t) / law.sf(t)),
        (fit.mean(), [scale * special.gamma(1 - 1 / shape)]),
    ):
        assert found["estimate"].tolist() == pytest.approx(expected, rel=1e-9, abs=0)
    assert lt.fit(lt.Sample.complete(LIVES**4), "frechet").mean()["estimate"].item() == np.inf


@pytest.mark.parametrize("unit", [1e-3, 1e6])
@pytest.mark.parametrize(
    ("design", "method"),
    [(design, method) for design in BOUNDS for method in ("wald", "likelihood")]
    + [("complete", "conditional")],
)
def test_the_reciprocal_lives_are_weibull(design, method, unit):
    lower, upper = np.array(BOUNDS[design]) * unit
    fit = lt.fit(lt.Sample.interval_censored(lower, upper), "frechet")
    with np.errstate(divide="ignore"):
        dual = lt.fit(lt.Sample.interval_censored(1 / upper, 1 / lower))
    shapes = [each.interval(method).loc["shape"].tolist() for each in (fit, dual)]
    assert shapes[0] == pytest.approx(shapes[1], rel=1e-4)
    expected = 1 / dual.quantile(0.9, method).to_numpy()[0, [0, 2, 1]]
    assert fit.quantile(0.1, method).to_numpy()[0] == pytest.approx(expected, rel=1e-4)


def test_a_regression_mirrors_the_weibull_one():
    table = pd.DataFrame({"time": LIVES, "size": np.resize([30, 10, 20], 30)})
    found = lt.regress(table, "frechet", {"size": "power"}).params
    dual = lt.regress(table.assign(time=1 / LIVES), "weibull", {"size": "power"}).params
    assert list(found.values()) == pytest.approx(np.array([-1, -1, 1]) * list(dual.values()))


@pytest.mark.parametrize("design", [*BOUNDS, "late"])
def test_r_agrees(design):
    entry = LIVES * np.linspace(0, 0.5, 30) * (design == "late")
    sample = lt.Sample.interval_censored(*BOUNDS.get(design, (LIVES, LIVES)), entry=entry)
    table = r.compare(sample, "frechet")
    assert {"shape", "scale", "loglik"} <= set(table["quantity"])
    assert table["agrees"].all()


def test_a_study_of_a_fitted_distribution_has_exact_intervals(fit):
    study = lt.simulate(fit.distribution, ["0*9 5"], intervals="conditional", replicates=200)
    assert study.table["quantity"].tolist() == ["shape", "scale"]
    assert study.table["coverage"].tolist() == pytest.approx([0.95, 0.95], abs=0.045)
