"""The modified signed root, against its closed forms and against exact limits."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import lifetest as lt

FLUID = lt.example("viveros-balakrishnan")
RNG = np.random.default_rng(0)


def ends(table):
    return table[["lower", "upper"]].to_numpy()


def exponential_scales(unit_terms, best, tails):
    """By Severini's formula for one parameter, from each unit's log-likelihood."""
    h = 1e-4 * best
    scores = (unit_terms(best + h) - unit_terms(best - h)) / (2 * h)
    information = (2 * unit_terms(best) - unit_terms(best + h) - unit_terms(best - h)).sum() / h**2

    def miss(scale, tail):
        change = unit_terms(scale) - unit_terms(best)
        r = np.sign(scale - best) * np.sqrt(-2 * change.sum())
        q = scores @ change / (scores @ scores) * np.sqrt(information)
        return r + np.log(q / r) / r - stats.norm.ppf(tail)

    return [optimize.brentq(miss, best / 9, best * 9.1, tail) for tail in tails]


def test_late_entry_and_intervals_that_cannot_be_resampled():
    lower = np.array([1, 1.5, 2, 3, 4, 4, 5, 2])
    upper = np.array([3, 2.5, 2, 6, np.inf, np.inf, 5, np.inf])
    entry = np.array([0, 1, 1, 2, 0, 3, 1, 0.5])
    fit = lt.fit(lt.Sample.interval_censored(lower, upper, entry=entry), "exponential")

    def unit_terms(scale):
        law = stats.expon(scale=scale)
        seen = np.where(lower == upper, law.pdf(lower), law.sf(lower) - law.sf(upper))
        return np.log(seen / law.sf(entry))

    expected = exponential_scales(unit_terms, fit.params["scale"], [0.05, 0.95])
    assert ends(fit.interval("calibrated", 0.9))[0] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("level", [0.5, 0.55, 0.95, 0.999])
def test_the_exponential_comes_close_to_chi_square_even_at_the_estimate(level):
    fit = lt.fit(lt.Sample.type2([1, 2, 4, 5, 7], 20), "exponential")
    for side, column in ("lower", 0), ("upper", 1):
        limit = ends(fit.interval("calibrated", level, side=side))[0, column]
        confidence = stats.chi2.cdf(2 * 124 / limit, 10)
        assert abs(column - confidence) == pytest.approx(level, abs=5e-4)


def test_a_normal_regression_comes_close_to_student():
    x = np.linspace(0, 1, 10)
    y = 1 + x + RNG.normal(size=10)
    frame = pd.DataFrame({"time": np.exp(y), "x": x})
    model, line = lt.regress(frame, "lognormal", terms={"x": "linear"}), stats.linregress(x, y)

    def tails(method):
        limits = model.interval(method, 0.9).loc["x", ["lower", "upper"]].to_numpy()
        return stats.t.cdf((limits - line.slope) / line.stderr, 8)

    assert tails("calibrated") == pytest.approx([0.05, 0.95], abs=0.004)
    assert tails("likelihood")[0] > 0.07


@pytest.mark.parametrize("late", [False, True])
def test_a_regression_on_groups_equals_their_separate_fits(late):
    lives = RNG.exponential(1, 24)
    frame = pd.DataFrame({"lower": np.minimum(lives, 1.5), "lot": ["A", "B"] * 12})
    frame["upper"] = np.where(lives > 1.5, np.inf, lives * RNG.choice([1, 1.4], 24))
    frame["entry"] = late * frame["lower"] * RNG.choice([0, 0.5], 24)
    model = lt.regress(frame, "exponential", terms={"lot": "group"}, entry="entry")
    own = frame[frame["lot"] == "B"]
    sample = lt.Sample.interval_censored(own["lower"], own["upper"], entry=own["entry"])
    expected = ends(lt.fit(sample, "exponential").mean("calibrated"))
    assert ends(model.at({"lot": "B"}).mean("calibrated")) == pytest.approx(expected, rel=1e-3)


def test_the_limits_follow_any_rewriting_of_the_quantity():
    fit = lt.fit(lt.Sample.right_censored([1, 2, 3, 5, 6, 8], [1, 1, 0, 1, 1, 0], [1] * 5 + [6]))
    life = ends(fit.quantile(0.1, "calibrated"))[0]
    squared = fit.quantity(
        lambda shape, scale: scale**2 * (-np.log(0.9)) ** (2 / shape), "calibrated"
    )
    assert ends(squared)[0] == pytest.approx(life**2, rel=2e-3)
    assert np.diag(ends(fit.reliability(life, "calibrated"))) == pytest.approx(0.9, abs=1e-4)


def test_times_and_flags_give_what_the_scheme_gives():
    times = [1, 2, 4, 5, 7]
    flagged = lt.Sample.right_censored([*times, 7], [1] * 5 + [0], [1] * 5 + [15])
    found, expected = (
        lt.fit(s).interval("calibrated") for s in (flagged, lt.Sample.type2(times, 20))
    )
    assert ends(found) == pytest.approx(ends(expected), rel=1e-4)


def test_a_quantity_that_the_fixed_parameters_settle():
    fit = lt.fit(FLUID, fixed={"scale": 9})
    assert ends(fit.reliability(9, "calibrated")) == pytest.approx(np.exp(-1))


@pytest.mark.parametrize(
    ("sample", "family"),
    [(FLUID, "pareto"), (lt.Sample.right_censored([3, 5], [1, 0], [1, 19]), "weibull")],
)
def test_refused_where_the_likelihood_is_not_regular_or_has_one_failure(sample, family):
    with pytest.raises(lt.LifetestError, match=r"not available.*likelihood"):
        lt.fit(sample, family).interval("calibrated")


def test_an_infinite_mean_has_a_finite_lower_limit():
    fit = lt.fit(lt.Sample.type2([1, 4, 9, 20], 8), "loglogistic")
    estimate, lower, upper = fit.mean("calibrated").iloc[0]
    assert lower < estimate == upper == np.inf


def test_a_distribution_without_analytic_derivatives_gets_the_same_limits():
    """In SciPy's coordinates the log-likelihood is not concave at these upper limits."""
    sample = lt.Sample.type2([1, 2, 4, 5, 7], 20)
    fits = (lt.fit(sample, name) for name in ("fisk", "loglogistic"))
    found, expected = (ends(fit.quantile([0.1, 0.5], "calibrated")) for fit in fits)
    assert found == pytest.approx(expected, rel=1e-3)
