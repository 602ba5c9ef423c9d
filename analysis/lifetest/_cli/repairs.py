"""``lifetest repairs``."""

import math
from typing import Annotated

import lifetest as lt
from lifetest._cli.answer import Answer, Section, given, number, numbers, percent, records
from lifetest._cli.figures import panel
from lifetest._cli.options import Level, Plot, option
from lifetest._cli.outputs import require_outputs
from lifetest._cli.questions import Analysis, Report
from lifetest._cli.reading import Data, describe_source
from lifetest._cli.writing import write_outputs
from lifetest._files import write_atomically

EXAMPLES = """
lifetest repairs pumps.csv --at 365 --plot mcf.png
lifetest repairs pumps.csv --gaps gaps.csv
lifetest renewal gaps.csv --at 1000 --spares 0.95
"""

_MOST_ROWS = 12
_HYPOTHESES = {
    "laplace": "constant rate of repairs (Laplace)",
    "renewal": "as good as new, all units alike",
    "within": "as good as new, within each unit",
}


def run(
    data: Data,
    unit: Annotated[str | None, option("COLUMN", "What tells the units apart.")] = None,
    at: Annotated[
        list[float] | None, option("TIME", "The mean number of repairs by this age. Repeatable.")
    ] = None,
    level: Level = 0.95,
    gaps: Annotated[
        str | None, option("PATH", "Write the times between repairs as CSV, for fit and renewal.")
    ] = None,
    plot: Plot = None,
    report: Report = None,
) -> Answer:
    """Repair histories: the mean number of repairs by age, and whether it has a trend.

    Each row of FILE gives a unit and its age, at a repair or at the end of its observation.
    """
    from lifetest._repairs.result import repairs_of

    require_outputs(data.file, plot=plot, report=report, gaps=gaps)
    histories = data.read_histories(unit)
    repairs, answer = repairs_of(histories), describe_source(histories)
    answer.data |= {"n": repairs.n, "failures": repairs.failures, "level": level, "gaps": gaps}
    answer.facts["Data"] = str(repairs)
    _add_mean(answer, repairs, at, level)
    _add_trend(answer, repairs)
    if gaps:
        sample = repairs.gaps()
        rows = sample.to_frame()
        rows["status"] = (rows["upper"] < math.inf).map({True: "failed", False: "suspended"})
        table = rows.rename(columns={"lower": "time"})[["time", "status", "count"]]
        write_atomically(gaps, table.to_csv(index=False, lineterminator="\n"))
        answer.facts["Gaps"] = f"{sample.failures:,} times between repairs, and "
        answer.facts["Gaps"] += f"{sample.n - sample.failures:,} unfinished ones, in {gaps}"
    panels = {"mcf": panel("mcf", repairs, level=level)}
    analysis = Analysis(answer, "Repair histories", histories.time_label, panels, list(panels))
    write_outputs(analysis, data.file, plot, report)
    return answer


def _add_mean(answer: Answer, repairs: "lt.Repairs", at: list[float] | None, level: float) -> None:
    answer.data["mcf"] = found = records(repairs.mcf(at or None, level).astype({"at_risk": int}))
    notes = ["The limits are pointwise, by Lawless and Nadeau."]
    if any(row["mcf"] > 0 and math.isnan(row["lower"]) for row in found):
        notes = ["Limits rest on differences between units, and are missing where there are none."]
    if not at and len(found) > _MOST_ROWS:
        notes.append(f"These are {_MOST_ROWS} of {len(found):,} ages; --at chooses others.")
        found = [found[(len(found) - 1) * i // (_MOST_ROWS - 1)] for i in range(_MOST_ROWS)]
    keys = ("mcf", "lower", "upper")
    rows = [
        [given(row["t"]), f"{row['at_risk']:,}", *numbers(row[key] for key in keys)]
        for row in found
    ]
    header = ["age", "units at risk", "mean", *(f"{end} {percent(level)}" for end in keys[1:])]
    title = "Mean cumulative function: the repairs of a unit so far"
    answer.sections.append(Section(title, header, rows, "\n".join(notes)))


def _add_trend(answer: Answer, repairs: "lt.Repairs") -> None:
    from lifetest._repairs.verdict import verdict

    trend = repairs.trend()
    answer.data["trend"] = tests = trend.to_dict("index")
    rows = [
        [_HYPOTHESES[str(name)], number(test["statistic"], 3), number(test["p_value"], 2)]
        for name, test in tests.items()
    ]
    key = "A p below 0.05 speaks against the hypothesis. In the last row, z > 0 is for ageing."
    note = "\n".join([key, *verdict(trend, repairs.n)])
    answer.sections.append(Section("Tests for a trend", ["hypothesis", "z", "p"], rows, note))
