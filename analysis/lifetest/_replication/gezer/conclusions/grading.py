"""How a claim is graded: by the share of cases in which each of its parts is true."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lifetest._replication.gezer import designs
from lifetest._replication.gezer.study import by_method
from lifetest._replication.source import Conclusion

GENERALLY = 2 / 3
SELDOM = 1 / 3


class Part(NamedTuple):
    """``text`` is a clause; ``needed`` is the share of true ``cases`` that the claim implies."""

    text: str
    cases: ArrayLike
    needed: float = GENERALLY


def graded(where: str, claim: str, *parts: Part, remark: str = "") -> Conclusion:
    """A claim holds if all its parts do, and fails if every part is seldom true."""
    shares: list[float] = []
    clauses = []
    for part in parts:
        cases = np.ravel(np.asarray(part.cases, bool))
        shares.append(cases.mean())
        clauses.append(f"{part.text} in {cases.sum()} of {len(cases)} cases")
    holds = [bool(share >= part.needed) for share, part in zip(shares, parts, strict=True)]
    evidence = "; ".join(clauses)
    evidence = f"{evidence[0].upper()}{evidence[1:]}. {remark}".strip()
    return Conclusion.tested(f"{claim} ({where}).", [*holds, max(shares) >= SELDOM], evidence)


def cases(
    bands: pd.DataFrame, parameter: str, statistic: str, variant: str = designs.AS_RUN
) -> pd.DataFrame:
    """As `by_method`, but with one shape where all shapes give the same comparison."""
    table = by_method(bands, parameter, statistic, variant)
    return table if parameter == "both" else table.query("alpha == 1.5")


def falls_with_m(table: pd.DataFrame) -> pd.DataFrame:
    """Whether each entry is below that of the next smaller design under the same scheme."""
    return table.groupby(["alpha", "scheme"]).diff().dropna() < 0


def best_among(table: pd.DataFrame, *prefixes: str) -> pd.Series:
    """Whether the column of the least value in each row starts with one of these."""
    return table.idxmin(axis=1).astype(str).str.startswith(prefixes)


def worst_among(table: pd.DataFrame, *prefixes: str) -> pd.Series:
    return best_among(-table, *prefixes)


def like_complete(table: pd.DataFrame) -> pd.Series:
    """Whether each censored design orders the methods much as the complete one of its n does."""
    ranks = table.rank(axis=1)
    complete = ranks.query("scheme == 'complete'").droplevel(["m", "scheme"])
    censored = ranks.query("scheme != 'complete'").droplevel(["m", "scheme"])
    matched = complete.loc[censored.index].reset_index(drop=True)
    return censored.reset_index(drop=True).corrwith(matched, axis=1) > 0.8
