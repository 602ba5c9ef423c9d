"""Records from the numbers of units that were inspected and found failed at each time."""

import numpy as np

from lifetest._records import Records
from lifetest._typing import Array, Indices

MEANINGS = {
    "once": "each row is other units, inspected once",
    "followed": "one batch was followed, and a row has its new failures",
    "cumulative": "one batch was followed, and a row has all its failures so far",
}


def inspection_records(
    times: Array, inspected: Array, failed: Array, batch: Indices | None, cumulative: bool
) -> dict[str, Records]:
    """The records under each of the `MEANINGS` that the numbers allow.

    ``batch`` labels the rows that may be of one batch, and is None if no batch can be followed.
    """
    readings = {"once": Records.tallied(0 * times, times, failed, times, inspected - failed)}
    if batch is None:
        return readings
    order = np.lexsort((times, batch))
    back = np.argsort(order)
    times, inspected, failed = times[order], inspected[order], failed[order]
    first = np.diff(batch[order], prepend=-1) != 0
    last = np.roll(first, -1)
    since = np.where(first, 0, np.roll(times, 1))

    def add(meaning: str, new: Array, left: Array) -> None:
        if (new >= 0).all() and (left >= 0).all():
            # Units that are missing from the batch's next inspection were withdrawn.
            readings[meaning] = Records.tallied(
                since[back], times[back], new[back], times[back], left[back], ~last[back]
            )

    # The number inspected may be those still at risk, or the batch's first size in every row.
    leaving = inspected - np.where(last, 0, np.roll(inspected, -1))
    added = failed - ~first * np.roll(failed, 1)
    add("followed", failed, leaving - failed)
    if cumulative:
        add("cumulative", added, leaving - added)
    if (last | (inspected == np.roll(inspected, -1))).all():
        total = np.cumsum(failed)
        so_far = total - np.maximum.accumulate(np.where(first, total - failed, 0))
        add("followed", failed, last * (inspected - so_far))
        add("cumulative", added, last * (inspected - failed))
    return readings
