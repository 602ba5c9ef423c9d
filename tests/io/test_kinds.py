"""Other members of each kind of file: other headings, languages, orders and codes."""

import datetime
import io
import re

import openpyxl
import pandas as pd
import pytest

import lifetest as lt

ALL_FOUR = "0..3 4 6..8 7+"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("months,obs / 3,Left / 4,Exact / 7,Right", "0..3 4 7+"),
        ("months,status / 3,L / 4,E / 7,R", "0..3 4 7+"),
        ("Süre;Sansür türü;Adet / 3;SOL;1 / 3;Sağ;9", "0..3 3+x9"),
        ("months,side / 3,Left / 4,Right", "3 4"),
        ("start,end,type / 0,3,Left / 4,4,Exact / 6,8,Interval / 7,,Right", ALL_FOUR),
        (
            "Hours Lower,Hours Upper,Censoring / ,3,Left / 4,,Exact / 6,8,Interval / ,7,Right",
            ALL_FOUR,
        ),
        (
            "hoursl,hoursu,event / 3,3,L-censored / 4,4,Failed / 6,8,interval / 7,7,R-censored",
            ALL_FOUR,
        ),
        ("time1,time2,status / 3,1,2 / 4,1,1 / 6,8,3 / 7,1,0", ALL_FOUR),
        ("time,time2,event / 3,,2 / 4,,1 / 6,8,3 / 7,,0", ALL_FOUR),
        ("lower,upper,event / 3,3,2 / 4,4,1 / 6,8,3 / 7,7,0", ALL_FOUR),
        ("time1,time2 / NA,3 / 4,4 / 6,8 / 7,NA", ALL_FOUR),
        ("time1,time2,status / 0.3,1,2 / 0.4,1,1", "0..0.3 0.4"),
        ("Konzentration / < 0,5 / 0,7 / >1000 / ≤2 / 3-", "0..0.5 0.7 1000+ 0..2 0..3"),
        ("time,censored / <0.5,1 / 0.7,0", "0..0.5 0.7"),
        ("time,qualifier / 0.5,< / 0.7, / 9,>", "0..0.5 0.7 9+"),
        ("km,Failure Mode / 5,Wear / 9,Did not fail", "5 9+"),
        ("km;Ausfallursache / 5;Riss / 9;zensiert", "5 9+"),
        ("Time,E / 5,True / 7,False", "5 7+"),
        ("time / 0+ / 5", "5"),
        ("entry,time / 1,50 / 2,70 / 3,60", "50 70 60"),
        ("lower,upper,status / ,3,Left / ,4,Exact", "0..3 4"),
        ("lower,upper,status / 0,3,2 / 4,,0", "0..3 4+"),
        ("start,stop,event / ,3,1 / 2,4,1", "3 4@2"),
        ("time,failure mode / 5, / 7,", "5 7"),
        ("mode,time / F,5 / S,7", "5 7+"),
        ("zeta,time / S,1 / F,2", "1+ 2"),
        ("lower,upper / 0, / 2,5", "2..5"),
        ("Age at entry,Age at exit,Failed / 3,5,1 / 0,7,0 / 4,4,0", "5@3 7+"),
        ("id,tstart,tstop,status,age / 1,0,5,0,61 / 1,5,9,1,61 / 2,0,4,1,70", "9 4"),
        ("entry,lower,upper / 2,0,5 / 2,4,6", "2..5@2 4..6@2"),
        ("hours,n,cracked / 100,50,2 / 200,60,3", "0..100x2 0..200x3 100+x48 200+x57"),
        ("Saat;Arızalı;Muayene edilen / 100;2;50 / 200;3;60", "0..100x2 0..200x3 100+x48 200+x57"),
        ("hours,inspected,cumulative failures / 10,50,2 / 20,45,3", "0..10x2 10..20 10+x3 20+x44"),
        ("from,to,failures,withdrawn / 0,5,2,1 / 5,9,3,4", "0..5x2 5..9x3 5+ 9+x4"),
        ("Einbau;Ausfall / 01.02.2020;15.02.2020 / 01.03.2020;02.03.2020", "14 1"),
        ("out,in / 02/15/2020,02/01/2020 / 03/02/2020,03/01/2020", "14 1"),
        ('Failed on,Installed / "March 5, 2020",1 Mar 2020 / 3 Şubat 2020,1-Feb-20', "4 2"),
        ("install date,failure date / 43831,43841 / 20200101,20200103", "10 2"),
        ("start,end / 2020-01-01 06:00,1/1/2020 6:00 PM", "0.5"),
        ("Installed,Removed,Status / 2020-01-01,2020-01-05,F / 2020-01-01,2020-01-09,S", "4 8+"),
        (
            "installed,failure date,last seen / 2020-01-01,2020-01-05, / 2020-01-01,,2020-01-09",
            "4 8+",
        ),
        ("installed,failure date,days / 2020-01-01,2020-01-05,4 / 2020-01-01,2020-01-09,8", "4 8"),
    ],
)
def test_read_without_options(lives, text, expected):
    assert lives(text) == expected


@pytest.mark.parametrize(
    "heading",
    [
        "Millions of Revolutions",
        "Cycles x1000",
        "1000s of miles",
        "Cycles 10^6",
        "Bin Çevrim",
        "kilohours",
    ],
)
def test_a_multiplier_in_the_heading(lives, heading):
    assert lives(f"Volts,{heading},Status,Zeta / 5,30,F,1.5 / 5,70,S,2.5") == "30 70+"


@pytest.mark.parametrize(
    "heading", ["cnt", "Qty Failed", "Units Affected", "nb", "N_obs", "Vehicles", "Quantidade"]
)
def test_counts_are_read_aloud(lives, heading):
    with pytest.warns(lt.LifetestWarning, match=f"confirm with count='{heading}'"):
        assert lives(f"time,event,{heading} / 1,1,1 / 2,1,2 / 5,0,40") == "1 2x2 5+x40"


def test_an_empty_mode_is_read_aloud_as_a_survivor(lives):
    with pytest.warns(lt.LifetestWarning, match="not as a failure of unknown mode"):
        assert lives("km,failure mode / 5,seal / 9,") == "5 9+"
    assert lives("km,failure mode / 5,seal / 9,", failure="seal") == "5 9+"


def test_batches_are_followed_each_on_its_own(lives):
    text = "lot,hours,inspected,failed / A,10,9,1 / B,10,5,1 / A,20,8,2 / B,20,3,1"
    expected = "0..10 0..10 10..20x2 10..20 10+ 20+x6 20+x2"
    assert lives(text, inspections="followed") == expected


@pytest.mark.parametrize(
    "months",
    [
        "Jan Feb Mar Apr May Jun Jul Aug Sept Oct Nov Dec",
        "Ocak Şubat Mart Nisan Mayıs Haziran Temmuz Ağustos Eylül Ekim Kasım Aralık",
        "Januar Februar März April Mai Juni Juli August September Okt. Nov. Dez.",
        "janv. févr. mars avril mai juin juil. août sept. oct. nov. déc.",
        "ene feb mar abr may jun jul ago sep oct nov dic",
        "jan fev mar abr mai jun jul ago set out nov dez",
    ],
)
def test_every_month(lives, months):
    rows = " / ".join(f"2020-12-31;1 {month} 2021" for month in months.split())
    assert lives(f"installed;failed / {rows}") == "1 32 60 91 121 152 182 213 244 274 305 335"


def test_spreadsheet_dates_and_units():
    start, end = datetime.date(2020, 1, 1), datetime.datetime(2020, 1, 2, 12)
    rows = [["Commissioned", "Breakdown"], [start, end], [start, None]]
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(file := io.BytesIO())
    frame = pd.DataFrame(rows[1:], columns=rows[0]).apply(pd.to_datetime)
    for source in (io.BytesIO(file.getvalue()), frame):
        sample = lt.read(source, observed_until=datetime.date(2020, 1, 4), time_unit="hours")
        assert sample == lt.Sample.right_censored([36, 72], [1, 0])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("time,status / 3,Interval / 4,Right", {}, "an interval needs two columns"),
        ("lower,upper,status / 3,5,Left / 4,4,Right", {}, "has only one time"),
        ("lower,upper,status / 3,5,1 / 4,7,2 / 5,,0", {}, "two times only for a 3"),
        ("time1,time2,status / ,1,1 / 0.3,1,1 / 2,3,3", {}, "row 2, column 'time1': a time is"),
        ("time1,time2,status / ,1,2 / 0.3,1,1 / 2,3,3", {}, "row 2, column 'time1': a time is"),
        ("time,status / <3,S / 4,F", {}, "the status is a survivor"),
        ("ppm,censored / <3,1 / 3,1 / 4,0", {}, "each needs its < or >"),
        ("time,status / 0,F / 4,F", {}, "a time must be positive"),
        ("time,status / 0,S", {}, "no unit has any time on test"),
        ("time,entry / 5,5 / 7,0 / 9,1", {}, "row 2, column 'entry': a unit must enter before"),
        ("hours,inspected,failed / 10,2,3", {}, "no more units can fail"),
        ("hours,inspected,failed / 10,5,3 / 20,9,1", {"inspections": "followed"}, "do not fit"),
        ("installed,failed / 2020-02-01,2020-01-01", {}, "must be later"),
        (
            "installed,failed / 2020-01-01,2020-02-30 / 2020-01-01,1 May 20 / 1 Jan 20,2 May 20",
            {},
            "is not a date",
        ),
        ("installed,failed / 13/01/2020,01/14/2020", {}, "in the order of the others"),
        ("installed,failed / 2020-01-01,2020-03-01", {"observed_until": "2020-02-01"}, "ended on"),
        ("installed,failed / 2020-01-01,2020-03-01", {"observed_until": "04/05/2020"}, "one way"),
        ("time / 5", {"time_unit": "days"}, "no installed column"),
        ("time,kv / 5,30", {"where": {"kv": 33}}, "no cell holds 33; it holds '30'"),
        ("time,kv / 5,30", {"where": "kv=30"}, "where must give"),
        ("time,a,b / 5,1,x / 6,2,y", {"where": {"a": 1, "b": "y"}}, "has no row where"),
    ],
)
def test_refusals(lives, text, options, message):
    with pytest.raises(lt.LifetestError, match=re.escape(message)):
        lives(text, **options)


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ({"kv": 30}, "1 3"),
        ({"KV": "32,5"}, "2"),
        ({"kv": "32.5"}, "2"),
        ({"lot": "a+"}, "1 2"),
        ({"lot": ["A-", "B"], 1: 30}, "3"),
    ],
)
def test_where(quietly, where, expected):
    text = "kv;lot;hours / 30,0;A+;1 / 32,5;A+;2 / 30;A-;3 / 40;B;4"
    assert quietly(text, where=where) == expected


def test_the_whole_file_shows_how_selected_rows_are_written(lives):
    assert lives("lot;hours / A;1.200 / B;1.300,5", where={"lot": "A"}) == "1200"
    text = "lot,installed,failed / A,01/02/2020,03/02/2020 / B,13/02/2020,14/02/2020"
    assert lives(text, where={"lot": "A"}) == "2"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # Under "failure", numbers up to 3 may be the codes of modes.
        ("time,failure,n / 5,4,9 / 7,0,8", "0..5x4 5+x5 7+x8"),
        ("time,failure,n / 5,3,9 / 7,0,8", None),
        # Larger numbers under an unknown heading are those inspected, if three or more failed.
        ("time,deaths,zeta / 5,3,9 / 7,1,8", "0..5x3 0..7 5+x6 7+x7"),
        ("time,deaths,zeta / 5,2,9 / 7,0,8", "5 7"),
        ("No,Hours / 1,618 / 2,655", "618 655"),
        ("Time to failure,Running hours / 410,1000 / 655,1200", "410 655"),
        # "Parts" of three digits that all differ are part numbers.
        ("time,parts / 5,17 / 7,88", "5x17 7x88"),
        ("time,parts / 5,170 / 7,880", "5 7"),
        # An entry that exceeds the time in half of the rows is no age.
        ("time,entry / 5,9 / 7,2 / 8,1.5", None),
        ("time,entry / 5,9 / 7,2", "5 7"),
        # A start and a stop are bounds if over a tenth of them coincide.
        ("start,stop,event / 4,4,1" + " / 1,2,1" * 8, "4" + " 1..2" * 8),
        ("start,stop,event / 4,4,0" + " / 1,2,1" * 9, " ".join(["2@1"] * 9)),
        # Under an unknown heading, modes are three at most, or recur.
        ("time,zeta / 1,aa / 2,bb / 3,suspended", "1 2 3+"),
        ("time,zeta / 1,aa / 2,bb / 3,dd / 4,suspended", None),
    ],
)
def test_each_side_of_a_limit(heard, quietly, text, expected):
    if expected:
        assert quietly(text, **({"inspections": "once"} if "0..5" in expected else {})) == expected
    else:
        assert heard(text)[0].startswith("Error")
