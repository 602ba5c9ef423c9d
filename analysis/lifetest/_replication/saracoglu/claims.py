"""The paper's errata and conclusions, each against our numbers."""

from collections.abc import Mapping
from itertools import pairwise, product

import numpy as np
import pandas as pd

from lifetest._replication.lomax import lomax_erratum
from lifetest._replication.saracoglu.designs import DESIGN, PARAMETERS, TRUTHS
from lifetest._replication.saracoglu.simulation import STATED_REPLICATES
from lifetest._replication.source import Conclusion, Erratum

_TESTS = "tests/replication/test_pareto_errata.py"
_SYMBOLS = {"lambda": "λ", "beta": "β"}
_METHODS = {"MLE": "ML", "LSE": "least squares"}
_STATISTICS = {"bias": "absolute bias", "mse": "MSE"}
# A difference counts only beyond this many of our standard errors.
_CLEAR = 3


def run_length(replicates: pd.DataFrame) -> int:
    """The replicates at which the cells are judged: those that all printed ML biases imply."""
    return int(round(1 / np.mean(1 / replicates["replicates"].to_numpy()), -2))


def errata(tables: Mapping[str, pd.DataFrame]) -> list[Erratum]:
    implied = " and ".join(
        f"{row['replicates']:.0f} for {_SYMBOLS[row['parameter']]} (95% limits "
        f"{row['lower']:.0f} to {row['upper']:.0f})"
        for _, row in tables["replicates"].iterrows()
    )
    variances = tables["study"].query(
        "method == 'LSE' and parameter == 'lambda' and statistic == 'variance'"
    )
    by_table = variances.pivot(index=DESIGN[1:], columns="table")
    printed, ours = (by_table[side, "2"] / by_table[side, "1"] for side in ("value", "estimate"))
    return [
        Erratum(
            "saracoglu-least-squares",
            "Tables 1 and 2: the least-squares columns",
            "The least-squares moments of λ cannot all come from the estimator that the paper "
            "defines. The procedure behind them is unknown, so the cells that differ remain "
            "unexplained.",
            "The least-squares estimate scales with λ, so its variance at λ = 4 is four times "
            f"that at λ = 2 in every design. The printed ratios run from {printed.min():.2f} to "
            f"{printed.max():.2f}; ours, from independent samples, from {ours.min():.2f} to "
            f"{ours.max():.2f}.",
            f"{_TESTS}::test_the_least_squares_columns_break_equivariance",
        ),
        Erratum(
            "saracoglu-replicates",
            "Section 3: the number of replicates",
            f"The study is said to use {STATED_REPLICATES:,} replicates, but its results scatter "
            f"as those of about {run_length(tables['replicates']):,} would.",
            "The ML biases are known exactly. The printed ones miss them by amounts that imply "
            f"{implied}. The two estimators are independent, so these are separate measurements.",
            f"{_TESTS}::test_the_ml_biases_scatter_more_than_the_stated_replicates_allow",
        ),
        lomax_erratum("saracoglu", *TRUTHS["1"]),
    ]


def conclusions(study: pd.DataFrame) -> list[Conclusion]:
    """ML is represented by its exact moments, and least squares by our simulation."""
    sizes = study.assign(
        size=study["exact"].fillna(study["estimate"]).abs(),
        se=study["se"].where(study["exact"].isna(), 0),
    )
    return [
        *(_more_failures(sizes, parameter) for parameter in PARAMETERS),
        _better(sizes, "beta", "MLE", "LSE"),
        _better(sizes, "lambda", "LSE", "MLE"),
    ]


def _better(sizes: pd.DataFrame, parameter: str, winner: str, loser: str) -> Conclusion:
    checks, counts = [], []
    for statistic, name in _STATISTICS.items():
        wins = _smaller(
            *(_column(sizes, method, parameter, statistic) for method in (winner, loser))
        )
        checks += list(wins > 0)
        counts.append(f"Its {name} is {_tally(wins, 'smaller', 'larger', 'designs')}.")
    return Conclusion.tested(
        f"For {_SYMBOLS[parameter]}, {_METHODS[winner]} has the smaller bias and MSE under every "
        "scheme, and should be used.",
        checks,
        " ".join(counts),
    )


def _more_failures(sizes: pd.DataFrame, parameter: str) -> Conclusion:
    checks, counts = [], []
    for (method, label), (statistic, name) in product(_METHODS.items(), _STATISTICS.items()):
        column = _column(sizes, method, parameter, statistic)
        fewer, more = map(list, zip(*_steps(column), strict=True))
        falls = _smaller(column.iloc[more], column.iloc[fewer])
        checks += list(falls > 0)
        counts.append(f"The {name} of {label} is {_tally(falls, 'lower', 'higher', 'steps')}.")
    return Conclusion.tested(
        f"For {_SYMBOLS[parameter]}, the bias and MSE of both estimators fall as m grows with n "
        "fixed.",
        checks,
        " ".join(counts),
    )


def _column(sizes: pd.DataFrame, method: str, parameter: str, statistic: str) -> pd.DataFrame:
    wanted = sizes[["method", "parameter", "statistic"]] == [method, parameter, statistic]
    return sizes[wanted.all(axis=1)].sort_values(DESIGN, ignore_index=True)


def _steps(column: pd.DataFrame) -> list[tuple[int, int]]:
    """Neighbours in m under one kind of scheme; the complete sample ends both kinds."""
    return [
        step
        for _, same_n in column.groupby(["table", "n"])
        for kind in ("first", "last")
        for step in pairwise(same_n.index[same_n["scheme"].isin([kind, "complete"])])
    ]


def _smaller(one: pd.DataFrame, other: pd.DataFrame) -> pd.Series:
    """1 where the first is clearly the smaller, -1 where the second is, and else 0."""
    gap = other["size"].to_numpy() - one["size"].to_numpy()
    error = np.hypot(one["se"].to_numpy(), other["se"].to_numpy())
    return pd.Series(np.sign(gap) * (np.abs(gap) > _CLEAR * error))


def _tally(signs: pd.Series, favourable: str, unfavourable: str, unit: str) -> str:
    words = {1: favourable, -1: unfavourable, 0: "no different"}
    counts = {word: int((signs == sign).sum()) for sign, word in words.items()}
    parts = [f"{word} in {count}" for word, count in counts.items() if count]
    return f"{', '.join(parts)} of {len(signs)} {unit}"
