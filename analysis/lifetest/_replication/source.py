"""What a publication's replication provides."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

Outcome = Literal["holds", "holds in part", "does not hold"]


@dataclass(frozen=True)
class Erratum:
    """A departure of a source from its stated method, or a slip in a formula. Texts are Markdown.

    Attributes
    ----------
    id
        As the ``erratum`` column names it; unique among all sources, as ``gezer-aic``.
    where
        The place in the source, as ``Table 7.2``.
    statement
        The fact, in neutral words.
    evidence
        What shows it, with numbers from this run.
    test
        The test that demonstrates it, as ``tests/replication/test_x.py::test_y``.
    """

    id: str
    where: str
    statement: str
    evidence: str
    test: str


@dataclass(frozen=True)
class Conclusion:
    """A claim of a source, with the outcome and the evidence both computed from our numbers."""

    claim: str
    outcome: Outcome
    evidence: str

    @classmethod
    def tested(cls, claim: str, checks: Sequence[bool], evidence: str) -> "Conclusion":
        """A claim that holds if all its checks pass, and in part if some do."""
        if all(checks):
            return cls(claim, "holds", evidence)
        return cls(claim, "holds in part" if any(checks) else "does not hold", evidence)


@dataclass(frozen=True)
class Findings:
    """The outcome of one replication.

    Attributes
    ----------
    cells
        ``reproduced``, ``se``, ``verdict`` and ``erratum`` for every published row, under that
        row's index, in any order.
    tables
        Whatever else the pages show, by file name, with a plain index. Those named ``table-N``
        are tables of the source that have no published rows, and are written as LaTeX too.
    """

    cells: pd.DataFrame
    errata: Sequence[Erratum] = ()
    conclusions: Sequence[Conclusion] = ()
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)


@dataclass(frozen=True)
class Layout:
    """The fields of the published rows that run down a table, and those that run across it.

    A field with one value throughout is left to the caption.
    """

    rows: Sequence[str] = ("truth", "n", "m", "scheme", "t", "method", "parameter", "statistic")
    columns: Sequence[str] = ()


@dataclass(frozen=True)
class Source:
    """A publication.

    Attributes
    ----------
    name
        The stem of its file of published numbers.
    label, citation
        Its name in prose, and its reference in Markdown.
    page
        The first of its pages in the reports.
    reproduce
        From the published rows to the findings; the same at every run.
    layout
        From a table's name to its layout in print.
    """

    name: str
    label: str
    citation: str
    page: str
    reproduce: Callable[[pd.DataFrame], Findings]
    layout: Callable[[str], Layout] = lambda table: Layout()
