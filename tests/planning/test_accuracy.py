"""Duration and information against the textbook sums in 500 digits, closed forms and simulation."""

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, stats

import lifetest as lt
from lifetest._planning.duration import expected_duration

SCHEMES = {
    "small": lt.Scheme([0, 0, 3, 0, 3, 0, 0, 5]),
    "complete": lt.Scheme.complete(200),
    "first": lt.Scheme([9800] + [0] * 199),
    "last": lt.Scheme.type2(10_000, 200),
    "uneven": lt.Scheme([0, 98] * 99 + [97, 1]),
    "groups": lt.Scheme([2, 0, 1, 0]).in_groups(50),
}


def mixtures(scheme):
    """Each failure's cumulative hazard, as a signed mixture of exponentials with these rates."""
    rates, weights = [mp.mpf(int(g)) for g in scheme.at_risk], []
    for i, new in enumerate(rates):
        weights = [w * new / (new - old) for w, old in zip(weights, rates[:i], strict=True)]
        weights.append(1 - mp.fsum(weights))
        yield weights


@pytest.mark.parametrize("name", SCHEMES)
def test_weibull_against_high_precision(name):
    scheme, shape, scale = SCHEMES[name], 1.7, 30.0
    plan = lt.plan(stats.weibull_min(shape, scale=scale), scheme)
    with mp.workdps(500):
        rates = [mp.mpf(int(g)) for g in scheme.at_risk]
        shifted = [1 - mp.euler - mp.log(g) for g in rates]
        squares = [s * s + mp.pi**2 / 6 for s in shifted]
        first = second = 0
        for last in mixtures(scheme):
            first += mp.fdot(last, shifted[: len(last)])
            second += mp.fdot(last, squares[: len(last)])
        power = 1 / mp.mpf(shape)
        mean = scale * mp.gamma(1 + power) * mp.fdot(last, [g**-power for g in rates])
        shares = [1e-9, 0.05, 0.5, 1 - 1e-9]
        for share, time in plan.duration_quantile(shares).items():
            beyond = mp.fdot(last, [mp.exp(-g * (time / scale) ** shape) for g in rates])
            tails = [float(1 - beyond), float(beyond)]
            assert tails == pytest.approx([share, 1 - share], rel=1e-8, abs=0)

    cross = -float(first) / scale
    expected = [[float(second) / shape**2, cross], [cross, scheme.m * (shape / scale) ** 2]]
    np.testing.assert_allclose(plan.information, expected, rtol=1e-8)
    assert plan.duration == pytest.approx(float(mean), rel=1e-9)


def test_the_textbook_sum_fails_in_floating_point():
    rates = SCHEMES["last"].at_risk[:30].astype(float)
    weights = [np.prod([k / (k - g) for k in rates if k != g]) for g in rates]
    assert abs(np.dot(weights, 1 / rates) / np.sum(1 / rates) - 1) > 1


@pytest.mark.parametrize("shape", [1.001, 2.5])
@pytest.mark.parametrize("name", ["small", "complete", "first", "groups"])
def test_heavy_tails_match_the_pareto_product(name, shape):
    scheme = SCHEMES[name]
    product = np.prod([g * shape / (g * shape - 1) for g in scheme.at_risk])
    assert expected_duration(stats.pareto(shape, scale=3), scheme) == pytest.approx(3 * product)
    assert lt.plan(stats.pareto(shape), scheme).duration == pytest.approx(product, rel=1e-9)
    assert expected_duration(stats.lomax(shape), scheme) == pytest.approx(product - 1, rel=1e-9)


@pytest.mark.parametrize(
    "law", [stats.pareto(1), stats.lomax(1), stats.fisk(1), stats.halfcauchy(), stats.alpha(3.57)]
)
def test_a_mean_that_does_not_exist_is_infinite(law):
    assert expected_duration(law, lt.Scheme([3, 0])) == np.inf
    assert lt.plan(law, "3 0").duration == np.inf
    assert np.isfinite(expected_duration(law, lt.Scheme([2, 1])))


def test_the_tail_index_counts_the_whole_group():
    law = stats.lomax(0.25)
    assert lt.plan(law, "0", group_size=4).duration == np.inf
    assert lt.plan(law, "0", group_size=5).duration == pytest.approx(4)


@pytest.mark.parametrize(
    "law",
    [
        stats.weibull_min(0.1),
        stats.weibull_min(200, scale=1e9),
        stats.lognorm(5),
        stats.gamma(0.1),
        stats.fisk(1.1),
        stats.uniform(2, 3),
        stats.ncf(27, 27, 0.4),
        stats.norm(100, 5),
    ],
)
def test_one_unit_lasts_its_mean_life(law):
    assert lt.plan(law, "0").duration == pytest.approx(law.mean(), rel=1e-7)


def score_of_times(law, params, times, removed):
    """By central differences of a plain log-likelihood, for each row of times."""

    def loglik(values):
        frozen = law(*values)
        return (frozen.logpdf(times) + removed * frozen.logsf(times)).sum(-1)

    steps = 1e-5 * np.eye(len(params))
    return np.stack([(loglik(params + h) - loglik(params - h)) / 2e-5 for h in steps], -1)


@pytest.mark.parametrize(
    ("law", "params"),
    [
        (lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)), [1.0, 0.7]),
        (lambda shape, scale: stats.gamma(shape, scale=scale), [2.5, 3.0]),
        (lambda c, d, scale: stats.burr12(c, d, scale=scale), [2.0, 1.5, 4.0]),
    ],
)
def test_against_simulated_first_failure_tests(law, params):
    groups, size = lt.Scheme([2, 0, 0, 3, 0, 1]), 40_000
    plan, units = lt.plan(law(*params), groups, group_size=3), groups.in_groups(3)
    times = lt.draw(law(*params), units, size, rng=1)

    ends = times[:, -1]
    assert plan.duration == pytest.approx(ends.mean(), abs=4 * ends.std() / size**0.5)
    share = np.mean(ends <= plan.duration_quantile(0.9).item())
    assert share == pytest.approx(0.9, abs=4 * (0.09 / size) ** 0.5)

    scores = score_of_times(law, np.array(params), times, units.removed)
    products = scores[:, :, None] * scores[:, None, :]
    errors = np.abs(plan.information.to_numpy() - products.mean(0))
    assert (errors < 4 * products.std(0) / size**0.5).all()
    np.testing.assert_allclose(lt.information(law(*params), units), plan.information, rtol=1e-7)


def test_standard_errors_match_simulated_fits():
    law, scheme = stats.weibull_min(2, scale=100), lt.Scheme([100] + [0] * 198 + [100])
    fits = [lt.fit(lt.Sample.progressive(x, scheme)) for x in lt.draw(law, scheme, 2000, rng=1)]
    shape, scale = np.array([list(fit.params.values()) for fit in fits]).T
    spreads = np.std([shape, scale, scale * (-np.log(0.9)) ** (1 / shape)], axis=1)
    # Three standard errors of a standard deviation from 2000 values.
    np.testing.assert_allclose(lt.plan(law, scheme).standard_errors()["se"], spreads, rtol=0.048)


def test_complete_samples_have_the_textbook_information():
    cross = -(1 - np.euler_gamma) / 5
    weibull = [[(np.pi**2 / 6 + (1 - np.euler_gamma) ** 2) / 4, cross], [cross, 4 / 25]]
    found = lt.information(stats.weibull_min(2, scale=5), n=7)
    np.testing.assert_allclose(found, 7 * np.array(weibull), rtol=1e-8)
    found = lt.information(stats.lognorm(2, scale=9), n=8)
    np.testing.assert_allclose(found, [[2, 0], [0, 4]], atol=1e-8)


@pytest.mark.parametrize("limit", [1e-30, 1e-4, 3.0, 1e6])
def test_exponential_information_under_time_censoring(limit):
    law = stats.expon(scale=2)
    fixed = lt.information(law, n=10, censoring=limit).loc["scale", "scale"]
    assert fixed == pytest.approx(-10 * np.expm1(-limit / 2) / 4, rel=1e-8, abs=0)
    random = lt.information(law, n=10, censoring=stats.expon(scale=limit)).loc["scale", "scale"]
    assert random == pytest.approx(10 * limit / (2 + limit) / 4, rel=1e-8, abs=0)


@pytest.mark.parametrize("censoring", [1.3, stats.expon(scale=2), stats.uniform(1, 0.5)])
def test_lognormal_information_is_the_variance_of_the_score(censoring):
    def outer(z, failed):
        hazard = stats.norm.pdf(z) / stats.norm.sf(z)
        score = np.array([z, z * z - 1] if failed else [hazard, z * hazard]) / 0.8
        return np.outer(score, score) * (stats.norm.pdf(z) if failed else stats.norm.sf(z))

    def both(z):
        x = np.exp(0.8 * z)
        return outer(z, True) * censoring.sf(x) + outer(z, False) * censoring.pdf(x) * 0.8 * x

    if censoring == 1.3:
        stop = np.log(1.3) / 0.8
        expected = integrate.quad_vec(lambda z: outer(z, True), -9, stop)[0] + outer(stop, False)
    else:
        expected = integrate.quad_vec(both, -30, 7, points=[0, np.log(1.5) / 0.8])[0]
    found = lt.information(stats.lognorm(0.8), n=1, censoring=censoring)
    np.testing.assert_allclose(found, expected, rtol=1e-7)


def test_precision_is_of_the_log_quantile_for_laws_with_a_location():
    shifted, plain = (stats.weibull_min(2, loc=loc, scale=1000) for loc in (1e-6, 0))
    assert lt.plan(shifted, "5 0*8 5").precision == pytest.approx(
        lt.plan(plain, "5 0*8 5").precision, rel=1e-4
    )
    median = lt.plan(stats.norm(1000, 50), "0*25").standard_errors(0.5).iloc[-1]
    assert median[["se", "relative"]].tolist() == pytest.approx([10, 0.01], rel=1e-4)
