"""Properties of the reader over generated files."""

import contextlib
import io

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lifetest as lt

seeded = settings(max_examples=100, derandomize=True, database=None, deadline=None)
pytestmark = pytest.mark.filterwarnings("ignore::lifetest.LifetestWarning")

HEADINGS = ["time", "status", "censored", "count", "n", "removed", "lower", "upper", "R", "x", ""]
CELLS = ["1", "0", "2", "2.5", "1,234", "3+", "F", "S", "T", "", "NA", "inf", "-1", '"', "# ", "h"]
cells = st.sampled_from(CELLS) | st.text(max_size=4) | st.floats().map(str)
options = st.dictionaries(
    st.sampled_from(["time", "status", "lower", "ignore", "failure", "n", "group_size", "header"]),
    st.sampled_from([0, 1, 2, 5, "time", "F"]),
    max_size=2,
)
rows = st.lists(
    st.tuples(st.floats(1e-9, 1e9), st.booleans(), st.integers(1, 4)), min_size=1, max_size=8
)


def sample_or_refusal(source, **keywords):
    with contextlib.suppress(lt.LifetestError):
        assert isinstance(lt.read(source, **keywords), lt.Sample)


def as_text(header, table, delimiter=","):
    return "\n".join(delimiter.join(map(str, row)) for row in [header, *table])


@seeded
@given(
    st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"time\n"]), st.binary()
)
def test_any_bytes(start, rest):
    sample_or_refusal(io.BytesIO(start + rest))


@settings(seeded, max_examples=300)
@given(
    st.lists(st.sampled_from(HEADINGS), max_size=3),
    st.lists(st.lists(cells, min_size=1, max_size=3), max_size=4),
    st.sampled_from(",;\t |"),
    options,
)
def test_any_table(header, table, delimiter, keywords):
    sample_or_refusal(io.StringIO(as_text(header, table, delimiter)), **keywords)


@seeded
@given(
    st.dictionaries(
        st.sampled_from([*HEADINGS, 0, ("a", "b")]),
        st.lists(
            cells | st.none() | st.floats() | st.integers() | st.booleans() | st.dates(),
            min_size=2,
            max_size=2,
        ),
        max_size=3,
    ),
    options,
)
def test_any_data_frame(columns, keywords):
    sample_or_refusal(pd.DataFrame(columns), **keywords)


@seeded
@given(rows, st.randoms(use_true_random=False))
def test_row_order_and_counts(table, random):
    expected = lt.Sample.right_censored(*zip(*table, strict=True))
    repeated = [(time, failed) for time, failed, count in table for _ in range(count)]
    random.shuffle(table)
    random.shuffle(repeated)
    assert lt.read(io.StringIO(as_text(["time", "event", "count"], table))) == expected
    assert lt.read(io.StringIO(as_text(["time", "event"], repeated))) == expected


@seeded
@given(rows, st.randoms(use_true_random=False))
def test_row_order_with_removals(table, random):
    pairs = [(time, count - 1) for time, _, count in table]
    expected = lt.Sample.progressive(*zip(*pairs, strict=True))
    random.shuffle(pairs)
    assert lt.read(io.StringIO(as_text(["time", "removed"], pairs))) == expected
