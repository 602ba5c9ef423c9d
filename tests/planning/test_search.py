"""The searches, against trying every scheme one at a time."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

import lifetest as lt

WEIBULL = stats.weibull_min(2, scale=1000)
LAWS = [WEIBULL, stats.weibull_min(0.7), stats.lognorm(1), stats.gamma(3), stats.fisk(2)]


def every_scheme(n, m):
    return [r for r in product(range(n - m + 1), repeat=m) if sum(r) == n - m]


def plain_criteria(plan):
    """From the information alone, for WEIBULL, in the logs of its parameters."""
    covariance = np.linalg.inv(plan.information) / np.outer([2, 1000], [2, 1000])
    slopes = np.array([-np.log(-np.log(0.9)) / 2, 1])
    return {
        "quantile": (slopes @ covariance @ slopes) ** 0.5,
        "shape": covariance[0, 0] ** 0.5,
        "D": np.linalg.det(covariance) ** 0.25,
        "A": (np.trace(covariance) / 2) ** 0.5,
    }


@pytest.fixture(scope="module", params=[1, 3])
def judged(request):
    return [lt.plan(WEIBULL, r, group_size=request.param) for r in every_scheme(10, 4)]


@pytest.mark.parametrize("criterion", ["quantile", "shape", "D", "A"])
@pytest.mark.parametrize("capped", [False, True])
def test_exhaustive_search_finds_the_best(judged, criterion, capped):
    cap = float(np.median([plan.duration for plan in judged])) if capped else None
    allowed = [plan for plan in judged if not capped or plan.duration <= cap]
    best = min(allowed, key=lambda plan: plain_criteria(plan)[criterion])
    options = {"criterion": criterion, "max_duration": cap, "group_size": best.group_size}
    found = lt.plan(WEIBULL, n=10, m=4, **options)
    assert (found.scheme, found.search) == (best.scheme, "exhaustive")
    assert found.precision == pytest.approx(plain_criteria(best)[criterion])


def test_the_frontier_holds_the_unbeaten_schemes(judged):
    points = sorted((plan.duration, plan.precision, str(plan.scheme)) for plan in judged)
    unbeaten = [p for p in points if not any(q[0] < p[0] and q[1] < p[1] for q in points)]
    frontier = judged[0].frontier
    assert frontier["scheme"].tolist() == [point[2] for point in unbeaten]
    np.testing.assert_allclose(frontier[["duration", "precision"]], [p[:2] for p in unbeaten])


@pytest.mark.parametrize("case", range(100))
def test_the_heuristic_matches_the_exhaustive_search(case):
    rng, law = np.random.default_rng(case), LAWS[case % len(LAWS)]
    n = int(rng.integers(8, 21))
    options = {
        "n": n,
        "m": int(rng.integers(2, n)),
        "criterion": str(rng.choice(["quantile", "quantile", "D", "A"])),
        "p": rng.choice([0.01, 0.1, 0.5, 0.9]),
    }
    if case % 4:
        ends = lt.plan(law, lt.Scheme.type2(n, options["m"])), lt.plan(law, **options)
        options["max_duration"] = rng.uniform(*(end.duration for end in ends))
    found = lt.plan(law, search="heuristic", **options)
    assert found.search == "heuristic"
    assert found.scheme == lt.plan(law, search="exhaustive", **options).scheme


@pytest.mark.parametrize("aim", [{"criterion": "scale"}, {"p": 0.5}])
def test_on_a_flat_optimum_the_heuristic_reaches_the_lower_bound(aim):
    # No scheme does better than one that knows the shape: 1 / (shape sqrt(m)).
    found = lt.plan(WEIBULL, n=22, m=9, search="heuristic", **aim)
    assert found.precision == pytest.approx(1 / 6, rel=1e-6)


def test_a_large_search_beats_random_schemes_and_keeps_the_cap():
    found = lt.plan(WEIBULL, n=80, m=40, criterion="D", max_duration=1200)
    assert (found.search, found.scheme.n, found.scheme.m) == ("heuristic", 80, 40)
    assert found.duration <= 1200
    rng = np.random.default_rng(1)
    rivals = [[0] * i + [30] + [0] * (38 - i) + [10] for i in range(39)]
    rivals += [rng.multinomial(40, [*0.7 * rng.dirichlet([0.1] * 39), 0.3]) for _ in range(40)]
    rivals = [lt.plan(WEIBULL, removed, criterion="D") for removed in rivals]
    assert found.precision < min(rival.precision for rival in rivals if rival.duration <= 1200)

    frontier = found.frontier
    assert frontier.attrs["search"] == "heuristic"
    assert frontier["scheme"].iloc[0] == "0*39 40"
    assert frontier["duration"].is_monotonic_increasing
    assert frontier["precision"].is_monotonic_decreasing


@pytest.mark.parametrize("cap", [None, 1100.0])
@pytest.mark.parametrize("wanted", [0.18, 0.2, 0.3, 5.0])
def test_smallest_m_is_that_of_a_plain_scan(wanted, cap):
    options = {"n": 14, "p": 0.5, "max_duration": cap}
    m = next(m for m in range(2, 15) if lt.plan(WEIBULL, m=m, **options).precision <= wanted)
    found = lt.plan(WEIBULL, precision=wanted, **options)
    assert found.scheme == lt.plan(WEIBULL, m=m, **options).scheme


def test_exponential_precision_depends_on_m_alone_so_the_shortest_test_wins():
    for search in ("exhaustive", "heuristic"):
        found = lt.plan(stats.expon(scale=5), n=16, m=9, search=search)
        assert found.scheme == lt.Scheme.type2(16, 9)
        assert found.precision == pytest.approx(1 / 3)
    assert lt.plan(stats.expon(), n=100, precision=0.2).scheme.m == 25
    assert lt.plan(WEIBULL, n=100, precision=0.1, known="shape").scheme.m == 25


def test_a_cap_excludes_schemes_without_a_mean_duration():
    law = stats.fisk(0.9)
    assert lt.plan(law, n=10, m=5, criterion="c").duration == np.inf
    assert lt.plan(law, n=10, m=5, criterion="c", max_duration=1e6).scheme.removed[-1] > 0


@pytest.mark.parametrize("search", ["exhaustive", "heuristic"])
def test_sizes_with_one_scheme(search):
    assert str(lt.plan(WEIBULL, n=5, m=5, search=search).scheme) == "0*5"
    assert str(lt.plan(stats.expon(), n=5, m=1, search=search).scheme) == "4"
