"""Numbers as people write them, with either decimal mark and any grouping of thousands."""

import contextlib
import datetime
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from numbers import Real

import numpy as np

from lifetest._errors import LifetestError
from lifetest._io.options import Options, warn
from lifetest._io.table import PADDING, Cell, Table, show, text_of
from lifetest._io.vocabulary import MISSING, fold
from lifetest._typing import Array, Mask

_SPACERS = " '’\xa0\u2009\u202f"
_OTHER = {".": ",", ",": "."}
_NAME = {".": "point", ",": "comma"}
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，＋", "0123456789.,+")
_OPEN_END = re.compile(r"\+?(inf|infinity|∞)|[-–—*.•]", re.IGNORECASE)


def _pattern(mark: str) -> re.Pattern[str]:
    group = f"[{_OTHER[mark]}{_SPACERS}]"
    # Thousands are grouped in threes; in India, the higher digits in twos.
    whole = rf"\d+|[1-9]\d?\d?(?:{group}\d\d\d)+|[1-9]\d?(?:,\d\d)+,\d\d\d(?!,)"
    number = rf"(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+−]?\d+)?"
    return re.compile(rf"[-+−]?{number}(?:\s?\+)?", re.ASCII)


_PATTERNS = {mark: _pattern(mark) for mark in ".,"}
_TO_PLAIN = {mark: str.maketrans(f"{mark}−", ".-", _OTHER[mark] + _SPACERS) for mark in ".,"}


def is_number(cell: Cell, mark: str | None = None) -> bool:
    """Whether a cell is a number, perhaps with a trailing +, under this decimal mark or either."""
    if not isinstance(cell, str):
        return isinstance(cell, Real | Decimal) and not isinstance(cell, bool)
    return any(_PATTERNS[each].fullmatch(_trim(cell)) for each in mark or ".,")


def decimal_mark(table: Table, columns: Sequence[int], options: Options) -> str:
    """The mark that some cell of these columns proves; else the one that the delimiter implies."""
    if options.decimal:
        return options.decimal
    doubtful = None
    for row, column, text in _marked_cells(table, columns):
        marks = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
        if len(marks) == 1:
            return marks[0]
        if marks and not doubtful and {".", ","} & set(text):
            doubtful = row, column, text
    return _settle(table, *doubtful, options) if doubtful else "."


def parse(
    table: Table, column: int, mark: str, options: Options, *, open_end: float | None = None
) -> tuple[Array, Mask]:
    """A column's values, and which had a trailing +. An empty cell is ``open_end``, if given."""
    cells, matches, plain = table.columns[column], _PATTERNS[mark].fullmatch, _TO_PLAIN[mark]
    values, plus = [], np.zeros(len(cells), dtype=bool)
    # Most large files hold only digits and decimal marks, which need no pattern.
    with contextlib.suppress(TypeError, ValueError):
        if re.fullmatch(f"[0-9;{mark}]*", joined := ";".join(cells)):
            return np.array(joined.replace(mark, ".").split(";"), float).reshape(len(cells)), plus
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and matches(text := _trim(cell)):
            if text[-1] == "+":
                plus[row], text = True, text[:-1]
            values.append(float(text.translate(plain)))
        elif isinstance(cell, float) or (not isinstance(cell, str) and is_number(cell)):
            values.append(_as_float(cell))
        elif open_end is not None and _is_open(cell):
            values.append(np.inf if re.search("(?i)inf|∞", str(cell)) else open_end)
        else:
            raise table.error(row, column, _why_not(cell, mark, options))
    return np.array(values), plus


def require(valid: Mask, table: Table, column: int, rule: str) -> None:
    """Name the first cell that breaks a rule."""
    if not valid.all():
        row = int(valid.argmin())
        raise table.error(
            row, column, f"{rule}, but the cell is {show(table.columns[column][row])}"
        )


def _trim(cell: str) -> str:
    """Without padding, or the apostrophe or ="..." by which a spreadsheet keeps text as text."""
    text = (cell if cell.isascii() else cell.translate(_FULL_WIDTH)).strip(PADDING)
    return text[2:-1] if text[:2] == '="' and text[-1] == '"' else text.removeprefix("'")


def _as_float(cell: Cell) -> float:
    try:
        return float(cell)
    except OverflowError:
        return np.inf


def _is_open(cell: Cell) -> bool:
    text = text_of(cell)
    missing = fold(text) in MISSING and (not text or text[0].isalpha())
    return missing or bool(_OPEN_END.fullmatch(text))


def _marked_cells(table: Table, columns: Sequence[int]) -> Iterator[tuple[int, int, str]]:
    for column in columns:
        for row, cell in enumerate(table.columns[column]):
            if isinstance(cell, str) and ("." in cell or "," in cell or not cell.isascii()):
                yield row, column, _trim(cell)


def _settle(table: Table, row: int, column: int, text: str, options: Options) -> str:
    """Every mark is followed by three digits, so it may part decimals or thousands."""
    sign = "." if "." in text else ","
    if sign == "." and table.delimiter == ",":
        return "."
    as_decimal, as_thousands = text.replace(sign, "."), text.replace(sign, "")
    cells = [text_of(cell) for cell in table.columns[column]]
    # 980 beside 1.234 suggests thousands, whatever the delimiter suggests.
    suggests_thousands = any(len(cell) in (2, 3) and cell.isdigit() for cell in cells)
    both_signs = any(_OTHER[sign] in cell for cell in cells)
    usual = "," if table.delimiter == ";" else "."
    doubt = (
        f"{table.place(row, column)}: {show(text)} may mean {as_decimal} "
        f"({options.spell('decimal', sign)}) or {as_thousands} "
        f"({options.spell('decimal', _OTHER[sign])})"
    )
    if both_signs or (table.delimiter != "," and (sign != usual or suggests_thousands)):
        raise LifetestError(f"{doubt}; say which")
    warn(f"{doubt}; it was read as {as_decimal if sign == usual else as_thousands}")
    return usual


def _why_not(cell: Cell, mark: str, options: Options) -> str:
    if not text_of(cell):
        return "the cell is empty"
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return f"{show(cell)} is a date or a clock time; give a plain number, such as hours"
    if is_number(cell):
        origin = options.spell("decimal", mark) if options.decimal else "another cell"
        return f"{show(cell)} has a decimal {_NAME[_OTHER[mark]]}, but {origin} has a {_NAME[mark]}"
    if text_of(cell).startswith("="):
        return f"{show(cell)} is a formula with no saved value; save the file from a spreadsheet"
    if fold(cell) in MISSING - {""}:
        return f"the value is missing ({show(cell)})"
    return f"{show(cell)} is not a number"
