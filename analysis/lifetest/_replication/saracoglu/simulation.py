"""The study as the paper states it, with each statistic's band for the judge."""

from collections.abc import Iterator

import pandas as pd

from lifetest._estimators import ESTIMATORS
from lifetest._replication.judge import mean_band
from lifetest._replication.saracoglu.designs import CELL, PARAMETERS, PARETO, Design
from lifetest._typing import Array

STATED_REPLICATES = 15_000
REPLICATES = 30_000
# The unbiased estimators are not in the paper; they are a yardstick for its advice.
METHODS = {"LSE": "regression", "MLE": "mle", "unbiased": "unbiased"}


def simulate(design: Design, source_replicates: int) -> pd.DataFrame:
    batch = design.samples(REPLICATES)
    rows = [
        (*design, label, parameter, statistic, *mean_band(terms, source_replicates))
        for label, method in METHODS.items()
        for parameter, statistic, terms in _terms(ESTIMATORS[method](PARETO, batch) - design.truth)
    ]
    return pd.DataFrame(rows, columns=[*CELL, "estimate", "se", "low", "high"])


def _terms(errors: Array) -> Iterator[tuple[str, str, Array]]:
    """Each statistic is the mean of one term a replicate."""
    for parameter, error in zip(PARAMETERS, errors.T, strict=True):
        yield parameter, "bias", error
        yield parameter, "variance", (error - error.mean()) ** 2
        yield parameter, "mse", error**2
