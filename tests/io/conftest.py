"""Files and records in a shorthand, so that a case fits on a line."""

import io
import warnings

import pytest

import lifetest as lt
from lifetest._io.options import Options
from lifetest._io.read import load


@pytest.fixture
def loaded():
    """Load a text whose rows are parted by " / "."""

    def run(text, wanted=None, **options):
        return load(io.StringIO(text.replace(" / ", "\n")), Options(**options), wanted)

    return run


@pytest.fixture
def lives(loaded):
    """The records of such a text: 5 failed, 5+ survived, 2..5 an interval, x3 a count, @1 entry."""

    def spelt(lower, upper, count, entry):
        end = "" if lower == upper else "+" if upper == float("inf") else f"..{upper:g}"
        return f"{lower:g}{end}" + f"x{count:g}" * int(count != 1) + f"@{entry:g}" * int(entry > 0)

    def run(text, **options):
        records = loaded(text, **options).records.flattened()[0]
        return " ".join(map(spelt, records.lower, records.upper, records.count, records.entry))

    return run


@pytest.fixture
def heard(loaded):
    """Every warning for such a text or for a DataFrame, or else the refusal."""

    def run(source, wanted=None, **options):
        if not isinstance(source, str):
            source = source.to_csv(index=False)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", lt.LifetestWarning)
            try:
                loaded(source, wanted, **options)
            except lt.LifetestError as error:
                return [f"Error: {error}"]
        return [str(each.message) for each in caught]

    return run


@pytest.fixture
def quietly(lives):
    """As `lives`, whatever the warnings."""

    def run(text, **options):
        with warnings.catch_warnings(action="ignore", category=lt.LifetestWarning):
            return lives(text, **options)

    return run
