"""Chapter 4: EM, modified maximum likelihood and the information matrices of two samples."""

import numpy as np
import pandas as pd

from lifetest._draw import draw_batch
from lifetest._estimators import ESTIMATORS
from lifetest._families import FAMILIES, LogLocationScale
from lifetest._fit import Fit, fit
from lifetest._information.missing import em_trace
from lifetest._io.examples import example
from lifetest._replication import parallel, verdicts
from lifetest._replication.altindag import chapter4_formulas as thesis
from lifetest._replication.altindag.chapter4_errata import (
    COPIED_MATRICES,
    LOGNORMAL_STOPPED,
    TRUNCATED,
    WEIBULL_STOPPED,
    WRONG_TABLE,
    errata,
)
from lifetest._replication.published import dataset
from lifetest._replication.source import Conclusion, Findings, Layout
from lifetest._scheme import Scheme
from lifetest._typing import Array

__all__ = ["CLAIMS", "LAYOUT", "WRONG_TABLE", "reproduce"]

LAYOUT = Layout(rows=("statistic", "method"), columns=("parameter",))
CLAIMS = (
    "EM finds the estimates that Viveros and Balakrishnan obtained by direct maximisation.",
    "In large samples modified ML can stand in for ML.",
    "In small samples modified ML is a useful start for EM.",
)
_REPLICATES = 5000
_PATH_STEPS = 200
_LARGE_SCHEME = Scheme([1] * 100)


def reproduce(rows: pd.DataFrame) -> Findings:
    """From the published rows of sections 4.2.2.4 and 4.2.3.4."""
    weibull = fit(example("viveros-balakrishnan"), "weibull", "em")
    lognormal = fit(example("altindag-lognormal"), "lognormal", "em")
    path = thesis.weibull_path(thesis.logs_rounded_down(weibull.sample), _PATH_STEPS)

    estimates = rows[rows["statistic"] == "estimate"]
    lognormal_rows = rows[rows["table"] == "text-4.2.3.4"]
    weibull_rows = rows.drop(estimates.index).drop(lognormal_rows.index)
    cells = [
        _estimates(estimates, thesis.as_point(weibull), path),
        _weibull_matrices(weibull_rows, weibull, lognormal_rows),
        _lognormal_matrices(lognormal_rows, lognormal),
    ]
    fits = weibull, lognormal
    tables = {
        **{f"table-{name}": _sample_table(name) for name in ("4.1", "4.2")},
        "em-estimates": pd.concat(map(_by_method, fits), ignore_index=True),
        "em-paths": pd.concat(
            [_path_table("weibull", "thesis", path)]
            + [_path_table(f.family, "em", _em_path(f)) for f in fits],
            ignore_index=True,
        ),
    }
    conclusions = [_em_is_ml(estimates, weibull), _modified_suffices(), _modified_starts_em(fits)]
    return Findings(pd.concat(cells), errata(rows, weibull, lognormal, path), conclusions, tables)


def _estimates(rows: pd.DataFrame, peak: Array, path: Array) -> pd.DataFrame:
    """The thesis states no stopping rule, so the reproduced values are the converged ones."""
    index, values = (rows["parameter"] == "b").to_numpy(int), rows["value"].to_numpy()
    step = path[thesis.nearest_step(path, values[rows["method"] == "EM"])]
    # The labels carry more digits than any solver; an early stop must explain nearly all the gap.
    accounted = np.abs(step[index] - values) < np.abs(peak[index] - values) / 1000
    return verdicts.explained(verdicts.deterministic(rows, peak[index]), WEIBULL_STOPPED, accounted)


def _weibull_matrices(rows: pd.DataFrame, fitted: Fit, lognormal: pd.DataFrame) -> pd.DataFrame:
    judged = verdicts.deterministic(rows, _entries(rows, thesis.information_matrices(fitted)))
    copied = rows["value"].to_numpy() == lognormal["value"].to_numpy()
    return verdicts.explained(judged, COPIED_MATRICES, copied)


def _lognormal_matrices(rows: pd.DataFrame, fitted: Fit) -> pd.DataFrame:
    ours = _entries(rows, thesis.information_matrices(fitted))
    inverse = (rows["statistic"] == "covariance").to_numpy()
    truncated = verdicts.deterministic(
        rows[inverse], np.floor(ours[inverse] * 1e4) / 1e4, erratum=TRUNCATED
    )
    rows, ours = rows[~inverse], ours[~inverse]
    # The first entry is n / sigma^2, which tells the sigma at which the others were taken.
    sigma = np.sqrt(fitted.sample.n / rows["value"].iloc[0])
    there = thesis.lognormal_matrices_at(fitted.sample, fitted.params["mu"], sigma)
    follows = verdicts.within_rounding(rows, _entries(rows, there))
    judged = verdicts.explained(verdicts.deterministic(rows, ours), LOGNORMAL_STOPPED, follows)
    return pd.concat([judged, truncated])


def _entries(rows: pd.DataFrame, matrices: dict[str, Array]) -> Array:
    def place(parameter: str) -> tuple[int, ...]:
        return tuple(int(name in ("b", "sigma")) for name in parameter.split(":"))

    pairs = zip(rows["statistic"], rows["parameter"], strict=True)
    return np.array([matrices[statistic][place(parameter)] for statistic, parameter in pairs])


def _sample_table(name: str) -> pd.DataFrame:
    printed = dataset("altindag2017", name)
    return pd.DataFrame({"j": printed.index + 1, "y": printed["value"], "R": printed["removed"]})


def _by_method(fitted: Fit) -> pd.DataFrame:
    names = {"mle": "direct ML", "em": "EM", "amle": "modified ML"}
    fits = {label: fit(fitted.sample, fitted.family, method) for method, label in names.items()}
    rows = [(fitted.family, label, *thesis.as_point(f), f.loglik) for label, f in fits.items()]
    return pd.DataFrame(rows, columns=["law", "method", "location", "scale", "log-likelihood"])


def _em_path(fitted: Fit, start: Fit | None = None) -> Array:
    sample = fitted.sample
    start = start or fit(thesis.pseudo_complete(sample), fitted.family)
    family = FAMILIES[fitted.family]
    assert isinstance(family, LogLocationScale)
    path = em_trace(sample, fitted.family, start=start.params).path
    return np.stack(family.mu_sigma(path[list(family.parameters)].to_numpy()), -1)


def _path_table(law: str, iteration: str, path: Array) -> pd.DataFrame:
    columns = {"step": np.arange(len(path)), "location": path[:, 0], "scale": path[:, 1]}
    return pd.DataFrame({"law": law, "iteration": iteration, **columns})


def _em_is_ml(rows: pd.DataFrame, weibull: Fit) -> Conclusion:
    a, b = point = thesis.as_point(weibull)
    gap = np.abs(point - thesis.as_point(fit(weibull.sample))).max()
    return Conclusion.tested(
        CLAIMS[0],
        [gap < 1e-8, *verdicts.within_rounding(rows[rows["method"] == "MLE"], point)],
        f"Run to convergence it gives a = {a:.6f} and b = {b:.6f}, as direct maximisation does.",
    )


def _modified_suffices() -> Conclusion:
    ratios = []
    for name in ("weibull", "lognormal"):
        family, rng = FAMILIES[name], parallel.stream("altindag", "modified", name)
        assert isinstance(family, LogLocationScale)
        batch = draw_batch(family, family.reference, _LARGE_SCHEME, _REPLICATES, rng)
        estimates = [family.mu_sigma(ESTIMATORS[m](family, batch)) for m in ("amle", "mle")]
        modified, direct = ((np.array(estimates) - [[0], [1]]) ** 2).mean(-1)
        ratios += list(modified / direct)
    return Conclusion.tested(
        CLAIMS[1],
        [ratio < 1.05 for ratio in ratios],
        f"With n = {_LARGE_SCHEME.n} and one withdrawal at each of {_LARGE_SCHEME.m} failures, its "
        f"mean squared error is {min(ratios):.3f} to {max(ratios):.3f} times that of ML, over both "
        f"parameters of both laws ({_REPLICATES:,} replicates; we ask for under 1.05).",
    )


def _modified_starts_em(fits: tuple[Fit, Fit]) -> Conclusion:
    steps = [
        [len(_em_path(f, start)) - 1 for start in (fit(f.sample, f.family, "amle"), None)]
        for f in fits
    ]
    return Conclusion.tested(
        CLAIMS[2],
        [modified < plain for modified, plain in steps],
        f"From it EM converges in {steps[0][0]} steps on the Weibull sample and {steps[1][0]} on "
        f"the lognormal one; from the pseudo-complete fit, in {steps[0][1]} and {steps[1][1]}.",
    )
