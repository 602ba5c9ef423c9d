"""A log of dated events as a repair history."""

import io
import warnings

import pytest

import lifetest as lt
from lifetest._io.options import Options
from lifetest._io.read import load_histories

LOG = "13.03.2022;A;1797 / 01.02.2022;A;180 / 11.02.2022;B;90 / 16.04.2022;B;952 / 27.06.2022;A;7"


def read(text, unit=None, **options):
    """Each unit's ages, with + for its end; and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = load_histories(io.StringIO(text.replace(" / ", "\n")), Options(**options), unit)
    rows = sorted(zip(found.unit, found.age, ~found.repair, strict=True))
    ages = " ".join(f"{name}:{age:g}{'+' * int(end)}" for name, age, end in rows)
    return ages, " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize("header", ["Date;Machine;Cost", "TARİH;MAKİNE;MALİYET", "Datum;Anlage;€"])
def test_from_the_first_event_or_from_a_date(header):
    ages, said = read(f"{header} / {LOG}")
    assert ages == "A:40 A:146 A:146+ B:64 B:64+"
    assert "observed_until=" in said
    assert read(f"{header} / {LOG}", installed="2022-01-01", observed_until="2022-07-01") == (
        "A:31 A:71 A:177 A:181+ B:41 B:105 B:181+",
        "",
    )


def test_a_unit_with_one_event_still_has_its_time():
    text = "date,pump / 2022-01-01,A / 2022-01-11,A / 2022-01-21,B"
    assert read(text, observed_until="2022-01-31")[0] == "A:10 A:30+ B:10+"


def test_one_column_of_dates():
    ages = read("Failure date / 1 Mar 2020 / 8 Mar 2020 / 29 Mar 2020", time_unit="weeks")[0]
    assert ages == "1:1 1:4 1:4+"


def test_an_unknown_column_may_name_the_machines():
    text = f"Data;Maszyna;Koszt / {LOG}"
    assert "unit='Maszyna'" in read(text)[1]
    assert read(text, "Maszyna")[0] == "A:40 A:146 A:146+ B:64 B:64+"


@pytest.mark.parametrize(
    ("repair", "service", "options"),
    [("Corrective", "Preventive", {}), ("PM01", "PM02", {"status": "Type", "failure": "PM01"})],
)
def test_a_service_is_neither_a_repair_nor_an_end(repair, service, options):
    text = f"Date,Type / 2022-01-01,{service} / 2022-01-11,{service} / 2022-01-21,{repair} / "
    text += f"2022-01-25,{service}"
    assert read(text, observed_until="2022-01-31", **options) == ("1:20 1:30+", "")


def test_hours_that_do_not_rise_with_the_dates_are_named():
    ages, said = read(f"Date;Machine;Hours / {LOG}")
    assert ages == "A:40 A:146 A:146+ B:64 B:64+"
    assert "time='Hours'" in said


def test_ages_that_rise_with_the_dates_are_used():
    text = "Date,truck,Odometer / 2022-02-01,A,100 / 2022-03-11,B,50 / 2022-04-06,A,300 / "
    assert read(text + "2022-05-06,B,90")[0] == "A:100 A:300 A:300+ B:50 B:90 B:90+"
    assert "ended='Date'" in read(text + "2022-05-06,B,90")[1]
    assert read(text + "2022-05-06,B,90", ended="Date")[0] == "A:64 A:64+ B:56 B:56+"
    assert read(text + "2022-05-06,B,40")[0] == "A:64 A:64+ B:56 B:56+"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"installed": "2022-02-05"}, "row 3.*later than the start"),
        ({"observed_until": "2022-05-01"}, "row 6.*observation ended on 2022-05-01"),
        ({"installed": "01/02/2022"}, "one way only"),
        ({"censor_at": 5}, "for a list of lives"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(lt.LifetestError, match=message):
        read(f"Date;Machine;Cost / {LOG}", **options)
