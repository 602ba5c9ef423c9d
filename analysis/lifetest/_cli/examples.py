"""``lifetest examples``."""

from typing import Annotated

import typer

import lifetest as lt
from lifetest._cli.answer import Answer, records

EXAMPLES = """
lifetest examples
lifetest examples viveros-balakrishnan
"""


def run(
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="Print this as CSV.")] = None,
) -> Answer:
    """List the published data sets. Any FILE may be one, as example:NAME."""
    import pandas as pd

    from lifetest._examples import EXAMPLES
    from lifetest._export import to_csv

    if name is not None:
        sample = lt.example(name)
        table = pd.DataFrame({"time": sample.times, "removed": sample.removed})
        return Answer({"name": name, "rows": records(table)}, text=to_csv(table))
    entries, paragraphs = [], []
    for key, (sample, about, credit) in EXAMPLES.items():
        counts = {"n": sample.n, "failures": sample.failures, "design": sample.design}
        entries.append({"name": key, **counts, "about": about, "credit": credit})
        paragraphs.append(f"example:{key}\n  {sample}\n  {about}\n  {credit}")
    return Answer({"examples": entries}, text="\n\n".join(paragraphs))
