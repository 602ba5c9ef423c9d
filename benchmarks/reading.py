"""Reading: how often harmless columns raise a warning, and the time for a million rows.

`python -m benchmarks.reading` prints the rates for each kind of file.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import lifetest as lt
from benchmarks.timing import Result

ROOT = Path(__file__).parents[1]
RELEASE = "8dc3f34"
SIZES = (8, 20, 50, 200)
FILES = 500
_TIMED = """
import sys, time, timeit, warnings, lifetest as lt
warnings.simplefilter("ignore")
read = lt.read
print(min(timeit.repeat(lambda: read(sys.argv[1]), timer=time.process_time, number=1, repeat=3)))
"""
_COMMENTS = ["", "", "", "", "retested", "checked by QA", "new fixture", "see log", "noisy"]

# Columns that have nothing to do with life. The reader does not know Kennung, colour or viscosity.
HARMLESS: dict[str, Callable[[np.random.Generator, int], Any]] = {
    "serial": lambda rng, n: rng.choice(900_000, n, replace=False) + 100_000,
    "Kennung": lambda rng, n: rng.permutation(n) + 1,
    "asset": lambda rng, n: [f"P-{number}" for number in rng.permutation(n)],
    "comment": lambda rng, n: rng.choice(_COMMENTS, n),
    "lot": lambda rng, n: rng.choice(list("ABC"), n),
    "colour": lambda rng, n: rng.choice(["red", "blue"], n),
    "temperature": lambda rng, n: rng.choice([40, 60, 85], n),
    "viscosity": lambda rng, n: rng.normal(30, 3, n).round(2),
    "operator": lambda rng, n: rng.integers(1, 7, n),
}
NAMES = ("serial", "Kennung", "asset", "comment")
GROUPS = ("lot", "colour", "operator")


def simulate_file(rng: np.random.Generator, rows: int, names: Sequence[str], ratio: float) -> str:
    """Weibull lives under one of three designs. Lot A lives ``ratio`` times as long."""
    frame = pd.DataFrame({name: HARMLESS[name](rng, rows) for name in names})
    lives = 1000 * rng.weibull(rng.uniform(1, 3), rows)
    if ratio != 1:
        lives *= np.where(frame["lot"] == "A", ratio, 1)
    designs: list[Any] = [np.inf, np.quantile(lives, 0.7), rng.uniform(0, 2500, rows)]
    limits = designs[rng.integers(3)]
    frame["hours"] = np.minimum(lives, limits).round(1) + 0.1
    frame["status"] = np.where(lives <= limits, "F", "S")
    return (frame.sort_values("hours") if rng.random() < 0.5 else frame).to_csv(index=False)


def is_questioned(text: str) -> bool:
    """Whether a file gets a warning or a refusal."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", lt.LifetestWarning)
        try:
            lt.read(io.StringIO(text))
        except (lt.LifetestWarning, lt.LifetestError):
            return True
    return False


def alarm_rate(files: int, rows: int, names: Sequence[str], ratio: float = 1) -> float:
    rng = np.random.default_rng([rows, len(names)])
    return sum(is_questioned(simulate_file(rng, rows, names, ratio)) for _ in range(files)) / files


def measure() -> list[Result]:
    return [_million_rows()]


def _million_rows() -> Result:
    rng, rows = np.random.default_rng(1), 1_000_000
    columns = {
        "hours": (1000 * rng.weibull(2, rows)).round(2) + 1,
        "status": rng.integers(0, 2, rows),
    }
    columns["serial"] = rng.permutation(9 * rows)[:rows] + rows
    columns |= {
        name: HARMLESS[name](rng, rows) for name in ("comment", "lot", "temperature", "viscosity")
    }
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame(columns).to_csv(path := Path(folder, "large.csv"), index=False)
        archive = subprocess.check_output(["git", "archive", RELEASE, "analysis"], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as released:
            released.extractall(folder, filter="data")
        ours, theirs = (_seconds(Path(tree, "analysis"), path) for tree in (ROOT, folder))
    return Result(
        "Read a million rows, five columns unused", f"commit {RELEASE}", ours, theirs, target=1
    )


def _seconds(package: Path, path: Path) -> float:
    environment = os.environ | {"PYTHONPATH": str(package)}
    return float(subprocess.check_output([sys.executable, "-c", _TIMED, path], env=environment))


if __name__ == "__main__":
    print("| Rows | Identifiers and comments | Three groups | One lot lives three times as long |")
    print("|--:|--:|--:|--:|")
    for size in SIZES:
        cases = (NAMES, 1), (GROUPS, 1), (("lot",), 3)
        rates = [alarm_rate(FILES, size, names, ratio) for names, ratio in cases]
        print(f"| {size} | {' | '.join(f'{rate:.1%}' for rate in rates)} |")
    timing = _million_rows()
    print(f"\n{timing.task}: {timing.ours:.2f} s, against {timing.theirs:.2f} s in {timing.peer}.")
