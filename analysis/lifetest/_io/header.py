"""Find the header among title rows, and gather the rows below it into a table."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, islice, repeat

from lifetest._errors import LifetestError, warn
from lifetest._io.dates import is_date
from lifetest._io.numbers import is_duration, is_number
from lifetest._io.options import Options
from lifetest._io.table import HEAD, Cell, Row, Table, is_blank, require_size, show, text_of
from lifetest._io.vocabulary import MISSING, UNITS, fold, likely_role
from lifetest._spelling import plural, spell

_COMMENT = re.compile(r"#(\s|$)")
# The header is looked for in no more cells than this.
_TITLE_CELLS = 50_000
# A second header is looked for in this many rows.
_TITLE_ROWS = 20


def roles_in(cells: Sequence[Cell], options: Options) -> dict[str, int]:
    """The first column for each role that these cells, taken as headings, would name."""
    named = {fold(name): role for role, name in options.named.items()}
    roles: dict[str, int] = {}
    for column, cell in enumerate(cells):
        if isinstance(cell, str) and not is_number(cell):
            role = named.get(fold(cell)) or likely_role(cell)
            roles.setdefault(role, column)
    roles.pop("", None)
    return roles


def find_header(head: Sequence[Row], options: Options) -> int | None:
    """The place of the header among these rows, none of them blank; None if there is none.

    It is the first row that names a time above a number. Failing that, it is the row of words
    that names most columns, or else the widest above the first numbers.
    """
    if options.header is not None:
        return next((i for i, (number, _) in enumerate(head) if number == options.header), None)
    fallback, best, numbers_seen, lone_number = None, (0, 0), False, False
    examined = accumulate(len(cells) for _, cells in head)
    for index, (_, cells) in enumerate(head[: sum(total <= _TITLE_CELLS for total in examined)]):
        filled = [cell for cell in cells if text_of(cell)]
        numbers = sum(map(is_number, filled))
        if numbers == len(filled) > 1:
            break
        # A lone number may be a title, such as a year, but only above a wider table.
        if len(filled) == 1 and (numbers or lone_number):
            lone_number = numbers_seen = True
            continue
        after = [cell for _, row in head[index + 1 : index + 2] for cell in row if text_of(cell)]
        if len(filled) == 1 < len(after) and _are_headings(after) and not is_date(after[0]):
            continue  # a title, such as "Hours" above a column for each group
        roles = roles_in(cells, options) if 2 * numbers < len(filled) else {}
        # A later row of words that is no wider may be data with its time missing.
        wider = (0, len(filled)) > best or best == (0, 1)
        if (column := roles.get("time", roles.get("lower", roles.get("installed")))) is not None:
            below = (row for _, row in head[index + 1 : index + 4] if not _is_aside(row))
            first = next((row for row in below if not _is_units(row, cells, options)), [])
            under = (first[column:] or [""])[0]
            if is_number(under) or is_duration(under) or (is_date(under) and len(roles) > 1):
                return index
            if not (numbers or any(map(is_date, filled))) and (len(roles), len(filled)) > best:
                fallback, best = index, (len(roles), len(filled))
        elif wider and not numbers_seen and _are_headings(filled):
            fallback, best = index, (0, len(filled))
        numbers_seen |= bool(numbers)
    return fallback


def tabulate(
    source: str, rows: Iterator[Row], options: Options, delimiter: str | None = None
) -> Table:
    """The table below the header. Blank rows must already be left out."""
    head = list(islice(rows, HEAD))
    require_size(source, 1, max((len(cells) for _, cells in head), default=0))
    if not head:
        raise LifetestError(f"{source} is empty")
    index = find_header(head, options)
    if index is None and options.header:
        raise LifetestError(
            f"{source} has no header in row {options.header}: it is blank or absent"
        )
    if index is None and len(head) == 1 and sum(map(is_number, head[0][1])) > 2:
        # One line of times, as from `echo`.
        names, body = [""], [(head[0][0], [cell]) for cell in head[0][1] if text_of(cell)]
    elif index is None:
        names, body = [""] * max(len(cells) for _, cells in head), head
    else:
        names, body = [text_of(cell) for cell in head[index][1]], head[index + 1 :]
        if index and options.header is None and not roles_in(names, options):
            _warn_of_lone_heading(source, head[index], options)
        if body and _is_units(body[0][1], names, options):
            names = _with_units(names, body.pop(0)[1])
    if options.header is None:
        _refuse_better_header(source, names, body, options)
    if delimiter and body and _lacks_heading_for_row_names(names, body, delimiter):
        names.insert(0, "")
    numbers, cells = _gather(source, chain(body, rows), len(names), delimiter)
    if not numbers:
        raise LifetestError(f"{source} has no rows of data, only words")
    columns = (cells[column :: len(names)] for column in range(len(names)))
    return Table(source, options, numbers, delimiter).holding(names, columns)


def _are_headings(cells: Sequence[Cell]) -> bool:
    """Words; or levels, as 150 °C and 170 °C; or two words and then periods 1, 2, 3 and so on."""
    texts = list(map(text_of, cells))
    if not any(map(is_number, cells)):
        levels = len(cells) > 1 and all(re.fullmatch(r"-?[\d.,]+ ?\D+", text) for text in texts)
        return levels or any(map(_is_heading, cells))
    first = int(texts[2]) if len(texts) > 4 and texts[2].isdecimal() else 0
    periods = len(texts) > 4 and texts[2:] == [str(first + k) for k in range(len(texts) - 2)]
    return periods and all(map(_is_heading, cells[:2]))


def _is_heading(cell: Cell) -> bool:
    """A mistyped or missing first value must not pass for a heading, and so be lost."""
    words = fold(cell)
    wordy = words[:1].isalpha() or len(re.findall(r"[^\W\d]{2,}", words)) > 1
    spreadsheet_error = re.fullmatch(r"#[A-Z/0]+[!?]|=.*", text_of(cell))
    return wordy and words not in MISSING | {"inf"} and not spreadsheet_error


def _refuse_better_header(source: str, names: list[str], body: list[Row], options: Options) -> None:
    """A title block with numbers in it looks like a small table, and might be one."""
    least = max(len(roles_in(names, options)), 1)
    for number, cells in body[:_TITLE_ROWS]:
        roles = {} if any(map(is_number, cells)) else roles_in(cells, options)
        if len(roles) > least and roles.keys() & {"time", "lower"}:
            raise LifetestError(
                f"{source}, row {number}: it looks like the header, but rows above it look like "
                f"data; if they are titles, say so with {spell('header', number)}"
            )


def _warn_of_lone_heading(source: str, header: Row, options: Options) -> None:
    """Under a title, an unknown heading looks just like a bad first value under a heading."""
    number, cells = header
    if len(filled := [cell for cell in cells if text_of(cell)]) == 1:
        warn(
            f"{source}, row {number}: {show(filled[0])} was read as the heading, not as a value; "
            f"confirm with {spell('header', number)}"
        )


def _with_units(names: list[str], units: Sequence[Cell]) -> list[str]:
    bare = (text_of(unit).strip("()[]") for unit in chain(units, repeat("")))
    return [f"{name} ({u})" if fold(u) else name for name, u in zip(names, bare, strict=False)]


def _is_units(cells: Sequence[Cell], names: Sequence[Cell], options: Options) -> bool:
    """Whether a row gives the units of these headings: no data, and no better header either."""
    roles, filled = roles_in(names, options), [text for cell in cells if (text := text_of(cell))]
    if any(map(is_number, filled)) or roles_in(cells, options).keys() - {"time"}:
        return False
    under_time = cells[roles.get("time", roles.get("lower", 0)) :][:1]
    dashes = len(filled) > 1 and all(text.strip("()[]") == "-" for text in filled)
    return dashes or any(fold(cell) in UNITS for cell in under_time)


def _is_aside(cells: Sequence[Cell]) -> bool:
    """A comment, or a rule such as ----- under the header."""
    first = text_of(cells[0])
    return bool(_COMMENT.match(first) or re.fullmatch(r"[-=_+|: ]{3,}", first))


def _lacks_heading_for_row_names(names: list[str], body: list[Row], delimiter: str) -> bool:
    """R's write.table numbers the rows, and gives those numbers no heading."""
    return delimiter != "," and all(
        len(cells) == len(names) + 1 and text_of(cells[0]) == str(serial)
        for serial, (_, cells) in enumerate(body, 1)
    )


def _gather(
    source: str, rows: Iterable[Row], width: int, delimiter: str | None
) -> tuple[list[int], list[Cell]]:
    """The row numbers, and all the cells in one flat list: far lighter than a list a row."""
    numbers: list[int] = []
    flat: list[Cell] = []
    comments = []
    for number, cells in rows:
        if isinstance(first := cells[0], str) and first[:1] in "#-=" and first:
            if _COMMENT.match(first):
                comments.append(number)
                continue
            if not numbers and _is_aside(cells):
                continue
        if len(cells) != width:
            # Between spaces, nothing shows which cell is the missing one.
            if not is_blank(cells[width:]) or delimiter == " ":
                cause = f"it has {len(cells)} cell{plural(len(cells))}, but the table has {width} "
                cause += f"column{plural(width)}"
                if delimiter == ",":
                    cause += f"; a comma in a number needs quotes, or {spell('delimiter', ';')}"
                raise LifetestError(f"{source}, row {number}: {cause}")
            cells = (cells + [""] * width)[:width]
        numbers.append(number)
        flat += cells
        if len(numbers) % HEAD == 1:
            require_size(source, len(numbers), width)
    if comments:
        others = f" and {len(comments) - 1:,} more" if len(comments) > 1 else ""
        warn(f"{source}: row {comments[0]}{others} began with # and was skipped as a comment")
    return numbers, flat
