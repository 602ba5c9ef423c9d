"""The designs of the simulation study, as printed in tables 6.1-6.3 and as run."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lifetest._replication.published import published_rows
from lifetest._scheme import Scheme

STATED_REPLICATES = 5000
SHAPES = (0.5, 1.5, 2.5)
INTERVAL_SHAPES = (1.5, 2.5)

# What a result stands for. The first is the thesis's procedure as far as it is known. The next
# five put one of its departures right, and are named after that erratum.
AS_RUN = "as run"
AMLE_POSITIONS = "gezer-amle-positions"
PIVOT_LABELS = "gezer-pivot-labels"
TGA_WIDTH = "gezer-tga-width"
BOOTSTRAP_T = "gezer-bootstrap-t"
LATE_REMOVAL = "gezer-late-removal"
CORRECTIONS = (AMLE_POSITIONS, PIVOT_LABELS, TGA_WIDTH, BOOTSTRAP_T, LATE_REMOVAL)
# AMLE at E[U_i], the literature's choice.
AMLE_USUAL = "usual AMLE"
# One of several schemes that give the interval results printed for (20, 15), scheme 5.
EARLY_REMOVAL = "gezer-early-removal"

# The failures at which all removals took place, where that is not the printed one.
_REMOVED_AT = {(80, 40, "4"): 20, (80, 40, "5"): 21}


class Design(NamedTuple):
    """``interval_replicates`` is the number behind the printed interval results."""

    label: str
    scheme: Scheme
    interval_replicates: int
    variant: str = AS_RUN


def removed_at(n: int, m: int, failure: int) -> Scheme:
    """The scheme with all its removals at one failure, counted from 1."""
    return Scheme(np.where(np.arange(1, m + 1) == failure, n - m, 0))


def printed_schemes() -> dict[tuple[int, int, str], Scheme]:
    rows = published_rows("gezer2021_schemes")
    keys = zip(rows["n"].tolist(), rows["m"].tolist(), rows["scheme"], strict=True)
    return dict(zip(keys, map(Scheme.parse, rows["removals"]), strict=True))


def implied_replicates(coverages: pd.Series) -> int:
    """The fewest replicates of which every percentage, to four decimals, is a whole number."""
    counts = np.arange(1, STATED_REPLICATES + 1)[:, None]
    percent = coverages.to_numpy(float)
    whole = np.abs(np.round(percent * counts / 100) * 100 / counts - percent) < 0.51e-4
    return int(counts[whole.all(1)][0, 0])


def designs(published: pd.DataFrame) -> list[Design]:
    """Everything that is to be simulated, the costliest first."""
    coverages = published[published["statistic"] == "coverage"].groupby(["n", "m"])["value"]
    replicates = coverages.agg(implied_replicates)
    found = [Design("5", removed_at(20, 15, 4), replicates[20, 15], EARLY_REMOVAL)]
    for (n, m, label), printed in printed_schemes().items():
        design = Design(label, printed, int(replicates[n, m]))
        if failure := _REMOVED_AT.get((n, m, label)):
            found.append(design._replace(variant=LATE_REMOVAL))
            design = design._replace(scheme=removed_at(n, m, failure))
        found.append(design)
    return sorted(found, key=lambda design: -design.scheme.m)


def scheme_tables() -> dict[str, pd.DataFrame]:
    """Tables 6.1-6.3, with the schemes that were run beside the printed ones."""
    rows = [
        (n, m, label, str(scheme), str(removed_at(n, m, at)) if at else "")
        for (n, m, label), scheme in printed_schemes().items()
        for at in [_REMOVED_AT.get((n, m, label))]
    ]
    table = pd.DataFrame(rows, columns=["n", "m", "scheme", "removals", "as run"])
    parts = (part.reset_index(drop=True) for _, part in table.groupby("n"))
    return {
        f"table-6.{number}": part if part["as run"].any() else part.drop(columns="as run")
        for number, part in enumerate(parts, 1)
    }
