"""Chapter 4: EM, modified maximum likelihood and the information matrices of two samples."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lifetest._designs.draw import draw_batch
from lifetest._estimators import ESTIMATORS
from lifetest._examples import example
from lifetest._families import FAMILIES, LogLocationScale
from lifetest._fit import Fit, fit
from lifetest._information.missing import em_trace
from lifetest._replication import parallel, verdicts
from lifetest._replication.altindag import chapter4_formulas as thesis
from lifetest._replication.altindag.chapter4_errata import COPIED_MATRICES, WRONG_TABLE, errata
from lifetest._replication.published import dataset
from lifetest._replication.source import Conclusion, Findings, PrintedLayout
from lifetest._scheme import Scheme
from lifetest._typing import Array

__all__ = ["LAYOUT", "WRONG_TABLE", "reproduce"]

LAYOUT = PrintedLayout(rows=("statistic", "method"), columns=("parameter",))
# EM stops at a step shorter than some tolerance, which chapter 4 leaves open. The lognormal one is
# that of chapter 6. The labels of the Weibull figures are an iterate that meets only a looser one.
LOGNORMAL_TOLERANCE, WEIBULL_TOLERANCE = 1e-5, 1e-4
_REPLICATES = 5000
_PATH_STEPS = 200
_LARGE_SCHEME = Scheme([1] * 100)


def reproduce(rows: pd.DataFrame) -> Findings:
    """From the published rows of sections 4.2.2.4 and 4.2.3.4."""
    weibull = fit(example("viveros-balakrishnan"), "weibull", "em")
    lognormal = fit(example("altindag-lognormal"), "lognormal", "em")
    path = thesis.weibull_path(thesis.logs_rounded_down(weibull.sample), _PATH_STEPS)

    estimates, matrices = (
        rows[rows["statistic"] == "estimate"],
        rows[rows["statistic"] != "estimate"],
    )
    judges = [
        _estimates(estimates, thesis.as_point(weibull), path),
        _matrices(matrices, weibull, lognormal),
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
    conclusions = [replace(found, topic="estimation") for found in conclusions]
    return Findings(judges, errata(weibull, lognormal, path), conclusions, tables)


def _estimates(rows: pd.DataFrame, peak: Array, path: Array) -> verdicts.Judge:
    """The solver error is how far the iteration still strays once its steps are small enough."""
    index = (rows["parameter"] == "b").to_numpy(int)
    stop = 1 + np.argmax(np.linalg.norm(np.diff(path, axis=0), axis=1) < WEIBULL_TOLERANCE)
    error = np.abs(path[stop:] - peak).max(0)[index] * (rows["method"] == "EM")
    return verdicts.deterministic(rows, peak[index], solver_error=error)


def _matrices(rows: pd.DataFrame, weibull: Fit, lognormal: Fit) -> verdicts.Judge:
    """Both sections print the lognormal matrices, so those are what the Weibull one ran."""
    matrices = thesis.information_matrices(lognormal)
    as_run = _entries(rows, matrices)
    copied = rows["table"] == "text-4.2.2.4"
    right = np.where(copied, _entries(rows, thesis.information_matrices(weibull)), as_run)
    # EM closes a fixed share of its distance at each step, so a last step bounds what remains.
    missing = np.linalg.solve(matrices["information_complete"], matrices["information_missing"])
    rate = np.linalg.eigvals(missing).real.max()
    remaining = LOGNORMAL_TOLERANCE * rate / (1 - rate)
    moved = [
        _entries(rows, thesis.lognormal_matrices_at(lognormal.sample, *point))
        for point in thesis.as_point(lognormal) + remaining * np.eye(2)
    ]
    # The covariance is cut off after four decimals, not rounded.
    error = np.hypot(*(moved - as_run)) + 0.5e-4 * (rows["statistic"] == "covariance")
    return verdicts.deterministic(
        rows, as_run, solver_error=error, right=right, erratum=COPIED_MATRICES
    )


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
        "The EM algorithm finds the estimates that Viveros and Balakrishnan obtained by "
        "maximising the likelihood directly.",
        [gap < 1e-8, *verdicts.within_rounding(rows[rows["method"] == "MLE"], point)],
        f"Run to convergence, EM gives a = {a:.6f} and b = {b:.6f}, as direct maximisation does.",
        "Section 4.2.2.4",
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
        "In large samples the modified maximum likelihood estimator can replace maximum "
        "likelihood.",
        [ratio < 1.05 for ratio in ratios],
        f"We simulated {_REPLICATES:,} tests of {_LARGE_SCHEME.n} units, with one withdrawal at "
        f"each of {_LARGE_SCHEME.m} failures. For both parameters of the Weibull and lognormal "
        f"distributions, its mean squared error is {min(ratios):.3f} to {max(ratios):.3f} times "
        "that of maximum likelihood. We ask for less than 1.05.",
        "Chapter 4",
    )


def _modified_starts_em(fits: tuple[Fit, Fit]) -> Conclusion:
    steps = [
        [len(_em_path(f, start)) - 1 for start in (fit(f.sample, f.family, "amle"), None)]
        for f in fits
    ]
    return Conclusion.tested(
        "In small samples the modified maximum likelihood estimate is a useful start for EM.",
        [modified < plain for modified, plain in steps],
        f"From that start EM converges in {steps[0][0]} steps on the Weibull sample and in "
        f"{steps[1][0]} on the lognormal sample. From the fit that treats withdrawals as failures "
        f"it needs {steps[0][1]} and {steps[1][1]} steps.",
        "Chapter 4",
    )
