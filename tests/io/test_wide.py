"""Tables in which each column lists lives."""

import pytest

import lifetest as lt

OVENS = "150 °C,170 °C,190 °C / 900,500,100 / 1200,700, / 2000+,,"


@pytest.mark.parametrize(
    "header",
    [
        "failures;right censored",
        "FAILURE TIMES;SUSPENSION TIMES",
        "Failed (h);Not failed (h)",
        "Arıza süreleri;Sansürlü süreler",
        "Arızalı;Sağlam",
        "Ausfälle;Zensiert",
        "Cycles to failure;Runouts",
        "Hours (failed);Hours (suspended)",
        "Hours to failure;Hours without failure",
    ],
)
def test_failures_beside_survivors(lives, header):
    assert lives(f"{header} / 100;50 / 200,5;600 / 300;") == "100 200.5 300 50+ 600+"
    reverse = ";".join(header.split(";")[::-1])
    assert lives(f"{reverse} / 50;100 / 600;") == "100 50+ 600+"


def test_lists_under_unknown_headings(lives, heard):
    text = "Zepsute,Sprawne / 100,500 / 200,"
    assert "survivors=..." in heard(text)[0]
    assert lives(text, time="Zepsute", survivors="Sprawne") == "100 200 500+"
    assert lives(text, survivors=2) == "100 200 500+"


def test_naming_the_failures_does_not_drop_the_survivors(lives):
    assert lives("failures,suspensions / 100,500 / 200,", time="failures") == "100 200 500+"


@pytest.mark.parametrize(
    "text",
    [
        "id,failure time,suspension time / a,100, / b,,250 / c,310,",
        "id,failure time,censoring time / a,100,900 / c,310,310 / b,,250",
        "failure time,censoring time / 100,900 / ,250 / 310,310",
        "failure hours,current hours / 100,900 / 310,400 / -1,250",
        "failure hours,current hours / 100,900 / 310,400 / ,250",
    ],
)
def test_a_row_may_be_one_unit(lives, text):
    assert lives(text) == "100 310 250+"


def test_a_row_is_no_unit_if_its_failure_comes_later(heard, quietly):
    text = "id,failure time,censoring time / a,9,5 / b,,7"
    assert quietly(text) == "9 5+ 7+"
    assert "each cell was read as a unit" in heard(text)[0]


@pytest.mark.parametrize(
    "text",
    [
        "Failures,Suspensions,Comment / 410,1000,rig 2 / 655,1200,",
        "Arızalı,Sağlam,Not / 410,1000, / 655,1200,",
        "No,Failures,Suspensions / 1,410,1000 / 2,655,1200 / 3,,",
        "Hours, / Failed,Suspended / 410,1000 / 655,1200",
    ],
)
def test_lists_beside_other_cells_lose_no_survivor(quietly, text):
    assert quietly(text) == "410 655 1000+ 1200+"


def test_each_list_may_have_a_status(lives):
    text = "Time,Status,Time,Status / 410,1,300,1 / 655,0,450,1 / 700,1,,"
    assert lives(text, time=[1, 3], ignore="group") == "410 655+ 700 300 450"


def test_lists_of_equal_length_may_be_pairs(lives, heard):
    text = "failure time,censoring time / 100,500 / 200,600"
    assert "each cell was read as a unit" in heard(text)[0]
    assert lives(text, survivors="censoring time") == "100 200 500+ 600+"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("failure time,censored / 100,0 / 200,1", "100 200+"),
        ("interval,failures,suspensions / 1,3,5 / 2,4,7 / 3,6,9", "1x3 2x4 3x6 1+x5 2+x7 3+x9"),
    ],
)
def test_flags_and_counts_are_no_lists(quietly, text, expected):
    assert quietly(text) == expected


@pytest.mark.parametrize(
    ("header", "groups"),
    [
        ("150 °C,170 °C", ["150", "170"]),
        ("-20C,5C", ["-20", "5"]),
        ("Hours at 2.5kV,Hours at 40kV", ["2.5", "40"]),
        ("Lot A,Lot B", ["Lot A", "Lot B"]),
        ("PARTİ 1,PARTİ 2", ["1", "2"]),
    ],
)
def test_a_column_for_each_group(loaded, heard, header, groups):
    text = f"{header} / 10,30 / 14,"
    reading = loaded(text, {"group": "label"})
    assert reading.records.lower.tolist() == [10, 14, 30]
    assert reading.columns["group"].tolist() == [groups[0], *groups]
    assert "all rows were pooled" in heard(text)[0]
    assert heard(text, ignore="group") == []


def test_one_group_of_several(lives):
    assert lives(OVENS, time="170 °C") == lives(OVENS, where={"group": 170}) == "500 700"
    assert lives(OVENS, time=1) == "900 1200 2000+"


def test_groups_that_the_user_names(loaded, heard):
    text = "No,Acme,Bosch,p,q / 1,10,30,70,80 / 2,14,,, / 3,19,,,"
    assert "one for each group" in heard(text)[0]
    reading = loaded(text, {"group": "label"}, time=["Acme", "Bosch"], survivors=["p", "q"])
    assert reading.records.upper.tolist() == [10, 14, 19, 30, float("inf"), float("inf")]
    assert reading.columns["group"].tolist() == ["Acme"] * 3 + ["Bosch", "Acme", "Bosch"]


def test_failures_and_survivors_for_each_group(lives):
    text = "Lot A failed,Lot A suspended,Lot B failed,Lot B suspended / 10,50,20,60 / 15,,25,70"
    assert lives(text, where={"group": "Lot B"}) == "20 25 60+ 70+"


def test_levels_that_are_bare_numbers(lives, heard):
    text = "150;170 / 900;500 / 1200;700"
    assert "header=" in heard(text)[0]
    assert lives(text, header=1, where={"group": 170}) == "500 700"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (OVENS.replace("700", "7OO"), {}, "row 3, column '170 °C': '7OO' is not a number"),
        ("a,b / 1,2", {"time": ["a", "a"]}, "name each column once"),
        ("a,b,c / 1,2,3", {"time": ["a", "b"], "survivors": "c"}, "one time=... for each"),
    ],
)
def test_refusals(lives, text, options, message):
    with pytest.raises(lt.LifetestError, match=message):
        lives(text, **options)
