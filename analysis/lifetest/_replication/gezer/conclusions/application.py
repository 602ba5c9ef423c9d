"""The thesis's conclusions from the insulating fluid."""

from collections.abc import Iterator

import pandas as pd

from lifetest._replication.gezer.application import LEVEL
from lifetest._replication.source import Conclusion

# Laws whose AICs lie within this of each other are usually held to fit equally well.
_TELLING_AIC = 2


def conclusions(families: pd.DataFrame, shifts: pd.DataFrame) -> Iterator[Conclusion]:
    families, shifts = families.set_index("family"), shifts.set_index("method")
    p = families[["ks_p", "ad_p"]].min(axis=1).rename({"weibull": "Weibull"})
    yield Conclusion.tested(
        "All four laws pass the KS and AD tests at the 5 % level (7).",
        (p > LEVEL).tolist(),
        "The thesis's critical values are those for a fully known law. With p-values that allow "
        "for the estimated parameters, the smaller of the two is "
        + ", ".join(f"{value:.3f} for the {name}" for name, value in p.items())
        + ".",
    )
    lead = families["aic"].drop("weibull") - families["aic"]["weibull"]
    yield Conclusion.tested(
        "By AIC, the Weibull law is the one to use (7).",
        [bool(lead.min() > 0), bool(lead.min() > _TELLING_AIC)],
        f"The other laws' AICs exceed its own by only {lead.min():.2f} to {lead.max():.2f}, where "
        f"a difference under {_TELLING_AIC} tells little. The data do not single out one law.",
    )
    pivots, mps = shifts.filter(like="PIV", axis=0), shifts.loc["MPS"]
    yield Conclusion.tested(
        "Censoring moves the pivot estimates less than the MPS estimate, so they are to be "
        "preferred (7 i, ii, 8 xii).",
        [*(pivots["thesis"] < mps["thesis"]), *(pivots["below_mps"] > 0.5)],
        f"For the thesis's one censored sample they move by {pivots['thesis'].min():.3f} to "
        f"{pivots['thesis'].max():.3f}, against {mps['thesis']:.3f}. Over all possible censored "
        f"samples they move less than MPS in {100 * pivots['below_mps'].min():.0f} to "
        f"{100 * pivots['below_mps'].max():.0f} %.",
    )
    yield Conclusion.tested(
        "The data confirm PIV1 as the best pivot estimator (8 viii).",
        [pivots[column].idxmin() == "PIV1" for column in ("thesis", "mean")],
        f"{pivots['thesis'].idxmin()} moves least for the thesis's sample, and "
        f"{pivots['mean'].idxmin()} on average over all samples.",
    )
