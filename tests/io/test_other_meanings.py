"""Columns whose first reading is wrong: the message names the right one, which then fits."""

import io

import pytest

import lifetest as lt

AGES = "30,32,1 / 35,41,1 / 30,45,0 / 10,25,1 / 2,38,1 / 20,50,0 / 5,29,1"
RUNOUTS = "100, / 140, / 200, / 1000,x / 280, / 1000,x / 120,"
SCRAPPED = "install date,failure date,zeta / 2020-01-01,2020-01-05, / 2020-01-01,,2020-01-03"
SCRAPPED += " / 2020-01-01,,"
DNF = "cycles,failure mode / 100,crack / 140,crack / 300,DNF / 300,DNF"
PERIODS = "start,stop,event,id / 0,10,0,1 / 10,25,1,1 / 0,14,0,2 / 14,30,0,2 / 0,18,1,3"
PERIODS += " / 9,21,1,4 / 0,9,0,4"


def says(heard, text, *phrases, **options):
    said = " ".join(heard(text, **options))
    assert all(phrase in said for phrase in phrases), said
    return said


def weibull(reading):
    return list(lt.fit(reading.sample, "weibull").params.values())


@pytest.mark.parametrize(
    "names",
    ["age_in,age_out", "Hours In,Hours Out", "km on,km off", "time,end time", "hours,zeta"],
)
def test_an_age_at_entry_is_not_the_life(heard, loaded, names):
    text, (entry, time) = f"{names},dead / {AGES}", names.split(",")
    says(heard, text, f"entry={entry!r} and time={time!r}")
    # From R's optim, on the left-truncated likelihood.
    assert weibull(loaded(text, entry=entry, time=time)) == pytest.approx([2.843786, 39.09962])


def test_entry_at_age_zero_is_no_dead_end(heard):
    says(heard, "age_in,age_out,dead / 3,9,1 / 0,5,1", "entry=... and time=...")


@pytest.mark.parametrize(
    "text",
    [
        "hours,zeta / 10,1510 / 30,1720 / 20,1900",
        "hours,zeta / 10.5,21 / 30.1,60.2 / 20.2,40.4",
        "hours,cost / 10,60 / 30,40 / 20,50",
        "hours,planned hours / 10,50 / 30,50 / 20,50",
    ],
)
def test_other_numbers_above_the_times_are_harmless(loaded, text):
    assert loaded(text).sample.n == 3


@pytest.mark.parametrize("mark", ["x", "test stopped"])
@pytest.mark.parametrize("heading", ["RO", "censored"])
def test_empty_cells_may_be_the_failures(heard, loaded, heading, mark):
    text = f"cycles,{heading} / {RUNOUTS.replace('x', mark)}"
    message = says(heard, text, "failure='' if the empty cells are failures")
    assert (f"failure={mark!r}" in message) == (mark == "x")
    # From R's survreg.
    assert weibull(loaded(text, status=heading, failure="")) == pytest.approx([0.8192475, 568.3637])


def test_empty_cells_are_not_the_failures_beside_a_word_for_failure(heard):
    assert "failure=''" not in says(heard, "time,zeta / 1,F / 2,", "failure='F'")


@pytest.mark.parametrize("heading", ["batch size", "lot size", "sample size", "size", "batch"])
def test_plain_counts_outweigh_their_heading(heard, lives, heading):
    text = f"hours,status,{heading} / 100,F,1 / 200,F,1 / 300,F,1 / 400,F,1 / 500,S,96"
    says(heard, text, f"count={heading!r}")
    assert lives(text, count=heading) == "100 200 300 400 500+x96"
    says(heard, f"hours,{heading} / 10,1 / 20,1 / 30,14 / 40,1 / 50,2", f"count={heading!r}")


@pytest.mark.parametrize("first", [0, 5])
def test_earlier_ages_may_be_lower_bounds(heard, lives, first):
    text = f"hours,zeta / 20,10 / 30,20 / 10,{first} / 60,50"
    says(heard, text, "lower='zeta' and upper='hours'")
    assert lives(text, lower="zeta", upper="hours") == f"10..20 20..30 {first}..10 50..60"


@pytest.mark.parametrize("heading", ["cumulative failures", "zeta", "failures", "n failed"])
def test_running_totals(heard, lives, heading):
    text = f"month,{heading} / 1,2 / 2,5 / 3,11 / 4,20"
    message = says(heard, text, f"count={heading!r}, inspections='cumulative' and n=")
    assert ("may be the units in each row" in message) == (heading == "zeta")
    expected = "0..1x2 1..2x3 2..3x6 3..4x9 4+x80"
    assert lives(text, count=heading, inspections="cumulative", n=100) == expected
    says(heard, text, "n=...", count=heading, inspections="cumulative")
    says(heard, text, "no more units can fail", count=heading, inspections="cumulative", n=19)


def test_running_totals_are_not_added_up(heard, lives):
    says(heard, "month,cum. failures / 1,2 / 2,5", "inspections=...", count="cum. failures")
    assert lives("saat,kumaş / 1,2 / 2,1", count="kumaş") == "1x2 2"


def test_a_scrapped_unit_stops_running(heard, lives):
    says(heard, SCRAPPED, "removed='zeta'", observed_until="2020-01-09")
    assert lives(SCRAPPED, observed_until="2020-01-09", removed="zeta") == "4 2+ 8+"
    says(heard, SCRAPPED, "row 4", "observed_until=", removed="zeta")
    made = "installed,failed,zeta / 2020-01-01,2020-01-05,2019-05-05 / 2020-01-01,,2019-05-06"
    assert lives(made, observed_until="2020-01-09") == "4 8+"


@pytest.mark.parametrize("heading", ["failure mode", "zeta"])
def test_a_label_found_only_at_the_last_time(heard, lives, loaded, heading):
    text = DNF.replace("failure mode", heading)
    says(heard, text, f"status={heading!r}", "failure='crack'", "censor_at=300")
    assert lives(text, status=heading, failure=["crack"]) == "100 140 300+ 300+"
    with pytest.warns(lt.LifetestWarning, match="2 units share the largest time"):
        loaded(text, {heading: "mode"})


def test_any_mode_may_mean_no_failure(heard):
    says(heard, DNF.replace("300", "120", 1), "status='failure mode'", "failure='crack'")


@pytest.mark.parametrize(
    ("heading", "one", "other"), [("unit", "h", "d"), ("zeta", "H", "D"), ("zeta", "hr", "day")]
)
def test_mixed_units(heard, heading, one, other):
    text = f"time,{heading} / 100,{one} / 3,{other} / 150,{one} / 9,{other}"
    says(heard, text, "give all times in one unit")


@pytest.mark.parametrize(
    "text", ["time,status,size / 1,F,S / 2,F,M", "time,unit / 1,hrs / 2,hours"]
)
def test_sizes_and_spellings_are_not_mixed_units(lives, text):
    assert lives(text) == "1 2"


@pytest.mark.parametrize("heading", ["id", "zeta"])
def test_the_periods_of_a_unit_are_one_life(lives, loaded, heading):
    text = PERIODS.replace("id", heading)
    assert lives(text) == "25 30+ 18 21"
    assert loaded(text).unused == ()
    assert loaded(text, ignore=heading).sample.n == 7


def test_periods_that_cannot_be_joined(heard, loaded):
    says(heard, PERIODS.replace("14,30", "15,30"), "each counts as a unit")
    text = "start,stop,event,id,kv / 0,5,0,A,1 / 5,9,1,A,2 / 0,4,0,B,3 / 4,7,1,B,3"
    with pytest.warns(lt.LifetestWarning, match="each counts as a unit"):
        reading = loaded(text, {"kv": "number"})
    assert reading.columns["kv"].tolist() == [1, 2, 3]
    assert reading.records.entry.tolist() == [0, 5, 0]


def test_the_lives_in_a_group_are_not_joined(lives):
    assert lives("start,stop,event,lot / 0,5,0,A / 5,9,1,A / 0,7,1,A") == "5+ 9@5 7"


def test_a_column_asked_for_by_number_has_its_heading(loaded):
    reading = loaded("hours,celsius,lot / 5,85,A", {"2": "number", "LOT": "label"})
    assert reading.headings == {"2": "celsius", "LOT": "LOT"}


def test_ones_among_blanks_are_read_as_the_advice_says():
    text = "hours,failed\n100,1\n200,\n300,1\n400,\n"
    with pytest.raises(lt.LifetestError, match="failure='1'"):
        lt.read(io.StringIO(text))
    expected = lt.Sample.right_censored([100, 200, 300, 400], [1, 0, 1, 0])
    assert lt.read(io.StringIO(text), failure="1") == expected
