"""The commands for failure modes, forecasts, demonstration tests and repair histories."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import lifetest as lt

MODES = "hours,cause\n12,seal\n40,seal\n95,seal\n210,wear\n250,wear\n280,wear\n300,suspended\n"
PUMPS = (
    "pump,days,event\nA,100,repair\nA,300,repair\nA,520,repair\nA,600,end\n"
    "B,250,repair\nB,480,repair\nB,600,end\nC,400,repair\nC,600,end\n"
)


@pytest.fixture(autouse=True)
def files(run):
    Path("modes.csv").write_text(MODES)
    Path("pumps.csv").write_text(PUMPS)


def test_modes(answer):
    data = answer("fit modes.csv --modes cause --dist exponential --mean --without seal")
    assert data["mean"]["estimate"] == pytest.approx(1187 / 6)
    assert data["without"]["mean"]["estimate"] == pytest.approx(1187 / 3)
    assert data["modes"]["seal"]["params"]["scale"] == pytest.approx(1187 / 3)
    assert [row["incidence"] for row in data["incidence"]] == pytest.approx([3 / 7, 3 / 7])


def test_forecast(answer):
    data = answer("forecast test.csv --dist exponential --period 500 --running 0=60 --running 0=40")
    chance = stats.expon.cdf(500, scale=16160 / 6)
    assert data["running"] == 100
    assert data["forecast"][0]["estimate"] == pytest.approx(100 * chance)
    assert data["forecast"][0]["upper"] > stats.binom.ppf(0.975, 100, chance)
    assert data["next_failure"]["wait"]["estimate"] == pytest.approx(16160 / 600 * 0.693147)


def test_demonstrate(answer):
    data = answer("demonstrate --reliability 0.9 --at 1000 --level 0.9 --true-reliability 0.99")
    assert (data["n"], data["duration"]) == (22, 1000)
    assert data["chance_of_passing"][0]["probability"] == pytest.approx(0.99**22)


def test_repairs_lead_to_spares(answer):
    data = answer("repairs pumps.csv --at 600 --gaps gaps.csv")
    assert data["mcf"][0]["mcf"] == pytest.approx(2)
    assert lt.read("gaps.csv") == lt.repairs("pumps.csv").gaps()
    line = "renewal gaps.csv --dist exponential --at 600 --spares 0.9 --units 3"
    assert answer(line)["spares"][0]["spares"] == stats.poisson.ppf(0.9, 6)
    assert answer(f"{line} --allow-for-error")["spares"][0]["spares"] == stats.nbinom.ppf(
        0.9, 6, 0.5
    )


# Each pair of units has the same gaps in opposite orders, so there is no trend within units.
SLOW, FAST = [[40, 50], [50, 40]] * 5, [[4, 6] * 9, [6, 4] * 9] * 2


@pytest.mark.parametrize(
    ("units", "ends", "said", "unsaid"),
    [
        ([[]] * 20 + FAST, [95] * 24, "rates may differ", "with age"),
        (SLOW + [[1, 2], [2, 1]] * 9, [120] * 10 + [4] * 18, "rates may differ", "lengthen"),
        ([[9, 7, 5, 3, 1]] * 3, [26] * 3, "shorten with age", "rates may differ"),
        ([[1, 3, 5, 7, 9]] * 3, [26] * 3, "lengthen with age", "rates may differ"),
        ([[80, 5], [85], [90], [95]], [100] * 4, "rate of repairs that rises", "shorten"),
    ],
)
def test_the_verdict_on_repairs_says_what_is_shown(run, units, ends, said, unsaid):
    rows = [f"U{i},{age},repair" for i, gaps in enumerate(units) for age in np.cumsum(gaps)]
    rows += [f"U{i},{end},end" for i, end in enumerate(ends)]
    Path("fleet.csv").write_text("\n".join(["unit,days,event", *rows]))
    status, out, err = run("repairs fleet.csv --gaps gaps.csv")
    assert status == 0
    assert said in " ".join(out.split())
    assert unsaid not in " ".join((out + err).split())
    assert "Laplace's" in out or said in " ".join(err.split())


@pytest.mark.parametrize(
    ("line", "words", "plots"),
    [
        ("fit modes.csv --modes cause", "taken as independent", 2),
        ("forecast modes.csv --modes cause --draws 100 --period 50", "Next failure", 1),
        ("demonstrate --reliability 0.9 --at 10 --fix shape=2 --n 5", "Chance of passing", 1),
        ("repairs pumps.csv", "show no trend", 1),
    ],
)
def test_text_and_report(run, line, words, plots):
    status, out, err = run(f"{line} --report page.html")
    page = Path("page.html").read_text("utf-8")
    assert (status, err) == (0, "")
    assert words in out
    assert words in page
    assert page.count("<img") == plots


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit modes.csv --without seal", "--without needs --modes"),
        ("fit modes.csv --modes cause --method mps", "--method has no meaning with --modes"),
        ("fit modes.csv --modes cause --without rust", "choose from seal, wear"),
        ("fit pumps.csv", "lifetest repairs FILE"),
        ("forecast example:insulating-fluid", "--running 500=20"),
        ("forecast test.csv --running 5", "--running takes an age"),
        ("forecast test.csv --period 0", "--period must be positive"),
        ("demonstrate --reliability 90 --at 5", "--reliability must"),
        ("demonstrate --reliability 0.9 --at 5 --n 3", "--fix shape=2"),
        ("repairs pumps.csv --gaps pumps.csv", "would write over the input"),
    ],
)
def test_refusals(run, line, message):
    status, _, err = run(line)
    assert status == 2
    assert message in err
