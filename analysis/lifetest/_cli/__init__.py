"""The command line.

So that ``--help`` is quick, these modules import NumPy, and all that needs it, only inside
functions. A command returns an `Answer`, which `command.as_command` prints as text or as JSON.
"""

import io
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from lifetest._cli import compare, examples, fit, plan, renewal, replicate, simulate
from lifetest._cli.answer import printable
from lifetest._cli.command import as_command, epilog

_EXAMPLES = """
lifetest fit example:viveros-balakrishnan
lifetest fit test.csv --quantile 0.1
lifetest fit --help
"""

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
for _module in (fit, compare, renewal, plan, simulate, replicate, examples):
    _name = _module.__name__.rpartition(".")[2]
    app.command(_name, epilog=epilog(_module.EXAMPLES))(as_command(_module.run))


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"lifetest {version('lifetest')}")
        raise typer.Exit


@app.callback(epilog=epilog(_EXAMPLES))
def _start(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Inference from censored life tests."""


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Turkish heading must not stop a console that cannot show it.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    try:
        status = app(
            arguments, "lifetest", standalone_mode=False, help_option_names=["--help", "-h"]
        )
    except Exception as error:
        # Usage errors get one line too. Where their class lives depends on Typer's version.
        if not hasattr(error, "format_message"):
            raise
        print(f"Error: {printable(error.format_message())} (see --help)", file=sys.stderr)
        status = 2
    sys.exit(status)
