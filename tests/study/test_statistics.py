"""The table against closed forms, and against plain sums over the very same replicates."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import lifetest as lt

SCHEME = "5 0*9"


def row(study, **labels):
    table = study.table
    [(_, found)] = table[(table[list(labels)] == pd.Series(labels)).all(axis=1)].iterrows()
    return found


def assert_within_error(found, **expected):
    for name, value in expected.items():
        assert abs(found[name] - value) < 4 * found[f"{name}_se"], name


def exposure(sample):
    return sample.times @ (sample.removed + 1)


def test_the_exponential_mean_follows_its_gamma_law():
    n, m, scale = 40_000, 10, 3
    study = lt.simulate(
        stats.expon(scale=scale), SCHEME, replicates=n, intervals="exact", quantiles=0.1, times=2
    )
    law, found = stats.gamma(m, scale=scale / m), row(study, quantity="scale")
    stretch = np.ptp(2 * m / stats.chi2.ppf([0.025, 0.975], 2 * m))
    assert_within_error(
        found, bias=0, variance=law.var(), mse=law.var(), coverage=0.95, width=scale * stretch
    )
    of_variance = law.var() * np.sqrt(2 + 6 / m)
    errors = [law.std(), of_variance, of_variance, np.sqrt(0.95 * 0.05), stretch * law.std()]
    names = ["bias_se", "variance_se", "mse_se", "coverage_se", "width_se"]
    assert found[names].tolist() == pytest.approx(errors / np.sqrt(n), rel=0.05)

    assert row(study, quantity="quantile(0.1)")["true"] == pytest.approx(-scale * np.log(0.9))
    survival = law.expect(lambda mean: np.exp(-2 / mean)) - np.exp(-2 / scale)
    assert_within_error(row(study, quantity="reliability(2)"), bias=survival, coverage=0.95)


def test_pareto_moments_and_ranks():
    study = lt.simulate(stats.pareto(2), SCHEME, ["mle", "unbiased"], replicates=30_000)
    shape, scale = stats.invgamma(9, scale=20), stats.pareto(30)
    bias = shape.mean() - 2, scale.mean() - 1
    deficiency = shape.var() + scale.var() + bias[0] ** 2 + bias[1] ** 2
    ml = row(study, method="mle", quantity="shape")
    assert_within_error(ml, bias=bias[0], variance=shape.var(), deficiency=deficiency)
    assert_within_error(row(study, method="unbiased", quantity="scale"), bias=0)
    assert study.table["rank"].tolist() == [2, 1, 2, 1]


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1, 1e7), (1e-100, 0), (1e100, 0)])
def test_chunks_add_up_to_the_plain_statistics_of_the_fits_that_succeeded(scale, offset):
    kept = []

    def estimate(sample):
        if sample.times[0] > 0.1 * scale:
            raise ArithmeticError("a late start")
        kept.append(exposure(sample) / 10 + offset)
        return kept[-1]

    with pytest.warns(lt.LifetestWarning, match="estimate lost .* ArithmeticError: a late start"):
        study = lt.simulate(stats.expon(scale=scale), SCHEME, estimate, replicates=730, workers=1)
    errors, n = np.array(kept) / scale - 1, len(kept)
    variance = errors.var(ddof=1)
    expected = {
        "failed": 730 - n,
        "bias": errors.mean() * scale,
        "bias_se": stats.sem(errors) * scale,
        "variance": variance * scale**2,
        "variance_se": scale**2
        * np.sqrt((stats.moment(errors, 4) - variance**2 * (n - 3) / (n - 1)) / n),
        "mse": np.mean(errors**2) * scale**2,
        "mse_se": stats.sem(errors**2) * scale**2,
    }
    assert study.table.loc[0, list(expected)].to_dict() == pytest.approx(expected, rel=1e-6, abs=0)
    assert study.failures["failed"].tolist() == [730 - n]
    assert 100 < 730 - n < 230


def test_the_error_of_a_rank_is_that_of_the_paired_difference():
    means = []

    def shrunk(sample):
        means.append(exposure(sample) / 10)
        # The MSE of c times the mean is the same for c = 1 and c = (m - 1) / (m + 1).
        return means[-1] * 9 / 11

    methods = {"mle": "mle", "shrunk": shrunk, "bad": lambda sample: 9}
    table = lt.simulate(stats.expon(), SCHEME, methods, workers=1).table
    gaps = (np.array(means) - 1) ** 2 - (np.array(means) * 9 / 11 - 1) ** 2
    swap = special.ndtr(-abs(gaps.mean()) / stats.sem(gaps))
    spread = np.sqrt(swap * (1 - swap))
    assert spread > 0.1
    assert table["rank_se"].tolist() == pytest.approx([spread, spread, 0], abs=0.04)
    assert table["rank"].tolist() == ([2, 1, 3] if gaps.mean() > 0 else [1, 2, 3])


def test_methods_that_agree_share_a_rank_and_each_quantity_has_its_own():
    methods = {"mle": "mle", "em": "em", "oracle": lambda sample: (2, 3)}
    table = lt.simulate(stats.weibull_min(2), SCHEME, methods, replicates=100).table
    assert table["rank"].tolist() == [1, 1, 3, 1, 1, 3]
    assert table["mse_rank"].tolist() == [2, 2, 1, 1, 1, 3]


def test_any_law_with_a_fixed_parameter():
    # With its scale known, the Lomax shape is m over a gamma variable of shape m.
    study = lt.simulate(
        stats.lomax(2, scale=5),
        SCHEME,
        ["mle", "mps", "lse"],
        fixed="scale",
        intervals="likelihood",
    )
    law = stats.invgamma(10, scale=20)
    assert set(study.table["quantity"]) == {"c"}
    found = row(study, method="mle")
    assert_within_error(found, bias=law.mean() - 2, variance=law.var(), coverage=0.948)


def test_a_parameter_may_be_fixed_at_a_wrong_value():
    study = lt.simulate(stats.weibull_min(2), "0*10", fixed={"shape": 1}, replicates=5000)
    assert_within_error(study.table.iloc[0], bias=special.gamma(1.5) - 1)


def test_the_bootstrap_of_a_function_has_the_coverage_of_theory():
    # The percentile interval is the estimate times the quantiles of the same gamma law.
    ratio, draws = stats.gamma(3, scale=1 / 3), 39
    rng = np.random.default_rng(1)
    estimates, ratios = ratio.rvs(20_000, rng), rng.gamma(3, 1 / 3, (20_000, draws))
    covers = (estimates * ratios.min(1) < 1) & (estimates * ratios.max(1) > 1)
    methods = ["mle", lambda sample: exposure(sample) / 3]
    study = lt.simulate(
        stats.expon(),
        "2 0 1",
        methods,
        intervals="bootstrap",
        draws=draws,
        replicates=300,
        workers=1,
    )
    for _, found in study.table.iterrows():
        width = np.ptp(ratios, axis=1).mean()
        assert_within_error(found, coverage=covers.mean(), width=width)


def test_a_one_sided_bound_covers_and_has_no_width():
    study = lt.simulate(
        stats.weibull_min(2), SCHEME, intervals="exact", side="lower", level=0.8, replicates=2000
    )
    assert_within_error(row(study, quantity="shape"), coverage=0.8)
    assert study.table["width"].isna().all()


def test_intervals_pair_with_the_methods_that_allow_them():
    def pairs(intervals):
        study = lt.simulate(
            stats.expon(), SCHEME, ["mle", "mps"], intervals=intervals, replicates=9
        )
        return study.table[["method", "interval"]].agg(" ".join, axis=1).tolist()

    assert pairs(["wald", "exact"]) == ["mle wald", "mle exact", "mps exact"]
    assert pairs({"mps": "bootstrap"}) == ["mle ", "mps bootstrap"]


def test_where_no_estimate_exists_all_fits_fail_and_say_why():
    with pytest.warns(lt.LifetestWarning, match="only failure is at the largest time"):
        study = lt.simulate(stats.weibull_min(2), [9], intervals="exact", replicates=20)
    assert study.table[["failed", "interval_failed"]].eq(20).all(axis=None)
    assert study.table[["bias", "mse", "rank", "coverage", "width"]].isna().all(axis=None)
    assert "mle lost 20" in str(study)


def test_other_laws_schemes_and_methods_leave_a_row_unchanged():
    alone = lt.simulate(stats.gamma(2), SCHEME, replicates=300)
    crowd = lt.simulate(
        [stats.gamma(3), stats.gamma(2)], ["0*5", SCHEME], [lambda s: (1, 1), "mle"], replicates=300
    )
    labels = {"law": "gamma(shape=2, scale=1)", "scheme": SCHEME, "quantity": "shape"}
    same = row(crowd, **labels, method="mle")["mse"]
    assert same == pytest.approx(row(alone, **labels)["mse"], rel=1e-9)
