"""Printed point results that the thesis's own tables contradict.

Both functions take the rows of tables 6.4-6.42 with the column ``alpha``, and return what the
rows would be without the slip.
"""

import pandas as pd

BETA_MSE = "gezer-beta-mse"
COPIED_ROW = "gezer-copied-row"

_DESIGN = ["n", "m", "scheme"]
_ENTRY = ["alpha", *_DESIGN, "method"]


def disputed_beta_mses(rows: pd.DataFrame) -> pd.DataFrame:
    """The MSEs of beta that differ between shapes, although the biases show the same samples."""
    beta = rows[(rows["parameter"] == "beta") & rows["statistic"].isin(["bias", "mse"])]
    kinds = beta.groupby([*_DESIGN, "method", "statistic"])["value"].nunique().unstack()
    disputed = kinds.index[(kinds["bias"] == 1) & (kinds["mse"] > 1)]
    mses = beta[beta["statistic"] == "mse"]
    return mses[pd.MultiIndex.from_frame(mses[[*_DESIGN, "method"]]).isin(disputed)]


def with_one_beta_mse(rows: pd.DataFrame) -> pd.Series:
    """Of three MSEs that must be equal, all take the one nearest ours; Def and ranks follow."""
    mses = disputed_beta_mses(rows)
    miss = (mses["value"] - mses["estimate"]).abs()
    nearest = miss.groupby([mses[key] for key in [*_DESIGN, "method"]]).transform("idxmin")
    change = mses.assign(change=mses.loc[nearest, "value"].to_numpy() - mses["value"])
    changes = rows[_ENTRY].join(change.set_index(_ENTRY)["change"], on=_ENTRY)["change"].fillna(0)
    carried = rows["statistic"].isin(["mse", "def"]) & (rows["parameter"] != "alpha")
    return _reranked(rows, rows["value"] + changes * carried)


def with_table_6_21_summed(rows: pd.DataFrame) -> pd.Series:
    """Scheme 5 of table 6.21 as the sums of the MSEs in table 6.20, and their ranks."""
    scheme = rows[rows["scheme"] == "5"]
    mses = scheme[(scheme["table"] == "6.20") & (scheme["statistic"] == "mse")]
    row = scheme[(scheme["table"] == "6.21") & (scheme["statistic"] == "def")]
    sums = row["method"].map(mses.groupby("method")["value"].sum())
    # Each of the three numbers was rounded on its own.
    sums = sums[(sums - row["value"]).abs() > 1.5e-4]
    return _reranked(rows, sums.combine_first(rows["value"]))


def _reranked(rows: pd.DataFrame, values: pd.Series) -> pd.Series:
    """The values, with new ranks in each comparison in which one of them has changed."""
    losses = rows.assign(new=values, changed=values != rows["value"])
    losses = losses[losses["statistic"].isin(["mse", "def"])]
    comparisons = losses.groupby(["alpha", *_DESIGN, "parameter"])
    ranks = losses.assign(rank=comparisons["new"].rank(method="first"))
    ranks = ranks[comparisons["changed"].transform("any")].set_index([*_ENTRY, "parameter"])
    printed = rows[rows["statistic"] == "rank"]
    new = printed.join(ranks["rank"], on=[*_ENTRY, "parameter"])["rank"]
    return new.dropna().combine_first(values)
