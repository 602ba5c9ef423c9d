import pickle

import numpy as np
import pytest
from scipy import stats

import lifetest as lt
import plain
from lifetest import Sample, Scheme

INF, NAN = np.inf, np.nan


def test_scheme_counts_and_text():
    scheme = Scheme([0, 0, 3, 0, 3, 0, 0, 5])
    assert (scheme.n, scheme.m) == (19, 8)
    assert scheme.at_risk.tolist() == [19, 18, 17, 13, 12, 8, 7, 6]
    assert str(scheme) == "0*2 3 0 3 0*2 5"
    for text in ("0*2 3 0 3 0*2 5", "(0, 0, 3, 0, 3, 0 * 2, 5)"):
        assert Scheme.parse(text) == scheme
    assert len({scheme, Scheme.parse(str(scheme)), Scheme.type2(19, 8)}) == 2


@pytest.mark.parametrize(
    ("sample", "description"),
    [
        (Sample.complete([2, 1]), "2 units, 2 failures, complete"),
        (Sample.type2([2, 1], 5), "5 units, 2 failures, type II"),
        (Sample.progressive([1, 2], [1, 0]), "3 units, 2 failures, progressive type II"),
        (Sample.first_failure([1, 2], 3), "6 units, 2 failures, first-failure"),
        (Sample.first_failure([1, 2], 3, [1, 0]), "9 units, 2 failures, progressive first-failure"),
        (
            Sample.right_censored([1, 2], [1, 0], [1, 10**9]),
            "1,000,000,001 units, 1 failure, type I",
        ),
        (Sample.right_censored([1, 2], [0, 1]), "2 units, 1 failure, random right censoring"),
        (Sample.right_censored([1, 2, 3], [1, 1, 0], [1, 2, 0]), "3 units, 3 failures, complete"),
        (Sample.interval_censored([0, 2], [1, 2]), "2 units, 2 failures, left censoring"),
        (Sample.interval_censored([1, 2], [2, INF]), "2 units, 1 failure, interval censoring"),
        (Sample.interval_censored([1, 2], [1, INF]), "2 units, 1 failure, type I"),
    ],
)
def test_designs_are_recognised(sample, description):
    assert str(sample) == description
    assert pickle.loads(pickle.dumps(sample)) == sample
    assert Sample.interval_censored(*sample.to_frame().to_numpy().T).n == sample.n


def test_removals_follow_their_times_when_sorted():
    assert Sample.progressive([3, 1, 2], [5, 0, 2]).scheme == Scheme([0, 2, 5])
    assert Sample.first_failure([2, 1], 5, [0, 2]).scheme == Scheme([14, 4])
    assert Sample.right_censored([1, 2], [1, 0]).scheme is None


def test_samples_and_fits_cannot_be_changed():
    times = np.array([1.0, 2.0, 4.0])
    fit = lt.fit(Sample.complete(times), "exponential")
    times[0] = 99
    fit.params["scale"] = 0
    assert fit.params == pytest.approx({"scale": 7 / 3})
    assert fit.sample.times[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        fit.sample.times[0] = 5
    with pytest.raises(AttributeError):
        fit.method = "mps"


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Sample.complete([]), "empty"),
        (lambda: Sample.complete([1, 0]), r"times\[1\] is 0 \(zero\)"),
        (lambda: Sample.complete([1, -2]), "negative"),
        (lambda: Sample.complete([1, NAN]), "missing"),
        (lambda: Sample.complete([1, None]), "missing"),
        (lambda: Sample.complete(np.ma.array([1, 2], mask=[0, 1])), "missing"),
        (lambda: Sample.complete([1, INF]), "finite"),
        (lambda: Sample.complete(["soon"]), "numbers"),
        (lambda: Sample.complete(np.array([1, 2], "timedelta64[h]")), "durations"),
        (lambda: Sample.complete([[1, 2], [3, 4]]), "one-dimensional"),
        (lambda: Sample.progressive([1, 2], [0]), "lengths"),
        (lambda: Sample.progressive([1, 2], [0, -1]), "whole numbers"),
        (lambda: Sample.progressive([1, 2], [0, 0.5]), "whole numbers"),
        (lambda: Sample.progressive([3, 1, 2], Scheme.type2(10, 3)), "ascending"),
        (lambda: lt.draw(stats.gamma("a"), "0*3"), "valid"),
        (lambda: Sample.type2([1, 2, 3], 2), "3 failures cannot come from"),
        (lambda: Sample.first_failure([1, 2], 0), "group_size"),
        (lambda: Sample.right_censored([1, 2], [1, 2]), "true/false or 1/0"),
        (lambda: Sample.right_censored([1, 2], [1, 0], [0, 0]), "no units"),
        (lambda: Sample.right_censored([1, 2], [1, 0], [1, 1e13]), "limit"),
        (lambda: Sample.interval_censored([2], [1]), "no less than lower"),
        (lambda: Sample.interval_censored([0], [INF]), "finite where lower is 0"),
        (lambda: Scheme([1, 2], n=6), "do not add up"),
        (lambda: Scheme.parse("0*1000000000"), "limit"),
        (lambda: Scheme.parse("3 x"), "'x'"),
        (lambda: Scheme.parse(""), "empty"),
        (lambda: lt.fit([1, 2, 3]), "expected a Sample"),
        (lambda: lt.draw(stats.expon, "0*3"), "frozen"),
        (lambda: lt.draw(stats.gamma(-1), "0*3"), "valid"),
        (lambda: lt.draw(stats.expon(), "0*3", 10**9), "limit"),
        (lambda: lt.draw(stats.expon(), "0*3", rng=-1), "rng"),
    ],
)
def test_bad_input_names_its_cause(build, cause):
    with pytest.raises(lt.LifetestError, match=cause):
        build()


def test_draws_have_the_law_of_a_test_carried_out_unit_by_unit():
    law, removed, rng = stats.lognorm(0.7, scale=3), [2, 0, 3, 1], np.random.default_rng(1)
    real = np.array([plain.run_test(units, removed, rng) for units in law.rvs((3000, 10), rng)])
    drawn = lt.draw(law, removed, 3000, rng=2)
    assert stats.ks_2samp(real, drawn).pvalue.min() > 0.001
    assert stats.ks_2samp(np.diff(real), np.diff(drawn)).pvalue.min() > 0.001


def test_draws_keep_their_digits_among_many_units():
    n = 10**12
    first = lt.draw(stats.expon(), Scheme.type2(n, 1), 2000, rng=1)[:, 0]
    assert first * n == pytest.approx(np.random.default_rng(1).standard_exponential(2000), 1e-12)
