"""The conclusions of chapters 5 to 7, tested on the estimators as they are defined.

That is ML for the parametric estimator, and the product-limit estimator with its sums mended.
"""

from collections.abc import Mapping

import pandas as pd

from lifetest._replication.altindag.errata import span
from lifetest._replication.source import Conclusion

_DEFINED = ["ML", "mended", "large t"]


def conclusions(tables: Mapping[str, pd.DataFrame]) -> list[Conclusion]:
    study = tables["study"].assign(bias=lambda rows: rows["estimate"] / rows["true"] - 1)
    cell = ["law", "parameter", "m", "t"]
    bias = study[study["statistic"] == "mean"].pivot_table("bias", cell, "variant").abs()
    mse = study[study["statistic"] == "mse"].pivot_table("estimate", cell, "variant")
    ratio = mse.div(mse["ML"], axis=0)
    return [
        _good_results(bias),
        _parametric_is_best(ratio),
        *_by_law(ratio, bias, study),
        *_in_the_limit(mse, bias, tables["coverage"]),
    ]


def _good_results(bias: pd.DataFrame) -> Conclusion:
    small = (bias[_DEFINED] < 0.1).mean()
    return Conclusion.tested(
        "The estimators do well in nearly all cases.",
        list(small >= 0.9),
        "Taking that as a bias under 10% in nine cells of ten: the shares are "
        f"{small['ML']:.0%} for the parametric estimator, {small['mended']:.0%} for the "
        f"product-limit one, and {small['large t']:.0%} for the large-t one.",
    )


def _parametric_is_best(ratio: pd.DataFrame) -> Conclusion:
    wins = (ratio[["mended", "large t"]] > 1).all(axis=1).groupby("parameter").mean()
    late = ratio.query("parameter == 'M' and t >= 5")["mended"]
    return Conclusion.tested(
        "The parametric estimators generally have the smallest MSE.",
        list(wins > 0.5),
        f"They do in {wins['M']:.0%} of the cells for M and {wins['V']:.0%} for V. For M from "
        f"t = 5 on, little is gained: the product-limit MSE is {span(late, '.2f')} times theirs.",
    )


def _by_law(ratio: pd.DataFrame, bias: pd.DataFrame, study: pd.DataFrame) -> list[Conclusion]:
    mean, variance = (ratio.query(f"law == 'exponential' and parameter == '{q}'") for q in "MV")
    weibull, lognormal = ratio.query("law == 'weibull'"), ratio.query("law == 'lognormal'")
    weibull_bias = bias.query("law == 'weibull'")
    printed = study.query("law == 'weibull' and variant == 'ML' and statistic == 'mean'")
    printed = printed[printed["parameter"] == "V"]
    late = lognormal.query("t == 10")
    closeness = (late["large t"] / late["mended"]).groupby("parameter")
    return [
        Conclusion.tested(
            "For the exponential law, the product-limit estimator of M has a smaller MSE than the "
            "parametric one.",
            [bool((mean["mended"] < 1).mean() > 0.5)],
            f"Its MSE is {span(mean['mended'], '.3f')} times the parametric one, and the smaller "
            f"in {(mean['mended'] < 1).sum()} of {len(mean)} cells. As the tables compute it, it "
            f"is the smaller in {(mean['rounded down'] < 1).sum()}, "
            "because the lost lives of length zero pull down an estimate that is biased upwards.",
        ),
        Conclusion.tested(
            "For the exponential law, the product-limit estimator of V has a high MSE.",
            list(variance["mended"] > 1.5),
            f"It is {span(variance['mended'], '.1f')} times the parametric one; the lattice of the "
            f"tables raises that to as much as {variance['rounded down'].max():.1f}.",
        ),
        Conclusion.tested(
            "For the Weibull law, the parametric estimators have the smaller MSE but are biased.",
            [bool((weibull["mended"] > 1).mean() > 0.5), bool(weibull_bias["ML"].max() > 0.1)],
            f"They beat the product-limit estimators in {(weibull['mended'] > 1).mean():.0%} of "
            f"the cells. But with ML their bias is at most {weibull_bias['ML'].max():.1%}, where "
            f"the printed V is {span(1 - printed['value'] / printed['true'], '.0%')} too low.",
        ),
        Conclusion.tested(
            "For the lognormal law, the parametric estimators have the smaller MSE, and at large "
            "t the two others perform alike.",
            [bool((lognormal["mended"] > 1).mean() > 0.5), *(closeness.max() < 1.25)],
            f"They beat the product-limit estimators in {(lognormal['mended'] > 1).mean():.0%} of "
            f"the cells. At t = 10 the large-t MSE is {span(closeness.get_group('M'), '.2f')} "
            f"times the product-limit one for M and {span(closeness.get_group('V'), '.2f')} for V.",
        ),
    ]


def _in_the_limit(mse: pd.DataFrame, bias: pd.DataFrame, shares: pd.DataFrame) -> list[Conclusion]:
    gain = (mse.xs(35, level="m") / mse.xs(15, level="m"))[_DEFINED]
    consistent = pd.concat([gain["ML"], gain["mended"]])
    early, late = (bias.query(f"t == {t}")["large t"] for t in (0.5, 10))
    helped = gain["large t"] < 1
    covered = shares.query("formula in ['as printed', 'corrected']").groupby("formula")["coverage"]
    return [
        Conclusion.tested(
            "The parametric and product-limit estimators are consistent.",
            list(consistent < 1),
            f"A simulation can only show the trend: from m = 15 to 35 their MSEs fall to "
            f"{span(consistent, '.2f')} of what they were.",
        ),
        Conclusion.tested(
            "The large-t estimators improve as t and m grow.",
            [bool(late.max() < early.max()), bool(helped.all())],
            f"Their largest relative bias falls from {early.max():.0%} at t = 0.5 to "
            f"{late.max():.0%} at t = 10. From m = 15 to 35 their MSE falls in {helped.sum()} of "
            f"{len(helped)} cells.",
        ),
        Conclusion.tested(
            "The product-limit estimators are asymptotically normal, with the variances given.",
            list((covered.min() > 93) & (covered.max() < 97)),
            f"Normal 95% intervals cover {span(covered.get_group('corrected'), '.1f')}% with the "
            f"corrected variances, and {span(covered.get_group('as printed'), '.1f')}% with the "
            "printed ones.",
        ),
    ]
