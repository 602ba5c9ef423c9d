"""FILE, and the options that say how to read it."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from lifetest._cli.answer import Answer
from lifetest._errors import LifetestError

if TYPE_CHECKING:
    from lifetest._io.options import Options
    from lifetest._io.reading import Reading
    from lifetest._io.repairs import Histories

_EXAMPLE = "example:"
_CONDITION = re.compile(r"((?:\([^()]*\)|\[[^\[\]]*\]|[^=(\[])+)=(.*)")

FILE = Annotated[
    str | None,
    typer.Argument(
        metavar="FILE",
        show_default=False,
        help="A CSV, TSV, text or xlsx file; - for standard input; or example:NAME.",
    ),
]


def _option(kind: Any, metavar: str, text: str) -> Any:
    panel = "Reading FILE (most files need none of these)"
    return Annotated[kind | None, typer.Option(metavar=metavar, help=text, rich_help_panel=panel)]


READING_OPTIONS = {
    "time": _option(
        list[str], "COLUMN", "The times: a heading, or a number from 1. Repeat it for each group."
    ),
    "survivors": _option(list[str], "COLUMN", "The survivors' times, beside those of failures."),
    "status": _option(str, "COLUMN", "Whether each unit failed."),
    "count": _option(str, "COLUMN", "The units in each row."),
    "removed": _option(str, "COLUMN", "The survivors withdrawn at each failure."),
    "lower": _option(str, "COLUMN", "The last time seen working."),
    "upper": _option(str, "COLUMN", "The first time seen failed."),
    "entry": _option(str, "COLUMN", "The age at which each unit came under observation."),
    "inspected": _option(str, "COLUMN", "The units inspected; --count is then those found failed."),
    "installed": _option(str, "COLUMN", "The date on which each life began, or one date."),
    "ended": _option(str, "COLUMN", "The date on which each life ended."),
    "where": _option(list[str], "COLUMN=VALUE", "Keep only these rows. Repeatable."),
    "ignore": _option(list[str], "COLUMN", "Leave out a column. Repeatable."),
    "failure": _option(list[str], "CODE", "The status of a failure. Repeatable."),
    "left_censored": _option(list[str], "CODE", "The status of an earlier failure. Repeatable."),
    "censor_at": _option(float, "TIME", "Units that reach this time survive, as runouts do."),
    "inspections": _option(str, "KIND", "Of a table of inspections: once, followed or cumulative."),
    "observed_until": _option(str, "DATE", "When survivors were last seen: a date, or a column."),
    "time_unit": _option(str, "UNIT", "Of lives from dates or durations: hours, days, years..."),
    "date_order": _option(str, "ORDER", "Of day, month and year: dmy, mdy or ymd."),
    "n": _option(int, "COUNT", "The units on test, if FILE lists only the first failures."),
    "group_size": _option(int, "COUNT", "Each time is the first failure among so many units."),
    "decimal": _option(str, "MARK", "The decimal mark: . or ,"),
    "delimiter": _option(str, "SIGN", "What parts the cells: a sign, tab or space."),
    "encoding": _option(str, "NAME", "Of a text file, such as cp1254."),
    "sheet": _option(str, "NAME", "Of a workbook: a name, or a number from 1."),
    "header": _option(int, "ROW", "The row of the headings, or 0 for none."),
}


class Data(NamedTuple):
    """FILE, and those of the options that were given."""

    file: str | None = None
    options: Mapping[str, Any] = {}

    def read(self, wanted: Mapping[Any, str] | None = None) -> "Reading":
        """``wanted`` names further columns, as for `load`."""
        from lifetest._examples import EXAMPLES, example
        from lifetest._io.read import load
        from lifetest._io.reading import Reading

        assert self.file is not None
        if not self.file.startswith(_EXAMPLE):
            return load(self.file, self.reading_options(), wanted)
        self.refuse_options("an example")
        for column in wanted or {}:
            raise LifetestError(f"{self.file} has only lives, and no column {column!r}")
        name = self.file.removeprefix(_EXAMPLE)
        return Reading.of_sample(example(name), self.file, f"from {EXAMPLES[name].credit}")

    def read_histories(self, unit: str | None = None) -> "Histories":
        from lifetest._io.read import load_histories

        assert self.file is not None
        if self.file.startswith(_EXAMPLE):
            raise LifetestError("the examples are lists of lives, not repair histories")
        return load_histories(self.file, self.reading_options(), unit)

    def reading_options(self) -> "Options":
        from lifetest._io.options import Options

        where: dict[str, list[str]] = {}
        for text in self.options.get("where", []):
            # A heading with a legend, as "lot (1=new)", holds the sign too.
            if not (parts := _CONDITION.fullmatch(text)):
                raise LifetestError(
                    f"--where takes a column and a value, as in --where lot=A; got {text!r}"
                )
            where.setdefault(parts[1].strip(), []).append(parts[2].strip())
        return Options(**{**self.options, "where": where or None})

    def refuse_options(self, subject: str) -> None:
        for name in self.options:
            raise LifetestError(f"--{name.replace('_', '-')} is for a file, not for {subject}")


def describe(reading: "Reading") -> Answer:
    """The start of an answer: what was read, and how."""
    sample, answer = reading.sample, describe_source(reading)
    answer.data |= {"n": sample.n, "failures": sample.failures, "design": sample.design}
    answer.facts["Data"] = str(sample)
    return answer


def describe_source(reading: "Reading | Histories") -> Answer:
    """The source, the columns that were used, those that were not, and what was assumed."""
    names = [key if isinstance(key, str) else f"column {key}" for key in reading.unused]
    data = {"source": reading.source, "reading": reading.account, "unused_columns": names}
    facts = {"Source": reading.source, "Read": reading.account, "Unused": ", ".join(names)}
    facts["Assumed"] = "\n".join(reading.assumptions)
    return Answer(
        data | {"assumptions": list(reading.assumptions)},
        {label: fact for label, fact in facts.items() if fact},
    )
