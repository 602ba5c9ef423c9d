"""What a workbook holds besides plain values: merges, hidden cells, epochs, errors, durations."""

import io
import zipfile
from datetime import date, datetime, time, timedelta
from types import SimpleNamespace

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import lifetest as lt
from lifetest._io import workbook
from lifetest._io.options import Options
from lifetest._io.table import is_fault

SPACES = {
    name: f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"
    for name in ("office", "table", "text")
} | {"calcext": "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"}
LOTS = [["lot", "hours"], ["A", 410], [None, 560], [None, 720], ["B", 900], [None, 1300]]


def sheet_of(rows):
    sheet = openpyxl.Workbook().active
    for cells in rows:
        sheet.append(cells)
    return sheet


def saved(sheet, old="", new=""):
    """The workbook, with one text of its XML replaced by another."""
    sheet.parent.save(plain := io.BytesIO())
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(file := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).decode().replace(old, new))
    return file.getvalue()


def xlsx(rows, merged):
    # Written as XML, since openpyxl would build every cell of a giant range.
    ranges = "".join(f'<mergeCell ref="{area}"/>' for area in merged.split())
    return saved(sheet_of(rows), "</sheetData>", f"</sheetData><mergeCells>{ranges}</mergeCells>")


def cell(value="", attributes="", text=None):
    if isinstance(value, int):
        attributes += f' office:value-type="float" office:value="{value}"'
    elif value:
        attributes, text = f'{attributes} office:value-type="string"', value
    inside = "" if text is None else f"<text:p>{text}</text:p>"
    return f"<table:table-cell {attributes}>{inside}</table:table-cell>"


def row(*cells, attributes=""):
    written = (each if str(each).startswith("<") else cell(each) for each in cells)
    return f"<table:table-row {attributes}>{''.join(written)}</table:table-row>"


def ods(*rows, before=""):
    spaces = " ".join(f'xmlns:{name}="{space}"' for name, space in SPACES.items())
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>{before}"
            f'<table:table table:name="A">{"".join(rows)}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def read(data, **options):
    """The table of a workbook, in plain lists."""
    table = workbook.read_workbook("file", data, Options(**options))
    return SimpleNamespace(
        names=[column.heading for column in table.columns],
        columns=[column.cells() for column in table.columns],
        hidden={n for n, column in enumerate(table.columns) if column.hidden and column.heading},
        merged={n for n, column in enumerate(table.columns) if column.merged},
        rows=table.rows,
        serial_of_1970=table.serial_of_1970,
    )


COVERED = "<table:covered-table-cell/>"
ERROR = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
BLANK_END = row(
    cell("", 'table:number-columns-repeated="16384"'),
    attributes='table:number-rows-repeated="1048000" table:visibility="collapse"',
)


def test_a_merged_lot_holds_for_each_of_its_units():
    data = xlsx(LOTS, "A2:A4 A5:A6")
    assert lt.read(io.BytesIO(data), where={"lot": "A"}).times.tolist() == [410, 560, 720]
    assert read(data).merged == {0}


@pytest.mark.parametrize("value", [7, "7", date(2024, 1, 2)])
def test_numbers_and_dates_fill_both_ways_and_text_only_downward(value):
    rows = [["id", "lower", "upper"], [1, value], [2], [3, "lost"], [4], [5, 8, 9]]
    table = read(xlsx(rows, "B2:C3 B4:C5"))
    assert table.columns[1:] == [[value, value, "lost", "lost", 8], [value, value, "", "", 9]]
    assert table.merged == {1, 2}


def test_merged_bounds_are_an_exact_failure():
    table = read(xlsx([["lower", "upper"], [5], [6, 8]], "A2:B2"))
    assert (table.columns, table.merged) == ([[5, 6], [5, 8]], set())


def test_merges_over_blank_rows_and_columns_duplicate_nothing():
    rows = [["by", "me"], ["hours", None, "status"], [], [5, None, "F"], [], [6, None, "S"]]
    table = read(xlsx(rows, "A2:B3 C2:C3 A4:B5 C4:C5 A6:B7 C6:C7"))
    assert (table.columns, table.merged) == ([[5, 6], ["", ""], ["F", "S"]], set())


def test_a_value_kept_under_a_merge_is_not_overwritten():
    assert read(xlsx([["hours"], [5], [6]], "A2:A3")).columns == [[5, 6]]


@pytest.mark.parametrize("title", ["Life test", 2024, date(2024, 1, 2)])
@pytest.mark.parametrize("header", [None, 2])
def test_a_merged_title_stays_a_title(title, header):
    table = read(xlsx([[title], ["time", "time"], [5, 6]], "A1:B1"), header=header)
    assert (table.names, table.columns) == (["time", "time"], [[5], [6]])


@pytest.mark.parametrize("header", [None, 1, 2])
@pytest.mark.parametrize(
    ("upper", "lower", "merged", "names"),
    [
        (["Lot", "Hours"], ["Lower", "Upper"], "B1:C1", ["Lot", "Lower", "Upper"]),
        (["No", "Hours to failure"], ["Lot A", "Lot B"], "B1:C1", ["No", "Lot A", "Lot B"]),
        (
            ["Hours", "150 C", None, "170 C"],
            ["failed", "suspended"] * 2,
            "B1:C1 D1:E1",
            ["Hours", "150 C failed", "150 C suspended", "170 C failed", "170 C suspended"],
        ),
    ],
)
def test_a_header_of_two_rows(upper, lower, merged, names, header):
    numbers = list(range(len(names)))
    table = read(xlsx([upper, [None, *lower], numbers, numbers], f"A1:A2 {merged}"), header=header)
    assert (table.names, table.rows, table.merged) == (names, [3, 4], set())


@pytest.mark.parametrize("header", [None, 1])
def test_a_row_of_units_beside_a_merged_heading(header):
    table = read(xlsx([["Time", "Status"], ["(h)"], [5, "F"]], "B1:B2"), header=header)
    assert (table.names, table.columns) == (["Time (h)", "Status"], [[5], ["F"]])


def test_a_label_down_the_side_is_no_heading():
    rows = [["Life test", None, "by me"], [None, "hours", "status"], [None, 5, "F"]]
    assert read(xlsx(rows, "A1:A3")).names == ["", "hours", "status"]


@pytest.mark.parametrize("merged", ["A5:A1048576", "A5:XFD1048576", "C1:XFD1048576 A5:A6"])
def test_a_giant_merge_stops_at_the_data(merged):
    assert read(xlsx(LOTS, merged)).columns == [["A", "", "", "B", "B"], [410, 560, 720, 900, 1300]]


def test_merges_in_ods():
    exact = cell(7, 'table:number-columns-spanned="2"')
    data = ods(
        row("lot", "lower", "upper"),
        row(cell("A", 'table:number-rows-spanned="1048575"'), 5, 6),
        row(COVERED, exact, COVERED, attributes='table:number-rows-repeated="2"'),
        BLANK_END,
    )
    assert (read(data).columns, read(data).merged) == ([["A"] * 3, [5, 7, 7], [6, 7, 7]], {0})


@pytest.mark.parametrize("hidden", ['hidden="1"', "hidden='true'", 'ht="0"'])
def test_hidden_rows_are_read_aloud(hidden):
    data = saved(sheet_of([["time"], *([n] for n in range(7))]), "<row ", f"<row {hidden} ")
    with pytest.warns(lt.LifetestWarning, match="rows 2, 3, 4, 5, 6 and 2 more, read like the"):
        assert read(data).columns == [[0, 1, 2, 3, 4, 5, 6]]


@pytest.mark.parametrize("hidden", ['hidden="1"', 'width="0.0"'])
def test_hidden_columns_are_named(hidden):
    columns = f'<cols><col min="2" max="16384" {hidden}/></cols><sheetData>'
    sheet = sheet_of([["hours", "time", None, "lot"], [5, 6, None, "A"]])
    with pytest.warns(lt.LifetestWarning, match="columns 'time', 'lot', used only where no vis"):
        assert read(saved(sheet, "<sheetData>", columns)).hidden == {1, 3}


def test_what_is_hidden_but_empty_or_above_the_header_passes():
    sheet = sheet_of([["Life test"], [None, "time"], [None, 5], [], [None, 6]])
    sheet.row_dimensions[1].hidden = sheet.row_dimensions[4].hidden = True
    sheet.column_dimensions["A"].hidden = True
    assert read(saved(sheet)).hidden == set()


def test_hidden_in_ods_gives_one_warning():
    data = ods(
        '<table:table-column table:number-columns-repeated="2"/>',
        '<table:table-column table:visibility="collapse" table:number-columns-repeated="999"/>',
        row("hours", "status", "time"),
        row(5, "F", 1, attributes='table:number-rows-repeated="2"'),
        row(6, "S", 2, attributes='table:visibility="filter"'),
        BLANK_END,
    )
    with pytest.warns(lt.LifetestWarning, match="hidden row 4, .* hidden column 'time'") as caught:
        table = read(data)
    assert (len(caught), table.hidden, table.columns[0]) == (1, {2}, [5, 5, 6])


@pytest.mark.parametrize(("mac", "serial"), [(False, 25569), (True, 24107)])
def test_dates_and_durations_in_either_date_system(mac, serial):
    values = [date(2024, 1, 2), datetime(2024, 1, 2, 6), timedelta(hours=41.5), timedelta(hours=3)]
    sheet = sheet_of([["time"], *([value] for value in values), [0.25]])
    sheet["A4"].number_format = sheet["A5"].number_format = "[h]:mm"
    sheet["A6"].number_format = "h:mm"
    if mac:
        sheet.parent.epoch = CALENDAR_MAC_1904
    # Excel writes a second workbookPr, which says nothing of the dates.
    later = '<extLst><ext><x15:workbookPr xmlns:x15="x15"/></ext></extLst></workbook>'
    table = read(saved(sheet, "</workbook>", later), header=1)
    assert (table.serial_of_1970, table.columns) == (serial, [[*values, time(6)]])


@pytest.mark.parametrize(("null", "serial"), [("1899-12-30", 25569), ("1904-01-01", 24107)])
def test_the_null_date_of_ods(null, serial):
    settings = f'<table:null-date table:date-value="{null}"/>'
    day = cell("", 'office:value-type="date" office:date-value="2024-01-02"')
    table = read(ods(row("installed"), row(day), before=settings), header=1)
    assert (table.serial_of_1970, table.columns) == (serial, [[date(2024, 1, 2)]])


@pytest.mark.parametrize(
    ("written", "hours"),
    [
        ("PT41H30M00S", 41.5),
        ("PT03H15M00S", 3.25),
        ("P1DT4.5S", 24.00125),
        ("-PT1H30M", -1.5),
        ("PT00H00M00S", 0),
    ],
)
def test_durations_in_ods(written, hours):
    data = ods(
        row("time"), row(cell("", f'office:value-type="time" office:time-value="{written}"'))
    )
    assert read(data).columns == [[timedelta(hours=hours)]]


@pytest.mark.parametrize(
    ("written", "text"),
    [
        (cell("", ERROR, "#DIV/0!"), "#DIV/0!"),
        (cell("", ERROR, "#NV"), "#ERROR!"),
        (cell(0, 'table:formula="of:=NA()"', "#N/A"), "#N/A"),
        (cell(0, 'table:formula="of:=SQRT(-1)"', "Err:502"), "#ERROR!"),
        (cell("", 'table:formula="of:=1+1"'), "=1+1"),
    ],
)
def test_an_error_in_ods_is_no_open_end(written, text):
    data = ods(row("lower", "upper"), row(1, 2), row(5, written), BLANK_END)
    assert read(data).columns[1] == [2, text]
    assert is_fault(text)
    with pytest.raises(lt.LifetestError, match="row 3, column 'upper'"):
        lt.read(io.BytesIO(data))


def test_a_computed_formula_in_ods_is_read():
    two, nothing = cell(2, 'table:formula="of:=1+1"', "2"), cell("", 'table:formula="of:=T(1)"', "")
    assert read(ods(row("lower", "upper"), row(two, nothing))).columns == [[2], [""]]


def test_repeated_errors_in_ods_keep_their_places():
    twice = 'table:number-rows-repeated="2"'
    errors = cell("", f'{ERROR} table:number-columns-repeated="2"', "#REF!")
    rows = row("", attributes=twice), row("time", "a", "b"), row("", errors, attributes=twice)
    table = read(ods(*rows))
    assert (table.rows, table.columns) == ([4, 5], [["", ""], ["#REF!"] * 2, ["#REF!"] * 2])


@pytest.mark.parametrize("kind", [ERROR, 'office:value-type="float" office:value="1"'])
def test_a_huge_ods_is_refused_before_it_is_built(kind, monkeypatch):
    monkeypatch.delattr(workbook, "CalamineWorkbook")
    wide = cell("", f'{kind} table:number-columns-repeated="1000"')
    with pytest.raises(lt.LifetestError, match="1,000,000,000 cells, beyond the limit"):
        read(ods(row(wide, attributes='table:number-rows-repeated="1000000"')))


def test_a_plain_sheet_is_not_parsed(monkeypatch):
    monkeypatch.delattr(workbook, "iterparse")
    shown = saved(sheet_of([["time"], [5]]), "<row ", '<row hidden="false" ht="12.8" ')
    assert read(shown).columns == read(ods(row("time"), row(5))).columns == [[5]]
