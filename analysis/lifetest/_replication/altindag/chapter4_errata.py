"""The errata of chapter 4, each with evidence computed in this run."""

import numpy as np
import pandas as pd
from scipy import stats

from lifetest._estimators.likelihood import log_likelihood
from lifetest._families import FAMILIES
from lifetest._fit import Fit, fit
from lifetest._information.expected import information
from lifetest._replication.altindag import chapter4_formulas as thesis
from lifetest._replication.source import Erratum
from lifetest._sample import as_batch
from lifetest._typing import Array

WRONG_TABLE = "altindag-table-4-1"
COPIED_MATRICES = "altindag-weibull-matrices"
WEIBULL_STOPPED = "altindag-weibull-em-stop"
LOGNORMAL_STOPPED = "altindag-lognormal-em-stop"
TRUNCATED = "altindag-covariance-digits"

_TESTS = "tests/replication/test_altindag_chapter4.py::test_"


def errata(rows: pd.DataFrame, weibull: Fit, lognormal: Fit, path: Array) -> list[Erratum]:
    """``path`` is that of the thesis's Weibull iteration."""
    return [
        *_copies(weibull, lognormal),
        *_stops(rows, weibull, lognormal, path),
        *_weibull_formulas(weibull, path),
        *_lognormal_formulas(lognormal),
    ]


def _copies(weibull: Fit, lognormal: Fit) -> list[Erratum]:
    wrong, right = thesis.as_point(fit(lognormal.sample)), thesis.as_point(weibull)
    complete = thesis.information_matrices(weibull)["information_complete"]
    return [
        Erratum(
            WRONG_TABLE,
            "Table 4.1: the insulation data",
            "Table 4.1 repeats the lognormal sample of Table 4.2. The Weibull results rest on the "
            "sample of Viveros and Balakrishnan (1994), which the thesis does not print.",
            f"The printed table gives a = {wrong[0]:.3f} and b = {wrong[1]:.3f}. Their sample "
            f"gives {right[0]:.3f} and {right[1]:.3f}, the estimates in the text.",
            _TESTS + "table_4_1_repeats_table_4_2",
        ),
        Erratum(
            COPIED_MATRICES,
            "Section 4.2.2.4: the Weibull matrices",
            "The four matrices printed for the Weibull fit are those of the lognormal fit in "
            "section 4.2.3.4.",
            "Every entry is the same in both sections. By (4.109) the complete information of a "
            f"Weibull sample is never diagonal; its other entry is {complete[0, 1]:.4f} here.",
            _TESTS + "weibull_matrices_repeat_the_lognormal_ones",
        ),
    ]


def _stops(rows: pd.DataFrame, weibull: Fit, lognormal: Fit, path: Array) -> list[Erratum]:
    labels = rows.query("method == 'EM' and statistic == 'estimate'")["value"].to_numpy()
    first = rows.query("parameter == 'mu:mu'")["value"].iloc[0]
    (a, b), step = thesis.as_point(weibull), thesis.nearest_step(path, labels)
    return [
        Erratum(
            WEIBULL_STOPPED,
            "Figures 4.1 and 4.2: the final estimates",
            "The values that label the figures as converged are an intermediate step of the "
            "iteration. They agree with its limit to three decimals.",
            f"The maximum is at a = {a:.6f} and b = {b:.6f}. With the log-times rounded down to "
            f"four decimals and the pseudo-complete fit as the start, step {step} gives "
            f"{path[step, 0]:.8f} and {path[step, 1]:.8f}, which differ from the labels by at most "
            f"{np.abs(path[step] - labels).max():.9f}. The rounding, the start and the step are "
            "inferred, not stated.",
            _TESTS + "weibull_labels_are_one_step_of_the_iteration",
        ),
        Erratum(
            LOGNORMAL_STOPPED,
            "Section 4.2.3.4: the information matrices",
            "The lognormal matrices were evaluated at a σ slightly below the estimate, as happens "
            "when EM stops early. Only their last digit is affected.",
            f"The first entry, n/σ², implies σ = {np.sqrt(lognormal.sample.n / first):.6f}; the "
            f"estimate is {lognormal.params['sigma']:.6f}, and EM approaches it from below. At the "
            "implied σ all three matrices come out to the printed digit.",
            _TESTS + "lognormal_matrices_belong_to_a_sigma_short_of_the_estimate",
        ),
        Erratum(
            TRUNCATED,
            "Section 4.2.3.4: the covariance",
            "The covariance matrix is cut off at four decimals, not rounded.",
            "Its entries are {:.6f}, {:.6f} and {:.6f}.".format(
                *lognormal.cov.to_numpy()[np.triu_indices(2)]
            ),
            _TESTS + "lognormal_covariance_is_truncated",
        ),
    ]


def _weibull_formulas(weibull: Fit, path: Array) -> list[Erratum]:
    zero = np.zeros(1)
    params = np.stack([1 / path[:, 1], np.exp(path[:, 0])], -1)
    batch = as_batch(thesis.logs_rounded_down(weibull.sample))
    falls = np.count_nonzero(np.diff(log_likelihood(FAMILIES["weibull"], batch, params)) < 0)
    cross, last = thesis.weibull_missing_as_printed(0.0)
    # What a unit tells after time 1 is its complete information less what it told before.
    law = stats.weibull_min(1)
    later = np.exp(1) * (information(law, n=1) - information(law, n=1, censoring=1.0)).to_numpy()
    return [
        Erratum(
            "altindag-em-step",
            "(4.69), (4.104): the Weibull M step",
            "The step holds b at its old value inside the withdrawn units' expectations. It has "
            "the right fixed point, but it is not an M step and need not raise the likelihood.",
            f"On the insulation data it spirals in, and {falls} of its first {len(path) - 1} "
            "steps lower the likelihood. No step of EM proper does.",
            _TESTS + "printed_weibull_step_can_lower_the_likelihood",
        ),
        Erratum(
            "altindag-em-series",
            "(4.83), (4.106): a truncated moment",
            "The last series should have k + 2 in the exponent and k + 3 in ψ and Γ. The thesis's "
            "estimates agree with the corrected series.",
            f"At τ = 0 the printed form gives {thesis.tilted_mean_as_printed(zero)[0]:.4f}; the "
            f"expectation is {thesis.tilted_mean(zero)[0]:.4f}.",
            _TESTS + "printed_series_has_one_term_too_many",
        ),
        Erratum(
            "altindag-missing-information",
            "(4.87), (4.90), (4.113)-(4.120): the Weibull missing information",
            "The mixed second derivative and that by b have changed places, and the (b, b) entry "
            "is then taken from the derivative by a.",
            f"For a unit withdrawn at τ = 0, with b = 1, the printed (a, b) and (b, b) entries are "
            f"{cross:.4f} and {last:.4f}; they should be {-later[0, 1]:.4f} and {later[0, 0]:.4f}.",
            _TESTS + "printed_missing_information_has_its_entries_exchanged",
        ),
    ]


def _lognormal_formulas(lognormal: Fit) -> list[Erratum]:
    right, undivided, uninverted = (
        thesis.lognormal_modified(lognormal.sample, slip=slip)[1] for slip in ("", "K", "t")
    )
    expected = information(stats.lognorm(1), n=1, censoring=stats.expon()).to_numpy()[0, 0]
    return [
        Erratum(
            "altindag-modified-ml",
            "(4.164)-(4.166): lognormal modified ML",
            "In B and C, K must be divided by M; and the expansion points are Φ⁻¹(ζ), not Φ(ζ).",
            f"For Table 4.2 the corrected formulas give σ = {right:.4f}, beside "
            f"{lognormal.params['sigma']:.4f} by ML. The first slip alone gives {undivided:.4f}, "
            f"and the second {uninverted:.4f}.",
            _TESTS + "lognormal_modified_ml_needs_two_corrections",
        ),
        Erratum(
            "altindag-random-information",
            "(4.132): lognormal information under random censoring",
            "The integrals differentiate the log density where the thesis's own (4.12) has the "
            "log hazard, and so leave out what the censored units tell.",
            "For μ = 0, σ = 1 and exponential censoring of mean 1, a unit's information on μ is "
            f"{expected:.4f}; the printed integral gives "
            f"{thesis.lognormal_random_information_as_printed(1.0):.4f}.",
            _TESTS + "printed_random_information_leaves_out_the_censored_units",
        ),
    ]
