"""``lifetest fit``."""

import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import lifetest as lt
from lifetest._cli.answer import Answer, Section, given, number, numbers, percent, records
from lifetest._cli.options import (
    Dist,
    Draws,
    Fix,
    Level,
    Method,
    Plot,
    Seed,
    option,
    parse_assignments,
)
from lifetest._cli.outputs import require_outputs
from lifetest._cli.reading import Data, describe
from lifetest._files import write_atomically

if TYPE_CHECKING:
    import pandas as pd

EXAMPLES = """
lifetest fit example:viveros-balakrishnan
lifetest fit test.csv --dist lognormal --quantile 0.1 --at 500
lifetest fit test.csv --fix shape=2 --at 500 --side lower --level 0.9
lifetest fit test.csv --report report.html
"""

_PANELS = ("probability", "survival", "hazard", "region", "scheme")
_ESTIMATORS = {"mle": "maximum likelihood", "em": "maximum likelihood, by the EM algorithm"}
_INTERVALS = {"likelihood": "likelihood ratio", "wald": "Wald", "bootstrap": "percentile bootstrap"}
_LIMITS = {"two-sided": ["lower", "upper"], "lower": ["lower"], "upper": ["upper"]}


def run(
    data: Data,
    dist: Dist = "weibull",
    method: Method = "mle",
    fix: Fix = None,
    quantile: Annotated[
        list[float] | None,
        option("SHARE", "The time by which this share fails; 0.1 is the B10 life. Repeatable."),
    ] = None,
    at: Annotated[
        list[float] | None, option("TIME", "The share that outlives this time. Repeatable.")
    ] = None,
    interval: Annotated[
        str | None,
        option(
            "NAME",
            "exact, likelihood, wald, bootstrap or bootstrap-t. By default exact where the design "
            "allows it, and else likelihood.",
        ),
    ] = None,
    level: Level = 0.95,
    side: Annotated[
        str, option("WHICH", "two-sided; or lower or upper, for that limit alone.")
    ] = "two-sided",
    draws: Draws = 2000,
    seed: Seed = 0,
    plot: Plot = None,
    panel: Annotated[
        list[str] | None, option("NAME", f"Plot only this: {', '.join(_PANELS)}. Repeatable.")
    ] = None,
    report: Annotated[
        str | None, option("PATH", "Write one self-contained HTML page with tables and plots.")
    ] = None,
    check_r: Annotated[
        bool, typer.Option("--check-r", help="Refit in R, and compare. Needs R and rpy2.")
    ] = False,
) -> Answer:
    """Fit a lifetime law: estimates, intervals, B-lives and reliability."""
    require_outputs(data.file, plot=plot, report=report)
    if panel and not (plot or report):
        raise lt.LifetestError("--panel needs --plot or --report")
    reading = data.read()
    fit = lt.fit(reading.sample, dist, method, fixed=parse_assignments(fix, "--fix"))
    answer = describe_fit(describe(reading), fit)
    settings = {"method": interval, "level": level, "side": side, "draws": draws, "rng": seed}
    _add_intervals(answer, fit, quantile, at, settings)
    if check_r:
        _add_r_check(answer, fit, dist)
    if plot or report:
        from lifetest._cli import figures
        from lifetest._cli.report import page

        panels = _choose_panels(fit, panel, interval, level)
        if plot:
            figures.save(plot, panels if panel else dict([*panels.items()][:4]), reading.time_label)
        if report:
            title = f"{fit.family.capitalize()} fit to {Path(data.file or '').name}"
            title = title if data.file != "-" else f"{fit.family.capitalize()} fit"
            write_atomically(report, page(title, answer, panels, reading.time_label))
    return answer


def describe_fit(answer: Answer, fit: "lt.Fit") -> Answer:
    answer.data |= {
        name: getattr(fit, name)
        for name in ("family", "method", "formula", "params", "fixed", "loglik", "aic", "bic")
    }
    answer.facts |= {
        "Law": f"{fit.family}: {fit.formula}",
        "Estimator": _ESTIMATORS.get(fit.method, fit.method),
    }
    return answer


def describe_intervals(method: str, level: float, draws: int, side: str = "two-sided") -> str:
    sided = side if side == "two-sided" else f"one-sided {side} limits"
    refits = f", {draws:,} draws" * ("bootstrap" in method)
    return f"{_INTERVALS.get(method, method)}{refits}, {percent(level)}, {sided}"


def _add_intervals(
    answer: Answer,
    fit: "lt.Fit",
    shares: list[float] | None,
    times: list[float] | None,
    settings: dict[str, Any],
) -> None:
    table = fit.interval(**settings)
    method, level, side = (table.attrs[key] for key in ("method", "level", "side"))
    answer.facts["Intervals"] = describe_intervals(method, level, settings["draws"], side)
    answer.data |= {"interval_method": method, "level": level, "side": side}
    answer.data |= {"intervals": table.to_dict("index"), "quantiles": [], "reliability": []}
    columns = ["estimate", *_LIMITS[side]]
    header = ["estimate", *(f"{limit} {percent(level)}" for limit in _LIMITS[side])]

    def rows(table: "pd.DataFrame", label: Callable[[Any], str]) -> list[list[str]]:
        return [[label(key), *numbers(row)] for key, row in table[columns].iterrows()]

    blanks = [""] * (len(columns) - 1)
    held = [[f"{name} (fixed)", given(value), *blanks] for name, value in fit.fixed.items()]
    note = f"Log-likelihood {fit.loglik:.4f}, AIC {fit.aic:.4f}, BIC {fit.bic:.4f}"
    answer.sections.append(Section("Parameters", ["", *header], rows(table, str) + held, note))
    if shares:
        table = fit.quantile(shares, **settings)
        lives = rows(table, lambda share: f"{percent(share)} (B{given(100 * share)})")
        answer.data["quantiles"] = records(table)
        answer.sections.append(Section("Time by which a share fails", ["share", *header], lives))
    if times:
        table = fit.reliability(times, **settings)
        answer.data["reliability"] = records(table)
        chances = [
            [given(time), *map(_reliability, row)]
            for time, row in zip(times, table[columns].to_numpy(), strict=True)
        ]
        answer.sections.append(
            Section("Reliability: the share still working", ["time", *header], chances)
        )


def _reliability(share: float) -> str:
    """With as many nines as it has, so that 0.9999996 does not read as certainty."""
    digits = f"{share:.15f}"[2:]
    return number(share, min(15, max(5, 3 + len(digits) - len(digits.lstrip("9")))))


def _add_r_check(answer: Answer, fit: "lt.Fit", dist: str) -> None:
    from lifetest import r

    table, versions = r.compare(fit.sample, dist, fixed=fit.fixed), r.versions()
    agrees, not_run = bool(table["agrees"].all()), table.attrs["not_run"]
    answer.data["r_check"] = {
        "agrees": agrees,
        "versions": versions,
        "rows": records(table),
        "not_run": not_run,
    }
    rows = [
        [
            row["function"],
            row["quantity"],
            *numbers([row["lifetest"], row["r"]], 8),
            f"{row['difference']:.0e}",
            "yes" if row["agrees"] else "NO",
        ]
        for row in records(table)
    ]
    notes = [f"Not run: {', '.join(not_run)}."] if not_run else []
    if fit.method not in _ESTIMATORS:
        notes.insert(0, f"The refits check maximum likelihood, not {fit.method}.")
    title = f"Check against R {versions['R']}: {'all agree' if agrees else 'some differ'}"
    header = ["R function", "quantity", "lifetest", "R", "difference", "agrees"]
    answer.sections.append(Section(title, header, rows, " ".join(notes), labels=2))
    if not agrees:
        warnings.warn(
            "R and lifetest differ by more than the tolerance", lt.LifetestWarning, stacklevel=2
        )
        answer.exit_status = 1


def _choose_panels(
    fit: "lt.Fit", names: list[str] | None, interval: str | None, level: float
) -> dict[str, Callable[..., object]]:
    """Those asked for, or all that say something of this fit."""
    from lifetest import plots
    from lifetest._checks import require_choice

    band = None if interval == "exact" else interval
    panels = {
        **{
            name: partial(getattr(plots, name), fit, level=level, method=band)
            for name in _PANELS[:3]
        },
        "region": partial(plots.region, fit, level=level),
        "scheme": partial(plots.scheme, fit.sample),
    }
    suits = {
        "region": len(fit.params) - len(fit.fixed) == 2,
        "scheme": "progressive" in fit.sample.design,
    }
    for name in names or ():
        require_choice(name, panels, "panel")
    return {name: panels[name] for name in names or _PANELS if names or suits.get(name, True)}
