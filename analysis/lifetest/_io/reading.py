"""What a table says about lives, with an account of every column."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lifetest._errors import LifetestError
from lifetest._io import vocabulary as words
from lifetest._io.assumptions import Review, history_error
from lifetest._io.bounds import read_records
from lifetest._io.columns import find_lives, find_others
from lifetest._io.layout import Assumption, Layout, lay_out, locate
from lifetest._io.numbers import finite_numbers
from lifetest._io.other_tables import refuse_chart, refuse_misfits, refuse_readings
from lifetest._io.status import NO_FAILURE, code_of, codes_in, speaks_of_repairs
from lifetest._io.table import Column, Table, is_fault, text_of
from lifetest._io.wide import stack
from lifetest._records import Records
from lifetest._sample import Sample
from lifetest._scheme import Scheme
from lifetest._spelling import spell
from lifetest._typing import Mask

_CALLED = {"number": "stress", "label": "groups", "mode": "failure modes"}


@dataclass(frozen=True)
class Reading:
    """The records of a source, with where they came from and how they were read, in words.

    ``columns`` holds the wanted columns, a value for each record, and ``headings`` a name for each:
    as it was asked for, or its heading if that was by number. ``unused`` names the other columns.
    ``assumptions`` has a sentence for each assumption that the source does not show.
    """

    records: Records
    source: str
    account: str
    time_label: str = "time"
    unused: tuple[str | int, ...] = ()
    columns: Mapping[Any, NDArray[Any]] = field(default_factory=dict)
    headings: Mapping[Any, str] = field(default_factory=dict)
    assumptions: Sequence[str] = ()
    # Where the records alone do not show the design.
    make_sample: Callable[[], Sample] | None = None

    @classmethod
    def of_sample(cls, sample: Sample, source: str, account: str) -> "Reading":
        lower, upper, count = sample.to_frame()[["lower", "upper", "count"]].to_numpy().T
        records = Records(lower, upper, count, 0 * lower)
        return cls(records, source, account, make_sample=lambda: sample)

    @cached_property
    def sample(self) -> Sample:
        return (self.make_sample or self.records.sample)()


def build(table: Table, wanted: Mapping[Any, str]) -> Reading:
    refuse_chart(wide := Layout(table))
    layout = stack(wide, wanted) or lay_out(table)
    places = {key: locate(layout.table, key) for key in wanted}
    layout.wanted = {column: wanted[key] for key, column in places.items()}
    _find_roles(layout)
    records = _censored(layout, read_records(layout))
    failed = np.bincount(records.row, records.upper < np.inf, len(layout.table.rows)) > 0
    values = {key: _wanted(layout, places[key], failed) for key in wanted}
    strata = [values[key] for key in wanted if wanted[key] != "mode"]
    records, make_sample = _with_design(layout, _join_periods(layout, records, strata))
    columns = {key: each[records.row] for key, each in values.items()}
    for key in (key for key in wanted if wanted[key] == "mode"):
        columns[key][records.upper == np.inf] = ""
    assumptions = Review(layout, records, strata).assumptions()
    layout.warn()

    made = ("time", "status") if "lists" in layout.notes else ()
    notes = [note for subject, note in layout.notes.items() if subject not in made]
    notes += [f"{_CALLED[kind]} in {column}" for column, kind in layout.wanted.items()]
    notes += ["decimal commas"] if layout.mark == "," else []
    headings = {key: str(c.key if str(key).isdigit() else key) for key, c in places.items()}
    about = table.source, "\n".join(notes), layout.time_label, layout.unused
    return Reading(records, *about, columns, headings, assumptions, make_sample)


def read_labels(column: Column) -> NDArray[np.str_]:
    missing = "", "NA", "N/A", "n/a", "NaN", "nan"
    named = column.apply(lambda cell: text_of(cell) not in missing and not is_fault(cell))
    column.require(named, "a label is needed")
    return column.apply(text_of)


def _find_roles(layout: Layout) -> None:
    find_lives(layout)
    refuse_misfits(layout)
    # A history has words, and rows at age 0, for which a list of lives would be refused.
    own = [layout.roles["status"]] if layout.has("status") else []
    spoken = [c for c in layout.spare if speaks_of_repairs(c) and codes_in(c) & words.END_WORDS]
    if layout.options.failure is None and (spoken or any(map(speaks_of_repairs, own))):
        for column in sorted(layout.spare, key=lambda column: column.kind != "unit"):
            if column not in spoken and column.repeats:
                raise history_error(column, sure=True)
    find_others(layout)
    refuse_readings(layout)
    for column in layout.selectors:
        if column is layout.roles.get("status") or column.kind == "mode":
            use = f"{column.use('status')} and {spell('failure')} in place of {spell('where')}"
            concern = "selecting rows by how they ended drops the time that the other units ran, "
            concern += f"and so biases the fit; to count those as survivors, use {use}"
            layout.doubt(Assumption.FAILED, column, concern)


def _wanted(layout: Layout, column: Column, failed: Mask) -> NDArray[Any]:
    """A stress, a group or a mode for each row. ``failed`` marks the rows that have failures."""
    if (kind := layout.wanted[column]) != "mode":
        return finite_numbers(column, layout.mark) if kind == "number" else read_labels(column)
    unnamed = column.apply(lambda cell: code_of(cell) in NO_FAILURE - {"0"} or is_fault(cell))
    column.require(~(unnamed & failed), "a failure needs the name of its mode")
    # Wear and WEAR are one mode, under its first spelling.
    names = {text_of(cell).casefold(): text_of(cell) for cell in reversed(column.distinct)}
    return column.apply(lambda cell: names[text_of(cell).casefold()])


def _censored(layout: Layout, records: Records) -> Records:
    """The test as if it had stopped at the time that the user gave."""
    if (end := layout.options.censor_at) is None:
        return records
    flat = records.flattened()[0]
    layout.notes["censor_at"] = f"survivors at {end:.12g}: {flat.count @ (flat.lower >= end):,.0f}"
    spans = (flat.lower < end) & (end < flat.upper) & (flat.upper < np.inf)
    if spans.any() or flat.entry.min() >= end:
        cause = "lies inside the interval of a failure" if spans.any() else "comes before any entry"
        raise layout.table.error(f"{spell('censor_at')} {cause}")
    return flat.censored_at(end)[flat.entry < end] if flat.lower.max() >= end else records


def _join_periods(layout: Layout, records: Records, strata: list[NDArray[Any]]) -> Records:
    """Periods that continue one another are one life. Apart they fit alike, but count as more."""
    late = np.count_nonzero(records.entry)
    for column in sorted(layout.spare if late else [], key=lambda column: column.kind != "unit"):
        units, named = column.levels[records.row], column.kind == "unit"
        # Each period of a unit but the first enters late, which clears most columns unsorted.
        repeats = len(units) - np.count_nonzero(np.bincount(units))
        if not repeats or (not named and repeats > late):
            continue
        order = np.lexsort((records.entry, units))
        one, two = order[:-1], order[1:]
        same, gaps = units[one] == units[two], records.entry[two] - records.lower[one]
        later = same & (gaps >= 0) & (records.upper[one] == np.inf)
        joined, all_later = later & (gaps == 0), (later == same).all()
        # The lives in a group overlap, and the periods of a unit do not.
        if gaps[same].min() >= 0 and (named or np.median(gaps[same]) == 0) and not all_later:
            raise history_error(column)
        if (joined.any() and all_later) or (named and later.any()):
            for values in (records.count, *(each[records.row] for each in strata)):
                joined &= values[one] == values[two]
            if (same & ~joined).any():
                concern = "some periods of one unit do not meet, or differ in a count, stress or "
                concern += "group; each counts as a unit, which overstates the units and survivors"
                layout.doubt(Assumption.SEPARATE, column, concern)
            layout.roles["unit"] = column
            layout.notes["unit"] = f"periods of each unit in {column} joined where they meet"
            return records.joined(order, joined)
    return records


def _with_design(layout: Layout, records: Records) -> tuple[Records, Callable[[], Sample] | None]:
    """The records with the units that ``n`` and ``group_size`` add to a list of failures."""
    table, options = layout.table, layout.options
    if options.group_size and not records.planned:
        raise LifetestError(
            f"{spell('group_size')} needs one first failure a row, with or without "
            f"removals; {table.source} has survivors, counts or intervals"
        )
    if options.n is None and not options.group_size:
        return records, None
    removed = np.zeros_like(records.count) if records.removed is None else records.removed
    listed = int(records.count.sum() + removed.sum())
    if options.n is not None and options.n != listed:
        if not records.planned or records.removed is not None:
            raise LifetestError(
                f"{table.source} accounts for {listed:,} units, not {spell('n', options.n)}; "
                f"that adds survivors to a plain list of failures, or with {spell('inspections')}"
            )
        if set(layout.wanted.values()) - {"mode"}:
            raise LifetestError(
                f"{spell('n', options.n)} does not say which stress or group its survivors had; "
                "list them in the file, with a status"
            )
        removed[records.lower.argmax()] = Scheme.type2(options.n, listed).removed[-1]
    if not records.planned:
        return records, None
    if not options.group_size:
        return replace(records, removed=removed), None
    units = Scheme(removed).in_groups(options.group_size).removed.astype(float)
    in_units = replace(records, removed=units, group_size=options.group_size)
    return in_units, partial(Sample.first_failure, records.lower, options.group_size, removed)
