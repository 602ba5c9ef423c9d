"""Numbers as people write them, with either decimal mark and any grouping of thousands."""

import contextlib
import datetime
import re
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import NamedTuple

import numpy as np

from lifetest._checks import MAX_UNITS
from lifetest._errors import warn
from lifetest._io.options import Options
from lifetest._io.table import HEAD, PADDING, Cell, Column, as_cells, once_a_column, show, text_of
from lifetest._io.vocabulary import MISSING, SURVIVOR_WORDS, fold
from lifetest._spelling import spell
from lifetest._typing import Array, Mask

_SPACERS = " '’\xa0\u2009\u202f"
_OTHER = {".": ",", ",": "."}
_NAME = {".": "point", ",": "comma"}
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，＋", "0123456789.,+")
# A limit of detection or the end of a test, as in <0.5 and >1000; R prints them as 0.5- and 1000+.
_LIMIT = re.compile(r"(?:([<≤])|[>≥])=?\s*(.+)|(.*[\d.,])\s?(?:(?<=\d)(-)|\+)")
_GAPS = frozenset(("", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "-", "."))
# As a spreadsheet writes it, 41:30; or as pandas and Python do, 1 days 17:30:00.
DURATION = re.compile(r"(?i)(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_OPEN_END = re.compile(r"\+?(inf|infinity|∞)|[-–—*.•]", re.IGNORECASE)


def _pattern(mark: str) -> re.Pattern[str]:
    group = f"[{_OTHER[mark]}{_SPACERS}]"
    # Thousands are grouped in threes; in India, the higher digits in twos.
    whole = rf"\d+|[1-9]\d?\d?(?:{group}\d\d\d)+|[1-9]\d?(?:,\d\d)+,\d\d\d(?!,)"
    number = rf"(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+−]?\d+)?"
    return re.compile(rf"[-+−]?{number}", re.ASCII)


_PATTERNS = {mark: _pattern(mark) for mark in ".,"}
_TO_PLAIN = {mark: str.maketrans(f"{mark}−", ".-", _OTHER[mark] + _SPACERS) for mark in ".,"}


class Values(NamedTuple):
    """A column's numbers, and which are only limits: ``above`` as in 1000+, or ``below``."""

    numbers: Array
    above: Mask
    below: Mask


def is_number(cell: Cell, mark: str | None = None) -> bool:
    """Whether a cell is a number, or a limit such as <5, under this decimal mark or either."""
    if not isinstance(cell, str):
        return isinstance(cell, Real | Decimal) and not isinstance(cell, bool)
    return any(_PATTERNS[each].fullmatch(_split(cell)[0]) for each in mark or ".,")


def is_duration(cell: Cell) -> bool:
    return isinstance(cell, datetime.timedelta) or bool(DURATION.fullmatch(text_of(cell)))


def is_open(cell: Cell) -> bool:
    """Whether a cell leaves a value out, as an open end of an interval does."""
    text = text_of(cell)
    missing = fold(text) in MISSING and (not text or text[0].isalpha())
    return missing or bool(_OPEN_END.fullmatch(text))


def decimal_mark(columns: Sequence[Column]) -> str:
    """The mark that some cell of these columns proves; else the one that the delimiter implies."""
    doubtful = None
    for column in (each.whole for each in columns if isinstance(each.held, list)):
        for row, cell in enumerate(column.held):
            if isinstance(cell, str) and ("." in cell or "," in cell or not cell.isascii()):
                text = _split(cell)[0]
                marks = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
                if len(marks) == 1:
                    return marks[0]
                if marks and not doubtful and {".", ","} & set(text):
                    doubtful = column, row, text
    return _settle(*doubtful) if doubtful else "."


def parse(column: Column, mark: str, open_end: float | None = None) -> Values:
    """A column's values. An empty cell is ``open_end``, if that is given."""
    if isinstance(found := _values(column.held, mark, open_end), int):
        raise column.error(why_not(column.cells()[found], mark, column.table.options), found)
    return found


def numbers_in(cells: list[Cell], mark: str) -> Values | None:
    return None if isinstance(found := _values(cells, mark, np.nan), int) else found


def finite_numbers(column: Column, mark: str) -> Array:
    values, above, below = parse(column, mark)
    column.require(np.isfinite(values) & ~above & ~below, "a plain number is needed")
    return values


def whole_numbers(column: Column, mark: str) -> Array:
    if column.merged:
        raise column.error("a merged cell may count the units of each row, or of all; split it")
    values, above, below = parse(column, mark)
    whole = (np.floor(np.abs(values)) == values) & ~above & ~below
    column.require(whole, "a number of units must be whole, and zero or more")
    column.require(values <= MAX_UNITS, f"the limit is {MAX_UNITS:,} units")
    return values


@once_a_column
def glance(column: Column) -> Array | None:
    """A column's likely numbers, with NaN for a gap, or None. Good for judging it, not to fit."""
    if not isinstance(cells := column.held, list):
        known = cells.dtype != bool and np.isfinite(cells).any()
        return np.where(np.isinf(cells), np.nan, cells) if known else None
    few = len(set(cells[:HEAD])) < 0.9 * len(cells[:HEAD])
    cells = column.distinct if few else cells
    if unit := re.fullmatch(r"[-\d.,]+( ?%| [^\W\d]+)|(%)[\d.,]+", text_of(cells[0])):
        cells = [text_of(cell).replace(unit[1] or unit[2], "") for cell in cells]  # as in 20 kV
    for mark in ",." if column.table.delimiter == ";" else ".,":
        found = numbers_in(cells[:20], mark) and numbers_in(cells, mark)
        if found and np.isfinite(found.numbers).any():
            numbers = np.where(np.isinf(found.numbers), np.nan, found.numbers)
            return numbers[column.levels] if few else numbers
    return None


def glance_whole(column: Column, gap: float = np.nan) -> Array | None:
    """As `glance`, for whole numbers with no unit, zero or more. A count of 1 may be left out."""
    first = column.cells(1)[0]
    if (values := glance(column)) is None or not (is_number(first) or is_open(first)):
        return None
    values = np.nan_to_num(values, nan=gap)
    return values if (np.floor(np.abs(values)) == values).all() else None


@once_a_column
def is_serial(column: Column) -> bool:
    """Whether the cells number the rows, in any order. A long list may skip one number in five."""
    head = glance_whole(column.select(np.arange(min(len(column.held), HEAD))))
    if head is None or len(head) < 3 or np.ptp(head) > 2 * len(column.whole.held):
        return False  # which spares most long columns a pass
    if len(set(head)) < len(head) or (values := glance_whole(column)) is None or column.repeats:
        return False
    dense = np.ptp(values) < len(values) * (1.25 if len(values) > 7 else 1)
    return bool(dense) or (column.whole is not column and is_serial(column.whole))


def _values(cells: list[Cell] | Array, mark: str, open_end: float | None) -> Values | int:
    """The values, or else the first row that has none."""
    above, below = np.zeros((2, len(cells)), dtype=bool)
    if (numbers := _plain(cells, mark)) is not None:
        return Values(numbers, above, below)
    if open_end is not None and isinstance(cells, list):
        # The usual gaps need no pattern either.
        numbers = _plain(["0" if cell in _GAPS else cell for cell in cells], mark)
        if numbers is not None:
            gaps = np.fromiter(map(_GAPS.__contains__, cells), bool, len(cells))
            return Values(np.where(gaps, open_end, numbers), above, below)
    values, matches, plain = [], _PATTERNS[mark].fullmatch, _TO_PLAIN[mark]
    for row, cell in enumerate(as_cells(cells)):
        if isinstance(cell, str) and matches((parts := _split(cell))[0]):
            if parts[1]:
                (above if parts[1] == ">" else below)[row] = True
            values.append(float(parts[0].translate(plain)))
        elif isinstance(cell, float) or (not isinstance(cell, str) and is_number(cell)):
            values.append(float(Decimal(cell) if isinstance(cell, int) else cell))
        elif open_end is not None and is_open(cell):
            values.append(np.inf if re.search("(?i)inf|∞", str(cell)) else open_end)
        else:
            return row
    return Values(np.array(values), above, below)


def _plain(cells: list[Cell] | Array, mark: str) -> Array | None:
    """Most large files hold only digits, signs and decimal marks, which need no pattern."""
    if not isinstance(cells, list):
        return None if cells.dtype == bool or np.isnan(cells).any() else cells.astype(float)
    with contextlib.suppress(TypeError, ValueError):
        if re.fullmatch(f"[-+0-9eE;{mark}]*", joined := ";".join(cells)):
            if mark != ".":
                cells = joined.replace(mark, ".").split(";", len(cells) - 1)
            return np.array(cells, float)
    return None


def _split(cell: str) -> tuple[str, str]:
    """A cell's number, and < or > if that is a limit."""
    text = (cell if cell.isascii() else cell.translate(_FULL_WIDTH)).strip(PADDING)
    # A spreadsheet keeps text as text by an apostrophe, or by ="...".
    text = text[2:-1] if text[:2] == '="' and text[-1] == '"' else text.removeprefix("'")
    if limit := _LIMIT.fullmatch(text):
        return limit[2] or limit[3], "<" if limit[1] or limit[4] else ">"
    return text, ""


def _settle(column: Column, row: int, text: str) -> str:
    """Every mark is followed by three digits, so it may part decimals or thousands."""
    sign, delimiter = "." if "." in text else ",", column.table.delimiter
    if sign == "." and delimiter == ",":
        return "."
    as_decimal, as_thousands = text.replace(sign, "."), text.replace(sign, "")
    cells, usual = list(map(text_of, column.distinct)), "," if delimiter == ";" else "."
    # 980 beside 1.234 suggests thousands, whatever the delimiter suggests.
    suggests_thousands = any(len(cell) in (2, 3) and cell.isdigit() for cell in cells)
    both_signs = any(_OTHER[sign] in cell for cell in cells)
    doubt = f"{show(text)} may mean {as_decimal} ({spell('decimal', sign)}) or {as_thousands} "
    doubt += f"({spell('decimal', _OTHER[sign])})"
    if both_signs or (delimiter != "," and (sign != usual or suggests_thousands)):
        raise column.error(f"{doubt}; say which", row)
    meaning = as_decimal if sign == usual else as_thousands
    warn(f"{column.about(row)}: {doubt}; it was read as {meaning}")
    return usual


def why_not(cell: Cell, mark: str, options: Options) -> str:
    if not text_of(cell):
        return "the cell is empty"
    if isinstance(cell, datetime.date):
        return f"{show(cell)} is a date; give a plain number, such as hours"
    if is_duration(cell):
        if options.time_unit or isinstance(cell, datetime.timedelta):
            return f"{show(cell)} is a duration, but other cells of its column are not"
        unit = spell("time_unit", "hours")
        return f"{show(cell)} may be a time of day; if it is a duration (h:mm), use {unit}"
    if is_number(cell):
        origin = spell("decimal", mark) if options.decimal else "another cell"
        return f"{show(cell)} has a decimal {_NAME[_OTHER[mark]]}, but {origin} has a {_NAME[mark]}"
    if text_of(cell).startswith("="):
        return f"{show(cell)} is a formula with no saved value; save the file from a spreadsheet"
    if fold(cell) in MISSING - {""}:
        return f"the value is missing ({show(cell)})"
    if fold(cell) in SURVIVOR_WORDS:
        return f"{show(cell)} is not a number; give the end of the test with {spell('censor_at')}"
    return f"{show(cell)} is not a number"
