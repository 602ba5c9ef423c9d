"""A bad file gets a message with the row, the column and the cause."""

import io
import re

import numpy as np
import pandas as pd
import pytest

import lifetest as lt
from lifetest._io import table


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Title\n\ntime,status\n1,1\n\nabc,0\n", "row 6, column 'time': 'abc' is not a number"),
        ('time,note\n1,"a\nb"\n,c\n', "row 4, column 'time': the cell is empty"),
        ("time,status\nabc,1\n2,0\n3,1\n", "row 2, column 'time': 'abc' is not a number"),
        ("time\nabc\n2\n3\n", "row 2, column 'time': 'abc' is not a number"),
        ("1O.5\n2\n3\n", "row 1, column 1: '1O.5' is not a number"),
        ("NA\n2\n3\n", "row 1, column 1: the value is missing"),
        ("5\nabc\n3\n", "row 2, column 1: 'abc' is not a number"),
        ("5\ntime\n3\n", "row 2, column 1: 'time' is not a number"),
        ('time\n1\n""\n3\n', "row 3, column 'time': the value is missing"),
        ("time,unit\nNA,hours\n2,hours\n", "row 2, column 'time': the value is missing"),
        ("id,time\na,-\nb,2\n", "row 2, column 'time': '-' is not a number"),
        ("time\n1\n0\n", "row 3, column 'time': a time must be positive"),
        ("time\n1\n−2\n", "row 3, column 'time': a time must be positive"),
        ("time\n1\n1e999\n", "row 3, column 'time': a time must be positive and finite"),
        ("time\n1\n1_000\n", "row 3, column 'time': '1_000' is not a number"),
        ("time\n1\n2\n1.2.3\n", "row 4, column 'time': '1.2.3' is not a number"),
        ("time;id\n1.5;a\n2,5;b\n", "row 3, column 'time': '2,5' has a decimal comma"),
        ("time,status\n1,1\n2,\n", "row 3, column 'status': the cell is empty"),
        ("time,status\n1,1\n2\n3,1\n", "row 3, column 'status': the cell is empty"),
        ("time,status\n1,F\n2,S\n3,Fial\n", "row 4, column 'status': 'Fial' is not a known"),
        ("time,status\n1,0\n2,1\n3,2\n", "row 4, column 'status': '2' is not a known"),
        ("time,status\n1,F\n2,0\n3,1\n", "does not show which units failed"),
        ("wear,status\nNA,failed\n3,F\n4,S\n", "row 2, column 'wear': the value is missing"),
        ("time,failed\n1,F\n2,F\n", "does not show which units failed"),
        ("time,status\n1,1\n2+,1\n", "row 3, column 'time': the status is a failure"),
        ("time,status\n1,1\n1,234,1\n5,0\n", "row 3: it has 3 cells, but the table has 2"),
        ("id time status\na 1 1\n2 1\nc 3 0\n", "row 3: it has 2 cells"),
        ("time,removed\n1,1\n2,0.5\n", "row 3, column 'removed': a number of units must be"),
        ("time,removed\n1,1\n2+,0\n", "row 3, column 'time': beside removals"),
        ("time,count\n1,1\n2,-1\n", "row 3, column 'count': a number of units must be"),
        ("time,count\n1,1e30\n", "row 2, column 'count': the limit is"),
        ("lower,upper\n1,2\n5,3\n", "row 3, column 'upper': an upper bound must be no less"),
        ("id,lower,upper\na,1,2\nb,,\n", "row 3, column 'upper': with no lower bound"),
        ("lower,id\n1,a\n", "no upper column"),
        ("id,time\na,1\nb,3\nMean,2\n", "row 4, column 'id': 'Mean' marks a summary"),
        ("time\n1\n2\ntime\n3\n", "row 4, column 'time': 'time' is not a number"),
        ('time,note\n1,a\n2,"b\n3,c\n4,d\n', "row 3: a quotation mark is never closed"),
        ("time,unit\n1,hours\n2,days\n", "give all times in one unit"),
        ("hours,cycles,id\n1,2,a\n", "may be in column 'hours' or in column 'cycles'"),
        ("time,time,id\n1,2,a\n", "may be in column 1 or in column 2"),
        ("time,event,censored\n1,1,0\n", "status='event'"),
        ("time,status,removed\n1,1,0\n", "mixes layouts"),
        ("a,b\n1.5,7\n", "cannot tell which column holds the times"),
        ("id,status\n1,F\n2,S\n", "cannot tell which column holds the times"),
        ("1.5,1\n2.5,0\n", "it has no header"),
        ("start,end\n0,1.5\n1.5,3\n", "intervals with lower='start' and upper='end'"),
        ("lower,upper,status\n1,2,F\n2,3,S\n", "row 3, column 'status': a failure needs"),
        ("lower,upper,status\n1,2,F\n2,,F\n", "row 3, column 'status': a failure needs"),
        ("id,time\na,1\nb,3\nTotal hours:,4\n", "row 4, column 'id': 'Total hours:' marks a"),
        ("id,time\na,1\nb,3\nGenel Toplam,4\n", "marks a summary"),
        ("time,id\n1,a\n3,b\n2,MTTF\n", "marks a summary"),
        ("time,censored\n1.5,0\n2,0\n4,3\n", "use removed='censored'"),
        ("Test time,Cycles to failure\n1,1000\n2,2500\n", "may be in column 'Test time' or"),
        ("Rig,Bearing\n3,6205\n\ntime,status\n1,F\n2,S\n", "say so with header=4"),
        ("Time, total\n1,5\n2,5\n", "may be one number or two cells"),
        ("time\n1\n=A2*2\n", "row 3, column 'time': '=A2*2' is a formula"),
        ("time\n", "no rows of data"),
        (" \n\n", "is empty"),
        ("a\0b\0\0\0\0\0c", "neither text nor a workbook"),
        ("PK\x03\x04 and no more", "as a workbook"),
    ],
)
def test_messages(text, message):
    with pytest.raises(lt.LifetestError, match=re.escape(message)):
        lt.read(io.BytesIO(text.encode()))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time": "hours"}, "no column 'hours'; its columns are 'time', 'status'"),
        ({"time": 3}, "no column 3"),
        ({"time": 1, "status": 1}, "two purposes"),
        ({"failure": "F"}, "no cell holds 'f'"),
        ({"n": 5}, "accounts for 2 units, not n=5"),
        ({"n": 2.5}, "n must be a whole number"),
        ({"group_size": 5}, "needs one first failure a row"),
        ({"decimal": ";"}, "decimal must be"),
        ({"delimiter": ";;"}, "delimiter must be"),
        ({"encoding": "klingon"}, "unknown encoding"),
        ({"encoding": "utf-32"}, "row 1: the text is not valid utf-32"),
        ({"sheet": 1}, "not a workbook"),
        ({"header": 9}, "no header in row 9"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(lt.LifetestError, match=re.escape(message)):
        lt.read(io.BytesIO(b"time,status\n1,1\n2,0\n"), **options)


def test_a_data_frame_is_told_its_index():
    frame = pd.DataFrame({"time": [1, np.nan]}, index=["a", "b"])
    with pytest.raises(lt.LifetestError, match="index b, column 'time': the cell is empty"):
        lt.read(frame)


def test_what_is_no_file(tmp_path):
    for source in (tmp_path, tmp_path / "absent.csv", "a\0b", [1, 2], None):
        with pytest.raises(lt.LifetestError, match="cannot read"):
            lt.read(source)


def test_limits(tmp_path):
    with (path := tmp_path / "large.csv").open("wb") as file:
        file.truncate(table.MAX_BYTES + 1)
    with pytest.raises(lt.LifetestError, match="limit of 256 MiB"):
        lt.read(path)
    for text, limit in [
        ("1\n" * (table.MAX_ROWS + 1), "limit of 10,000,000"),
        ("time" + ",a" * table.MAX_COLUMNS + "\n1" + ",b" * table.MAX_COLUMNS, "limit of 16,384"),
        ("time\n" + "1" * 2**21, "limit of 1,048,576"),
    ]:
        with pytest.raises(lt.LifetestError, match=limit):
            lt.read(io.StringIO(text))


def test_a_bad_cell_far_down_keeps_its_number():
    text = "time,status\n" + "1.5,1\n2.5,0\n" * 20_000
    assert lt.read(io.StringIO(text)).n == 40_000
    with pytest.raises(lt.LifetestError, match="row 40002, column 'time'"):
        lt.read(io.StringIO(text + "x,1\n"))


def test_a_lone_column_of_suspensions_is_not_taken_for_failures():
    frame = pd.DataFrame({"Suspension time": [10, 20, 30]})
    with pytest.raises(lt.LifetestError, match="seems to hold survivors"):
        lt.read(frame)
    assert lt.read(frame, time="Suspension time").failures == 3
    assert lt.read(frame.set_axis(["Failure or suspension time"], axis=1)).failures == 3
