"""The paper's errata and conclusions, each against our numbers."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import stats

from lifetest._replication.kus_kaya import application, duration, simulation
from lifetest._replication.lomax import lomax_erratum
from lifetest._replication.source import Conclusion, Erratum

Tables = Mapping[str, pd.DataFrame]
_TESTS = "tests/replication/test_pareto_errata.py"


def errata(tables: Tables) -> list[Erratum]:
    single, coverage = tables["duration"].iloc[0], tables["coverage"].set_index("set")["coverage"]
    return [
        Erratum(
            "kus-kaya-duration",
            "Formulas (4) and (5): expected test time",
            r"The factor $\beta^\lambda$ before each sum should be $\beta$. The paper's account of "
            "figure 3, a curve that approaches β, agrees with the corrected formula.",
            f"For one unit, with λ = {duration.SHAPE:g} and β = {duration.SCALE:g}, formula (4) "
            f"gives {single['complete_printed']:g}, where the mean lifetime is "
            f"{single['complete']:g}. The ratio is $\\beta^{{\\lambda - 1}}$ at every size.",
            f"{_TESTS}::test_the_expected_test_time_has_a_power_of_beta_too_many",
        ),
        Erratum(
            "kus-kaya-proof",
            "Proof of theorem 2",
            r"One display of the proof builds the F pivot from $\log(1 + x^\beta)$, where the "
            r"Pareto law needs $\log(x/\beta)$. The theorem as stated is right.",
            f"In the design of the example the event displayed has probability "
            f"{coverage['proof']:.1%}, and the theorem's region covers {coverage['theorem2']:.1%}.",
            f"{_TESTS}::test_the_proof_of_theorem_2_displays_another_pivot",
        ),
        lomax_erratum("kus-kaya", simulation.SHAPE, simulation.SCALE),
    ]


def conclusions(tables: Tables) -> list[Conclusion]:
    return [
        *_on_the_estimators(tables["sampling"]),
        _on_coverage(tables["coverage"]),
        *_on_duration(tables["duration"]),
        _on_the_region(tables["regions"].iloc[0]),
    ]


def _on_the_estimators(sampling: pd.DataFrame) -> list[Conclusion]:
    bias = (sampling["mean"] - sampling["truth"]).abs()
    wide = sampling.assign(bias=bias).pivot(index="k", columns="parameter")

    def falls(statistic: str) -> list[bool]:
        """Neighbouring k can be too close to order, so the test is of a monotone trend."""
        trends = [
            stats.kendalltau(wide.index, x, alternative="less") for _, x in by_parameter(statistic)
        ]
        return [bool(trend.pvalue < 0.01) for trend in trends]

    def by_parameter(statistic: str) -> list[tuple[str, pd.Series]]:
        return [("λ", wide[statistic, "lambda"]), ("β", wide[statistic, "beta"])]

    def change(statistic: str) -> str:
        parts = [
            f"from {_short(x.iloc[0])} to {_short(x.iloc[-1])} for {p}"
            for p, x in by_parameter(statistic)
        ]
        return f"{' and '.join(parts)} as k goes from {wide.index[0]} to {wide.index[-1]}"

    return [
        Conclusion.tested(
            "As the number of groups k grows, the means of both estimators approach the truth.",
            falls("bias"),
            f"The absolute bias goes {change('bias')}.",
        ),
        Conclusion.tested(
            "Their standard deviations shrink, which suggests consistency.",
            falls("sd"),
            f"They go {change('sd')}.",
        ),
        Conclusion.tested(
            "Their Anderson-Darling statistics shrink, which suggests asymptotic normality.",
            falls("ad"),
            f"The mean statistic of a run of {simulation.REPLICATES} goes {change('ad')}.",
        ),
    ]


def _short(value: float) -> str:
    return np.format_float_positional(value, 2, fractional=False, trim="-")


def _on_coverage(coverage: pd.DataFrame) -> Conclusion:
    sets = coverage[coverage["set"] != "proof"]
    return Conclusion.tested(
        "The interval and the upper limit for β, and both joint regions, are exact.",
        list((sets["coverage"] - application.LEVEL).abs() < 4 * sets["se"]),
        f"At a nominal {application.LEVEL:.0%} they cover {sets['coverage'].min():.2%} to "
        f"{sets['coverage'].max():.2%} of {simulation.COVERAGE_REPLICATES:,} samples "
        f"(standard error {sets['se'].max():.2%}).",
    )


def _on_duration(times: pd.DataFrame) -> list[Conclusion]:
    first, last = times.iloc[0], times.iloc[-1]
    shorter, complete = times["first_failure"], times["complete"]
    share = last["first_failure"] / last
    return [
        Conclusion.tested(
            "With n = k growing, a first-failure test gets shorter and its expected time "
            "approaches β, while a complete test gets longer.",
            [
                bool((np.diff(shorter) < 0).all() and (np.diff(complete) > 0).all()),
                last["first_failure"] - duration.SCALE < (shorter[0] - duration.SCALE) / 10,
            ],
            f"From {first['complete']:g} at n = k = 1, the two reach {last['first_failure']:.3f} "
            f"and {last['complete']:.3f} at {duration.LARGEST}. The gain comes from larger groups: "
            f"with n held at {duration.FIXED_GROUP_SIZE}, more groups lengthen the test, from "
            f"{first['fixed_groups']:.3f} to {last['fixed_groups']:.3f}.",
        ),
        Conclusion.tested(
            "First-failure testing saves time over complete testing.",
            list((shorter < complete)[1:]),
            f"At n = k = {duration.LARGEST} it takes {share['complete']:.0%} of the time of a "
            f"complete test with as many failures, and {share['complete_all_units']:.0%} of one "
            "with as many units.",
        ),
    ]


def _on_the_region(region: pd.Series) -> Conclusion:
    return Conclusion.tested(
        "The joint region of figure 4 widens as β grows.",
        [region["upper_width"] > region["lower_width"]],
        f"Its extent in λ grows from {region['lower_width']:.2f} to {region['upper_width']:.2f}.",
    )
