"""Following the option that a refusal or a warning suggests gives the right records."""

import re

import pytest

import lifetest as lt

FOLLOWED = "hours,inspected,failed / 10,50,2 / 20,50,3"
START_END = "start,end,status / 3,5,1 / 0,7,1"
DOWNTIME = "installed,failed,zeta / 2020-01-01,2020-01-05,9.5 / 2020-01-01,2020-01-09,2.5"
DAY_OR_MONTH = "installed,failed / 01/02/2020,01/03/2020"
ZETA = "time,zeta / 1.5,0 / 2,3 / 4,0"

# The file, the options that its message names for what the file means, and the records then.
CASES = [
    ("time,status / 2,A / 3,B", {"failure": "A"}, "2 3+"),
    ("time,censor / 2,0 / 3,1", {"failure": "0"}, "2 3+"),
    ("time,status / 2,2 / 3,1", {"failure": 2}, "2 3+"),
    ("time,flag / 2,1 / 3,0", {"status": "flag", "failure": "1"}, "2 3+"),
    ("time,flag / 2,1 / 3,0", {"ignore": "flag"}, "2 3"),
    ("time,flag / 2,1 / 3,2", {"count": "flag"}, "2 3x2"),
    ("time,status / 2,1 / 3,0 / 4,2", {"failure": [1], "left_censored": [2]}, "2 3+ 0..4"),
    ("time,status / 3,0 / 4,2", {"left_censored": [2]}, "3+ 0..4"),
    ("time,status / 2,E / 4,L", {"failure": ["E"], "left_censored": ["L"]}, "2 0..4"),
    (
        "time,nondetect / 2,0 / 4,1",
        {"status": "nondetect", "failure": [0], "left_censored": [1]},
        "2 0..4",
    ),
    ("time,status / 2,Left / 3,Right / 4,burst", {"failure": ["burst"]}, "0..2 3+ 4"),
    ("lower,upper,status / 1,2,4 / 3,3,5", {"failure": "4"}, "1..2 3+"),
    ("time,censored / 1.5,0 / 4,3", {"removed": "censored"}, "1.5 4 4+x3"),
    ("time,failed / 1,5 / 4,3", {"count": "failed"}, "1x5 4x3"),
    ("time,number / 1,5 / 4,3", {"count": "number"}, "1x5 4x3"),
    ("time,n / 1,9 / 4,9", {"ignore": "n"}, "1 4"),
    ("time,event,kpl / 1,1,2 / 4,0,30", {"count": "kpl"}, "1x2 4+x30"),
    (ZETA, {"removed": "zeta"}, "1.5 2 4 2+x3"),
    (ZETA, {"count": "zeta"}, "2x3"),
    ("time,count,zeta / 1,2,40 / 2,9,50", {"inspected": "zeta"}, "0..1x2 0..2x9 1+x38 2+x41"),
    ("hours,cycles,status / 1,20,F / 2,30,S", {"time": "hours"}, "1 2+"),
    ("time,event,censored / 1,1,0 / 2,0,1", {"status": "event"}, "1 2+"),
    ("a,b,status / 1.5,7,F / 2,9,S", {"time": ["a"]}, "1.5 2+"),
    ("a,b / 1.5,7 / 2,", {"lower": ["a"], "upper": ["b"]}, "1.5..7 2+"),
    ("lower,b / 1,7 / 2,", {"upper": ["b"]}, "1..7 2+"),
    ("Suspension time / 1 / 2", {"time": "Suspension time"}, "1 2"),
    ("time,status,removed / 1,1,0 / 2,1,3", {"ignore": ["status"]}, "1 2 2+x3"),
    (START_END, {"entry": "start", "time": "end"}, "5@3 7"),
    (START_END, {"lower": "start", "upper": "end"}, "3..5 0..7"),
    ("from,to,status / 3,5,1 / 0,7,0", {"entry": "from", "time": "to"}, "5@3 7+"),
    ("time,event,t0 / 32,1,30 / 45,0,30 / 22,1,0", {"entry": "t0"}, "32@30 45+@30 22"),
    ("time,left / 5,3 / 7,1", {"entry": "left"}, "5@3 7@1"),
    (FOLLOWED, {"inspections": "once"}, "0..10x2 0..20x3 10+x48 20+x47"),
    (FOLLOWED, {"inspections": "followed"}, "0..10x2 10..20x3 20+x45"),
    (FOLLOWED, {"inspections": "cumulative"}, "0..10x2 10..20 20+x47"),
    ("time,failed,passed / 1,2,8 / 2,3,9", {"inspections": "once"}, "0..1x2 0..2x3 1+x8 2+x9"),
    ("time,failed,survivors / 1,2,8 / 2,3,5", {"inspections": "followed"}, "0..1x2 1..2x3 2+x5"),
    ("time,failed,survivors / 1,2,8 / 2,3,5", {"removed": "survivors"}, "1x2 2x3 1+x8 2+x5"),
    (DOWNTIME, {"ignore": "zeta"}, "4 8"),
    (DOWNTIME, {"time": "zeta"}, "9.5 2.5"),
    (DOWNTIME.replace("zeta", "hours"), {"installed": "installed", "ended": "failed"}, "4 8"),
    (DAY_OR_MONTH, {"date_order": "dmy"}, "29"),
    (DAY_OR_MONTH, {"date_order": "mdy"}, "1"),
    (
        "installed,failed / 2020-01-01,2020-01-05 / 2020-01-01,",
        {"observed_until": ["2020-01-09"]},
        "4 8+",
    ),
    ("a,b,c / 2020-01-01,2020-01-05,2020-01-07", {"installed": ["b"], "ended": ["c"]}, "2"),
    ("unit,hours / A,1 / A,2 / B,1 / B,3", {"ignore": "unit"}, "1 2 1 3"),
]


@pytest.mark.parametrize(("text", "options", "expected"), CASES)
def test_following_the_advice(heard, quietly, text, options, expected):
    """A value in a list is the user's own, where the message leaves a blank to fill."""
    said = " ".join(heard(text))
    for name, value in options.items():
        assert f"{name}={'...' if isinstance(value, list) else repr(value)}" in said
    given = {
        name: value[0] if isinstance(value, list) else value for name, value in options.items()
    }
    assert quietly(text, **given) == expected


@pytest.mark.parametrize(
    "text",
    [
        "time,status / 2,E / 4,L",
        "time,status / 3,0 / 4,2",
        "time,left censored / 2,0 / 4,1",
        "time,status / 2,below / 4,above",
    ],
)
def test_no_code_is_offered_as_a_failure_where_one_may_be_left_censored(lives, text):
    with pytest.raises(lt.LifetestError, match="left_censored=") as caught:
        lives(text)
    assert not re.search("failure='", str(caught.value))


def test_a_status_that_contradicts_the_bounds_is_not_to_be_ignored(lives):
    with pytest.raises(lt.LifetestError) as caught:
        lives("lower,upper,status / 1,2,F / 2,3,S")
    assert "ignore" not in str(caught.value)


def test_selecting_one_mode_is_warned_against(lives):
    text = "km,mode / 5,seal / 7,shaft"
    with pytest.warns(lt.LifetestWarning, match="biases the fit.*status='mode' and failure="):
        lives(text, where={"mode": "seal"})
    assert lives(text, status="mode", failure="seal") == "5 7+"
