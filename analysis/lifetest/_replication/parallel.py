"""Independent tasks on all cores, with results that do not depend on how many there are."""

from collections.abc import Callable, Iterable
from typing import TypeVar

import joblib
import numpy as np

from lifetest._draw import keyed_generator

Task = TypeVar("Task")
Result = TypeVar("Result")


def spread(work: Callable[[Task], Result], tasks: Iterable[Task]) -> list[Result]:
    """Each task's result, in order: on the runner's workers, or else in this process."""
    return list(joblib.Parallel(batch_size=1)(joblib.delayed(work)(task) for task in tasks))


def stream(*name: object) -> np.random.Generator:
    """Random numbers that follow from a task's name alone, so that no seed is ever chosen."""
    return keyed_generator("/".join(map(str, name)).encode())
