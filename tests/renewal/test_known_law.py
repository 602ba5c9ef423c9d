"""M and V of a known law, against closed forms, a published table and simulation."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import lifetest as lt


def moments_from_tails(tails):
    """From P(N >= k) for k = 1, 2, ..."""
    chances = -np.diff(tails, prepend=1, append=0)
    k = np.arange(len(chances))
    mean = np.sum(tails)
    return mean, mean - mean**2 + 2 * (k[:-1] @ tails) if mean < 1 else chances @ (k - mean) ** 2


def gamma_moments(shape, t):
    k = np.arange(1, (t + 40 * np.sqrt(t) + 200) / shape + 5)
    return moments_from_tails(special.gammainc(shape * k, t))


def test_a_poisson_process_has_equal_mean_and_variance_at_times_of_all_sizes():
    t = np.array([3e4, 0, 1e-300, 1e-12, 1e-6, 0.03, 3, 3, 70, 3e8])
    table = lt.renewal(stats.expon(scale=3), t)
    assert table.index.tolist() == t.tolist()
    assert table.columns.tolist() == ["mean", "variance"]
    np.testing.assert_allclose(table, np.c_[t, t] / 3, rtol=1e-6)


@pytest.mark.parametrize("shape", [0.05, 0.5, 1.5, 2, 7.3, 30])
def test_gamma_agrees_with_its_series(shape):
    t = shape * np.array([1e-6, 1e-3, 0.1, 0.5, 1, 1.5, 2, 3.3, 10, 100, 10_000])
    expected = [gamma_moments(shape, time) for time in t]
    np.testing.assert_allclose(lt.renewal(stats.gamma(shape), t), expected, rtol=1e-6)


def test_erlang_agrees_with_its_closed_form():
    t = np.array([0.2, 1, 4, 20_000, 2e7])
    decay = np.exp(-2 * t)
    expected = np.c_[t / 2 - (1 - decay) / 4, t / 4 + 1 / 16 - t * decay / 2 - decay**2 / 16]
    np.testing.assert_allclose(lt.renewal(stats.gamma(2), t), expected, rtol=1e-6)


@pytest.mark.parametrize("lives", [2, 30.2, 300.25, 1000.4])
def test_the_ripples_of_nearly_equal_lives_are_not_smoothed_away(lives):
    found = lt.renewal(stats.gamma(4000), 4000 * lives)
    np.testing.assert_allclose(found, [gamma_moments(4000, 4000 * lives)], rtol=1e-6)


def test_a_variance_far_below_the_squared_mean_keeps_its_digits():
    tails = special.gammainc(37 * np.arange(1, 50), np.maximum(13190 - 280 * np.arange(1, 50), 0))
    found = lt.renewal(stats.gamma(37, loc=280), 13190)
    np.testing.assert_allclose(found, [moments_from_tails(tails)], rtol=1e-6)


def test_tijms_table():
    shape = 2.101349
    law = stats.weibull_min(shape, scale=1 / math.gamma(1 + 1 / shape))
    found = lt.renewal(law, [0.2, 0.6, 1, 2])["mean"].tolist()
    assert [*np.round(found[:3], 4), round(found[3], 3)] == [0.0261, 0.2422, 0.6091, 1.627]


@pytest.mark.parametrize("shape", [0.3, 0.5, 2])
def test_weibull_agrees_with_the_power_series_of_smith_and_leadbetter(shape):
    gammas = [math.gamma(k * shape + 1) / math.factorial(k) for k in range(1, 61)]
    terms = []
    for k, gamma in enumerate(gammas):
        terms.append(gamma - sum(gammas[j] * terms[k - 1 - j] for j in range(k)))
    t, k = np.array([1e-8, 1e-3, 0.2, 1.3]), np.arange(1, 61)
    series = -((-(t[:, None] ** shape)) ** k) @ (terms / special.gamma(k * shape + 1))
    np.testing.assert_allclose(lt.renewal(stats.weibull_min(shape), t)["mean"], series, rtol=1e-6)


@pytest.mark.parametrize(
    "law", [stats.weibull_min(0.5), stats.weibull_min(20), stats.lognorm(1), stats.triang(0.3)]
)
def test_ten_thousand_mean_lives_reach_smiths_lines(law):
    second, third = (law.moment(k) / law.mean() ** k for k in (2, 3))
    offset = 5 * second**2 / 4 - 2 * third / 3 - second / 2
    expected = [[1e4 + second / 2 - 1, (second - 1) * 1e4 + offset]]
    np.testing.assert_allclose(lt.renewal(law, 1e4 * law.mean()), expected, rtol=1e-6)


def test_a_tail_without_a_mean():
    """A sum of k Lévy lives is k^2 times one of them."""
    t = [0.1, 1, 50, 1e4, 1e8]
    k = np.arange(1, 100_000)
    expected = [moments_from_tails(special.erfc(k / np.sqrt(2 * time))) for time in t]
    np.testing.assert_allclose(lt.renewal(stats.levy(), t), expected, rtol=1e-6)


@pytest.mark.parametrize("shape", [0.5, 3, 20])
def test_pareto_across_its_kinks(shape):
    law = stats.pareto(shape)

    def two(t):
        return integrate.quad(lambda x: law.pdf(x) * law.cdf(t - x), 1, max(t - 1, 1))[0]

    t = [0.5, 1, 1.02, 2, 2.003, 2.1, 2.9, 3]
    expected = [moments_from_tails(np.array([law.cdf(time), two(time)])) for time in t]
    np.testing.assert_allclose(lt.renewal(law, t), expected, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("shape", [0.5, 1])
def test_a_late_start_with_an_unbounded_density(shape):
    t, k = [0.9, 1.3, 2, 2.2, 3.01, 7.7, 40], np.arange(1, 50)
    expected = [moments_from_tails(special.gammainc(shape * k, np.maximum(x - k, 0))) for x in t]
    np.testing.assert_allclose(lt.renewal(stats.gamma(shape, loc=1), t), expected, rtol=1e-6)


def test_uniform_lives():
    t = np.array([0.3, 1, 1.5])
    expected = np.expm1(t) - np.maximum(t - 1, 0) * np.exp(t - 1)
    np.testing.assert_allclose(lt.renewal(stats.uniform(), t)["mean"], expected, rtol=1e-6)


@pytest.mark.parametrize(
    "law", [stats.weibull_min(0.5), stats.lognorm(2), stats.pareto(1.2, scale=0.3), stats.fisk(3)]
)
def test_simulated_processes(law):
    arrivals = law.rvs((40_000, 40), random_state=1).cumsum(1)
    for t, (mean, variance) in lt.renewal(law, [1, 6]).iterrows():
        counts = (arrivals <= t).sum(1)
        assert counts.max() < 40
        for values, expected in [(counts, mean), ((counts - mean) ** 2, variance)]:
            assert abs(values.mean() - expected) < 4 * stats.sem(values)
        chances = lt.renewal_counts(law, t)
        assert (
            np.abs(np.mean(counts[:, None] <= chances.index.values, 0) - chances.cumsum()).max()
            < 0.01
        )


@pytest.mark.parametrize("scale", [1e-200, 1e-9, 1e9, 1e200])
def test_the_unit_of_time_does_not_matter(scale):
    t = np.array([0.4, 30])
    found = lt.renewal(stats.gamma(0.7, scale=scale), scale * t)
    np.testing.assert_allclose(found, [gamma_moments(0.7, time) for time in t], rtol=1e-6)


def test_a_miss_of_the_accuracy_is_reported():
    with pytest.warns(lt.LifetestWarning, match=r"at 1 of 2 times.*t = 1e\+16"):
        table = lt.renewal(stats.gamma(2), [1, 1e16])
    assert table["mean"].iloc[1] == pytest.approx(5e15)


@pytest.mark.parametrize(
    ("source", "t", "options", "cause"),
    [
        (stats.norm(10), 1, {}, "positive lifetimes"),
        (stats.expon, 1, {}, "frozen"),
        (stats.poisson(3), 1, {}, "continuous"),
        ([1, 2, 3], 1, {}, "frozen"),
        (stats.expon(), -1, {}, "negative"),
        (stats.expon(), [1, np.nan], {}, "missing"),
        (stats.expon(), np.inf, {}, "finite"),
        (stats.expon(), [], {}, "empty"),
        (stats.expon(), 1, {"method": "frees"}, "no method"),
        (stats.expon(), 1, {"level": 95}, "level"),
        (stats.expon(), 1e300, {}, "too many lives"),
    ],
)
def test_bad_input_is_named(source, t, options, cause):
    with pytest.raises(lt.LifetestError, match=cause):
        lt.renewal(source, t, **options)
