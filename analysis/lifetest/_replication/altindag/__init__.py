"""Altındağ's thesis: estimation for renewal processes from censored data."""

import pandas as pd

from lifetest._replication.altindag import chapter4, claims, coverage, errata, example, simulation
from lifetest._replication.source import Findings, Layout, Source


def reproduce(published: pd.DataFrame) -> Findings:
    chapter = published["table"].str.removeprefix("text-").str[0]
    estimation, simulated = chapter4.reproduce(published[chapter == "4"]), published[chapter == "6"]
    tables = {**simulation.run(simulated)._asdict(), "coverage": coverage.run()}
    cells = [
        estimation.cells,
        example.judge(published[chapter == "5"]),
        simulation.judge(simulated, tables["study"]),
    ]
    return Findings(
        pd.concat(cells),
        [*estimation.errata, *errata.errata(tables)],
        [*estimation.conclusions, *claims.conclusions(tables)],
        {**estimation.tables, **tables},
    )


def layout(table: str) -> Layout:
    if table.startswith("text"):
        return chapter4.LAYOUT
    if table == "5.1":
        return Layout(("parameter",), ("t",))
    return Layout(("t", "statistic"), ("parameter", "method"))


SOURCE = Source(
    "altindag2017",
    "Altındağ",
    "Altındağ, Ö. (2017). *Sansürlü verilerde yenileme süreçlerinde tahmin* (Estimation in renewal "
    "processes with censored data). PhD thesis, Ankara University.",
    "altindag-estimation.qmd",
    reproduce,
    layout,
)
