"""Small made-up files, each of a kind met in practice, against estimates from R or from a
plain likelihood."""

import html
import io
import json
import re
import warnings
from pathlib import Path

import pytest
from typer.testing import CliRunner

import lifetest as lt
from lifetest._cli import app

FILES = Path(__file__).with_name("files")
WEAR = {"failure": "Wear"}
# The file, the options, the Weibull shape and scale, and what a warning must say.
CASES = [
    ("count_n_events", {}, (1.146874, 3989.656), "count='n_events'"),
    ("count_no", {"count": "No."}, (1.056467, 2482.317), ""),
    ("groups_temperature", {"where": {"temp_c": 40}}, (4.54552, 6288.57), ""),
    ("groups_temperature", {"where": {"temp_c": "90.0"}}, (4.96261, 324.919), ""),
    ("failure_mode_pooled", {"failure": "crack"}, (13.0097, 177.401), ""),
    ("mode_only", {}, (1.069431, 249.5632), "several failure modes"),
    ("mode_only", WEAR, (6.871962, 302.3264), "read as survivors"),
    ("dates", {"observed_until": "2023-01-01"}, (2.77558, 936.653), ""),
    ("dates_downtime", {}, (3.55883, 788.557), ""),
    ("right_code", {}, (1.92852, 1906.9), ""),
    ("left_current_status", {}, (2.178925, 23.83793), ""),
    ("left_current_status", {"failure": "Left"}, (2.178925, 23.83793), ""),
    ("left_equal_bounds", {}, (0.968357, 287.785), ""),
    ("left_equal_bounds", {"failure": ["Left", "Interval"]}, (0.968357, 287.785), ""),
    ("inspected_failed", {}, (1.987349, 4430.67), ""),
    ("thousands_heading", {}, (2.37465, 88.8334), ""),
    ("t_e", {}, (1.642539, 22.37685), ""),
    ("truncation", {}, (2.30706, 38.0415), ""),
    ("start_stop", {}, (2.30706, 38.0415), ""),
    ("zero_time_suspension", {}, (1.59725, 69.0976), ""),
    ("surv_interval", {}, (-1.58807, 0.520119), ""),
    ("below_limit", {}, (-0.20688, 0.89589), ""),
    ("status_work_order", {}, (2.4941, 4452.72), ""),
    ("status_portuguese", {}, (2.2910, 625.686), ""),
    ("runouts", {"censor_at": 2e6}, (1.0184, 2032750), ""),
    ("empty_failure_date", {}, (1.7677, 541.945), ""),
    ("bounds_and_entry", {"entry": "T"}, (3.5971, 107.238), ""),
    ("enter_exit", {}, (3.3394, 28.6654), ""),
    ("frequencies", {}, (1.8591, 33.3316), ""),
    ("two_columns", {}, (1.3143, 914.949), ""),
    ("open_end_minus_one", {}, (2.1954, 786.126), ""),
    ("cycles_heading", {}, (2.2556, 51375.7), "several stresses"),
    ("delimiter", {"time": "Meter"}, (3.6703, 3367.64), "may be a status"),
]


def read_aloud(source, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return lt.read(source, **options), " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize(("name", "options", "expected", "warning"), CASES)
def test_estimates(name, options, expected, warning):
    sample, said = read_aloud(FILES / f"{name}.csv", **options)
    assert warning in said if warning else not said
    fit = lt.fit(sample, "lognormal" if expected[0] < 0 else "weibull")
    assert list(fit.params.values()) == pytest.approx(expected, rel=5e-5)


@pytest.mark.parametrize(("name", "options"), [case[:2] for case in CASES])
def test_other_encodings_separators_and_letter_case(name, options):
    text = (FILES / f"{name}.csv").read_text()
    expected = read_aloud(io.StringIO(text), **options)[0]
    text = text.replace(";", ",").replace(".2024", "/2024").replace("Não", "Nao")
    text = re.sub(r"(\d\d)\.(\d\d/)", r"\1/\2", text)
    for variant in (
        ("Ömür testi\n\n" + text.upper().replace(",", ";").replace(".", ",")).encode("cp1254"),
        text.lower().replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    ):
        assert read_aloud(io.BytesIO(variant), **options)[0] == expected


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("count_no", "column 'No.'.*count='No.'"),
        ("groups_temperature", "column 'temp_c'.*life varies.*lt.regress.*where="),
        ("failure_mode_pooled", "column 'failure mode'.*lt.fit_modes"),
    ],
)
def test_what_is_left_out_is_named(name, warning):
    assert re.search(warning, read_aloud(FILES / f"{name}.csv")[1])


@pytest.mark.parametrize(
    ("name", "phrase"),
    [
        ("runouts", "6 units share the largest time; .* use --censor-at 2000000"),
        ("event_log", "column 'Cost': it was read as the lives, but if the rows are events"),
        ("step_stress", "column 'volts': its levels follow one another in time"),
        ("bounds_and_entry", "--entry T"),
        ("reliability_curve", "Error: .*table of reliability"),
        ("degradation", "Error: .*readings, as of wear"),
        ("nevada", "Error: .*Nevada chart"),
        ("still_in_service", "Error: .*row 4.*still running.*--observed-until"),
    ],
)
def test_what_is_no_plain_list_of_lives(name, phrase):
    assert re.search(phrase, run("fit", name).stderr)


def test_the_times_between_the_events_of_a_log(tmp_path):
    run("repairs", "event_log", "--gaps", str(tmp_path / "gaps.csv"))
    fit = lt.fit(lt.read(tmp_path / "gaps.csv"))
    assert list(fit.params.values()) == pytest.approx((2.4206, 59.1294), rel=5e-5)


def test_a_last_date_that_means_still_in_service():
    sample = lt.read(FILES / "still_in_service.csv", observed_until="2023-01-01")
    assert sample == lt.Sample.right_censored([437, 846, 1007, 584, 974], [1, 1, 0, 1, 0])


def test_workbooks():
    assert lt.read(FILES / "merged_lot.xlsx", where={"lot": "A"}).times.tolist() == [410, 560, 720]
    sample, said = read_aloud(FILES / "hidden.xlsx")
    assert sample.times.tolist() == [410, 560, 720, 900, 1300]
    assert re.search("hidden row 4.*hidden column 'time'", said)
    hours = lt.read(FILES / "durations.xlsx", time_unit="hours").times
    assert hours.tolist() == [41.5, 56, 72.25, 90]


def test_units_that_differ_do_not_age():
    said = " ".join(run("repairs", "mixed_fleet").stdout.split())
    assert "rates may differ" in said
    assert "with age" not in said


def test_the_assumptions_are_in_the_text_the_json_and_the_report(tmp_path):
    report = tmp_path / "report.html"
    text = run("fit", "runouts", "--report", str(report)).stdout
    stated = json.loads(run("fit", "runouts", "--json").stdout)["assumptions"]
    assert stated[:2] == ["Every listed unit failed.", "Each row is one unit."]
    assert all(each in text and each in html.unescape(report.read_text()) for each in stated)


def run(command, name, *flags):
    return CliRunner().invoke(app, [command, str(FILES / f"{name}.csv"), *flags])


def test_the_commands_list_unused_columns():
    answer = json.loads(run("fit", "groups_temperature", "--json").stdout)
    assert answer["unused_columns"] == ["temp_c"]
    assert all(flag in answer["warnings"][0] for flag in ("--stress temp_c=", "--by", "--where"))
    assert "asset, downtime hours" in run("fit", "dates_downtime").stdout


def test_the_commands_select_rows():
    answer = json.loads(run("fit", "groups_temperature", "--where", "TEMP_C=9e1", "--json").stdout)
    assert answer["params"]["scale"] == pytest.approx(324.919, rel=1e-5)
    assert answer["unused_columns"] == []
    assert "as in --where lot=A" in run("fit", "groups_temperature", "--where", "90").output


@pytest.mark.parametrize("command", [["fit"], ["renewal", "--failure=Replacement", "--at=600"]])
def test_the_commands_refuse_a_repair_history(command):
    result = run(command[0], "recurrent", *command[1:])
    assert result.exit_code == 2
    assert "lifetest repairs FILE" in result.output
