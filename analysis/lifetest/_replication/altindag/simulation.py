"""Tables 6.1-6.9: the mean and the MSE of three estimators of M and V."""

from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from lifetest._batch import Batch
from lifetest._estimators import ESTIMATORS
from lifetest._renewal.nonparametric import large_t
from lifetest._replication import verdicts
from lifetest._replication.altindag import leads
from lifetest._replication.altindag.designs import (
    FUNCTIONS,
    STATED_REPLICATES,
    TABLES,
    TIMES,
    in_blocks,
    product_limit_steps,
)
from lifetest._replication.altindag.numerics import RULES, Rule, rounded_lattice
from lifetest._replication.judge import mean_band
from lifetest._replication.parallel import spread
from lifetest._typing import Array

REPLICATES = 10_000
ROUNDED_DOWN = "altindag-rounded-down"
# The variant of each printed method that gives the reproduced numbers.
USED = {"parametric": "ML", "nonparametric": "rounded down", "asymptotic": "large t"}
_CELL = ["table", "method", "parameter", "statistic", "t"]


class Tables(NamedTuple):
    """``study`` has each variant's band beside the printed ``value``, and whether it ``agrees``."""

    study: pd.DataFrame
    gaps: pd.DataFrame
    scatter: pd.DataFrame
    distortion: pd.DataFrame


def run(rows: pd.DataFrame) -> Tables:
    parts = spread(_one_table, [part for _, part in rows.groupby("table")])
    return Tables(*(pd.concat(tables, ignore_index=True) for tables in zip(*parts, strict=True)))


def judge(rows: pd.DataFrame, study: pd.DataFrame) -> pd.DataFrame:
    """A product-limit cell is an erratum if it agrees only once the lives are rounded down."""
    exact, rows = rows[rows["method"] == "true"], rows[rows["method"] != "true"]
    truths = [
        TABLES[table].functions(TABLES[table].params, np.array([t]))[0, FUNCTIONS.index(name), 0]
        for table, name, t in zip(exact["table"], exact["parameter"], exact["t"], strict=True)
    ]

    def found(variants: dict[str, str]) -> pd.DataFrame:
        keys = rows[_CELL].assign(variant=rows["method"].map(variants))
        return keys.merge(study, how="left", validate="1:1").set_axis(rows.index)

    ours, stated = found(USED), found(USED | {"nonparametric": "as stated"})
    pieces = [
        verdicts.simulated(
            rows.loc[part.index],
            part["estimate"],
            part["se"],
            part["agrees"],
            erratum="" if as_stated else ROUNDED_DOWN,
        )
        for as_stated, part in ours.groupby(stated["agrees"])
    ]
    return pd.concat([verdicts.deterministic(exact, truths), *pieces])


def _one_table(rows: pd.DataFrame) -> Tables:
    table = rows["table"].iloc[0]
    design = TABLES[table]
    label = {"table": table, "law": design.law, "n": design.scheme.n, "m": design.scheme.m}
    batch = design.draw(REPLICATES)
    fits = {"ML": ESTIMATORS["mle"](design.family, batch)}
    if design.law == "weibull":
        fits |= leads.weibull_candidates(design, batch)
    estimates = {
        "parametric": {name: design.functions(params) for name, params in fits.items()},
        "nonparametric": {name: _on_lattice(batch, rule) for name, rule in RULES.items()},
        "asymptotic": {"large t": large_t(product_limit_steps(batch), TIMES).moments},
    }
    cells = _bands(estimates, design.functions(design.params)[0]).assign(**label)
    cells = cells.merge(rows[[*_CELL, "value"]], validate="m:1")
    # All are printed to four decimals, though some have lost their trailing zeros.
    cells["agrees"] = cells["value"].between(cells["low"] - 5e-5, cells["high"] + 5e-5)

    def printed(method: str) -> Array:
        means = rows[(rows["method"] == method) & (rows["statistic"] == "mean")]
        return means.pivot_table("value", "parameter", "t").to_numpy()

    # Two estimators on the same samples: their difference at t = 10 is known very closely.
    gap = (printed("nonparametric") - printed("asymptotic"))[0, -1]
    gaps = []
    for name, values in estimates["nonparametric"].items():
        band = mean_band((values - estimates["asymptotic"]["large t"])[:, 0, -1], STATED_REPLICATES)
        ours = {"estimate": band.estimate, "agrees": band.allows(gap, 4)}
        gaps.append({**label, "variant": name, "printed": gap, **ours})
    used = estimates["nonparametric"][USED["nonparametric"]]
    scatter = {**label, "replicates": leads.apparent_replicates(used, printed("nonparametric"))}
    distortion = []
    if design.law == "weibull":
        distortion = [label | leads.distortion(design, fits["ML"], printed("parametric"))]
    return Tables(cells, pd.DataFrame(gaps), pd.DataFrame([scatter]), pd.DataFrame(distortion))


def _on_lattice(batch: Batch, rule: Rule) -> Array:
    def work(rows: slice) -> Array:
        return rounded_lattice(product_limit_steps(batch[rows]), TIMES, rule)

    return in_blocks(work, len(batch))


def _bands(estimates: dict[str, dict[str, Array]], truth: Array) -> pd.DataFrame:
    records = []
    for method, variants in estimates.items():
        for variant, values in variants.items():
            statistics = {"mean": values, "mse": (values - truth) ** 2}
            for name, row, column in product(statistics, range(2), range(len(TIMES))):
                band = mean_band(statistics[name][:, row, column], STATED_REPLICATES)
                cell = method, variant, FUNCTIONS[row], name, TIMES[column], truth[row, column]
                records.append((*cell, *band))
    fields = ["method", "variant", "parameter", "statistic", "t", "true"]
    return pd.DataFrame(records, columns=[*fields, "estimate", "se", "low", "high"])
