"""Spreadsheets: their cells through calamine, and from their XML what calamine leaves out."""

import io
import re
import zipfile
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import islice
from typing import TypeAlias
from xml.etree.ElementTree import Element, fromstring, iterparse

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lifetest._errors import LifetestError, warn
from lifetest._io.dates import is_date
from lifetest._io.header import find_header, roles_in, tabulate
from lifetest._io.numbers import is_number
from lifetest._io.options import Options
from lifetest._io.table import (
    HEAD,
    MAX_BYTES,
    SERIAL_OF_1970,
    Cell,
    Row,
    Table,
    is_blank,
    is_fault,
    require_size,
    show,
    show_all,
    show_columns,
    text_of,
)
from lifetest._io.vocabulary import SUSPENDED, TIMES, words_of
from lifetest._spelling import plural, spell

# Rows counted from 1, as in a `Row`, and columns counted from 0, as in a `Table`.
Area: TypeAlias = tuple[range, range]

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TRUE = ("1", "true")
# However it is written, a sheet with a formula, an error, a far cell, or a hidden row or column
# has one of these. Most have none, and need no parsing. One joint pattern would be much slower.
_XLSX_SIGNS = (
    *(b"<f", b":f", b'"e"', b"'e'", b"&#", b"<!", b"\0"),
    rb"""r\s*=\s*["'](?![A-Z]?\d{1,7}["'])\$?(?:[A-Za-z]{2,3}\$?\d|[A-Za-z]?\$?\d{8})""",
    rb"""h(?<!gh)(?:idden\s*=\s*["'][1t]|t?\s*=\s*["'][0.]+["'])""",
)
_ODS_SIGNS = rb":formula error time-value -spanned visibility -repeated\W+\d\d".split()
_REFERENCE = re.compile(r"([A-Za-z]{1,3})\$?(\d{1,9})$")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALCEXT = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


@dataclass
class _Sheet:
    serial_of_1970: int = SERIAL_OF_1970
    # Of xlsx: the sheet's part, and whether the workbook asks to be recalculated when opened.
    xml: bytes = b""
    stale: bool = False
    rows: list[Row] = field(default_factory=list)
    # Cells that calamine gives as empty, which could hide a row, or gives with a wrong value.
    corrections: list[tuple[Area, Cell]] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_workbook(source: str, data: bytes, options: Options) -> Table:
    try:
        name, sheet = _choose_sheet(source, data, options)
    except (LifetestError, KeyboardInterrupt, Warning):
        raise
    except BaseException as error:  # Rust's panics are not Exceptions.
        raise LifetestError(
            f"cannot read {source} as a workbook ({error}); save it again as xlsx or CSV"
        ) from None
    merged: set[int] = set()
    if sheet.merged:
        # The header is found first, since a year or a date merged as a title must not spread.
        header = find_header(sheet.rows[:HEAD], options)
        if header is not None and (joined := _join_headings(sheet, header)) is not None:
            header, options = joined, replace(options, header=sheet.rows[joined][0])
        merged = _fill_merged(sheet, header)
    table = tabulate(f"{source}, sheet {show(name)}", iter(sheet.rows), options)
    table.serial_of_1970 = sheet.serial_of_1970
    for place, column in enumerate(table.columns):
        column.merged = place in merged
        column.hidden = any(place in span for span in sheet.hidden_columns)
    _report_hidden(sheet, table)
    return table


def _choose_sheet(source: str, data: bytes, options: Options) -> tuple[str, _Sheet]:
    """The sheet asked for; else the only one with cells, or the only one with a known header."""
    unpacked = _unpack(source, data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if options.sheet is None:
        names = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
    else:
        names = [_named_sheet(source, book.sheet_names, options.sheet)]
    sheets = {name: _load(source, book, name, unpacked[name]) for name in names}
    filled = [name for name in names if sheets[name].rows]
    if not filled:
        raise LifetestError(f"{source} is empty")
    likely = [n for n in filled if _has_header(sheets[n].rows, options) or words_of(n) & SUSPENDED]
    likely = likely or filled
    if len(likely) > 1:
        raise LifetestError(
            f"{source} has data in the sheets {show_all(likely)}; "
            f"choose one, as with {spell('sheet', likely[0])}"
        )
    return likely[0], sheets[likely[0]]


def _named_sheet(source: str, names: list[str], wanted: str | int) -> str:
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    by_name = {name.casefold(): name for name in names}
    choices = by_number if isinstance(wanted, int) else by_number | by_name
    if (name := choices.get(str(wanted).casefold())) is None:
        raise LifetestError(
            f"{source} has no sheet {show(wanted)}; "
            f"its sheets, counted from 1, are {show_all(names)}"
        )
    return name


def _has_header(rows: list[Row], options: Options) -> bool:
    index = find_header(rows[:HEAD], options)
    return index is not None and bool(TIMES & roles_in(rows[index][1], options).keys())


def _load(source: str, book: CalamineWorkbook, name: str, unpacked: _Sheet | None) -> _Sheet:
    sheet = unpacked or _Sheet()
    if any(re.search(sign, sheet.xml) for sign in _XLSX_SIGNS):
        _scan_xlsx(f"{source}, sheet {show(name)},", sheet)
    loaded = book.get_sheet_by_name(name)
    for (top, left), (bottom, right) in loaded.merged_cell_ranges or []:
        sheet.merged.append((range(top + 1, bottom + 2), range(left, right + 1)))
    grid = loaded.to_python(skip_empty_area=False)
    for (rows, columns), value in sheet.corrections:
        grid += ([] for _ in range(rows.stop - 1 - len(grid)))
        for cells in grid[rows.start - 1 : rows.stop - 1]:
            cells += [""] * (columns.stop - len(cells))
            cells[columns.start : columns.stop] = [value] * len(columns)
    width = max(map(len, grid), default=0)
    for number, cells in enumerate(grid, 1):
        if not is_blank(cells):
            cells += [""] * (width - len(cells))
            sheet.rows.append((number, cells))
        elif unpacked is None and width == 1 and any(row != [""] for row in islice(grid, number)):
            warn(f"{source}, row {number}: it is blank or holds an error, and was skipped")
    return sheet


def _join_headings(sheet: _Sheet, index: int) -> int | None:
    """Gather a header of several rows into its last row, and give that row's place, or None."""
    own, joined = dict(sheet.rows[:HEAD]), False
    areas = [(rows, columns) for rows, columns in sheet.merged if rows.start in own]
    # Go down while a heading is merged downward beside one merged across sub-headings.
    for below, cells in sheet.rows[index + 1 : HEAD]:
        spans = [area for area in areas if sheet.rows[index][0] in area[0]]
        groups = (cells[span.start : span.stop] for rows, span in spans if below not in rows)
        divided = any(sum(bool(text_of(cell)) for cell in group) > 1 for group in groups)
        if not (divided and any(below in rows for rows, _ in spans)):
            break
        index, joined = index + 1, True
    number, cells = sheet.rows[index]
    names = [text_of(cell) for cell in cells]
    for rows, columns in areas:
        if rows.start >= number or is_blank(own[rows.start][columns.start :][:1]):
            continue
        upper = text_of(own[rows.start][columns.start])
        # A label down the side of the table has nothing under it, and is no heading.
        if number in rows and any(text_of(row[columns.start]) for _, row in sheet.rows[index:]):
            cells[columns.start], joined = names[columns.start] or upper, True
        elif sheet.rows[index - 1][0] in rows and len(columns) > 1:
            # A title lies over all the repeats, and would not tell them apart.
            outside = set(names[: columns.start] + names[columns.stop :]) - {""}
            for column in range(len(names))[columns.start : columns.stop]:
                if names[column] in outside:
                    cells[column], joined = f"{upper} {names[column]}", True
    return index if joined else None


def _fill_merged(sheet: _Sheet, header: int | None) -> set[int]:
    """Spread the merged cells below the header, and give the columns that were filled downward."""
    body = sheet.rows[0 if header is None else header + 1 :]
    numbers, filled_down = [number for number, _ in body], set()
    by_column = zip(*(cells for _, cells in sheet.rows[header:]), strict=True)
    used = [column for column, cells in enumerate(by_column) if not is_blank(cells)]
    for rows, columns in sheet.merged:
        spanned = body[bisect_left(numbers, rows.start) : bisect_left(numbers, rows.stop)]
        across = used[bisect_left(used, columns.start) : bisect_left(used, columns.stop)]
        if not spanned or spanned[0][0] != rows.start or columns.start not in across:
            continue
        value = spanned[0][1][columns.start]
        is_text = isinstance(value, str) and not (is_number(value) or is_date(value))
        for number, cells in spanned:
            for column in across[:1] if is_text else across:
                if text_of(value) and not text_of(cells[column]):
                    cells[column] = value
                    if number > rows.start:
                        filled_down.add(column)
    return filled_down


def _report_hidden(sheet: _Sheet, table: Table) -> None:
    last, notes = sheet.rows[-1][0], []
    hidden = {row for span in sheet.hidden_rows for row in span[: max(last + 1 - span.start, 0)]}
    if rows := [row for row in table.rows if row in hidden]:
        use = "read like the others (delete any that do not belong)"
        notes.append(f"hidden row{plural(len(rows))} {show_all(rows, 5)}, {use}")
    if columns := [c for c in table.columns if c.hidden and not is_blank([c.heading, *c.held])]:
        notes.append(f"hidden {show_columns(columns)}, used only where no visible column serves")
    if notes:
        warn(f"{table.source} has {', and '.join(notes)}")


def _unpack(source: str, data: bytes) -> Mapping[str, _Sheet | None]:
    """The sheets of an xlsx or ODS file, still without rows; None for those of a binary format."""
    if not data.startswith(_ZIP):
        return defaultdict(lambda: None)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > 4 * MAX_BYTES:
            raise LifetestError(f"{source} unpacks to more than the limit of 1 GiB")
        if "content.xml" in archive.namelist():
            # Calamine builds every sheet of an ODS file as it opens it, so this cannot wait.
            return _scan_ods(source, archive.read("content.xml"))
        if "xl/workbook.xml" not in archive.namelist():
            return defaultdict(lambda: None)
        links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
        book = fromstring(archive.read("xl/workbook.xml"))
        stale = any(part.get("fullCalcOnLoad") in _TRUE for part in book)
        serial = 24107 if any(part.get("date1904") in _TRUE for part in book) else SERIAL_OF_1970
        return {
            sheet.get("name", ""): _Sheet(serial, archive.read(f"xl/{targets[link]}"), stale)
            for sheet in book.iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id") and targets.get(link)
        }


def _scan_xlsx(source: str, sheet: _Sheet) -> None:
    row = height = width = spanned = 0
    for _, element in iterparse(io.BytesIO(sheet.xml)):
        if (tag := element.tag.rpartition("}")[2]) not in ("row", "col"):
            continue
        size = element.get("ht" if tag == "row" else "width")
        hidden = element.get("hidden") in _TRUE or float(size or 1) == 0
        if tag == "col":
            if hidden:
                first, last = int(element.attrib["min"]), int(element.attrib["max"])
                sheet.hidden_columns.append(range(first - 1, last))
            continue
        # A row or a cell may leave its place to be counted.
        row, column = int(element.get("r", row + 1)), 0
        if hidden:
            sheet.hidden_rows.append(range(row, row + 1))
        for cell in element:
            row, column = bottom, right = _place(cell.get("r", "")) or (row, column + 1)
            parts = {part.tag.rpartition("}")[2]: part for part in cell}
            if fault := _xlsx_fault(cell.get("t"), parts, stale=sheet.stale):
                # Only the first cell of an array holds the formula.
                if fault[0] == "=" and parts["f"].get("t") in ("array", "dataTable"):
                    bottom, right = _place(parts["f"].get("ref", "")) or (row, column)
                rows, columns = range(row, bottom + 1), range(column - 1, right)
                sheet.corrections.append(((rows, columns), fault))
                spanned += len(rows) * len(columns)
            if parts:
                height, width = max(height, row, bottom), max(width, column, right)
        element.clear()
    # Calamine fills the whole rectangle, which one stray cell can make larger than memory.
    require_size(source, max(height, spanned // max(width, 1)), width)


def _xlsx_fault(kind: str | None, parts: dict[str, Element], *, stale: bool) -> str:
    """The text of an error, or of a formula with no computed value; else nothing."""
    value = (parts["v"].text or "").strip() if "v" in parts else None
    if kind == "e" and parts:
        return value if value and value[0] == "#" else "#N/A"
    if "f" not in parts or "is" in parts:
        return ""
    # Programs that cannot calculate save a stale workbook with 0 for every formula.
    # In any other, a computed formula may give an empty text.
    unset = ("", "0", "0.0") if stale else () if kind == "str" else ("",)
    return f"={parts['f'].text or '(shared)'}" if value is None or value in unset else ""


def _place(reference: str) -> tuple[int, int] | None:
    """The row and the column, each from 1, of a cell or of the last cell of a range."""
    if not (match := _REFERENCE.search(reference)):
        return None
    column = 0
    for letter in match[1].upper():
        column = 26 * column + ord(letter) - 64
    return int(match[2]), column


def _scan_ods(source: str, xml: bytes) -> dict[str, _Sheet]:
    null = re.search(rb"<table:null-date[^>]*(\d{4}-\d\d-\d\d)", xml)
    zero = date.fromisoformat(null[1].decode() if null else "1899-12-30")
    serial = (date(1970, 1, 1) - zero).days
    sheets: dict[str, _Sheet] = defaultdict(lambda: _Sheet(serial))
    if not any(re.search(sign, xml) for sign in _ODS_SIGNS):
        return sheets
    sheet, rows, declared, height, width = _Sheet(serial), range(1), range(0), 0, 0
    for _, element in iterparse(io.BytesIO(xml)):
        hidden = element.get(f"{_TABLE}visibility") in ("collapse", "filter")
        if element.tag == f"{_TABLE}table-column":
            declared = _run(declared.stop, element, "columns-repeated")
            sheet.hidden_columns += [declared] if hidden else []
        elif element.tag == f"{_TABLE}table-row":
            rows, columns = _run(rows.stop, element, "rows-repeated"), range(0)
            sheet.hidden_rows += [rows] if hidden else []
            for cell in element:
                columns = _run(columns.stop, cell, "columns-repeated")
                if (value := _ods_correction(cell)) is not None:
                    sheet.corrections.append(((rows, columns), value))
                elif not any(key.startswith(_OFFICE) for key in cell.attrib):
                    continue
                height, width = rows.stop - 1, max(width, columns.stop)
                down = _run(rows.start, cell, "rows-spanned")
                across = _run(columns.start, cell, "columns-spanned")
                if len(down) * len(across) > 1:
                    # Equal rows, each merged across, may be written as one row repeated.
                    require_size(source, height, width)
                    sheet.merged += ((range(top, top + len(down)), across) for top in rows)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            name = element.get(f"{_TABLE}name", "")
            require_size(f"{source}, sheet {show(name)},", height, width)
            sheets[name] = sheet
            sheet, rows, declared, height, width = _Sheet(serial), range(1), range(0), 0, 0
    return sheets


def _run(start: int, element: Element, count: str) -> range:
    return range(start, start + int(element.get(f"{_TABLE}number-{count}", 1)))


def _ods_correction(cell: Element) -> str | timedelta | None:
    """An error, a formula with no computed value, or a duration; None for any other cell."""
    formula = cell.get(f"{_TABLE}formula")
    marked = cell.get(f"{_CALCEXT}value-type") == "error"
    if formula or marked:
        text = cell.findtext("{*}p", "").strip()
        if marked or (is_fault(text) and text[0] == "#") or re.fullmatch(r"Err:\d+", text):
            return text if is_fault(text) else "#ERROR!"
    if formula and not len(cell) and f"{_OFFICE}value-type" not in cell.attrib:
        return f"={formula.partition('=')[2] or formula}"
    # Calamine gives a time of day below 24 hours, and a text from there on.
    if match := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
        days, hours, minutes, seconds = (float(match[1] + part) for part in match.groups("0")[1:])
        return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    return None
