"""``lifetest simulate``."""

from typing import Annotated

import typer

import lifetest as lt
from lifetest._cli.answer import Answer, records
from lifetest._cli.options import Workers, option
from lifetest._cli.outputs import require_outputs

EXAMPLES = """
lifetest simulate study.toml
lifetest simulate study.toml --replicates 200 --csv table.csv --latex table.tex
"""


def run(
    file: Annotated[str, typer.Argument(metavar="FILE", help="The study, as TOML.")],
    replicates: Annotated[int | None, option("COUNT", "In place of the file's.")] = None,
    seed: Annotated[int | None, option("NUMBER", "In place of the file's.", min=0)] = None,
    csv: Annotated[str | None, option("PATH", "Write the whole table as CSV.")] = None,
    latex: Annotated[str | None, option("PATH", "Write a LaTeX table.")] = None,
    workers: Workers = None,
    cluster: Annotated[str | None, option("ADDRESS", "Run on this Dask scheduler.")] = None,
    checkpoints: Annotated[
        str | None, option("FOLDER", "Keep finished chunks here, and resume from them.")
    ] = None,
) -> Answer:
    """Compare estimators and intervals by Monte Carlo.

    The smallest study file has these two lines; methods, intervals, replicates and more may follow.

    laws = {family = "weibull", shape = 1.5, scale = 100}

    schemes = "0*9 5"
    """
    from lifetest._study.toml import load_study

    require_outputs(file, csv=csv, latex=latex)
    keywords = load_study(file)
    if replicates is not None:
        keywords["replicates"] = replicates
    if seed is not None:
        keywords["rng"] = seed
    study = lt.simulate(**keywords, workers=workers, cluster=cluster, checkpoints=checkpoints)
    if csv:
        study.to_csv(csv)
    if latex:
        study.to_latex(latex)
    data = {"seed": study.seed, "table": records(study.table), "failures": records(study.failures)}
    return Answer(data, text=str(study))
