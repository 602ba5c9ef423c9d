"""An answer as text."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from lifetest._cli.answer import Answer, Section, printable


def show(answer: Answer) -> None:
    # Rich would cut numbers short to fit a narrow window; it is better that a line wraps.
    console = Console(width=10_000, markup=False, emoji=False, highlight=False)
    width = max(map(len, answer.facts), default=0) + 2
    for label, fact in answer.facts.items():
        indented = printable(fact).replace("\n", "\n" + " " * width)
        console.print(Text.assemble((label.ljust(width), "bold"), indented))
    for index, section in enumerate(answer.sections):
        if index or answer.facts:
            console.print()
        console.print(printable(section.title), style="bold")
        console.print(_table(section))
        if section.note:
            console.print(printable(section.note), style="dim")
    if answer.text:
        print(printable(answer.text).rstrip("\n"))


def _table(section: Section) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, header_style="italic")
    for index, heading in enumerate(section.header):
        table.add_column(heading, justify="left" if index < section.labels else "right")
    for row in section.rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    return table
