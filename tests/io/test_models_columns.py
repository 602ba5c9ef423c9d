"""What models take from a file besides lives: stresses, groups, modes and repair histories."""

import io
import re

import pytest

import lifetest as lt
from lifetest._io.options import Options
from lifetest._io.read import load_histories


def test_wanted_columns_follow_the_records(loaded):
    text = "KV;n;time;status;count;note / 1,5;a;5;F;2;x / 2;b;0;S;1;y / 2,5;c;9;S;3;z"
    reading = loaded(text, {"kv": "number", "n": "label"})
    assert reading.records.count.tolist() == [2, 3]
    assert {key: values.tolist() for key, values in reading.columns.items()} == {
        "kv": [1.5, 2.5],
        "n": ["a", "c"],
    }
    assert reading.unused == ("note",)


def test_a_wanted_column_is_no_time(loaded):
    with pytest.warns(lt.LifetestWarning, match="time='wear'"):
        assert loaded("cycles,wear / 10,1.5 / 20,2.5", {"cycles": "number"}).time_label == "wear"


@pytest.mark.parametrize(
    "text",
    [
        "km,why / 5,Wear / 6,WEAR / 7,Surge / 9,Suspended",
        "km,why,event / 5,Wear,1 / 6,wear,1 / 7,Surge,1 / 9,Wear,0",
        "km,why / 5,Wear / 6,Wear / 7,Surge / 9+,none",
    ],
)
def test_modes(loaded, text):
    assert loaded(text, {"why": "mode"}).columns["why"].tolist() == ["Wear", "Wear", "Surge", ""]


def test_the_design_reaches_the_records(loaded):
    assert loaded("time / 3 / 1", n=5).records.removed.tolist() == [3, 0]
    grouped = loaded("time,kv / 3,1 / 1,2", {"kv": "number"}, group_size=5)
    assert grouped.records.removed.tolist() == [4, 4]
    assert grouped.sample == lt.Sample.first_failure([1, 3], 5)


@pytest.mark.parametrize(
    ("kind", "cell", "options", "message"),
    [
        ("number", "", {}, "row 3, column 'x': the cell is empty"),
        ("number", ">5", {}, "row 3, column 'x': a plain number is needed"),
        ("label", "NA", {}, "row 3, column 'x': a label is needed"),
        ("mode", "", {}, "row 3, column 'x': a failure needs the name of its mode"),
        ("label", "2", {"n": 9}, "which stress or group its survivors had"),
        ("number", "2", {"count": "x"}, "two purposes"),
    ],
)
def test_bad_wanted_columns(loaded, kind, cell, options, message):
    with pytest.raises(lt.LifetestError, match=re.escape(message)):
        loaded(f"time,status,x / 1,F,1 / 2,F,{cell}", {"x": kind}, **options)


HISTORIES = [
    "unit,days,event / A,1,Replacement / A,3,Replacement / A,6,End / B,2,Replacement / B,5,End",
    "Gerät;Tage;Ereignis / B;5;Ende / A;3;Reparatur / A;6;Ende / B;2;Reparatur / A;1;Reparatur",
    "id,time,status / A,1,1 / B,2,1 / A,3,1 / B,5,0 / A,6,0",
    "id,start,stop,event / A,0,1,1 / A,1,3,1 / A,3,4,0 / A,4,6,0 / B,0,2,1 / B,2,5,0",
    "car,km,what / A,0,Start / A,1,visit / A,3,visit / A,6,End / B,2,visit / B,5,End",
    "pump,installed,date,event / A,2020-01-01,2020-01-02,repair / A,2020-01-01,2020-01-04,repair"
    " / A,2020-01-01,2020-01-07,end / B,2020-02-01,2020-02-03,repair / B,2020-02-01,2020-02-06,end",
]


def histories(text, unit=None, **options):
    found = load_histories(io.StringIO(text.replace(" / ", "\n")), Options(**options), unit)
    return sorted(zip(found.unit, found.age, found.repair, found.count, strict=True))


@pytest.mark.parametrize("text", HISTORIES)
def test_histories(loaded, text):
    ends = [("A", 6, False, 0), ("B", 5, False, 0)]
    repairs = [("A", 1, True, 1), ("A", 3, True, 1), ("B", 2, True, 1)]
    assert histories(text) == sorted(repairs + ends)
    with pytest.raises(lt.LifetestError, match=r"repair history.*lt\.repairs"):
        loaded(text)


@pytest.mark.parametrize(
    "text",
    [
        "machine,hours / A,100 / A,300 / A,400 / B,50 / B,80 / B,420 / C,10 / C,450",
        "Aircraft No,hours / 7,100 / 8,150 / 7,300 / 8,400 / 7,450",
        "zeta,t,event / A,10,1 / A,30,1 / A,40,0 / B,5,1 / B,8,1 / B,40,0 / C,1,1 / C,40,0",
    ],
)
def test_histories_without_words_are_no_lives(loaded, text):
    with pytest.raises(lt.LifetestError, match="repair history"):
        loaded(text)


@pytest.mark.parametrize(
    "text",
    [
        "lot,hours,event / A,10,1 / A,30,1 / A,40,0 / B,5,1 / B,8,1 / B,40,0",
        "id,hours / A,30 / A,10 / A,20 / B,8 / B,50 / B,40",
        "pump,installed,failed / A,2020-01-01,2020-01-03 / A,2020-01-03,2020-01-09",
    ],
)
def test_groups_and_times_between_repairs_are_lives(loaded, text):
    assert loaded(text).sample.n == text.count(" / ")


def test_a_history_without_an_end():
    with pytest.warns(lt.LifetestWarning, match="no row ends the observation of unit 'A'"):
        assert histories("id,days,qty / A,4,2") == [("A", 4, False, 0), ("A", 4, True, 2)]
    text = "id,installed,repaired / A,2020-01-01,2020-01-05"
    assert histories(text, observed_until="2020-01-09")[1] == ("A", 8, False, 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,days,event / A,5,repair / A,3,end", "row 3, column 'days': a unit's observation must"),
        ("id,start,stop,event / A,0,2,1 / A,3,5,0", "row 3, column 'start': a unit's first row"),
        ("id,days,event / A,2,start / A,3,end", "observation must start at age 0"),
        ("a,b,days,event / A,x,2,1 / A,x,3,0", "name it with unit="),
    ],
)
def test_bad_histories(text, message):
    with pytest.raises(lt.LifetestError, match=re.escape(message)):
        histories(text)
