"""Lives at a use condition, the checks, and what rescaling may change."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import lifetest as lt
from accelerated import ERRORS, TERMS, from_r, highest, log_likelihood, simulated
from lifetest.r._session import evaluate

CUT = stats.chi2.ppf(0.95, 1)


@pytest.fixture(scope="module")
def fluid():
    return lt.regress(from_r("ifluid"), terms={"voltage": "power"})


def in_r(code):
    setup = "d <- as.data.frame(dataset('ifluid')); S <- survival::Surv; reg <- survival::survreg"
    return np.fromiter(evaluate(f"local({{ {setup}; {code} }})"), float)


def test_wald_limits_at_a_use_condition_are_survregs(fluid):
    log_life, error = in_r(
        "unlist(predict(reg(S(time) ~ log(voltage), d), list(voltage = 20), "
        "type = 'uquantile', p = 0.1, se.fit = TRUE))"
    )
    expected = np.exp(log_life + error * stats.norm.ppf([0.5, 0.025, 0.975]))
    found = fluid.at({"voltage": 20}).quantile(0.1, "wald")
    assert found.iloc[0].tolist() == pytest.approx(expected, rel=1e-5)


def test_the_tests_are_differences_of_survregs_likelihoods(fluid):
    pooled, power, levels, separate = in_r(
        "c(reg(S(time) ~ log(voltage), d)$loglik, reg(S(time) ~ factor(voltage), d)$loglik[2], "
        "sum(sapply(split(d, d$voltage), function(p) reg(S(time) ~ 1, p)$loglik[1])))"
    )
    tests = fluid.tests()
    expected = 2 * np.array([separate - levels, levels - power, power - pooled])
    assert tests["statistic"].tolist() == pytest.approx(expected, rel=1e-6)
    assert tests["p_value"].tolist() == pytest.approx(stats.chi2.sf(expected, [3, 2, 1]), rel=1e-5)
    assert fluid.by_level()["loglik"].sum() == pytest.approx(separate)


def test_residuals_are_survregs(fluid):
    expected = in_r(
        "f <- reg(S(time) ~ log(voltage), d); (log(d$time) - f$linear.predictors) / f$scale"
    )
    assert fluid.residuals()["residual"].tolist() == pytest.approx(expected, abs=1e-6)


def test_the_mean_life_of_a_truncated_and_interval_censored_arrhenius_test():
    table = simulated("weibull", TERMS["arrhenius"], "interval", n=150, late=True)
    model = lt.regress(table, terms=TERMS["arrhenius"])
    x = 11604.518 * (1 / (table["celsius"].to_numpy() + 273.15) - 1 / 313.15)

    def profile(mean):
        def loglik(b, sigma):
            mu = np.log(mean) - special.gammaln(1 + sigma) + b * x
            return log_likelihood(table, "weibull", mu, sigma)

        return highest(loglik, [0.2, 0.6])

    falls = [2 * (model.loglik - profile(m)) for m in model.at({"celsius": 40}).mean().iloc[0]]
    assert falls == pytest.approx([0, CUT, CUT], abs=1e-4)


def test_likelihood_limits_of_a_quantile_and_the_reliability_agree_with_a_plain_profile():
    table = simulated("lognormal", TERMS["power"], "type I", n=24)
    model = lt.regress(table, "lognormal", terms=TERMS["power"])
    x, at = np.log(table["volts"].to_numpy() / 10), model.at({"volts": 10})
    limits = at.quantile(0.1).iloc[0, 1:]
    for life in limits:

        def loglik(b, sigma, life=life):
            mu = np.log(life) - sigma * stats.norm.ppf(0.1) + b * x
            return log_likelihood(table, "lognormal", mu, sigma)

        assert 2 * (model.loglik - highest(loglik, [-1, 0.6])) == pytest.approx(CUT, abs=1e-4)
    reliability = at.reliability(limits)
    assert [reliability.iloc[0, 1], reliability.iloc[1, 2]] == pytest.approx([0.9, 0.9], abs=1e-6)


def test_acceleration_factors_follow_the_relation(fluid):
    exponent = fluid.interval().loc["voltage"].to_numpy()[[0, 2, 1]]
    found = fluid.acceleration({"voltage": 34}, {"voltage": 20}).iloc[0]
    assert found.tolist() == pytest.approx((20 / 34) ** exponent, rel=1e-5)
    assert fluid.acceleration({"voltage": 30}, {"voltage": 30}).iloc[0].tolist() == [1, 1, 1]

    model = lt.regress(simulated("weibull", TERMS["eyring"], "complete"), terms=TERMS["eyring"])
    expected = 400 / 300 * np.exp(model.params["celsius"] * 11604.518 * (1 / 300 - 1 / 400))
    found = model.acceleration({"celsius": 126.85}, {"celsius": 26.85})
    assert found["estimate"].item() == pytest.approx(expected)


def test_extrapolation_is_measured_on_the_terms_scale(fluid):
    assert fluid.at({"voltage": 30}).extrapolation == {"voltage": 0}
    beyond = fluid.at({"voltage": 20})
    assert beyond.extrapolation["voltage"] == pytest.approx(np.log(26 / 20) / np.log(38 / 26))
    assert "below the tested range, 26 to 38" in repr(beyond)


@pytest.mark.parametrize("factor", [1e-12, 1e15])
@pytest.mark.parametrize("kind", ["linear", "power"])
def test_rescaling_changes_only_what_it_should(kind, factor):
    table = simulated("weibull", TERMS[kind], "random")
    other = table * [factor, 1 / factor, 1 / factor]
    plain, scaled = (lt.regress(each, terms={"volts": kind}) for each in (table, other))
    slope = plain.interval().loc["volts"] / (factor if kind == "linear" else 1)
    assert scaled.interval().loc["volts"].tolist() == pytest.approx(slope.tolist(), rel=1e-5, abs=0)
    for method in ("likelihood", "wald"):
        lives = scaled.at({"volts": 12 * factor}).quantile(0.1, method) * factor
        assert lives.to_numpy() == pytest.approx(
            plain.at({"volts": 12}).quantile(0.1, method), 1e-5
        )


def test_a_stress_far_from_zero_keeps_its_digits():
    table = simulated("weibull", TERMS["linear"], "random")
    plain = lt.regress(table, terms=TERMS["linear"]).at({"volts": 12})
    moved = lt.regress(table + np.array([1e6, 0, 0]), terms=TERMS["linear"]).at({"volts": 1e6 + 12})
    for method in ("likelihood", "wald"):
        assert moved.quantile(0.1, method).to_numpy() == pytest.approx(
            plain.quantile(0.1, method), 1e-4
        )


def test_the_bootstrap_repeats_each_levels_own_scheme():
    """The exponential scale is a gamma variable at each level, so their ratio is an F."""
    table = pd.DataFrame(
        {
            "time": [3, 9, 14, 1, 2, 4, 5, 8],
            "removed": [4, 0, 1, 0, 0, 2, 0, 6],
            "lot": [*"AAABBBBB"],
        }
    )
    model = lt.regress(table, "exponential", terms={"lot": "group"})
    found = model.acceleration({"lot": "B"}, {"lot": "A"}, "bootstrap", 0.8, draws=20_000).iloc[0]
    ratio = (52 / 3) / (76 / 5)
    assert found.tolist() == pytest.approx(
        [ratio, *ratio * stats.f.ppf([0.1, 0.9], 6, 10)], rel=0.03
    )


@pytest.mark.parametrize(
    ("censoring", "late", "scattered"),
    [
        ("random", False, False),
        ("interval", False, False),
        ("type I", True, False),
        ("random", True, True),
    ],
)
def test_in_a_large_test_the_bootstrap_is_near_the_likelihood(censoring, late, scattered):
    table = simulated("weibull", TERMS["eyring"], censoring, n=400, late=late)
    table["celsius"] += scattered * np.linspace(0, 1, len(table))
    model = lt.regress(table, terms=TERMS["eyring"])
    usual, drawn = model.interval(), model.interval("bootstrap", draws=400)
    width = usual["upper"] - usual["lower"]
    assert (drawn - usual).abs().div(width, axis=0).max(axis=None) < 0.15


def test_a_level_without_failures_can_refute_the_relation():
    times = [800, 1000, 1300, 400, 520, 600, 190, 260, 300]
    table = pd.DataFrame({"time": times, "failed": 1, "count": 1, "v": np.repeat([10, 20, 40], 3)})
    free = lt.regress(table, terms={"v": "group"})
    table.loc[9] = 2000, 0, 20, 30
    with pytest.warns(lt.LifetestWarning, match="life rises with 'v'"):
        model = lt.regress(table, terms={"v": "power"})
    statistic, df, p_value, _ = model.tests().loc["stress relation"]
    assert (statistic, df) == pytest.approx((2 * (free.loglik - model.loglik), 2))
    assert p_value < 1e-10


@pytest.mark.parametrize("family", ["weibull", "lognormal", "loglogistic"])
def test_single_inspections_may_allow_any_shape_down_to_zero(family):
    rows = [(10, 2, 4, 1), (20, 3, 3, 1), (10, 4, 2, 2), (20, 5, 1, 2)]
    units = [u for t, k, n, v in rows for u in [(0, t, v)] * k + [(t, np.inf, v)] * n]
    table = pd.DataFrame(units, columns=["lower", "upper", "v"])
    model = lt.regress(table, family, terms={"v": "power"})
    shape = model.interval().iloc[-1]
    assert (shape["upper"] == np.inf) if family == "lognormal" else (shape["lower"] == 0)
    assert model.at({"v": 2}).quantile(0.1)["lower"].item() == 0

    # The reliability is a linear function of the line, whose slope may fall to 0.
    law, x, y = (
        ERRORS[family],
        np.log(table["v"] / 2),
        np.log(table.iloc[:, :2].replace(np.inf, 0).max(axis=1) / 2),
    )
    for share in model.at({"v": 2}).reliability(2).iloc[0, 1:]:

        def loglik(root, b, share=share):
            z = law.isf(share) + root**2 * y - b * x
            return np.where(table["lower"] > 0, law.logsf(z), law.logcdf(z)).sum()

        assert 2 * (model.loglik - highest(loglik, [0.5, 0])) == pytest.approx(CUT, abs=1e-4)


def test_the_bootstrap_draws_late_entries_with_many_survivors_to_a_row():
    table = pd.DataFrame(
        {
            "time": [30, 60, 100, 20, 50, 100],
            "failed": [1, 1, 0, 1, 1, 0],
            "count": [20, 20, 6000, 40, 40, 6000],
            "entry": 10,
            "lot": [*"AAABBB"],
        }
    )
    model = lt.regress(table, "exponential", terms={"lot": "group"})
    lower, upper = model.interval("bootstrap", 0.8, draws=99).loc["lot=B", ["lower", "upper"]]
    # The log of a ratio of two rates has the variance 1 / failures + 1 / failures.
    expected = 2 * stats.norm.ppf(0.9) * np.sqrt(1 / 40 + 1 / 80)
    assert upper - lower == pytest.approx(expected, rel=0.3)
