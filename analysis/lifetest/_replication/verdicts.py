"""The four verdicts, and how a deterministic cell gets one. Simulated cells go to ``judge``."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lifetest._typing import Mask

VERDICTS = ("exact", "consistent", "erratum", "unexplained")
CELL_COLUMNS = ["reproduced", "se", "verdict", "erratum"]


def within_rounding(
    rows: pd.DataFrame, reproduced: ArrayLike, solver_error: ArrayLike = 0.0
) -> Mask:
    """Whether each number rounds to the printed one, give or take the source's solver error."""
    printed = rows["value"].to_numpy(float)
    rounding = 0.5 * 10.0 ** -rows["decimals"].to_numpy(float) + 4 * np.spacing(np.abs(printed))
    miss = np.abs(np.asarray(reproduced, float) - printed)
    return np.asarray(miss <= rounding + np.asarray(solver_error, float))


def deterministic(
    rows: pd.DataFrame, reproduced: ArrayLike, *, solver_error: ArrayLike = 0.0, erratum: str = ""
) -> pd.DataFrame:
    """The cells for published rows that involve no random numbers.

    Name an ``erratum`` if ``reproduced`` follows the source in a departure from its stated method.
    """
    agrees = within_rounding(rows, reproduced, solver_error)
    return cells(rows, reproduced, np.nan, agrees, "exact", erratum)


def simulated(
    rows: pd.DataFrame,
    reproduced: ArrayLike,
    se: ArrayLike,
    agrees: ArrayLike,
    *,
    erratum: str = "",
) -> pd.DataFrame:
    """The cells for simulated rows, once judged. ``erratum`` is as for `deterministic`."""
    return cells(rows, reproduced, se, agrees, "consistent", erratum)


def cells(
    rows: pd.DataFrame,
    reproduced: ArrayLike,
    se: ArrayLike,
    agrees: ArrayLike,
    agreement: str,
    erratum: str,
) -> pd.DataFrame:
    """An erratum explains only the cells that it reproduces; the others stay unexplained."""
    agrees = np.asarray(agrees, bool)
    columns = {
        "reproduced": np.asarray(reproduced, float),
        "se": np.broadcast_to(np.asarray(se, float), len(rows)),
        "verdict": np.where(agrees, "erratum" if erratum else agreement, "unexplained"),
        "erratum": np.where(agrees, erratum, ""),
    }
    return pd.DataFrame(columns, rows.index)


def explained(judged: pd.DataFrame, erratum: str, where: ArrayLike = True) -> pd.DataFrame:
    """Put unexplained cells down to a demonstrated cause that yields no number, such as a copy."""
    blamed = (judged["verdict"] == "unexplained") & np.asarray(where, bool)
    return judged.assign(
        verdict=judged["verdict"].mask(blamed, "erratum"),
        erratum=judged["erratum"].mask(blamed, erratum),
    )
