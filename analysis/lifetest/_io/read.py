"""Read a sample from a file, a stream or a DataFrame."""

import os
import sys
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import IO, TypeAlias

import pandas as pd

from lifetest._errors import LifetestError
from lifetest._io.decode import decode
from lifetest._io.layouts import Reading, build
from lifetest._io.options import Options
from lifetest._io.table import MAX_BYTES, Cell, Table, require_size, text_of
from lifetest._io.text import read_text
from lifetest._io.workbook import is_workbook, read_workbook
from lifetest._sample import Sample

Source: TypeAlias = "str | os.PathLike[str] | IO[str] | IO[bytes] | pd.DataFrame | pd.Series[float]"


def read(
    source: Source,
    *,
    time: str | int | None = None,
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
) -> Sample:
    r"""Read the data of a life test.

    The layouts are one column of times; ``time, removed``; ``time, status`` and ``lower, upper``,
    each of the last two with an optional ``count``. A trailing ``+`` on a time marks a survivor.
    Most files need no option, and a message names the one that a doubtful file needs.

    Parameters
    ----------
    source
        The path of a CSV, TSV, text or xlsx file; ``"-"`` for standard input; an open file; or a
        DataFrame.
    time, status, count, removed, lower, upper
        A column, by name or by number from 1, where its heading is not a usual one.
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

    Raises
    ------
    LifetestError
        If a cell is bad or the file is ambiguous. The message names the row and the column.

    Examples
    --------
    >>> import io
    >>> read(io.StringIO("Hours;State\n1.200,5;failed\n950;failed\n2.000;suspended"))
    <Sample: 3 units, 2 failures, type I>
    >>> read(io.StringIO("time\n12.5\n17\n31"), n=10)
    <Sample: 10 units, 3 failures, type II>
    """
    keywords = {name: value for name, value in locals().items() if name != "source"}
    return load(source, Options(**keywords)).sample


def load(source: Source, options: Options) -> Reading:
    """As `read`, with an account of how the source was understood."""
    if isinstance(source, pd.DataFrame | pd.Series):
        return build(_from_frame(pd.DataFrame(source)), options)
    name, content = _content(source)
    if isinstance(content, bytes) and is_workbook(content):
        return build(read_workbook(name, content, options), options)
    if options.sheet is not None:
        raise LifetestError(f"{name} is not a workbook, so it has no sheets")
    text = content if isinstance(content, str) else decode(name, content, options)
    return build(read_text(name, text, options), options)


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


def _from_frame(frame: pd.DataFrame) -> Table:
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
    return Table(source, names, list(map(_cells, series)), frame.index, row_word="index")  # type: ignore[arg-type]


def _cells(column: "pd.Series[Cell]") -> list[Cell]:
    cells: list[Cell] = column.astype(object).where(column.notna(), "").tolist()
    if column.dtype == object:
        return [
            cell if isinstance(cell, Hashable) and not isinstance(cell, tuple) else str(cell)
            for cell in cells
        ]
    return cells
