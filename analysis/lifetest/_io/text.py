"""Delimited text: decode it, find what parts the cells, and split the rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from lifetest._errors import LifetestError, warn
from lifetest._io.dates import is_date
from lifetest._io.header import find_header, roles_in, tabulate
from lifetest._io.numbers import is_duration, is_number
from lifetest._io.options import Options, as_list
from lifetest._io.table import HEAD, MAX_COLUMNS, PADDING, Row, Table, is_blank, require_size, show
from lifetest._io.vocabulary import KNOWN_WORDS, UNITS, fold
from lifetest._spelling import spell

# No text holds a NUL, so splitting there leaves one column.
_NONE = "\0"
# Aligned columns, whose headings may hold single spaces.
_GAPS = "  "
_DELIMITERS = ("\t", ";", "|", ",", _NONE, _GAPS, " ")
_CELL_BETWEEN = {
    _GAPS: re.compile(r'"([^"]*)"|(\S+(?: \S+)*)'),
    " ": re.compile(r'"([^"]*)"|(\S+(?: [(\[][^()\[\]]*[)\]])?)'),
}
_MAX_LINE = 2**20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Turkish comes first because it differs from Western European only in letters of Icelandic.
# UTF-8 is among them for a file that has only a few stray bytes.
_CODE_PAGES = ("cp1254", "cp1252", "cp1250", "cp1251", "cp857", "cp850", "mac_roman", "utf_8")
_SAMPLE = 2**16


class _Trial(NamedTuple):
    """How well a delimiter explains the first rows; the larger, the better."""

    splits_most_rows: bool = False
    has_numbers: bool = False
    roles: int = 0
    # The share of rows with a number, or a date, where the time should be.
    numeric: float = 0


def read_text(source: str, content: str | bytes, options: Options) -> Table:
    text = content if isinstance(content, str) else _decode(source, content, options)
    text = re.sub("\r\n?|[\x85\u2028]", "\n", text).lstrip("\ufeff")
    require_size(source, text.count("\n"), 1)
    # Excel's note of the delimiter is blanked, not cut, so that the rows keep their numbers.
    text = re.sub(r'(?i)\A"?sep=."?(?=\n)', "", text)
    # Above the table a comment is a title, or the header as numpy.savetxt writes it.
    text = re.sub(r"\A(?:# *[^\W\d].*\n+)+", lambda top: re.sub("(?m)^# *", "", top[0]), text)
    delimiter = options.delimiter or _choose_delimiter(source, text, options)
    stated = {_NONE: None, _GAPS: " "}.get(delimiter, delimiter)
    return tabulate(source, _split(source, text, delimiter), options, stated)


def _choose_delimiter(source: str, text: str, options: Options) -> str:
    head = "".join(islice(io.StringIO(text[:_MAX_LINE]), HEAD))
    trials = {
        delimiter: _try(head, delimiter, options)
        for delimiter in _DELIMITERS
        if delimiter in head + _NONE
    }
    best = max(trials, key=trials.__getitem__)
    # A comma or a space may as well stand inside a number.
    rival = next((mark for mark in ", " if trials.get(mark) == trials[_NONE]), None)
    if not rival or best not in (rival, _NONE) or not trials[_NONE].numeric:
        return best
    if not (rows := [r for r in _split(source, head, _NONE, trial=True) if is_number(r[1][0])]):
        return best
    if len(options.named) > 1 or (len(rows) == 1 and rows[0][1][0].count(rival) > 1):
        return rival
    if options.decimal:
        return _NONE
    # A heading for each column, unless it is one heading such as "Time, h".
    above = "".join(head.split("\n")[: rows[0][0] - 1][-1:])
    if rival == "," and re.search(r",\S", above) and fold(above.split(",")[-1]) not in UNITS:
        return rival
    row, cells = next((row for row in rows if rival in row[1][0]), rows[0])
    raise LifetestError(
        f"{source}, row {row}: {show(cells[0])} may be one number or two cells; say which, with "
        f"the decimal mark ({spell('decimal', ',')} or {spell('decimal', '.')}) "
        f"or with {spell('delimiter', rival)}"
    )


def _try(head: str, delimiter: str, options: Options) -> _Trial:
    try:
        rows = list(_split("", head, delimiter, trial=True))
    except LifetestError:
        return _Trial()
    index = find_header(rows, options)
    body = [cells for _, cells in rows[0 if index is None else index + 1 :][:100]]
    names = [] if index is None else rows[index][1]
    width = len(names) or max(map(len, body), default=0)
    joined = delimiter == " " and any(re.search(r"[^\W\d][,;][^\W\d]", name) for name in names)
    if (width < 2 and delimiter != _NONE) or (options.header and not names) or joined:
        return _Trial(roles=-1)
    # Spaces also stand inside dates and remarks. R leaves the row names without a heading.
    least, most = (width, width + 1) if delimiter in _CELL_BETWEEN else (min(width, 2), _MAX_LINE)
    roles = roles_in(names, options)
    where = slice(roles["time"], roles["time"] + 1) if "time" in roles else slice(None)
    is_moment = is_duration if "time" in roles else is_date
    numeric = sum(
        any(is_number(cell, options.decimal) or is_moment(cell) for cell in cells[where])
        for cells in body
    )
    splits = 2 * sum(least <= len(cells) <= most for cells in body) >= len(body)
    return _Trial(splits, numeric > 0, len(roles), numeric / max(len(body), 1))


def _split(source: str, text: str, delimiter: str, *, trial: bool = False) -> Iterator[Row]:
    """The rows that are not blank, numbered by the line on which each starts."""
    if delimiter in _CELL_BETWEEN:
        for number, line in enumerate(io.StringIO(text), 1):
            _require_short(source, number, line)
            cells = [a or b for a, b in _CELL_BETWEEN[delimiter].findall(line.strip(PADDING))]
            if cells:
                yield number, cells
        return
    # A quote that is never closed swallows this last line too, and so shows itself.
    lines = chain(_short_lines(source, text), ["\n"])
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number, last = 1, text.count("\n") + (not text.endswith("\n")) + 1
    try:
        for cells in reader:
            if reader.line_num > number and not trial:
                _check_quotes(source, number, cells, delimiter, closed=reader.line_num < last)
            if cells and (cells[0].strip(PADDING) or not is_blank(cells)):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise LifetestError(
            f"{source}, row {number}: a cell is beyond the limit of {csv.field_size_limit():,} "
            "characters; perhaps a quotation mark is never closed"
        ) from None


def _short_lines(source: str, text: str) -> Iterator[str]:
    for number, line in enumerate(io.StringIO(text), 1):
        if len(line) > MAX_COLUMNS:
            _require_short(source, number, line)
        # This is how pandas writes a missing value in a single column. It is no blank row.
        yield "NA\n" if line == '""\n' else line


def _require_short(source: str, number: int, line: str) -> None:
    if len(line) > _MAX_LINE:
        raise LifetestError(
            f"{source}, row {number}: it is beyond the limit of {_MAX_LINE:,} characters"
        )


def _check_quotes(source: str, row: int, cells: list[str], delimiter: str, *, closed: bool) -> None:
    """A stray quotation mark turns the rows after it into one cell."""
    if not closed:
        raise LifetestError(f"{source}, row {row}: a quotation mark is never closed")
    inner = [line.split(delimiter) for cell in cells for line in cell.split("\n")[1:]]
    if any(len(parts) >= len(cells) and any(map(is_number, parts)) for parts in inner):
        warn(f"{source}, row {row}: quotation marks enclose what looks like further rows of data")


def _decode(source: str, data: bytes, options: Options) -> str:
    encoding = options.encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except (LookupError, TypeError):
        raise LifetestError(f"unknown encoding {encoding!r}; try utf-8 or cp1254") from None
    except UnicodeDecodeError as error:
        if encoding:
            row = data[: error.start].count(b"\n") + 1
            raise LifetestError(
                f"{source}, row {row}: the text is not valid {encoding}; "
                f"name its encoding with {spell('encoding')}"
            ) from None
        text = data.decode(_code_page(data, options), "replace")
    except ValueError as error:
        raise LifetestError(f"cannot decode {source} as {encoding!r}: {error}") from None
    if "\0" in (text := text.rstrip("\0")) or text.startswith("%PDF"):
        raise LifetestError(f"{source} is neither text nor a workbook; save it as CSV or xlsx")
    return text


def _marked_encoding(data: bytes) -> str | None:
    """By the byte-order mark or, without one, by the zero bytes beside UTF-16's digits."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:_SAMPLE:2], data[1:_SAMPLE:2]
    for zeros, rest, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 10 * rest.count(0) < len(rest):
            return encoding
    return None


def _code_page(data: bytes, options: Options) -> str:
    """The code page that spells most known words; charset-normalizer breaks a tie.

    Digits are the same in all of them, so a wrong choice can garble a name but never a number.
    """
    import charset_normalizer

    start = data.rfind(b"\n", 0, re.search(rb"[\x80-\xff]", data).start()) + 1  # type: ignore[union-attr]
    sample = data[start : start + _SAMPLE]
    given = [*options.named.values(), *as_list(options.failure), *as_list(options.ignore)]
    given += [word for pair in (options.where or {}).items() for word in pair]
    known = KNOWN_WORDS.union(*(fold(name).split() for name in given))
    words = set(islice(re.findall(rb"[A-Za-z\x80-\xff]{3,}", sample), 1000))
    matches = charset_normalizer.from_bytes(sample, cp_isolation=list(_CODE_PAGES))
    plausible = {page for match in matches for page in match.could_be_from_charset}

    def merit(page: str) -> tuple[int, bool]:
        spelt = sum(fold(word.decode(page, "replace")) in known for word in words)
        return spelt, page in plausible

    return max(_CODE_PAGES, key=merit)
