"""Survivors that no usual status marks, and lives that are durations."""

import datetime
import io

import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import lifetest as lt


@pytest.mark.parametrize(
    ("heading", "failed", "survived"),
    [
        ("Work Order Type", "Corrective", "Preventive"),
        ("Maintenance", "UNPLANNED", "PLANNED"),
        ("Bakım Türü", "Arıza", "Planlı"),
        ("Bakım Türü", "Düzeltici", "Önleyici"),
        ("Falhou", "Sim", "Não"),
        ("Falhou (S/N)", "S", "N"),
        ("Ausgefallen", "J", "N"),
        ("Arızalı mı?", "E", "H"),
        ("Arıza", "Var", "Yok"),
        ("DURUM", "KIRILDI", "KIRILMADI"),
        ("Durum", "Arızalı", "Askıya alındı"),
        ("Sansür Durumu", "Sansürsüz", "Sansürlü"),
        ("Durum (0-Arızalı, 1-Sağlam)", "0", "1"),
        ("Status [1 - suspended]", "0", "1"),
        ("Status (1 censored)", "0", "1"),
        ("Failed (1=yes, 0=no)", "1", "0"),
        ("Status (1 or 0)", "1", "0"),
        ("Failure date", "2021-02-01", ""),
        ("Arıza tarihi", "01.02.2021", "31.12.9999"),
        ("End date", "2021-02-01", "-1"),
    ],
)
def test_codings(lives, heading, failed, survived):
    assert lives(f"Saat;{heading} / 10;{failed} / 25;{survived} / 37;{failed}") == "10 25+ 37"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Çevrim Sayısı;Durum;Adet / 100;Arızalı;1 / 250;Sağlam;3", "100 250+x3"),
        ("Arızaya Kadar Geçen Süre (saat);Numune No / 100;1 / 250;2 / 370;3", "100 250 370"),
        ("ALT SINIR;ÜST SINIR;BİRİM SAYISI / 0;10;2 / 10;-1;5", "0..10x2 10+x5"),
        ("Kurulum Tarihi;Arıza Tarihi / 13.01.2020;25.01.2020", "12"),
        ("Strength Lower (ksi),Strength Upper (ksi) / 10,12 / 12,14", "10..12 12..14"),
        ("Number of cycles,zeta / 10,F / 20,S", "10 20+"),
        ("start,end / -1,4 / 4,-1", "0..4 4+"),
    ],
)
def test_headings(lives, text, expected):
    assert lives(text) == expected


def test_a_preventive_removal_is_no_longer_running(loaded):
    records = loaded("hours,type / 5,Corrective / 7,Preventive / 9,Running").records
    assert records.running()[0].tolist() == [9]


def test_dates_under_an_unknown_heading_as_the_status(lives):
    text = "Data awarii,hours / 2021-02-01,10 / ,25"
    assert lives(text, status="Data awarii") == "10 25+"
    assert lives(text, status="Data awarii", failure="") == "10+ 25"
    with pytest.raises(lt.LifetestError, match=r"row 5.*a date, or an empty cell"):
        lives(text + " / 2021-02-02,3 / soon,4", status="Data awarii")


@pytest.mark.parametrize(
    "end",
    [
        *("9999-12-31", "31/12/9999", "9999-12-31 23:59:59", "2958465", "99991231", "9000-06-15"),
        *("2099-12-31", "3000-01-01", "1900-01-01", "0000-00-00", "-1", "0", "still running"),
        "00.01.1900",
    ],
)
def test_a_placeholder_is_no_date(lives, end):
    text = f"installed,end date / 2020-01-01,2020-01-05 / 2020-01-01,{end}"
    assert lives(text, observed_until="2020-01-09") == "4 8+"
    with pytest.raises(lt.LifetestError, match=r"row 3.*still running.*observed_until="):
        lives(text)


@pytest.mark.parametrize(("end", "days"), [("2098-12-31", 1), ("2099-12-30", 365)])
def test_a_far_date_is_a_date(lives, end, days):
    assert lives(f"installed,failed / 2098-12-30,{end}") == str(days)


@pytest.mark.parametrize("clock", ["25:99", "25:00", "10:60", "24:01", "13:00 PM"])
def test_an_impossible_time_of_day(lives, clock):
    text = "installed,failed / 1/15/20,1/16/20 24:00 / 1/15/20,1/16/20 12:00 PM"
    assert lives(text) == "2 1.5"
    with pytest.raises(lt.LifetestError, match=r"row 4.*is not a date"):
        lives(f"{text} / 1/15/20,1/16/20 {clock}")


def test_one_date_for_all_starts(lives):
    assert lives("failure date / 2022-02-01 / 2022-03-11", installed="2022-01-01") == "31 69"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("cycles / 100 / 1000 / 1200", "100 1000+ 1000+"),
        ("cycles / 100 / -1 / runout", "100 1000+ 1000+"),
        ("cycles,status / 100,S / 999,F / 1000,F / 1500,S", "100+ 999 1000+ 1000+"),
        ("lower,upper / 0,1000 / 1000,2000 / 300,", "0..1000 1000+ 300+"),
        ("time,removed / 100,2 / 1200,3", "100 1000+ 100+x2 1000+x3"),
        ("entry,time / 10,100 / 20,1200 / 1000,1500", "100@10 1000+@20"),
    ],
)
def test_censor_at(lives, text, expected):
    assert lives(text, censor_at=1000) == expected


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("lower,upper / 500,1500", {"censor_at": 1000}, "inside the interval"),
        ("entry,time / 5,9 / 6,8", {"censor_at": 5}, "before any entry"),
        ("time,Status (censored) / 5,1 / 6,0", {}, "does not show which units failed"),
        ("time,Failed (0=yes) / 5,1 / 6,0", {}, "does not show which units failed"),
        ("time,Status (failed/ok = 0/1) / 5,1 / 6,0", {}, "does not show which units failed"),
        ("cycles / 5", {"censor_at": 0}, "censor_at must be positive"),
        ("cycles / 5 / -1", {}, "row 3.*if -1 marks a survivor.*censor_at="),
        ("cycles / 5 / runout", {}, "row 3.*censor_at="),
        ("time / 41:30 / 8:00", {}, "may be a time of day.*time_unit='hours'"),
        ("time / 41:30 / 8", {"time_unit": "hours"}, "other cells of its column are not"),
    ],
)
def test_refusals(lives, text, options, message):
    with pytest.raises(lt.LifetestError, match=message):
        lives(text, **options)


def test_durations(lives, loaded):
    assert lives("time / 41:30 / 8:00:36", time_unit="hours") == "41.5 8.01"
    assert lives("Time (mm:ss) / 41:30", time_unit="minutes") == "41.5"
    assert lives("duration / 1 days 12:00:00 / 3 days 00:00:00") == "1.5 3"
    assert loaded("Süre (saat) / 1 days 12:00:00").time_label == "hours"
    spans = pd.to_timedelta([5, 30, None], "h")
    frame = pd.DataFrame({"time": spans[:2], "event": [1, 0]})
    for source in (frame, frame.astype({"time": object})):
        assert lt.read(source, time_unit="minutes") == lt.Sample.right_censored([300, 1800], [1, 0])
    bounds = pd.DataFrame({"lower": spans[:2], "upper": spans[1:]})
    expected = lt.Sample.interval_censored([5, 30], [30, float("inf")])
    assert lt.read(bounds, time_unit="hours") == expected


def saved(rows, merged=(), epoch=None):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    for area in merged:
        book.active.merge_cells(area)
    book.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


def test_serial_dates_of_the_1904_system():
    # 1 January 2020 is day 42,369 from 1904.
    rows = [["install date", "failure date"], [42369, 42373], [42369, None]]
    sample = lt.read(saved(rows, epoch=CALENDAR_MAC_1904), observed_until="2020-01-09")
    assert sample == lt.Sample.right_censored([4, 8], [1, 0])


def test_a_sheet_of_survivors_is_not_passed_over():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"] = "hours", 5
    book.create_sheet("Suspensions")["A1"] = 9
    book.save(file := io.BytesIO())
    with pytest.raises(lt.LifetestError, match="sheets 'Sheet', 'Suspensions'"):
        lt.read(io.BytesIO(file.getvalue()))


def test_a_merged_date_and_a_merged_count():
    day = datetime.date(2020, 1, 1)
    rows = [["installed", "failed"], [day, day.replace(day=5)], [None, day.replace(day=9)]]
    assert lt.read(saved(rows, ["A2:A3"])).times.tolist() == [4, 8]
    with pytest.raises(lt.LifetestError, match="a merged cell may count"):
        lt.read(saved([["time", "count"], [5, 2], [7, None]], ["B2:B3"]))
