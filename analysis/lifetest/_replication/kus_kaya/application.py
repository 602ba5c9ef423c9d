"""The worked example: estimates, intervals and joint regions from the sample of table 1."""

import numpy as np
import pandas as pd
from scipy import stats

from lifetest._fit import Fit, fit
from lifetest._intervals.region import JointRegion
from lifetest._replication.published import dataset
from lifetest._sample import Sample
from lifetest._typing import Array

GROUP_SIZE, LEVEL = 5, 0.95
SIDES = {"theorem2": "two-sided", "corollary2": "upper"}
_HALF_DIGIT = 0.00005


def times() -> Array:
    return dataset("kus_kaya", "1")["value"].to_numpy(float)


def fitted(shift: Array | float = 0.0) -> Fit:
    return fit(Sample.first_failure(times() + shift, GROUP_SIZE), "pareto", "menon")


def rounding_errors(menon: Fit) -> dict[str, float]:
    """How far each estimate can move among the samples that round to table 1."""
    moved = pd.DataFrame([fitted(shift).params for shift in _HALF_DIGIT * np.eye(len(times()))])
    reach = (moved - pd.Series(menon.params)).abs().sum()
    return {"lambda": float(reach["shape"]), "beta": float(reach["scale"])}


def reproduced(menon: Fit, published: pd.DataFrame) -> list[float]:
    """The paper's numbers, with the regions' tail probabilities rounded to four places as there."""
    two_tails = (1 - 2 * round((1 - LEVEL**0.5) / 2, 4)) ** 2
    one_tail = round(LEVEL**0.5, 4) ** 2
    region = menon.joint_region(two_tails)
    ml = fit(menon.sample, "pareto")

    def threshold_limits(side: str) -> tuple[float, float]:
        interval = ml.interval("exact", LEVEL, side=side)
        return interval["lower"]["scale"], interval["upper"]["scale"]

    limits = {
        "theorem1": threshold_limits("two-sided"),
        "corollary1": threshold_limits("upper"),
        "theorem2": region.limits,
        "corollary2": menon.joint_region(one_tail, side="upper").limits,
    }
    k = len(times())
    laws = {"F(18;2)": stats.f(2 * k - 2, 2), "chisq(20)": stats.chi2(2 * k)}

    def value(method: str, parameter: str, statistic: str) -> float:
        if method == "Menon":
            return menon.params["scale" if parameter == "beta" else "shape"]
        if method in laws:
            return float(laws[method].isf(float(statistic.removeprefix("quantile_upper_"))))
        lower, upper = limits[method] if parameter == "beta" else _numerators(region)
        return float(lower if statistic.startswith("lower") else upper)

    return list(map(value, published["method"], published["parameter"], published["statistic"]))


def estimators(menon: Fit) -> pd.DataFrame:
    """The paper's estimates beside the usual ones."""
    fits = [menon, *(fit(menon.sample, "pareto", method) for method in ("mle", "unbiased"))]
    return pd.DataFrame([{"method": one.method, **one.params} for one in fits])


def regions(menon: Fit) -> pd.DataFrame:
    """Both regions at unrounded probabilities, with their extent in λ at each end of β."""
    rows = []
    for name, side in SIDES.items():
        region = menon.joint_region(LEVEL, side=side)
        widths = [np.ptp(region.inner_limits(end)) if end else 0.0 for end in region.limits]
        rows.append((name, *region.limits, *_numerators(region), *widths))
    ends = ["lower", "upper", "lower_numerator", "upper_numerator", "lower_width", "upper_width"]
    return pd.DataFrame(rows, columns=["region", *ends])


def _numerators(region: JointRegion) -> tuple[float, float]:
    """The paper writes each limit of λ as a number over 2 n Σ log(x / β)."""
    scale = region.limits[1]
    denominator = 2 * GROUP_SIZE * np.log(times() / scale).sum()
    low, high = region.inner_limits(scale)
    return float(low[0] * denominator), float(high[0] * denominator)
