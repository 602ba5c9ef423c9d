"""The plots of schemes, plans and renewal tables."""

import numpy as np
import pytest
from scipy import stats

import lifetest as lt
from lifetest import plots


def test_a_scheme_shows_each_failure_and_each_withdrawal(drawing):
    plots.scheme(lt.example("viveros-balakrishnan"), ax=drawing.ax)
    assert drawing.line("failures")[0].tolist() == [1, 2, 3, 4, 5, 6, 7, 8]
    assert drawing.line("withdrawn").tolist() == [[3, 5, 8], [3, 3, 5]]
    assert drawing.ax.texts[-1].get_text() == "$r_{8}$ = 5"


def test_a_lone_withdrawal_among_a_million_failures_is_shown(drawing):
    plots.scheme("0*123456 7 0*900000", ax=drawing.ax)
    assert drawing.line("withdrawn").tolist() == [[123457], [7]]
    assert len(drawing.line("failures")[0]) <= 2001


@pytest.mark.parametrize("quantity", ["mean", "variance"])
def test_a_poisson_process_is_drawn_in_order_with_its_band(drawing, quantity):
    fit = lt.fit(lt.Sample.complete([1, 2, 3]), "exponential")
    table = lt.renewal(fit, [4, 1, 2], level=0.9)
    plots.renewal(table, quantity=quantity, ax=drawing.ax)
    np.testing.assert_allclose(drawing.line("fit"), [[1, 2, 4], [0.5, 1, 2]], rtol=1e-5)
    limits = table.sort_index()[[f"{quantity}_lower", f"{quantity}_upper"]]
    np.testing.assert_allclose(drawing.band()[1:], limits.T)
    assert drawing.legend()[1].startswith("90% pointwise band")


def test_the_band_stops_where_the_data_do(drawing):
    with pytest.warns(lt.LifetestWarning):
        table = lt.renewal(lt.example("viveros-balakrishnan"), [2, 4, 6, 8, 10])
    plots.renewal(table, ax=drawing.ax)
    assert drawing.band()[0].tolist() == [2, 4, 6]


def test_a_known_law_has_no_band(drawing):
    plots.renewal(lt.renewal(stats.expon(), [1, 2]), ax=drawing.ax)
    assert drawing.legend() == ["M(t)"]


def test_precision_shows_the_frontier_the_plan_and_the_cap(drawing):
    plan = lt.plan(stats.weibull_min(2), n=20, m=6, max_duration=1)
    plots.precision(plan, ax=drawing.ax)
    np.testing.assert_array_equal(drawing.line("fit").T, plan.frontier[["duration", "precision"]])
    assert drawing.line("plan").ravel().tolist() == [plan.duration, plan.precision]
    assert drawing.line("cap")[0].tolist() == [1, 1]


def test_the_wrong_kind_of_input_is_refused():
    sample = lt.Sample.right_censored([1, 2], [1, 0])
    for plot, message in (
        (plots.scheme, "no scheme"),
        (plots.renewal, "table"),
        (plots.precision, "Plan"),
    ):
        with pytest.raises(lt.LifetestError, match=message):
            plot(sample)
