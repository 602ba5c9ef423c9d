"""Each assumption is shown or stated, and gets one warning where a column could overturn it.

A rule with a limit has a case on each side of it.
"""

import importlib
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lifetest as lt
from lifetest._goodness.homogeneity import GroupLives
from lifetest._io import assumptions
from lifetest._records import Records

TIMES = [640, 260, 900, 450, 120, 1150, 700, 310, 810, 520]
STATUS = list("FFSFFSFFFS")
SERIALS = [48211, 10394, 77120, 35561, 90412, 22873, 61009, 15448, 83726, 54390]


def beside(values, heading="zeta", status=STATUS):
    columns = {"hours": TIMES, "status": status, heading: values}
    return pd.DataFrame({name: cells for name, cells in columns.items() if cells is not None})


def has(said, phrase):
    return any(phrase in message for message in said)


@pytest.mark.parametrize(
    ("identifier", "comment"),
    [
        ("id", "comment"),
        ("Serial Number", "Notes"),
        ("Seri No", "Açıklama"),
        ("Numune No", "Not"),
        ("Seriennummer", "Bemerkung"),
        ("N° de série", "Remarques"),
        ("Work order no", "Observações"),
    ],
)
@pytest.mark.parametrize("ids", [range(1, 11), SERIALS, [n // 100 for n in SERIALS], "ABCDEFGHIJ"])
def test_identifiers_and_comments_get_no_warning(heard, identifier, comment, ids):
    notes = ["", "", "still running", "see log", "", "stopped", "", "see log", "1", "ok"]
    frame = beside(list(ids), identifier).assign(**{comment: notes, "count": [1, 2] * 5})
    assert heard(frame) == []


@pytest.mark.parametrize(
    ("text", "stated"),
    [
        ("hours,status,count / 5,F,2 / 7,S,1", []),
        ("hours,status / 5,F / 7,S", ["Each row is one unit."]),
        ("hours,count / 5,2 / 7,1", ["Every listed unit failed."]),
        ("hours,count / 5,2 / 7+,1", []),
        ("lower,upper,count / 0,5,2 / 5,9,1", []),
        ("wear / 5 / 7+", ["The lives come from column 'wear'.", "Each row is one unit."]),
        (
            "id,hours,status,count / a,5,F,2 / b,7,S,1",
            ["One distribution serves all, whatever is in column 'id'."],
        ),
    ],
)
def test_what_is_not_shown_is_stated(loaded, text, stated):
    assert loaded(text).assumptions == stated


def test_one_short_warning_for_each_assumption(heard):
    rng, rows = np.random.default_rng(0), 30_000
    frame = pd.DataFrame({"hours": np.sort(1000 * rng.weibull(2, rows)).round(1) + 1})
    for letter in "abcdefgh":
        frame[f"{letter}{letter} age"] = (frame["hours"] * rng.random(rows)).round(1)
        frame[f"{letter}{letter}"] = rng.integers(1, 4, rows)
        frame[f"{letter}{letter} volts"] = rng.choice([5, 12], rows)
    frame["station"] = rng.integers(1, 900, rows)
    said = heard(frame)
    assert len(said) == 5
    assert max(map(len, said)) < 450
    assert has(said, "Look also at columns 'bb', 'cc', 'dd', 'ee' and 3 more")


@pytest.mark.parametrize("heading", ["start", "reliability"])
def test_an_empty_column_is_harmless(heading):
    assert lt.read(beside(np.nan, heading)).n == 10


# This column is a life.


def test_an_unknown_heading_is_doubted_beside_any_other_column(heard):
    assert heard("wear / 5 / 7") == []
    assert has(heard("wear,status / 5,F / 7,S"), "confirm with time='wear'")
    assert heard("wear,status / 5,F / 7,S", time="wear") == []


@pytest.mark.parametrize(("heading", "doubted"), [("value", True), ("year", True), ("km", False)])
def test_a_vague_heading_is_doubted_beside_other_numbers(heard, heading, doubted):
    text = f"{heading},status,zeta / 5,F,0.2 / 7,S,0.1"
    assert has(heard(text), "no heading shows") == doubted
    assert heard(text, ignore="zeta") == []


@pytest.mark.parametrize("heading", ["Cost", "Maliyet", "Koszt", "Hours", "Duration"])
def test_dates_could_give_the_lives(heard, heading):
    text = f"Date,{heading} / 2022-02-01,180.5 / 2022-03-11,17.25"
    (said,) = heard(text)
    assert heading in said
    assert "lt.repairs gives the times between the dates in column 'Date'" in said
    assert heard(text, time=heading) == []


@pytest.mark.parametrize(
    "text",
    [
        "Time (downtime h) / 3 / 5",
        "Time (cumulative) / 120 / 450",
        "Malfunction start,Malfunction end / 2022-02-01 08:00,2022-02-01 11:00",
        "No;Arıza Başlangıç;Arıza Bitiş / a;2022-02-01 08:00;2022-02-01 11:00",
    ],
)
def test_a_heading_that_speaks_against_lives(heard, text):
    assert has(heard(text), "confirm with")


@pytest.mark.parametrize(("last", "doubted"), [(7340, False), (7400, True)])
def test_two_dates_must_agree_with_the_times(heard, last, doubted):
    text = "installed,failed,hours / 2020-01-01,2020-04-10,2400 / 2020-01-01,2020-07-19,4800 / "
    text += f"2020-01-01,2020-10-27,{last + 20}"  # 300 days are 7,200 hours, ± 2 % and one day
    assert has(heard(text), "installed='installed' and ended='failed'") == doubted


def test_a_date_that_is_the_status_must_agree_too(heard):
    text = "installed,failure date,hours / 2020-01-01,2020-04-10,9 / 2020-01-01,2020-07-19,3"
    assert has(heard(text + " / 2020-01-01,,5"), "gives other lives")


@pytest.mark.parametrize(
    ("values", "phrase"),
    [
        # The median time is 580, and the largest 1,150.
        ([0, 194.5, 0, 40, 80, 0, 65, 50, 0, 100], "entry='zeta' and time='hours'"),
        ([0, 192.5, 0, 40, 80, 0, 65, 50, 0, 100], None),
        ([0, 260.5, 0, 40, 80, 0, 65, 50, 0, 100], None),
        ([3449.5, *range(9000, 4500, -500)], "entry='hours' and time='zeta'"),
        ([3450.5, *range(9000, 4500, -500)], None),
        (np.multiply(TIMES, [0.5, 0.51] * 5), None),
        (np.multiply(TIMES, [0.5, 0.53] * 5), "entry='zeta'"),
        (np.log(TIMES), None),
    ],
)
def test_numbers_on_one_side_of_the_times(heard, values, phrase):
    said = [message for message in heard(beside(values)) if "entry=" in message]
    assert has(said, phrase) if phrase else not said


def test_a_heading_for_earlier_ages_needs_no_nearness(heard):
    assert has(heard(beside([0, 1.5] * 5, "initial wear")), "entry='initial wear'")


@pytest.mark.parametrize(("other", "life"), [([60, 45, 160, 95], "60"), ([70, 40, 160, 90], "4")])
def test_numbers_beside_dates_are_the_lives_if_they_follow_them(heard, quietly, other, life):
    # The correlations are 0.81 and 0.73.
    rows = (f"2020-01-01,2020-01-{d:02},{x}" for d, x in zip((5, 9, 17, 16), other, strict=True))
    text = " / ".join(["installed,failed,zeta", *rows])
    assert quietly(text).split()[0] == life
    assert has(heard(text), "zeta")


@pytest.mark.parametrize(
    ("times", "values", "doubted"),
    [
        ([100, 200, 500, 900], [0.9, 0.6, 0.7, 0.2], True),
        ([100, 200, 500, 900], [9, 7, 6, 2], True),
        ([100, 200, 500, 900], [9, 6, 7, 2], False),
    ],
)
def test_bare_times_may_be_those_of_readings(heard, times, values, doubted):
    assert has(heard(pd.DataFrame({"hours": times, "zeta": values})), "readings") == doubted


# These units failed.


@pytest.mark.parametrize(
    ("heading", "failed", "survived"),
    [
        ("Order type", "PM01", "PM02"),
        ("Work order", "PM01", "PM02"),
        ("Auftragsart", "Störung", "Wartung"),
        ("Quebrou", "S", "N"),
        ("note", "", "stopped"),
        ("Maintenance", "CM", "PM"),
        ("Code", "10", "20"),
        ("Run", "1", "2"),
        ("Group", "burst", "held"),
        ("Load test", "burst", "held"),
        ("故障", "是", "否"),
    ],
)
def test_any_two_codes_may_be_a_status(heard, quietly, heading, failed, survived):
    text = f"hours,{heading} / 100,{failed} / 50,{survived} / 70,{failed} / 20,{failed}"
    (said,) = (message for message in heard(text) if "may be a status" in message)
    assert f"status={heading!r}" in said
    assert f"failure={failed!r}" in said
    assert quietly(text, status=heading, failure=failed) == "100 50+ 70 20"


@pytest.mark.parametrize(
    ("heading", "values", "doubted"),
    [
        ("zeta", [1.5, 2.5, 3.5, 4.5, 5.5] * 2, True),
        ("zeta", [1.5, 2.5, 3.5, 4.5, 5.5, 1.5, 2.5, 3.5, 4.5, 6.5], False),
        ("zeta", [None, *np.arange(9) + 0.5], True),
        ("zeta", list("abcdefghia"), True),
        ("zeta", list("abdefghijk"), False),
        ("zeta", ["a"] * 10, False),
        ("Açıklama", [*"abdefghij", "arıza görülmedi"], True),
        ("sample", ["A", "B"] * 5, True),
        ("sample", [*"ABD"] * 3 + ["A"], False),
        ("lot", ["A", "L2"] * 5, False),
        ("cost", [1.5, 2.5] * 5, False),
        ("zeta", ["2020-01-01", "2020-01-02"] * 5, False),
        ("zeta", ["2020-01-01", "9999-12-31"] * 5, True),
    ],
)
def test_what_may_be_a_status(heard, heading, values, doubted):
    assert has(heard(beside(values, heading, None)), "may be a status") == doubted
    assert not has(heard(beside(values, heading)), "may be a status")


def test_a_word_for_failure_in_every_row_is_a_status(heard):
    assert heard("hours,result,note / 5,failed, / 7,failed,x-ray / 7,failed,") == []


def test_units_that_share_the_largest_time(heard):
    assert heard("cycles / 5 / 5 / 9") == []
    for text in ("cycles / 5 / 9 / 9", "cycles,count / 5,1 / 9,2"):
        (said,) = heard(text)
        assert "2 units share the largest time; if it is that of survivors, use censor_at=9" in said
        assert heard(text, censor_at=9) == heard(text, n=3) == []
        assert heard(text, censor_at=9000) == [said]


@pytest.mark.parametrize(
    ("last", "end"),
    [
        ("10000012 / 10000990", "10000012"),
        ("10000012 / 10001100", None),
        ("2000000", "2000000"),
        ("2100000", None),
        ("1000000", None),
    ],
)
def test_runouts_that_do_not_tie(heard, last, end):
    said = heard(f"cycles / 41200 / {last}")
    assert has(said, f"censor_at={end},") if end else not said


def test_units_that_share_the_last_date(heard):
    text = "installed,end date / 2020-01-01,2020-05-01 / 2020-02-01,2021-01-01 / 2020-03-01,"
    assert has(heard(text + "2021-01-01"), "2 units end on the last date")
    assert heard(text + "2020-12-31") == []


def test_a_second_status(heard):
    assert has(heard(beside(["Exact", "Left", "Right", *["Exact"] * 7])), "status='zeta'")
    assert has(heard(beside(["failed"] * 8 + ["suspended", "failed"])), "status='zeta'")
    assert heard(beside(["failed" if code == "F" else "suspended" for code in STATUS])) == []


# A row is one unit.


@pytest.mark.parametrize(
    ("heading", "values", "doubted"),
    [
        ("zeta", [1, 2, 3, 1, 2, 3, 1, 2, 3, 2], True),
        ("zeta", [None, 2, 30, None, None, 12, 3, None, 2, 40], True),
        ("zeta", [3] * 10, True),
        ("zeta", [1] * 10, False),
        ("zeta", [1, 2, 3, 1, 2, 3, 1, 2, 3, 2.5], False),
        ("zeta", [*range(1, 10), 13], False),
        ("zeta", [*range(1, 10), 14], True),
        ("zeta", [1000, *SERIALS[1:]], False),
        ("zeta", [999, *SERIALS[1:]], True),
        ("zeta", [*SERIALS[1:], SERIALS[1]], True),
        ("Load (N)", [20, 40] * 5, False),
        ("lot", [1] * 9 + [4], False),
        ("lot", [1] * 9 + [5], True),
        ("lot", [1, 2] * 4 + [2, 96], False),
        ("lot size", [20, 40] * 5, True),
    ],
)
def test_what_may_count_units(heard, heading, values, doubted):
    assert has(heard(beside(values, heading)), f"count={heading!r}") == doubted


@pytest.mark.parametrize(("rows", "doubted"), [(7, True), (8, False)])
def test_only_a_long_list_of_row_numbers_may_skip_one(heard, rows, doubted):
    frame = beside([1, *range(3, 12)])[:rows]
    assert has(heard(frame), "count='zeta'") == doubted


@pytest.mark.parametrize(
    ("heading", "values", "phrase"),
    [
        ("zeta", ["=1+1", "=1+2", *[1] * 8], "formulas with no saved values"),
        ("cnt", ["1O", *[2, 5, 1] * 3], "make its cells whole numbers and use count='cnt'"),
        ("weight", [0.5, 1.5] * 5, "make its cells whole numbers"),
        ("group size", [5] * 10, "group_size="),
        ("Fail/SS", ["0/77", "2/75"] * 5, "give each a column"),
    ],
)
def test_counts_that_cannot_be_used(heard, heading, values, phrase):
    assert has(heard(beside(values, heading)), phrase)


# Rows are separate lives.

STATIONS = "1,100 / 1,300 / 1,400 / 2,50 / 2,80 / 3,10 / 3,450 / 3,470 / 3,600 / 4,90 / 5,300"


@pytest.mark.parametrize("heading", ["Station Number", "İstasyon", "Stanowisko"])
def test_a_label_with_rising_ages(heard, heading):
    assert has(heard(f"{heading},hours / {STATIONS}"), "may be a repair history")
    assert not has(heard(f"{heading},hours / {STATIONS.replace('450', '5')}"), "repair history")


@pytest.mark.parametrize("heading", ["Sample", "Próbka"])
def test_a_unit_that_is_inspected_again(heard, heading):
    rows = "A,168,Pass / A,500,Pass / A,1000,Fail / B,168,Pass / B,500,Pass / C,168,Fail"
    assert has(heard(f"{heading},Hours,Result / {rows}"), "a record of inspections")


def test_a_history_with_late_entry(heard):
    assert has(heard("id,entry,time / A,5,10 / A,5,30 / B,2,25 / B,2,28"), "is a repair history")


def test_a_group_that_is_listed_in_order_is_no_history(heard):
    assert heard(f"lot,hours / {STATIONS}") == []


@pytest.mark.parametrize(("heading", "doubted"), [("rig", True), ("zeta", False)])
def test_in_a_file_sorted_by_time_only_the_heading_tells(heard, heading, doubted):
    said = heard(f"{heading},hours / A,10 / B,25 / A,30 / B,44 / B,50 / A,67")
    assert has(said, "repair history") == doubted


@pytest.mark.parametrize(("more", "verdict"), [("", "this is"), (" / D,7", "this may be")])
def test_a_history_is_refused_if_a_quarter_of_the_rows_repeat_a_unit(heard, more, verdict):
    assert has(heard("serial,hours / A,10 / B,25 / A,30 / C,14" + more), verdict)


@pytest.mark.parametrize(("more", "verdict"), [("", "this may be"), (" / C,7 / C,9", "this is")])
def test_a_history_of_machines_is_refused_from_three(heard, more, verdict):
    assert has(heard("machine,hours / A,10 / A,30 / B,25 / B,28" + more), verdict)


# One distribution serves all.


@pytest.mark.parametrize("heading", ["Volts", "DegreesC", "Sıcaklık", "T (°C)", "Sigma a [MPa]"])
def test_a_stress_is_doubted_by_its_heading(heard, heading):
    (said,) = heard(beside([40, 60] * 5, heading))
    assert "several stresses" in said
    assert heard(beside([40] * 10, heading)) == []
    assert heard(beside([40, 60] * 5, heading), where={heading: 40}) == []


def test_failure_modes(heard):
    labels = ["a", "b", "", "a", "a", "", "b", "b", "a", ""]
    assert has(heard(beside(labels)), "several failure modes")
    assert has(heard(beside(["a", "b"] * 5, "cause")), "several failure modes")
    assert has(heard(beside([1, 2] * 5, "cause", None)), "several failure modes")
    assert heard(beside(labels, "comment")) == heard(beside(["auto", "manual"] * 5, "mode")) == []


@pytest.mark.parametrize("others", [0, 1])
def test_the_level_of_the_screen_is_shared(heard, others):
    lives = np.r_[np.arange(1.0, 26), np.arange(1.0, 26) + 6.5]
    frame = pd.DataFrame({"hours": lives, "status": "F", "lot": np.repeat(["A", "B"], 25)})
    p = GroupLives(Records(lives, lives, np.ones(50), np.zeros(50)), []).p_of_groups(
        np.repeat([0, 1], 25)
    )
    assert assumptions.SCREEN_LEVEL / 2 < p < assumptions.SCREEN_LEVEL == 0.01
    frame = frame.assign(shift=np.tile(["X", "Y"], 25)) if others else frame
    assert has(heard(frame), "life varies with it") == (not others)


def test_a_gross_difference_among_a_few_units(heard):
    assert has(heard("time,lot / 3,A / 5,A / 8,A / 40,B / 55,B / 90,B"), "life varies with it")


@pytest.mark.parametrize(
    ("heading", "levels", "steps"),
    [
        ("volts", [20, 20, 20, 25, 25, 25], True),
        ("volts", [25, 25, 20, 20, 30, 30], True),
        ("volts", [25, 25, 20, 20, 15, 30], False),
        ("celsius", [-20, -20, -30, -30, -40, -50], True),
        ("Napięcie", [20, 20, 25, 25, 30, 35], False),
        ("volts", [20, 21, 22, 23, 24, 25.5], True),
        ("volts", [20, 20, 25, 20, 25, 25], False),
        ("volts", [25, 25, 25, 20, 20, 20], False),
        ("Napięcie", [20, 20, 25, 25, 30, 30], True),
        ("Napięcie", [20, 20, 20, 25, 25, 25], False),
    ],
)
@pytest.mark.parametrize("modelled", [False, True])
def test_levels_that_follow_one_another(heard, heading, levels, steps, modelled):
    frame = pd.DataFrame({"hours": [50, 80, 120, 170, 210, 255], "status": "F", heading: levels})
    said = heard(frame[::-1], {heading: "number"} if modelled else None)
    assert has(said, "follow one another in time") == steps
    assert not (steps and has(said, "lt.regress"))


@pytest.mark.parametrize(("rows", "steps"), [(3, False), (4, True)])
def test_steps_take_four_rows_and_may_have_a_unit(heard, rows, steps):
    lines = ["Step,Minutes", "20 Grms,35", "30 Grms,52", "30 Grms,58", "40 Grms,71"]
    assert has(heard(" / ".join(lines[: rows + 1])), "follow one another") == steps


@pytest.mark.parametrize(("labels", "tested"), [(20, True), (21, False)])
def test_groups_are_screened_if_they_have_two_rows_on_average(heard, labels, tested):
    lots = [f"L{min(row // 2, 19)}" for row in range(39)] + [f"L{labels - 1}"]
    frame = pd.DataFrame({"hours": np.exp(np.arange(40) / 4), "status": "F", "lot": lots})
    assert has(heard(frame), "life varies with it") == tested


@pytest.mark.parametrize(("units", "tried"), [(40, True), (41, False)])
def test_the_analysis_of_variance_is_for_few_units(units, tried):
    lives = np.arange(1.0, units + 1)
    records = Records(lives, lives, np.ones(units), np.zeros(units))
    assert (GroupLives(records, []).logs is not None) == tried


def test_a_group_that_is_only_censored_earlier_makes_no_difference():
    rng = np.random.default_rng(0)
    lives, new = 1000 * rng.weibull(2, 600), np.arange(600) % 2 == 0
    limit = np.where(new, 400, 1500)
    frame = pd.DataFrame({"hours": np.minimum(lives, limit), "failed": lives < limit, "year": new})
    assert lt.read(frame).n == 600


@pytest.mark.parametrize("codes", [["crack", "none"], [0, 1]])
def test_a_restated_status_is_harmless(codes):
    failed = np.arange(100) < 60
    frame = pd.DataFrame({"hours": np.arange(100) + 0.5, "failed": failed})
    assert lt.read(frame.assign(zeta=np.where(failed, *codes))).failures == 60


def test_a_rank_restates_the_times(heard):
    assert heard(beside((pd.Series(TIMES).rank() - 0.3) / 10.4)) == []


@pytest.mark.parametrize(("levels", "screened"), [(20, True), (21, False)])
def test_numbers_restate_the_times_only_if_they_are_over_half_as_varied(heard, levels, screened):
    falling = 99.5 - np.arange(40) * levels // 40
    frame = pd.DataFrame({"hours": np.arange(40) + 30.5, "status": "F", "zeta": falling})
    assert has(heard(frame), "life varies with it") == screened


def test_the_columns_of_a_model_are_allowed_for(heard):
    rng = np.random.default_rng(0)
    celsius = rng.choice([40.0, 80, 120], 300)
    oven = np.where(rng.random(300) < 0.9, celsius > 60, celsius < 60)
    frame = pd.DataFrame({"celsius": celsius, "kelvin": celsius + 273.15, "oven": oven})
    frame["lot"], frame["status"] = rng.choice(["A", "B"], 300), "F"
    frame["hours"] = np.exp(-celsius / 10 + (frame["lot"] == "A")) * rng.weibull(2, 300)
    (said,) = heard(frame, {"celsius": "number"})
    assert "column 'lot': life varies" in said
    assert "Look also" not in said


def test_a_long_file_is_judged_by_some_of_its_rows(heard):
    rng, rows = np.random.default_rng(0), 60_000
    frame = pd.DataFrame({"zeta": rng.permutation(rows), "lot": rng.choice(["A", "B"], rows)})
    frame["hours"] = np.where(frame["lot"] == "A", 1.1, 1) * rng.weibull(2, rows)
    frame["cause"], frame["note"] = ["wear"] * (rows - 1) + ["surge"], [""] * (rows - 1) + ["stop"]
    status, pooled = heard(frame)
    assert "'note'" in status
    assert "column 'cause': it holds several failure modes" in pooled
    assert "Look also at column 'lot'" in pooled


def test_expected_failures_with_strata_and_late_entry():
    rng = np.random.default_rng(0)
    entry, strata = rng.integers(0, 3, 50).astype(float), rng.integers(0, 3, 50)
    times, failed = entry + rng.integers(1, 9, 50), rng.random(50) < 0.7
    count = rng.integers(1, 4, 50).astype(float)
    expected = np.zeros(50)
    for row in np.flatnonzero(failed):
        at_risk = count * (strata == strata[row]) * (entry < times[row]) * (times >= times[row])
        expected += count[row] * at_risk / at_risk.sum()
    records = Records(times, np.where(failed, times, np.inf), count, entry)
    assert GroupLives(records, [strata]).expected == pytest.approx(expected)


def test_false_alarms_are_rare_and_true_ones_are_not(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    reading = importlib.import_module("benchmarks.reading")
    assert reading.alarm_rate(100, 12, reading.NAMES) == 0
    # At a true rate of 1 %, more than 7 of 200 has a chance of 0.001.
    assert reading.alarm_rate(200, 30, reading.GROUPS) <= 0.035
    assert reading.alarm_rate(20, 200, reading.GROUPS, ratio=3) >= 0.9


def test_reading_loads_no_slow_library():
    file = Path(__file__).with_name("files") / "groups_temperature.csv"
    program = (
        f"import sys, lifetest as lt; lt.read({str(file)!r});"
        "print(*{'matplotlib', 'scipy.stats', 'scipy.optimize'} & set(sys.modules))"
    )
    assert not subprocess.check_output([sys.executable, "-Wignore", "-c", program]).strip()
