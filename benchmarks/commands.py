"""Whole commands, by the clock on the wall."""

import subprocess
import sys
import tempfile
import time
import timeit
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks import peers
from benchmarks.timing import Result

LIFETEST = Path(sys.executable).with_name("lifetest")
CORES = 2
SURVREG_FITS = 240_000


def measure() -> list[Result]:
    def show_help() -> None:
        subprocess.run([LIFETEST, "--help"], capture_output=True, check=True)

    starting = min(timeit.repeat(show_help, number=1, repeat=10))
    budget = SURVREG_FITS * peers.time_r("survreg", peers.small_test()).seconds
    duration, memory = _replicate()
    return [
        Result("`lifetest --help`", "the budget", starting, 0.5, target=1),
        Result(
            "`lifetest replicate`", f"{SURVREG_FITS:,} survreg fits", duration, budget, target=1
        ),
        Result("`lifetest replicate`, memory", "the budget", memory, 2e9, target=1, unit="B"),
    ]


def _replicate() -> tuple[float, float]:
    """The duration on two cores, and the peak of resident memory summed over all processes."""
    with tempfile.TemporaryDirectory() as out:
        start, peak = time.perf_counter(), 0
        run = psutil.Popen([LIFETEST, "replicate", "--out", out], stdout=subprocess.DEVNULL)
        if sys.platform == "linux":
            run.cpu_affinity(run.cpu_affinity()[:CORES])
        while run.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = [run, *run.children(recursive=True)]
                peak = max(peak, sum(process.memory_info().rss for process in family))
            time.sleep(0.1)
        if run.returncode:
            raise RuntimeError("lifetest replicate failed")
        return time.perf_counter() - start, peak
