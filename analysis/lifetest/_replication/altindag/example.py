"""Section 5.1: the Weibull estimates of M and V for the insulating fluid."""

import numpy as np
import pandas as pd

from lifetest._examples import example
from lifetest._fit import Fit, fit
from lifetest._replication.altindag.designs import FUNCTIONS
from lifetest._replication.altindag.numerics import riemann_stieltjes
from lifetest._replication.verdicts import Judge, deterministic


def insulating_fluid() -> Fit:
    """The fit to the sample that the thesis used, which is not the one in its Table 4.1."""
    return fit(example("viveros-balakrishnan"), "weibull")


def judges(rows: pd.DataFrame) -> list[Judge]:
    found = insulating_fluid()
    shape, scale = found.params.values()
    text, table = rows[rows["t"].isna()], rows[rows["t"].notna()]
    estimates = {"a": np.log(scale), "b": 1 / shape, "alpha": shape, "beta": scale}
    moments = riemann_stieltjes(found._fitted.family, found._fitted.params, table["t"].to_numpy())
    values = moments[0, table["parameter"].map(FUNCTIONS.index).to_numpy(), np.arange(len(table))]
    return [deterministic(text, text["parameter"].map(estimates)), deterministic(table, values)]
