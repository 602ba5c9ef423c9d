"""What the user has said about a file."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from lifetest._checks import as_time, as_whole, require_choice
from lifetest._errors import LifetestError
from lifetest._io.vocabulary import ROLES

DAYS_IN = {
    "seconds": 1 / 86400,
    "minutes": 1 / 1440,
    "hours": 1 / 24,
    "days": 1,
    "weeks": 7,
    "months": 365.25 / 12,
    "years": 365.25,
}
_CHOICES = {
    "inspections": ("once", "followed", "cumulative"),
    "time_unit": tuple(DAYS_IN),
    "date_order": ("dmy", "mdy", "ymd"),
}
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `read`."""

    time: str | int | Sequence[str | int] | None = None
    status: str | int | None = None
    count: str | int | None = None
    removed: str | int | None = None
    lower: str | int | None = None
    upper: str | int | None = None
    ignore: str | int | Sequence[str | int] | None = None
    failure: str | float | Sequence[str | float] | None = None
    n: int | None = None
    group_size: int | None = None
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    header: int | None = None
    entry: str | int | None = None
    where: Mapping[str, object] | Mapping[int, object] | None = None
    left_censored: str | float | Sequence[str | float] | None = None
    inspected: str | int | None = None
    inspections: str | None = None
    installed: str | int | datetime.date | None = None
    ended: str | int | None = None
    observed_until: str | int | datetime.date | None = None
    time_unit: str | None = None
    date_order: str | None = None
    censor_at: float | None = None
    survivors: str | int | Sequence[str | int] | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise LifetestError(f"decimal must be '.' or ','; got {self.decimal!r}")
        if (given := self.delimiter) is not None:
            mark = _DELIMITER_NAMES.get(given, given) if isinstance(given, str) else ""
            if len(mark) != 1 or mark.isalnum() or mark in '"\r\n\0':
                raise LifetestError(f"delimiter must be one sign, 'tab' or 'space'; got {given!r}")
            object.__setattr__(self, "delimiter", mark)
        for name, least in (("n", 1), ("group_size", 1), ("header", 0)):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, as_whole(value, name, least))
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) is not None:
                require_choice(value, choices, name.replace("_", " "))
        if self.censor_at is not None:
            object.__setattr__(self, "censor_at", as_time(self.censor_at, "censor_at"))
        if isinstance(self.time, list | tuple) and len(self.time) < 2:
            object.__setattr__(self, "time", next(iter(self.time), None))
        if not isinstance(self.where, Mapping | None):
            raise LifetestError(
                f"where must give a value for each column, as {{'lot': 'A'}}; got {self.where!r}"
            )

    @property
    def named(self) -> dict[str, str | int]:
        """The columns that the user chose, by role."""
        named = {role: name for role in ROLES for name in as_list(vars(self).get(role))}
        # The end of observation is a column unless it has the digits of a date.
        if re.search(r"\d\D*\d\D*\d", str(self.observed_until)):
            del named["observed_until"]
        return named


def as_list(value: object) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple | set | frozenset) else [value]
