"""Files as people save them give the same sample as a clean one."""

import datetime
import io

import openpyxl
import pytest

import lifetest as lt

CLEAN = "time,status\n950,1\n1200.5,0\n13467.25,1\n"
EXPECTED = lt.Sample.right_censored([950, 1200.5, 13467.25], [1, 0, 1])
TURKISH = "Ömür deneyi\nSÜRE (saat);Durum\n950;arızalı\n1.200,5;sağlam\n13.467,25;ARIZALI\n"
ROWS = [["time", "status"], [950, 1], [1200.5, 0], [13467.25, 1]]


def read(text, encoding_="utf-8", **options):
    return lt.read(io.BytesIO(text.encode(encoding_)), **options)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    file.seek(0)
    return file


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.replace("\n", ",,\n,,,\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " | "),
        CLEAN.replace(",", " ,\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", " ").replace(".", ","),
        "Values,\n" + CLEAN.replace("time", "hours"),
        "# Rig 2\n# " + CLEAN.replace(",", " "),
        CLEAN.replace("status\n", "status\n-,-\n").replace("950", "９５０"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Life test, rig 2\nVoltage,34\nTime\n\n" + CLEAN + "\n \n\x1a",
        'Time (h),"Status\nof unit",Event\n"950",x,1\n"1,200.5",x,0\n"13,467.25",x,1',
        "time;status\n13\xa0467,25;1\n950;1\n1 200,5;0\n",
        "time;status\n950;1\n1'200.5;0\n13’467.25;1\n",
        "time;status\n[h];[-]\n950;1\n1200,5;0\n13467,25;1\n",
        "Time to failure   Status\n-------   -----\n   950   1\n1200.5   0\n13467.25   1\n",
        "Time (h) status\n950 1\n1200.5 0\n13467.25 1\n",
        '"time" "status"\n"1" 950 1\n"2" 1200.5 0\n"3" 13467.25 1\n',
        'id,time,status,note\n#1,950,1,"5"" bolt,\nbent"\n#2,1200.5,0\n#3,13467.25,1,time\n',
    ],
)
def test_forms(text):
    assert read(text) == EXPECTED


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1254", "cp857"]
)
def test_encodings(encoding):
    assert read(TURKISH, encoding) == EXPECTED


def test_a_named_column_is_found_in_any_code_page():
    assert read(CLEAN.replace("time", "Наработка"), "cp1251", time="наработка") == EXPECTED
    assert read(CLEAN.replace("time", "寿命"), "gbk", time="寿命", encoding="gbk") == EXPECTED


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("time\n1,234\n2,500\n", [1234, 2500], [1.234, 2.5]),
        ("1,234\n2,500\n", [1234, 2500], [1.234, 2.5]),
        ("time;id\n1.234;a\n2.500;b\n", [1.234, 2.5], [1234, 2500]),
        ("time\n980\n1.234\n", [980, 1.234], [980, 1234]),
        ("time;id\n980;a\n1,234;b\n", [980, 1234], [980, 1.234]),
    ],
)
def test_an_ambiguous_mark_is_refused(text, point, comma):
    with pytest.raises(lt.LifetestError, match=r"row \d.*decimal="):
        read(text)
    assert read(text, decimal=".").times.tolist() == sorted(point)
    assert read(text, decimal=",").times.tolist() == sorted(comma)


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("time\n1.234\n2.500\n", [1.234, 2.5]),
        ("time;id\n1,234;a\n2,500;b\n", [1.234, 2.5]),
        ('time,id\n980,a\n"1,234",b\n', [980, 1234]),
    ],
)
def test_a_likely_mark_is_used_with_a_warning(text, times):
    with pytest.warns(lt.LifetestWarning, match="it was read as"):
        assert read(text).times.tolist() == times


def test_one_cell_can_prove_the_mark():
    assert read("time\n1,234\n0,500\n").times.tolist() == [0.5, 1.234]
    assert read("time\n1.234\n1.000.000\n").times.tolist() == [1234, 10**6]
    assert read("time,status\n1.234,1\n").times.tolist() == [1.234]


def test_a_comma_may_part_cells_or_decimals():
    for text in ("12,1\n30,0\n", "Time, h\n12,1\n30,0\n"):
        with pytest.raises(lt.LifetestError, match=r"'12,1' may be one number or two cells"):
            read(text)
        assert read(text, decimal=",").times.tolist() == [12.1, 30]


def test_comments_are_skipped_aloud():
    with pytest.warns(lt.LifetestWarning, match="row 5 began with #"):
        assert read(CLEAN + "# 17,1\n") == EXPECTED


def test_the_header_can_be_named():
    assert read("operator,duration\nAyşe,1000\n\n" + CLEAN, header=4) == EXPECTED


def test_workbooks(tmp_path):
    rows = [["Life test"], [], *([None, *row] for row in ROWS)]
    (path := tmp_path / "test.xlsx").write_bytes(workbook(Notes=[["by"], ["me"]], A=rows).read())
    assert lt.read(path) == EXPECTED
    mixed = [["time", "censored"], ["950", False], ["1.200,5", True], [13467.25, False]]
    assert lt.read(workbook(A=mixed)) == EXPECTED


def test_a_number_in_a_workbook_has_no_decimal_mark():
    assert lt.read(workbook(A=[["time"], [1.234], ["2,5"]])).times.tolist() == [1.234, 2.5]


def test_sheets():
    sheets = {"A": [["time"], [1]], "B": ROWS}
    with pytest.raises(lt.LifetestError, match=r"sheets 'A', 'B'.*sheet='A'"):
        lt.read(workbook(**sheets))
    assert lt.read(workbook(**sheets), sheet="b") == EXPECTED
    assert lt.read(workbook(**sheets), sheet=2) == EXPECTED
    with pytest.raises(lt.LifetestError, match="no sheet 'C'"):
        lt.read(workbook(**sheets), sheet="C")


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("#DIV/0!", "'#DIV/0!' is not a number"),
        ("=A3*2", r"'=A3\*2' is a formula with no saved value"),
        (datetime.date(2024, 1, 2), "is a date"),
        (True, "is not a number"),
    ],
)
def test_a_bad_cell_in_a_workbook_is_not_a_blank_row(cell, cause):
    with pytest.raises(lt.LifetestError, match=f"sheet 'A', row 4, column 'time': .*{cause}"):
        lt.read(workbook(A=[[], ["time"], [5], [cell]]))


def test_a_stray_far_cell_is_refused_before_the_sheet_is_built():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD10000"] = "time", 1
    book.save(file := io.BytesIO())
    with pytest.raises(lt.LifetestError, match="cells, beyond the limit"):
        lt.read(io.BytesIO(file.getvalue()))


def test_an_unknown_heading_under_a_title_might_be_a_value():
    with pytest.warns(lt.LifetestWarning, match="row 2: 'abc' was read as the heading"):
        assert read("wear\nabc\n2\n3\n").n == 2


def test_spaces_may_part_cells_or_thousands():
    assert read("100 200 300").times.tolist() == [100, 200, 300]
    assert read("time\n100 200\n1 300\n").times.tolist() == [1300, 100200]
    with pytest.raises(lt.LifetestError, match="may be one number or two cells"):
        read("100 200\n150 300\n")
