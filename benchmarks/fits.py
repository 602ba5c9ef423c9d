"""Weibull maximum likelihood: one small test, a million rows, and a batch of small tests."""

from collections.abc import Iterator

import numpy as np

import lifetest as lt
from benchmarks import peers
from benchmarks.peers import Timed
from benchmarks.timing import Result, seconds
from lifetest._batch import Batch
from lifetest._estimators import ESTIMATORS
from lifetest._families import FAMILIES
from lifetest._typing import Array

BATCH = 100_000
ROWS = 1_000_000
# The peers run at their default tolerances, the loosest of which gives about three digits.
AGREEMENT = 2e-3


def measure() -> list[Result]:
    return [*_small(), _million(), _batched()]


def _small() -> Iterator[Result]:
    task, data = "One fit, n = 40, m = 20", peers.small_test()
    ours = peers.time_python(peers.with_lifetest, data)
    yield _result(task, "survreg", ours, peers.time_r("survreg", data), target=3)
    yield _result(task, "fitdistcens", ours, peers.time_r("fitdistcens", data))
    others = {name: peers.time_python(fit, data) for name, fit in peers.IN_PYTHON.items()}
    fastest = min(others, key=lambda name: others[name].seconds)
    for name, theirs in others.items():
        yield _result(task, name, ours, theirs, target=50 if name == fastest else None)


def _million() -> Result:
    lives, ends = peers.LAW.rvs((2, ROWS), random_state=2)
    data = peers.Data(np.minimum(lives, ends), lives <= ends)
    ours = peers.time_python(peers.with_lifetest, data)
    theirs = peers.time_r("survreg", data, repeats=1)
    return _result(f"One fit, {ROWS:,} rows", "survreg", ours, theirs, target=10)


def _batched() -> Result:
    samples = lt.draw(peers.LAW, peers.SCHEME, size=BATCH, rng=3)

    def fit_all() -> Array:
        batch = Batch.progressive(np.log(samples), peers.SCHEME)
        return ESTIMATORS["mle"](FAMILIES["weibull"], batch)

    estimates = fit_all()
    if np.isnan(estimates).any():
        raise RuntimeError("some fits of the batch failed")
    # survreg's cost varies with its iterations, so it is averaged over the first samples.
    loops = [peers.time_r("survreg", peers.as_units(sample)) for sample in samples[:5]]
    times, answers = zip(*loops, strict=True)
    ours = Timed(seconds(fit_all) / BATCH, estimates[: len(loops)])
    theirs = Timed(float(np.mean(times)), np.array(answers))
    return _result(f"Each of {BATCH:,} fits, m = 20", "survreg", ours, theirs, target=1000)


def _result(task: str, peer: str, ours: Timed, theirs: Timed, target: int | None = None) -> Result:
    difference = float(np.abs(theirs.shape_and_scale / ours.shape_and_scale - 1).max())
    if not difference < AGREEMENT:
        raise RuntimeError(f"{task}: {peer} gives {theirs.shape_and_scale}, {difference:.0e} off")
    return Result(task, peer, ours.seconds, theirs.seconds, target, difference)
