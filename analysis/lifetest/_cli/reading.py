"""FILE, and the options that say how to read it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from lifetest._cli.answer import Answer
from lifetest._errors import LifetestError

if TYPE_CHECKING:
    from lifetest._io.layouts import Reading

_EXAMPLE = "example:"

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
    "time": _option(str, "COLUMN", "The times: a heading, or a number from 1."),
    "status": _option(str, "COLUMN", "Whether each unit failed."),
    "count": _option(str, "COLUMN", "The units in each row."),
    "removed": _option(str, "COLUMN", "The survivors withdrawn at each failure."),
    "lower": _option(str, "COLUMN", "The last time seen working."),
    "upper": _option(str, "COLUMN", "The first time seen failed."),
    "ignore": _option(list[str], "COLUMN", "Leave out a column. Repeatable."),
    "failure": _option(list[str], "CODE", "The status of a failure. Repeatable."),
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

    def read(self) -> "Reading":
        from lifetest._io.examples import EXAMPLES, example
        from lifetest._io.layouts import Reading
        from lifetest._io.options import Options
        from lifetest._io.read import load

        assert self.file is not None
        if not self.file.startswith(_EXAMPLE):
            return load(self.file, Options(**self.options, shell=True))
        self.refuse_options("an example")
        name = self.file.removeprefix(_EXAMPLE)
        return Reading(example(name), self.file, f"from {EXAMPLES[name].credit}")

    def refuse_options(self, subject: str) -> None:
        for name in self.options:
            raise LifetestError(f"--{name.replace('_', '-')} is for a file, not for {subject}")


def describe(reading: "Reading") -> Answer:
    """The start of an answer: what was read, and how."""
    sample = reading.sample
    counts = {"n": sample.n, "failures": sample.failures, "design": sample.design}
    return Answer(
        {"source": reading.source, "reading": reading.account, **counts},
        {"Source": reading.source, "Read": reading.account, "Data": str(sample)},
    )
