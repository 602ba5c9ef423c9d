"""The comparisons that the reports show, as one long table and summaries of it."""

from typing import Any

import pandas as pd

from lifetest.r._cases import LAWS, grid, shipped_with_r, simulated
from lifetest.r._compare import compare


def on_grid() -> pd.DataFrame:
    tables = {case: compare(simulated(LAWS[case[0]], *case[1:]), case[0]) for case in grid()}
    return pd.concat(tables, names=["family", "design", "size", None]).reset_index([0, 1, 2])


def on_real_data() -> pd.DataFrame:
    """Every family but the Pareto, which cannot take the interval-censored sets."""
    tables = {
        (name, str(sample), family): compare(sample, family)
        for name, sample in shipped_with_r().items()
        for family in LAWS
        if family != "pareto"
    }
    return pd.concat(tables, names=["data", "sample", "family", None]).reset_index([0, 1, 2])


def checks(comparisons: pd.DataFrame) -> Any:
    """Grouped by R function and tolerance, with survreg's standard errors apart."""
    function, quantity = comparisons["function"], comparisons["quantity"]
    errors = (function == "survreg") & quantity.str.startswith(("se ", "correlation"))
    return comparisons.groupby([function.mask(errors, "survreg, errors"), "tolerance"], sort=False)


def by_function(comparisons: pd.DataFrame) -> Any:
    groups = checks(comparisons)
    return groups.agg(
        numbers=("agrees", "size"), agree=("agrees", "sum"), largest=("difference", "max")
    ).rename(columns={"largest": "largest difference"})


def largest(comparisons: pd.DataFrame, *rows: str) -> pd.DataFrame:
    """The largest difference for each R function."""
    return comparisons.pivot_table("difference", list(rows), "function", "max", sort=False)
