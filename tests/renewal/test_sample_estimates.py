"""The estimators that assume no law, against plain enumeration and by their coverage."""

import functools
import itertools
import math

import numpy as np
import pytest
from scipy import special, stats

import lifetest as lt
from lifetest._renewal.lattice import Lattice
from lifetest._renewal.limits import log_normal_limits
from lifetest._renewal.nonparametric import Steps, large_t, plug_in

Z = special.ndtri(0.975)
COMPLETE = lt.Sample.complete(stats.weibull_min(2).rvs(200, random_state=1))


def enumerated(times, hazards, t):
    """M and V of a discrete law, by conditioning on the first life."""
    mass = hazards * np.cumprod(np.append(1, 1 - hazards[:-1]))

    @functools.cache
    def raw(left):
        total = np.zeros(2)
        for time, chance in zip(times, mass, strict=True):
            if time <= left + 1e-9:
                first, second = raw(round(left - time, 10))
                total += chance * np.array([1 + first, 1 + 2 * first + second])
        return total

    first, second = raw(t)
    return np.array([first, second - first**2])


@pytest.mark.parametrize(
    ("times", "t"),
    [([0.1, 0.2, 0.5, 0.7, 0.9], 0.3), ([1, 2, 5, 7, 9], 9), (np.sqrt([2, 3, 7, 11, 95]), 8.04)],
)
def test_estimates_and_limits_agree_with_enumeration_and_greenwood(times, t):
    failed, removed = np.array([1, 2, 1, 3, 1]), np.array([2, 0, 1, 0, 4])
    sample = lt.Sample.right_censored([*times, *times], [1] * 5 + [0] * 5, [*failed, *removed])
    at_risk = np.cumsum((failed + removed)[::-1])[::-1]
    hazards = failed / at_risk
    expected = enumerated(times, hazards, t)
    slopes = [(enumerated(times, hazards + h, t) - expected) / 1e-7 for h in 1e-7 * np.eye(5)]
    factor = np.exp(Z * np.sqrt(hazards * (1 - hazards) / at_risk @ np.square(slopes)) / expected)
    limits = np.c_[expected / factor, expected * factor].ravel()
    np.testing.assert_allclose(lt.renewal(sample, t), [[*expected, *limits]], rtol=1e-5)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_sums_that_tie_with_t_are_counted_in_any_unit(scale):
    times, t = np.array([0.1, 0.2, 0.7]), np.array([0.1, 0.3, 0.8, 3])
    found = lt.renewal(lt.Sample.complete(scale * times), scale * t)[["mean", "variance"]]
    expected = [enumerated(times, np.array([1 / 3, 1 / 2, 1]), time) for time in t]
    np.testing.assert_allclose(found, expected, rtol=1e-8)


def test_tied_failures_may_be_listed_or_counted():
    listed = lt.Sample.progressive([1, 1, 2, 3, 3], [0, 2, 0, 0, 1])
    counted = lt.Sample.right_censored([1, 1, 2, 3, 3], [1, 0, 1, 1, 0], [2, 2, 1, 2, 1])
    np.testing.assert_allclose(lt.renewal(listed, [1, 3]), lt.renewal(counted, [1, 3]))


def test_large_t_is_smiths_line_which_the_product_limit_estimate_reaches():
    first, second, third = (np.mean(COMPLETE.times**k) for k in (1, 2, 3))
    t = np.array([20, 1e4 * first])
    offset = 5 * second**2 / 4 / first**4 - 2 * third / 3 / first**3 - second / 2 / first**2
    expected = t / first + second / 2 / first**2 - 1, (second - first**2) / first**3 * t + offset
    line = lt.renewal(COMPLETE, t, method="large-t")
    np.testing.assert_allclose(line[["mean", "variance"]].T, expected, rtol=1e-10)
    np.testing.assert_allclose(lt.renewal(COMPLETE, t), line, rtol=3e-4)


@pytest.mark.parametrize("times", [[1, 1, 2, 3, 3, 4, 6, 7, 9, 50], np.sqrt([*range(2, 13), 2000])])
def test_frees_agrees_with_the_subsets(times):
    t, sizes = 7, np.arange(1, len(times) + 1)
    tails = np.array(
        [sum(sum(c) <= t for c in itertools.combinations(times, k)) for k in sizes]
    ) / [math.comb(len(times), k) for k in sizes]
    mean = tails.sum()
    found = lt.renewal(lt.Sample.complete(times), t, method="frees")[["mean", "variance"]]
    np.testing.assert_allclose(found, [[mean, 2 * sizes @ tails - mean * (1 + mean)]], rtol=1e-9)


def test_frees_needs_no_list_of_subsets():
    frees, plain = (lt.renewal(COMPLETE, [1, 15], method=m) for m in ("frees", "product-limit"))
    np.testing.assert_allclose(frees["mean"], plain["mean"], rtol=1 / 200)


def random_steps(law, design, count, rng):
    """Samples with about 200 failures."""
    if design == "random":
        lives, limits = law.rvs((count, 250), rng), rng.exponential(4 * law.mean(), (count, 250))
        order = np.minimum(lives, limits).argsort(1)
        times = np.take_along_axis(np.minimum(lives, limits), order, 1)
        failed = np.take_along_axis(1.0 * (lives <= limits), order, 1)
        return Steps.of(times, failed, np.arange(250.0, 0, -1))
    scheme = lt.Scheme.parse(design)
    return Steps.of(lt.draw(law, scheme, count, rng=rng), np.ones(200), 1.0 * scheme.at_risk)


def assert_covers(estimate, truth):
    lower, upper = log_normal_limits(*estimate, 0.95)
    shares = ((lower <= truth) & (truth <= upper)).mean(0)
    # A run makes some sixty such comparisons.
    assert np.abs(shares - 0.95).max() < 3.5 * np.sqrt(0.95 * 0.05 / len(lower))


@pytest.mark.parametrize("design", ["0*200", "1*100 0*100", "random"])
@pytest.mark.parametrize("law", [stats.expon(), stats.weibull_min(2), stats.lognorm(1)])
def test_product_limit_intervals_cover_at_m_200(law, design):
    steps = random_steps(law, design, 2000, np.random.default_rng(1))
    t = np.array([0.5, 1, 2])
    assert_covers(plug_in(steps, t, Lattice(2 / 255, 256)), lt.renewal(law, t).to_numpy().T)


def test_large_t_intervals_cover_at_m_200():
    law, t = stats.weibull_min(2), np.array([5.0, 1000])
    steps = random_steps(law, "1*100 0*100", 2000, np.random.default_rng(1))
    assert_covers(large_t(steps, t), lt.renewal(law, t).to_numpy().T)


def test_times_beyond_the_data_get_no_number():
    sample = lt.example("viveros-balakrishnan")
    with pytest.warns(lt.LifetestWarning, match=r"t = 7.4 to 50, .* beyond the data.* 7\.35"):
        table = lt.renewal(sample, [50, 0, 7.35, 7.4])
    assert table.isna().sum(axis=1).tolist() == [6, 0, 0, 6]
    assert not table.loc[0].any()


def test_before_the_first_failure_the_upper_limit_is_that_of_the_binomial():
    table = lt.renewal(lt.Sample.type2([5, 6], 30), 4)
    cdf = stats.binomtest(0, 30).proportion_ci().high
    assert table[["mean", "mean_lower"]].to_numpy().tolist() == [[0, 0]]
    assert table["mean_upper"].item() == pytest.approx(cdf / (1 - cdf))


@pytest.mark.parametrize(
    ("sample", "t", "method", "reason"),
    [
        (lt.Sample.right_censored([1, 2, 3, 4], [1, 1, 0, 1], [4, 4, 30, 1]), 9, None, "79%"),
        (lt.Sample.complete([2, 2, 2]), 5, None, "no measure"),
        (COMPLETE, 1, "large-t", "far from their large-t lines"),
        (COMPLETE, 1e6, None, "finest lattice"),
        (COMPLETE, 500, "frees", "add up to only"),
        (lt.Sample.complete([1, 2, 4]), 4, "frees", "understates V"),
    ],
)
def test_doubtful_estimates_warn(sample, t, method, reason):
    with pytest.warns(lt.LifetestWarning, match=reason):
        lt.renewal(sample, t, method=method)


@pytest.mark.parametrize(
    ("sample", "method", "cause"),
    [
        (lt.Sample.type2([1, 2], 5), "large-t", "mean life"),
        (lt.Sample.type2([1, 2], 5), "frees", "complete sample"),
        (lt.Sample.right_censored([1, 2], [0, 0]), None, "no failures"),
        (lt.Sample.interval_censored([0, 1], [1, 2]), None, "right-censored"),
        (lt.Sample.right_censored([1, 2], [1, 1], [10**9] * 2), "frees", "too slow"),
        (COMPLETE, "bootstrap", "product-limit, large-t, frees"),
    ],
)
def test_bad_input_is_named(sample, method, cause):
    with pytest.raises(lt.LifetestError, match=cause):
        lt.renewal(sample, 1, method=method)
