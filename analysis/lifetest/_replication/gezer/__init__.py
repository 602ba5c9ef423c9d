"""Gezer (2021): ten estimators and seven intervals for a progressively censored Weibull law."""

import pandas as pd

from lifetest._replication.gezer import application, designs, errata, study
from lifetest._replication.gezer.conclusions import application as on_application
from lifetest._replication.gezer.conclusions import intervals as on_intervals
from lifetest._replication.gezer.conclusions import point as on_point
from lifetest._replication.source import Findings, Layout, Source


def reproduce(published: pd.DataFrame) -> Findings:
    simulated = published["truth"] != ""
    bands = study.run(published)
    cells = pd.concat(
        [study.judged(published[simulated], bands), application.judged(published[~simulated])]
    )
    families, shifts = application.families_table(), application.shifts_table()
    chapters = {
        "point": list(on_point.conclusions(bands)),
        "intervals": list(on_intervals.conclusions(bands)),
        "application": list(on_application.conclusions(families, shifts)),
    }
    times = application.times()
    tables = designs.scheme_tables() | {
        "table-7.1": pd.DataFrame({"unit": range(1, len(times) + 1), "minutes": times}),
        "bands": bands.round(7),
        "families": families,
        "shifts": shifts,
        "amle": application.amle_table(),
        "chapters": pd.DataFrame(
            [(name, found.claim) for name, part in chapters.items() for found in part],
            columns=["chapter", "claim"],
        ),
    }
    conclusions = [found for part in chapters.values() for found in part]
    return Findings(cells, list(errata.errata(published.join(cells), tables)), conclusions, tables)


def layout(table: str) -> Layout:
    section, _, number = table.partition(".")
    if section != "6":
        return _APPLICATION_LAYOUTS.get(table, Layout(["statistic"]))
    if int(number) >= 43:
        return Layout(["truth", "n", "scheme", "parameter", "statistic"], ["method"])
    if int(number) >= 40:
        return Layout(["method", "statistic"], ["n", "parameter"])
    if int(number) % 2:
        return Layout(["scheme", "statistic"], ["method"])
    return Layout(["method", "statistic"], ["parameter", "scheme"])


_APPLICATION_LAYOUTS = {
    "7.2": Layout(["method"], ["parameter", "statistic"]),
    "7.3": Layout(["method"], ["parameter", "statistic"]),
    "7.4": Layout(["method"], ["scheme", "parameter", "statistic"]),
}

SOURCE = Source(
    name="gezer2021",
    label="Gezer",
    citation="Gezer, H. (2021). *Statistical inferences for the parameters of Weibull distribution "
    "based on progressively type-II right censored sample* (in Turkish). MSc thesis, Eskişehir "
    "Technical University.",
    page="gezer-application.qmd",
    reproduce=reproduce,
    layout=layout,
)
