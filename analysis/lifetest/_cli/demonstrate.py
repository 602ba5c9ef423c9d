"""``lifetest demonstrate``."""

from typing import Annotated

import lifetest as lt
from lifetest._cli.answer import Answer, Section, assignments, given, number, percent, records
from lifetest._cli.figures import panel
from lifetest._cli.options import Dist, Fix, Level, Plot, option, parse_assignments
from lifetest._cli.outputs import require_outputs
from lifetest._cli.questions import Analysis, Report, as_reliability
from lifetest._cli.writing import write_outputs
from lifetest._spelling import plural

EXAMPLES = """
lifetest demonstrate --reliability 0.9 --at 1000
lifetest demonstrate --reliability 0.9 --at 1000 --fix shape=2 --n 10 --ratio 3
lifetest demonstrate --reliability 0.99 --at 500 --dist exponential --duration 2000 --failures 1
"""


def run(
    reliability: Annotated[float, option("SHARE", "The share that must outlive --at.")],
    at: Annotated[float, option("TIME", "The time of that requirement.")],
    n: Annotated[int | None, option("COUNT", "The units on test; finds the duration.")] = None,
    duration: Annotated[
        float | None, option("TIME", "Of the test; finds the units. By default --at.")
    ] = None,
    failures: Annotated[int, option("COUNT", "The most that may fail in a passed test.")] = 0,
    dist: Dist = "weibull",
    fix: Fix = None,
    level: Level = 0.95,
    true_reliability: Annotated[
        list[float] | None, option("SHARE", "The chance of passing with this one. Repeatable.")
    ] = None,
    ratio: Annotated[
        list[float] | None,
        option("FACTOR", "The chance of passing with this times the required life. Repeatable."),
    ] = None,
    plot: Plot = None,
    report: Report = None,
) -> Answer:
    """Plan a demonstration test: the units or the time that show a reliability.

    A test that is longer or shorter than --at needs the shape, as in --fix shape=2 for
    the Weibull or --fix sigma=0.5 for the lognormal.
    """
    from lifetest._checks import as_shares

    require_outputs(None, plot=plot, report=report)
    fixed = parse_assignments(fix, "--fix")
    test = lt.demonstration(
        reliability, at, dist, fixed=fixed, level=level, n=n, duration=duration, failures=failures
    )
    chances = records(test.chance_of_passing(ratio=ratio)) if ratio or not true_reliability else []
    if true_reliability:
        chances += records(test.chance_of_passing(as_shares(true_reliability, "true_reliability")))
    keys = ("reliability", "t", "n", "duration", "failures", "confidence")
    data = {"family": dist, "fixed": fixed, "level": level, "chance_of_passing": chances}
    answer = Answer(data | {key: getattr(test, key) for key in keys})
    assumed = f"{dist}, with {assignments(fixed)}" if fixed else dist
    allowed = (
        f"no more than {failures:,} fail{'s' if failures == 1 else ''}"
        if failures
        else "none fails"
    )
    answer.facts = {
        "Requirement": f"a reliability of {percent(reliability)} at {given(at)}",
        "Distribution": assumed if test._shape else "any, since the test lasts that same time",
        "Test": f"{test.n:,} unit{plural(test.n)} for {test.duration:.6g} each",
        "Passed": f"if {allowed}, which gives {100 * test.confidence:.6g}% confidence",
    }
    header = ["true reliability", "times the required life", "chance of passing"]
    rows = [
        [as_reliability(row["reliability"]), number(row["ratio"], 4), number(row["probability"], 4)]
        for row in chances
    ]
    shown = slice(None, None, 1 if test._shape else 2)
    table = [row[shown] for row in rows]
    answer.sections.append(Section("Chance of passing", header[shown], table, labels=0))
    panels = {"demonstration": panel("demonstration", test)}
    analysis = Analysis(answer, "Demonstration test", "time", panels, list(panels))
    write_outputs(analysis, None, plot, report)
    return answer
