"""Read a sample from a file, a stream or a DataFrame."""

import datetime
import os
import sys
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import IO, Any, TypeAlias

import numpy as np
import pandas as pd

from lifetest._errors import LifetestError
from lifetest._io.dates import convert_durations
from lifetest._io.options import Options
from lifetest._io.reading import Reading, build
from lifetest._io.repairs import Histories, read_histories
from lifetest._io.table import MAX_BYTES, Cell, Cells, Table, require_size, text_of
from lifetest._io.text import read_text
from lifetest._io.workbook import is_workbook, read_workbook
from lifetest._progress import shows_progress
from lifetest._sample import Sample

Source: TypeAlias = "str | os.PathLike[str] | IO[str] | IO[bytes] | pd.DataFrame | pd.Series[float]"


@shows_progress
def read(
    source: Source,
    *,
    time: str | int | Sequence[str | int] | None = None,
    status: str | int | None = None,
    count: str | int | None = None,
    removed: str | int | None = None,
    lower: str | int | None = None,
    upper: str | int | None = None,
    ignore: str | int | Sequence[str | int] | None = None,
    failure: str | float | Sequence[str | float] | None = None,
    n: int | None = None,
    group_size: int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    header: int | None = None,
    entry: str | int | None = None,
    where: Mapping[str, object] | Mapping[int, object] | None = None,
    left_censored: str | float | Sequence[str | float] | None = None,
    inspected: str | int | None = None,
    inspections: str | None = None,
    installed: str | int | datetime.date | None = None,
    ended: str | int | None = None,
    observed_until: str | int | datetime.date | None = None,
    time_unit: str | None = None,
    date_order: str | None = None,
    censor_at: float | None = None,
    survivors: str | int | Sequence[str | int] | None = None,
) -> Sample:
    r"""Read the data of a life test.

    A source may hold times, with a status or removals; the bounds of intervals; a table of
    inspections; or dates of installation and failure. Most files need no option, and a message
    names the one that a doubtful file needs. What the file does not show is assumed, with a warning
    where an unused column could overturn it.

    Parameters
    ----------
    source
        The path of a CSV, TSV, text or xlsx file; ``"-"`` for standard input; an open file; or a
        DataFrame.
    time, status, count, removed, lower, upper
        A column, by name or by number from 1, where its heading is not a usual one. Several
        columns of ``time`` each list the lives of one group.
    ignore
        Columns to leave out, though they look as if they mattered.
    failure
        The code, or codes, that the status column has for a failure. All others are survivors.
    n
        The units (or groups) on test, where the file lists only the failures of a type-II test.
    group_size
        The units in each group, where each time is the first failure in a group.
    decimal
        The decimal mark, ``"."`` or ``","``.
    delimiter, encoding
        Of a text file.
    sheet
        Of a workbook, by name or by number from 1.
    header
        The number of the row that holds the headings, from 1; or 0 if none does.
    entry
        The column of the ages at which units came under observation (left truncation).
    where
        The rows to keep, as a value or a list of values for each column: ``{"lot": "A"}``.
    left_censored
        The code, or codes, that the status column has for a failure before the time in the row.
    inspected
        The column of the units inspected at each time; ``count`` is then those found failed.
    inspections
        Whether the units were inspected ``"once"``, or one batch was ``"followed"`` with its new
        failures in each row, or with its ``"cumulative"`` failures.
    installed, ended
        The columns of the dates on which a life began and ended. ``installed`` may be one date.
    observed_until
        The date on which the units with no ``ended`` date were still running, or a column of
        such dates.
    time_unit
        Of lives worked out from dates or durations: ``"days"`` unless it is ``"seconds"``,
        ``"minutes"``, ``"hours"``, ``"weeks"``, ``"months"`` or ``"years"``.
    date_order
        ``"dmy"``, ``"mdy"`` or ``"ymd"``, where no date shows which comes first.
    censor_at
        The time at which the test stopped. Units that reach it, as runouts do, survive at it.
    survivors
        A column that lists the times of the survivors, where ``time`` lists those of the failures;
        or one for each column of ``time``.

    Raises
    ------
    LifetestError
        If a cell is bad or the file is ambiguous. The message names the row and the column.

    Examples
    --------
    >>> import lifetest as lt
    >>> import io
    >>> lt.read(io.StringIO("Hours;State\n1.200,5;failed\n950;failed\n2.000;suspended"))
    <Sample: 3 units, 2 failures, type I>
    >>> lt.read(io.StringIO("time\n12.5\n17\n31"), n=10)
    <Sample: 10 units, 3 failures, type II>
    >>> lt.read(io.StringIO("lot,time\nA,<5\nA,17\nA,>30\nB,8"), where={"lot": "A"})
    <Sample: 3 units, 2 failures, left censoring>
    """
    keywords = {name: value for name, value in locals().items() if name != "source"}
    return load(source, Options(**keywords)).sample


def load(source: Source, options: Options, wanted: Mapping[Any, str] | None = None) -> Reading:
    """As `read`, with an account of how the source was understood.

    ``wanted`` names further columns, each to be read as a "number", a "label" or a "mode".
    """
    return build(_table(source, options), wanted or {})


def load_histories(source: Source, options: Options, unit: str | int | None = None) -> Histories:
    """The repair histories in a source. ``unit`` names the column that tells the units apart."""
    return read_histories(_table(source, options), unit)


def _table(source: Source, options: Options) -> Table:
    if isinstance(source, pd.DataFrame | pd.Series):
        frame = source if isinstance(source, pd.DataFrame) else source.to_frame()
        table = _from_frame(frame, options)
    else:
        name, content = _content(source)
        if isinstance(content, bytes) and is_workbook(content):
            table = read_workbook(name, content, options)
        elif options.sheet is None:
            table = read_text(name, content, options)
        else:
            raise LifetestError(f"{name} is not a workbook, so it has no sheets")
    table.columns = list(map(convert_durations, table.columns))
    return table


def _content(source: object) -> tuple[str, str | bytes]:
    name = str(getattr(source, "name", "the input"))
    try:
        if isinstance(source, str) and source == "-":
            name, source = "standard input", getattr(sys.stdin, "buffer", sys.stdin)
        if isinstance(source, str | os.PathLike):
            name = os.fsdecode(source)
            with Path(name).expanduser().open("rb") as file:
                too_large = os.fstat(file.fileno()).st_size > MAX_BYTES
                content = b"" if too_large else file.read(MAX_BYTES + 1)
        elif hasattr(source, "read"):
            too_large, content = False, source.read(MAX_BYTES + 1)
        else:
            raise TypeError(
                "expected a path, an open file or a DataFrame; for a list, use Sample.complete"
            )
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise LifetestError(f"cannot read {name[:200]}: {cause}") from None
    if too_large or len(content) > MAX_BYTES:
        raise LifetestError(f"{name} is beyond the limit of {MAX_BYTES // 2**20} MiB")
    return name, content


def _from_frame(frame: pd.DataFrame, options: Options) -> Table:
    source = "the DataFrame"
    require_size(source, *frame.shape)
    if frame.empty:
        raise LifetestError(f"{source} is empty")
    series = [column for _, column in frame.items()]
    # As after a groupby, the index may hold the times.
    series += [
        frame.index.get_level_values(level).to_series()
        for level, name in enumerate(frame.index.names)
        if name is not None and name not in frame.columns
    ]
    names = [text_of(column.name) for column in series]
    table = Table(source, options, frame.index, row_word="index")  # type: ignore[arg-type]
    return table.holding(names, map(_cells, series))


def _cells(column: "pd.Series[Cell]") -> Cells:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biufm":
        return column.to_numpy()
    if isinstance(column.dtype, pd.StringDtype):
        return column.array.to_numpy(object, na_value="").tolist()  # type: ignore[no-any-return]
    cells: list[Cell] = column.astype(object).where(column.notna(), "").tolist()
    if column.dtype == object:
        return [
            cell if isinstance(cell, Hashable) and not isinstance(cell, tuple) else str(cell)
            for cell in cells
        ]
    return cells
