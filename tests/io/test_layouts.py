"""Each layout and coding gives the sample that its constructor gives."""

import io
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import lifetest as lt
from lifetest import Sample
from lifetest._resources import PUBLISHED

TIMES = [12.5, 30, 47.25, 80]
CENSORED = Sample.right_censored(TIMES, [1, 0, 1, 1])


def read(text, **options):
    return lt.read(io.BytesIO(text.encode()), **options)


def with_status(heading, failed, survived):
    return f"time,{heading}\n12.5,{failed}\n30,{survived}\n47.25,{failed}\n80,{failed}\n"


@pytest.mark.parametrize(
    "text",
    [
        "time\n12.5\n30\n47.25\n80\n",
        "80\n12.5\n47.25\n30",
        "Bearing A\n12,5\n30\n47,25\n80\n",
        "12.5 30 47.25 80\n",
        "12.5, 30, 47.25, 80\n",
        "Serial no,Time to failure (h),Batch\n1,12.5,0\n2,30,1\n3,47.25,0\n4,80,1\n",
        "n,cyclesToFailure\n1,12.5\n2,30\n3,47.25\n4,80\n",
        ",time\n0,12.5\n1,30\n2,47.25\n3,80\n",
        "# time\n1.25e+01\n3.0e+01\n4.725E1\n80.\n",
        "age,time\n61,12.5\n45,30\n70,47.25\n58,80\n",
    ],
)
def test_complete(text):
    assert read(text) == Sample.complete(TIMES)


@pytest.mark.parametrize(
    "text",
    [
        "specimen,wear\nA,12.5\nB,30\nC,47.25\nD,80\n",
        "id,time,note\na,12.5,\nb,30,\nc,47.25,total loss\nd,80,\n",
        "time,,,\n12.5,,,\n30,,Mean,42.44\n47.25,,,\n80,,,\n",
    ],
)
def test_complete_with_a_doubt(text):
    with pytest.warns(lt.LifetestWarning):
        assert read(text) == Sample.complete(TIMES)


@pytest.mark.parametrize(
    ("heading", "failed", "survived"),
    [
        ("status", 1, 0),
        ("STATUS", "1.0", "0.0"),
        ("status", "TRUE", "false"),
        ("status", "F", "S"),
        ("status", "F", "C"),
        ("Status", "Failed", "suspended"),
        ("state", "failed", "right-censored"),
        ("anything", "F", "S"),
        ("cens type", "exact", "right"),
        ("failure mode", "seal", "none"),
        ("event", 1, 0),
        ("event", "T", "F"),
        ("Failed?", "yes", "no"),
        ("censored", 0, 1),
        ("isCensored", "False", "True"),
        ("censored", "F", "T"),
        ("censored", "F", "C"),
        ("Censored (Y/N)", "N", "Y"),
        ("censor", "failed", "censored"),
        ("status (0/1)", 1, 0),
        ("status (1 = censored)", 0, 1),
        ("status [0=failed 1=suspended]", 0, 1),
        ("censored (0=censored)", 1, 0),
        ("ARIZA", "DOĞRU", "YANLIŞ"),
        ("Sansürlü", "hayır", "evet"),
        ("Sansürlü mü?", "hayır", "evet"),
        ("Durum", "Arızalandı", "Çalışıyor"),
        ("Zustand", "defekt", "intakt"),
        ("État", "défaillant", "censuré"),
    ],
)
def test_codings(heading, failed, survived):
    assert read(with_status(heading, failed, survived)) == CENSORED


@pytest.mark.parametrize(
    ("heading", "failed", "survived"),
    [
        ("status", "F", "T"),
        ("status", "T", "F"),
        ("censor", 0, 1),
        ("cens", 1, 0),
        ("censored", 1, 2),
        ("status", "A", "B"),
        ("status", 1, -1),
        ("status", "F", 0),
        ("status (1 if still running)", 0, 1),
        ("status (1=intact)", 0, 1),
        ("failures", 2, 1),
    ],
)
def test_a_doubtful_coding_is_refused_with_the_option_that_settles_it(heading, failed, survived):
    text = with_status(heading, failed, survived)
    with pytest.raises(lt.LifetestError, match="failure="):
        read(text)
    assert read(text, failure=failed) == CENSORED


def test_r_coding_is_read_aloud():
    with pytest.warns(lt.LifetestWarning, match="2 was read as a failure.*failure=1") as caught:
        assert read(with_status("status", 2, 1)) == CENSORED
    assert caught[0].filename == __file__
    assert read(with_status("status", 1, 2), failure=1) == CENSORED


@pytest.mark.parametrize(
    ("heading", "failed", "survived"),
    [
        ("flag", 1, 0),
        ("intact", "no", "yes"),
        ("code", 2, 1),
        ("unit ok", 0, 1),
        ("remark", "cracked", "suspended: rig broke"),
        ("outcome", "burst", "held"),
        ("notes", "seal", "still OK"),
    ],
)
def test_a_status_under_an_unknown_name_is_not_passed_over(heading, failed, survived):
    text = with_status(heading, failed, survived)
    with pytest.raises(lt.LifetestError, match=f"status='{heading}'.*ignore='{heading}'"):
        read(text)
    assert read(text, status=heading, failure=failed) == CENSORED
    assert read(text, ignore=heading) == Sample.complete(TIMES)


def test_failure_modes():
    text = "time,mode\n12.5,seal\n30,none\n47.25,shaft\n80,seal\n"
    assert read(text, status="mode", failure=["Seal", "shaft"]) == CENSORED
    with pytest.warns(lt.LifetestWarning, match="'none', 'shaft' were read as survivors"):
        assert read(text, status="mode", failure="seal").failures == 2


def test_a_trailing_plus_marks_a_survivor():
    assert read("time\n12.5\n30+\n47.25\n80\n") == CENSORED
    assert read("12.5 30+ 47.25 80") == CENSORED
    assert read("time;status\n12,5;F\n30 +;S\n47,25;F\n80;F\n") == CENSORED


def test_counts_are_weights():
    sample = read("time,status,qty\n5,F,2\n9,S,900000000000\n7,F,0\n")
    assert sample == Sample.right_censored([5, 9], [1, 0], [2, 9 * 10**11])
    assert len(sample.times) == 2
    assert read("time,count\n5,2\n9,1\n") == Sample.complete([5, 5, 9])
    with pytest.warns(lt.LifetestWarning, match="count='n'"):
        assert read("time,status,n\n5,F,2\n9,S,7\n").n == 9


def test_removals_stay_with_their_failures():
    expected = Sample.progressive([1, 2, 3], [2, 0, 5])
    assert read("time,removed\n3,5\n1,2\n2,0\n") == expected
    assert read("i x R\n1 1 2\n2 2 0\n3 3 5\n", n=10) == expected


def test_type_two_and_first_failure():
    assert read("time\n3\n1\n2\n", n=10) == Sample.type2([1, 2, 3], 10)
    assert read("time\n3\n1\n2\n", group_size=5) == Sample.first_failure([1, 2, 3], 5)
    in_groups = Sample.first_failure([1, 3], 5, [0, 2])
    assert read("time,removed\n3,2\n1,0\n", group_size=5) == in_groups
    assert read("time\n3\n1\n", group_size=5, n=4) == in_groups


@pytest.mark.parametrize("header", ["lower,upper,count", "Left,Right,Freq", "L,R,count"])
@pytest.mark.parametrize(
    ("start", "end"), [("0", "inf"), ("", ""), ("NA", "NA"), ("*", "∞"), (".", ".")]
)
def test_intervals(header, start, end):
    text = f"{header}\n{start},6,5\n6,12,16\n9,9,1\n12,{end},73\n"
    expected = Sample.interval_censored([0, 6, 9, 12], [6, 12, 9, np.inf], [5, 16, 1, 73])
    assert read(text) == expected


def test_intervals_with_a_status():
    expected = Sample.interval_censored([0, 6, 9, 12], [6, 12, 9, np.inf], [5, 16, 1, 73])
    header = "Number in State,Last Inspected (hr),State F or S,State End Time (hr)\n"
    assert read(header + "5,0,F,6\n16,6,F,12\n1,9,F,9\n73,12,S,12\n") == expected
    assert read("count,lower,event,upper\n5,0,1,6\n16,6,1,12\n1,9,1,9\n73,12,0,\n") == expected


def test_a_vector_of_whole_numbers_from_r():
    assert read('"","x"\n"1",306\n"2",455\n"3",1010\n') == Sample.complete([306, 455, 1010])


def test_an_unlabelled_total_gets_a_warning():
    with pytest.warns(lt.LifetestWarning, match="row 6, column 'time'.* the sum of those above"):
        read("time\n12.5\n30\n47.25\n80\n169.75\n")


@pytest.mark.parametrize("heading", ["suspensions", "censored units", "No. withdrawn"])
def test_failures_and_suspensions_in_one_row(heading):
    expected = Sample.right_censored([100, 200, 200, 300], [1, 1, 0, 0], [1, 1, 3, 5])
    assert read(f"time,failures,{heading}\n100,1,0\n200,1,3\n300,0,5\n") == expected


def test_columns_by_name_or_number():
    text = "a,Wear (h),b\n1,12.5,x\n0,30,y\n1,47.25,z\n1,80,z\n"
    assert read(text, time="wear", status=1, failure=1) == CENSORED
    assert read("12.5,1\n30,0\n47.25,1\n80,1\n", time=1, status=2, failure=1) == CENSORED
    with pytest.warns(lt.LifetestWarning, match="confirm with time=1"):
        assert read("12.5,F\n30,S\n47.25,F\n80,F\n") == CENSORED


def test_naming_the_time_keeps_the_status():
    assert read(with_status("event", 1, 0).replace("time", "wear"), time="wear") == CENSORED


def test_of_two_status_headings_the_cells_may_rule_one_out():
    assert read("fail,time,status\n1,12.5,1\n2,30,0\n3,47.25,1\n4,80,1\n") == CENSORED


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"Time": TIMES, "censored": [False, True, False, False]}),
        pd.DataFrame({"time": TIMES, "event": [1.0, 0, 1, 1], "tags": [[1], [], {}, None]}),
        pd.DataFrame({"time": TIMES, "event": [1, 0, 1, 1]}).convert_dtypes(),
        pd.DataFrame({"time": TIMES, "status": pd.Categorical(list("FSFF"))}).set_index("time"),
        pd.Series([Decimal("12.5"), "30+", 47.25, 80], name="hours"),
        CENSORED.to_frame(),
    ],
)
def test_data_frames(frame):
    before = frame.copy()
    assert lt.read(frame) == CENSORED
    assert frame.equals(before)


def test_standard_input(monkeypatch):
    data = with_status("status", 1, 0).encode("utf-16")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert lt.read("-") == CENSORED


def test_examples_match_the_published_tables():
    tables = pd.read_csv(PUBLISHED / "datasets.csv", dtype={"table": str}).set_index("table")
    assert lt.example("insulating-fluid") == Sample.complete(tables.value["7.1"])
    assert lt.example("kus-kaya") == Sample.first_failure(tables.value["1"], 5)
    logs = tables.loc["4.2"]
    assert lt.example("altindag-lognormal") == Sample.progressive(np.exp(logs.value), logs.removed)


def test_examples_give_the_published_estimates():
    # R's survreg.
    assert lt.fit(lt.example("viveros-balakrishnan")).loglik == pytest.approx(-25.650320, abs=1e-6)
    printed = pd.read_csv(PUBLISHED / "gezer2021.csv", dtype={"table": str})
    shape = printed.query("table == '7.4' and method == 'MLE' and parameter == 'alpha'").value
    fit = lt.fit(lt.example("insulating-fluid-censored"))
    assert np.abs(shape - fit.params["shape"]).min() < 2e-4
    with pytest.raises(lt.LifetestError, match="choose from insulating-fluid"):
        lt.example("fluid")
