"""Dates as people write them, as days since the start of 1970; and durations, as numbers."""

import contextlib
import datetime
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import filterfalse, islice

import numpy as np

from lifetest._errors import LifetestError
from lifetest._io import vocabulary as words
from lifetest._io.numbers import DURATION, is_duration, is_open
from lifetest._io.options import DAYS_IN
from lifetest._io.table import HEAD, SERIAL_OF_1970, Cell, Column, once_a_column, show, text_of
from lifetest._spelling import spell
from lifetest._typing import Array

# In English, Turkish, German, French, Spanish and Portuguese. Any three or more first letters do.
_MONTHS = (
    "january ocak januar janvier enero janeiro",
    "february subat februar fevrier febrero fevereiro",
    "march mart marz maerz mrz mars marzo marco",
    "april nisan avril abril",
    "may mayis mai mayo maio",
    "june haziran juni juin junio junho",
    "july temmuz juli juillet julio julho",
    "august agustos aout agosto",
    "september eylul septembre septiembre setembro",
    "october ekim oktober octobre octubre outubro",
    "november kasim novembre noviembre novembro",
    "december aralik dezember decembre diciembre dezembro",
)
_MONTH_OF = {
    name[:length]: str(month)
    for month, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_CLOCK = re.compile(
    r"(?i)[T ,]+([01]?\d|2[0-4]):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?"
    r"(?:Z|UTC|([-+])(\d\d):?(\d\d)?)?$"
)
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?", re.ASCII)
_NOISE = re.compile(r"st|nd|rd|th|de|of|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?")
_ORDERS = ("dmy", "mdy", "ymd")
_EPOCH = datetime.datetime(1970, 1, 1)
_DAY = datetime.timedelta(days=1)
# What databases and spreadsheets put in place of no date: a zero, or their first or last day.
_NO_DATE = re.compile(r"-1|0[-0/.: ]*|1900-01-00|0?0[./]0?1[./]1900|0?1/0?0/1900|2958465|99991231")
_FIRST_DAYS = {(1, 1, 1), (1753, 1, 1), (1899, 12, 30), (1899, 12, 31), (1900, 1, 1)}


@once_a_column
def holds_dates(column: Column) -> bool:
    """Whether most of the first filled cells are dates. Plain numbers need a heading to say so."""
    numbers = bool(column.words & words.DATE - {"day", "on", "data"})
    if not numbers and not isinstance(column.held, list):
        return False
    filled = list(islice(filterfalse(_is_gap, dict.fromkeys(column.cells(HEAD))), 9))
    if not filled:
        return numbers or any(map(is_date, column.distinct[:9]))
    return 2 * sum(is_date(cell, numbers=numbers) for cell in filled) > len(filled)


def is_date(cell: Cell, *, numbers: bool = False) -> bool:
    """``numbers`` admits 20210315 and a spreadsheet's serial numbers."""
    return bool(_readings(cell, SERIAL_OF_1970 if numbers else None))


def is_undated(cell: Cell) -> bool:
    """Whether a cell stands for no date, as an empty one, -1, "running" and 9999-12-31 do."""
    return _is_gap(cell) or any(map(math.isnan, _readings(cell).values()))


def convert_durations(column: Column) -> Column:
    """Durations as numbers, in the unit of the option or of the heading, or else in days.

    A cell such as 8:30 may be a time of day, so it counts only if the user has named a unit.
    """
    unit, cells = column.table.options.time_unit, column.held

    def days_in(cell: Cell) -> float | None:
        if isinstance(cell, datetime.timedelta):
            return cell / _DAY
        if not (parts := DURATION.fullmatch(text_of(cell))) or not (parts[1] or unit):
            return np.nan if is_open(cell) else None
        days, hours, minutes, seconds = (float(p.replace(",", ".")) for p in parts.groups("0"))
        short = not parts[4] and re.search(r"(?i)(?<!:)\bmm?:ss", column.heading)
        return days + (hours * 3600 + minutes * 60 + seconds) / 86400 / (60 if short else 1)

    if isinstance(cells, list):
        first = next((cell for cell in cells if cell != ""), "")
        days = column.apply(days_in) if is_duration(first) else None
    else:
        days = cells / np.timedelta64(1, "D") if cells.dtype.kind == "m" else None
    if days is None or days.dtype != float:
        return column
    named = set(map(words.UNIT_OF.get, words.fold(column.heading).split()))
    unit = unit or next((each for each in DAYS_IN if words.UNIT_OF[each] in named), "days")
    return replace(column, held=(days / DAYS_IN[unit]).round(12), unit=unit)


def _is_gap(cell: Cell) -> bool:
    zero = _NO_DATE.fullmatch(text_of(cell))
    return is_open(cell) or bool(zero) or words.fold(cell) in words.SURVIVOR_WORDS


def glance_days(column: Column) -> Array:
    """The likely days of the first rows, and NaN for a gap. Good for judging, not to fit."""
    readings = [_readings(cell, column.table.serial_of_1970) for cell in column.cells(HEAD)]
    order = max(_ORDERS, key=lambda order: sum(order in each for each in readings))
    return np.array([each.get(order, np.nan) for each in readings])


def read_days(columns: Sequence[Column]) -> tuple[list[Array], str]:
    """The days in these columns, with NaN for a gap; and the order of day and month in them all."""
    table = columns[0].table
    orders = [given] if (given := table.options.date_order) else list(_ORDERS)
    readings = {
        cell: _readings(cell, table.serial_of_1970, year_first=given == "ymd")
        for column in columns
        for cell in ["", *column.whole.distinct]
    }
    for each in readings.values():
        orders = [order for order in orders if order in each] or orders
    for column in columns:
        for cell in column.distinct:
            days = {readings[cell].get(order) for order in orders}
            if (len(days) > 1 or None in days) and not is_undated(cell):
                raise column.error_at(cell, _why_not_a_date(cell, readings[cell], orders))
    found = [each.apply(lambda cell: readings[cell].get(orders[0], np.nan)) for each in columns]
    return found, orders[0] if len(orders) == 1 else ""


def day_of(value: object, order: str, option: str) -> float:
    """A date that the user typed, in the file's order of day and month if it has one."""
    readings = _readings(value, SERIAL_OF_1970, year_first=order == "ymd")
    if (order in readings or len(set(readings.values())) == 1) and not is_undated(value):
        return readings.get(order, min(readings.values()))
    raise LifetestError(
        f"{spell(option)} must be a date that can be read in one way only, such as 2023-01-31; "
        f"got {show(value)}"
    )


def show_day(day: float) -> str:
    return str(_EPOCH + day * _DAY).removesuffix(" 00:00:00")


def _why_not_a_date(cell: Cell, readings: dict[str, float], orders: list[str]) -> str:
    if not readings:
        return f"{show(cell)} is not a date"
    if orders[0] not in readings:
        return f"{show(cell)} is not a date in the order of the others, {orders[0]}"
    meanings = (f"{show_day(readings[order])} ({spell('date_order', order)})" for order in orders)
    return f"{show(cell)} may mean {' or '.join(meanings)}; say which"


def _readings(cell: Cell, serial: int | None = None, year_first: bool = False) -> dict[str, float]:
    """The day that a cell is under each order of day, month and year that makes it a date.

    A plain number is a date only with the ``serial`` number of 1970. A placeholder is NaN.
    """
    if isinstance(cell, datetime.date):
        cell = cell.isoformat()
    text = text_of(cell)[:60]
    if len(text) >= 10 and text[4] == text[7] == "-" and text[10:11] in "T ":
        with contextlib.suppress(ValueError):
            moment = datetime.datetime.fromisoformat(text)
            return dict.fromkeys(_ORDERS, _days_to(moment))
    # The serial numbers from 20,000 to 80,000 run from 1954 to 2119.
    if serial and re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text, re.ASCII):
        return dict.fromkeys(_ORDERS, float(text.replace(",", ".")) - serial)
    if serial and re.fullmatch(r"(19|20)\d{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    text, fraction = _without_clock(text)
    days = {order: _day(*parts) for order, parts in _parts(text, year_first).items()}
    return {order: day + fraction for order, day in days.items() if day is not None}


def _without_clock(text: str) -> tuple[str, float]:
    if not (clock := _CLOCK.search(text)):
        return text, 0
    hour, minute, second, half, sign, zone_hours, zone_minutes = clock.groups("")
    hours = int(hour) % 12 + 12 * (half in "pP") if half else int(hour)
    zone = (int(zone_hours or 0) + int(zone_minutes or 0) / 60) * (-1 if sign == "-" else 1)
    seconds = float(second.replace(",", ".") or 0)
    if int(hour) > 12 if half else hours + int(minute) / 60 + seconds / 3600 > 24:
        return "", 0
    return text[: clock.start()], (hours - zone + int(minute) / 60 + seconds / 3600) / 24


def _parts(text: str, year_first: bool) -> dict[str, tuple[str, str, str]]:
    """The year, the month and the day, under each order."""
    if numeric := _NUMERIC.fullmatch(text):
        one, sign, two, three = numeric.groups()
        if len(one) == 4:
            return dict.fromkeys(_ORDERS, (one, two, three))
        parts = {"dmy": (three, two, one), "mdy": (three, one, two)}
        # With two digits a year comes first only between hyphens, unless the user says so.
        return parts | ({"ymd": (one, two, three)} if sign == "-" or year_first else {})
    tokens = [t for t in re.findall(r"[0-9]+|[a-z]+", words.fold(text)) if not _NOISE.fullmatch(t)]
    months = [_MONTH_OF[token] for token in tokens if token in _MONTH_OF]
    digits = [token for token in tokens if token.isdecimal()]
    if (len(tokens), len(months), len(digits)) != (3, 1, 2):
        return {}
    year_first = len(digits[0]) == 4 or (year_first and len(digits[1]) < 4)
    day, year = digits[::-1] if year_first else digits
    return dict.fromkeys(_ORDERS, (year, months[0], day))


def _day(year: str, month: str, day: str) -> float | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    # Two digits are a year from 1969 to 2068, as in POSIX.
    century = 0 if len(year) == 4 else 1900 if int(year) > 68 else 2000
    try:
        return _days_to(datetime.datetime(century + int(year), int(month), int(day)))
    except ValueError:
        return None


def _days_to(moment: datetime.datetime) -> float:
    year, month, day = moment.year, moment.month, moment.day
    last = year >= 9000 or (year >= 2099 and (month, day) in ((1, 1), (12, 31)))
    if last or (year, month, day) in _FIRST_DAYS:
        return math.nan
    return (moment.replace(tzinfo=None) - _EPOCH - (moment.utcoffset() or 0 * _DAY)) / _DAY
