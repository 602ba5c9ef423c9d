"""Independent tasks on all cores, with results that do not depend on how many there are."""

import hashlib
from collections.abc import Callable, Iterable
from typing import TypeVar

import joblib
import numpy as np

Task = TypeVar("Task")
Result = TypeVar("Result")


def spread(work: Callable[[Task], Result], tasks: Iterable[Task]) -> list[Result]:
    """Each task's result, in order: on the runner's workers, or else in this process."""
    return list(joblib.Parallel(batch_size=1)(joblib.delayed(work)(task) for task in tasks))


def stream(*name: object) -> np.random.Generator:
    """Random numbers that follow from a task's name alone, so that no seed is ever chosen."""
    digest = hashlib.sha256("/".join(map(str, name)).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))
