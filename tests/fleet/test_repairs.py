"""Repair histories against R's survival package, and by simulation."""

import io
from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lifetest as lt
from lifetest.r._session import evaluate

# Two replacements on one day are moved a hair apart, as survfit needs.
IN_R = """
    seats <- survival::valveSeat[order(survival::valveSeat$id, survival::valveSeat$time), ]
    previous <- function(time) ave(time, seats$id, FUN = function(x) c(0, head(x, -1)))
    seats$gap <- seats$time - previous(seats$time)
    seats$stop <- seats$time - 0.01 * c(seats$gap[-1] == 0, FALSE)
    seats$start <- previous(seats$stop)
"""


def in_r(code):
    return np.fromiter(evaluate(f"local({{ {IN_R}; {code} }})"), float)


@pytest.fixture(scope="module")
def seats():
    rows = in_r("unlist(seats[c('id', 'time', 'status')])").reshape(3, -1).T
    return lt.repairs(
        pd.DataFrame(rows, columns=["id", "time", "status"]).sample(frac=1, random_state=0)
    )


def histories(ages, ends):
    """From the ages of repairs, a row a unit, of which those up to each unit's end are seen."""
    unit, seen = np.arange(len(ages)), ages < ends[:, None]
    rows = {"unit": np.append(unit.repeat(seen.sum(1)), unit), "time": np.append(ages[seen], ends)}
    return lt.repairs(pd.DataFrame(rows).assign(status=np.arange(len(rows["unit"])) < seen.sum()))


def test_the_mean_cumulative_function_agrees_with_survfit(seats):
    time, mean, error = in_r(
        """fit <- survival::survfit(survival::Surv(start, stop, status) ~ 1, seats, id = id)
        c(fit$time, fit$cumhaz, fit$std.chaz)"""
    ).reshape(3, -1)
    whole = time % 1 == 0
    table = seats.mcf(time[whole])
    assert table["mcf"].to_numpy() == pytest.approx(mean[whole], rel=1e-9)
    assert table["se"].to_numpy() == pytest.approx(error[whole], rel=1e-9)
    assert table["upper"].to_numpy() == pytest.approx(
        (mean * np.exp(1.959964 * error / mean))[whole]
    )
    assert seats.mcf().loc[653, ["mcf", "se"]].round(3).tolist() == [1.543, 0.312]


def test_the_renewal_test_is_coxs_score_test(seats):
    score, slope = in_r(
        """fit <- survival::coxph(
            survival::Surv(gap, status) ~ I(time - gap), seats[seats$gap > 0, ], ties = "exact")
        c(fit$score, fit$coefficients)"""
    )
    assert seats.trend().loc["renewal", "statistic"] == pytest.approx(np.sign(slope) * score**0.5)


def test_laplaces_test_of_one_unit():
    ages = "unit,hours,event\nA,5,repair\nA,40,repair\nA,43,repair\nA,175,repair\n"
    ended = lt.repairs(io.StringIO(ages + "A,200,end\n"))
    assert ended.trend().iloc[0, 0] == pytest.approx((263 / 4 - 100) / (200 / np.sqrt(48)))
    assert ended.mcf()[["se", "lower", "upper"]].isna().all(axis=None)
    with pytest.warns(lt.LifetestWarning, match="no row ends"):
        stopped = lt.repairs(io.StringIO(ages))
    assert stopped.trend().iloc[0, 0] == pytest.approx((88 / 3 - 87.5) / (175 / np.sqrt(36)))


def test_parts_that_wear_out_show_no_trend_in_their_gaps():
    rng = np.random.default_rng(1)
    fleets = [
        histories(rng.weibull(3, (40, 12)).cumsum(1), rng.uniform(1, 3, 40)) for _ in range(100)
    ]
    laplace, renewal, _ = np.array([fleet.trend()["statistic"] for fleet in fleets]).T
    assert abs(renewal.mean()) < 0.3
    assert 0.8 < renewal.std() < 1.2
    assert laplace.mean() > 2


def test_the_within_test_has_the_variance_of_all_permutations():
    units = [[9, 4, 4, 1], [30, 50, 20], [7, 2], [5], [3, 3], []]

    def score(gaps):
        n = len(gaps)
        ranks = enumerate(stats.rankdata(gaps), 1)
        return -sum((i / (n + 1) - 0.5) * (rank / (n + 1) - 0.5) for i, rank in ranks)

    every = [sum(each) for each in product(*(map(score, permutations(u)) for u in units))]
    ages = np.array([np.cumsum([*gaps, *[999] * (4 - len(gaps))]) for gaps in units])
    trend = histories(ages, np.array([19, 130, 9.5, 60, 7, 40])).trend()
    assert list(trend.index) == ["laplace", "renewal", "within"]
    assert trend.loc["within", "statistic"] == pytest.approx(sum(map(score, units)) / np.std(every))


@pytest.mark.parametrize("to_a_repair", [False, True])
def test_the_within_test_holds_its_level_where_units_differ(to_a_repair):
    rng, found = np.random.default_rng(4), []
    for _ in range(200):
        shape, scale = rng.uniform(0.7, 4, (30, 1)), np.exp(rng.uniform(-1.5, 1.5, (30, 1)))
        ages = (scale * rng.weibull(shape, (30, 40))).cumsum(1)
        # The fourth repair is seen, with next to no time after it.
        ends = ages[:, 3] + 1e-9 if to_a_repair else rng.uniform(1, 3, 30)
        found.append(histories(ages, ends).trend()["p_value"] < 0.05)
    _, renewal, within = np.sum(found, 0)
    assert stats.binomtest(within, 200, 0.05).pvalue > 0.001
    assert renewal > 60


@pytest.mark.parametrize(("power", "sign"), [(2, 1), (0.5, -1)])
def test_the_within_test_finds_a_power_law(power, sign):
    rng = np.random.default_rng(5)
    ages = (rng.exponential(size=(40, 50)).cumsum(1) / rng.uniform(3, 12, (40, 1))) ** (1 / power)
    assert sign * histories(ages, np.ones(40)).trend().loc["within", "statistic"] > 3


def test_gaps_recover_the_life_of_a_part():
    rng = np.random.default_rng(2)
    fleet = histories(100 * rng.weibull(2, (2000, 15)).cumsum(1), rng.uniform(100, 400, 2000))
    fit = lt.fit(fleet.gaps())
    assert fit.params == pytest.approx({"shape": 2, "scale": 100}, rel=0.03)
    assert lt.renewal(fit, 200)["mean"].item() == pytest.approx(fleet.mcf(200)["mcf"].item(), 0.03)


def test_gaps_warn_of_a_trend_and_of_what_they_leave_out():
    ages = np.sqrt(np.random.default_rng(3).exponential(size=(20, 40)).cumsum(1))
    with pytest.warns(lt.LifetestWarning, match="shorten with age"):
        histories(ages, np.full(20, 3.0)).gaps()
    with pytest.warns(lt.LifetestWarning, match="leave out 1 repair "):
        gaps = histories(np.array([[0.1, 0.1, 0.3], [0.2, 9, 9]]), np.array([0.7, 0.6])).gaps()
    assert gaps == lt.Sample.right_censored([0.1, 0.2, 0.4], [1, 1, 0], [1, 2, 2])


def test_nothing_is_claimed_beyond_the_data(seats):
    with pytest.warns(lt.LifetestWarning, match="beyond 761"):
        table = seats.mcf([0, 800])
    assert table["mcf"].tolist() == pytest.approx([0, np.nan], nan_ok=True)
