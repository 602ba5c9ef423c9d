from pathlib import Path

import pytest

from lifetest._replication.runner import SOURCES
from lifetest._replication.verdicts import VERDICTS

README = Path(__file__).parents[2] / "README.md"


@pytest.mark.parametrize("name", SOURCES)
def test_the_scorecard_in_the_readme_is_current(name, replicated):
    results = replicated(name)
    lines = README.read_text("utf-8").splitlines()
    (row,) = (line for line in lines if line.startswith(f"| {results.source.label}"))
    assert row.endswith(" | ".join(f"{results.counts[verdict]:,}" for verdict in VERDICTS) + " |")
