"""The numbers as the sources print them."""

import pandas as pd

from lifetest._resources import PUBLISHED

_NUMERIC = {"n": "Int64", "m": "Int64", "t": "float64", "value": "float64", "decimals": "int64"}


def published_text(name: str) -> pd.DataFrame:
    """A file of published numbers, every field as it is written there."""
    return pd.read_csv(PUBLISHED / f"{name}.csv", dtype=str, keep_default_na=False)


def published_rows(name: str) -> pd.DataFrame:
    """The same with numbers parsed. Empty text stays ``""``; an empty number is missing."""
    return parse_numbers(published_text(name))


def parse_numbers(text: pd.DataFrame) -> pd.DataFrame:
    numeric = {name: kind for name, kind in _NUMERIC.items() if name in text}
    return text.assign(**{name: pd.to_numeric(text[name]) for name in numeric}).astype(numeric)


def dataset(source: str, table: str) -> pd.DataFrame:
    """The ``value`` and ``removed`` of a printed sample, in the printed order."""
    rows = published_rows("datasets")
    rows = rows[(rows["source"] == source) & (rows["table"] == table)]
    rows = rows.assign(removed=pd.to_numeric(rows["removed"]))
    return rows[["value", "removed"]].reset_index(drop=True)
