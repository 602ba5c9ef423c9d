"""How a benchmark is timed, and what it reports."""

import time
import timeit
from collections.abc import Callable
from dataclasses import dataclass

_ROUNDS = 5


@dataclass(frozen=True)
class Result:
    """Our cost and a peer's, or a budget's, for one task. Less is better."""

    task: str
    peer: str
    ours: float
    theirs: float
    # The least ratio of theirs to ours that the project aims for.
    target: float | None = None
    # The relative gap between the two answers.
    difference: float | None = None
    unit: str = "s"


def seconds(call: Callable[[], object]) -> float:
    """The CPU time of one call, from the best of a few rounds after a warm-up."""
    timer = timeit.Timer(call, timer=time.process_time)
    calls = timer.autorange()[0]
    return min(timer.repeat(_ROUNDS, calls)) / calls
