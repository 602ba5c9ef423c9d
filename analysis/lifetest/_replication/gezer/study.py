"""Tables 6.4-6.55: every printed number against the simulation."""

import pandas as pd

from lifetest._replication import verdicts
from lifetest._replication.gezer import designs, misprints
from lifetest._replication.gezer.simulation import KEYS, simulate
from lifetest._replication.judge import Band
from lifetest._replication.parallel import spread


def run(published: pd.DataFrame) -> pd.DataFrame:
    """The bands of all designs, by ``variant`` and `KEYS`."""
    return pd.concat(spread(simulate, designs.designs(published)), ignore_index=True)


def by_method(
    bands: pd.DataFrame, parameter: str, statistic: str, variant: str = designs.AS_RUN
) -> pd.DataFrame:
    """Our estimates, a column for each method; a variant replaces just the ones that it alters."""
    chosen = bands[(bands["parameter"] == parameter) & (bands["statistic"] == statistic)]
    parts = pd.concat(chosen[chosen["variant"] == name] for name in (designs.AS_RUN, variant))
    parts = parts.drop_duplicates(KEYS, keep="last")
    table = parts.pivot(index=KEYS[:4], columns="method", values="estimate")
    return table.reindex(columns=chosen["method"].unique())


def with_bands(
    rows: pd.DataFrame, bands: pd.DataFrame, variant: str = designs.AS_RUN
) -> pd.DataFrame:
    """Published rows with ``alpha``, and with a variant's band wherever it has one."""
    alpha = rows["truth"].str.extract(r"alpha=([\d.]+)", expand=False).astype(float)
    found = bands[bands["variant"] == variant].set_index(KEYS)[list(Band._fields)]
    return rows.drop(columns="se", errors="ignore").assign(alpha=alpha).join(found, on=KEYS)


def allowed(rows: pd.DataFrame, values: pd.Series | None = None) -> pd.Series:
    """Whether each row's band allows its printed value, or else the value given."""
    printed = (rows["value"] if values is None else values)[rows.index]
    bands = map(Band._make, rows[list(Band._fields)].to_numpy())
    return pd.Series(list(map(Band.allows, bands, printed, rows["decimals"])), rows.index, bool)


def judged(published: pd.DataFrame, bands: pd.DataFrame) -> pd.DataFrame:
    """A number is an erratum if the procedure as run allows it and the stated one does not."""
    rows = with_bands(published, bands)
    cells = verdicts.simulated(rows, rows["estimate"], rows["se"], allowed(rows))

    def blame(erratum: str, where: pd.Series) -> None:
        cells.loc[where[where].index, ["verdict", "erratum"]] = "erratum", erratum

    for erratum in designs.CORRECTIONS:
        stated = with_bands(published, bands, erratum).dropna(subset="estimate")
        blame(erratum, ~allowed(stated) & (cells.loc[stated.index, "verdict"] == "consistent"))

    point = rows[rows["statistic"].isin(["bias", "mse", "def", "rank"])]
    # A copy is wrong even where a heavy tail makes the band wide enough to hold it.
    summed = misprints.with_table_6_21_summed(point)
    blame(misprints.COPIED_ROW, (summed != point["value"]) & allowed(point, summed))

    mended = allowed(point, misprints.with_one_beta_mse(point))
    early = with_bands(published.drop(point.index), bands, designs.EARLY_REMOVAL)
    for erratum, where in (misprints.BETA_MSE, mended), (designs.EARLY_REMOVAL, allowed(early)):
        cells = verdicts.explained(cells, erratum, where.reindex(cells.index, fill_value=False))
    return cells
