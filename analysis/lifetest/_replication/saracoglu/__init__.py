"""Saraçoğlu: least squares against maximum likelihood for the Pareto law, by simulation."""

from functools import partial

import pandas as pd

from lifetest._replication.judge import Band
from lifetest._replication.parallel import spread
from lifetest._replication.saracoglu import claims, exact, leads, simulation
from lifetest._replication.saracoglu.designs import CELL, designs
from lifetest._replication.source import Findings, Layout, Source
from lifetest._replication.verdicts import simulated


def reproduce(published: pd.DataFrame) -> Findings:
    plans = designs(published)
    moments = pd.concat(map(exact.ml_moments, plans), ignore_index=True)
    errors = exact.bias_errors(published, moments)
    replicates = exact.effective_replicates(errors)
    run = partial(simulation.simulate, source_replicates=claims.run_length(replicates))
    study = pd.concat(spread(run, plans)).merge(moments, how="left", on=CELL)
    closest = leads.closest(
        pd.concat(spread(leads.candidates, plans), ignore_index=True), published
    )
    tables = {
        "study": study.merge(published[[*CELL, "value"]], how="left", on=CELL),
        "errors": errors,
        "replicates": replicates,
        "leads": closest,
        "misses": leads.misses(closest),
    }
    cells = judged(published, study)
    return Findings(cells, claims.errata(tables), claims.conclusions(tables["study"]), tables)


def judged(published: pd.DataFrame, study: pd.DataFrame) -> pd.DataFrame:
    rows = published.join(study.set_index(CELL)[list(Band._fields)], on=CELL)
    bands = map(Band, rows["estimate"], rows["se"], rows["low"], rows["high"])
    agrees = list(map(Band.allows, bands, rows["value"], rows["decimals"]))
    return simulated(rows, rows["estimate"], rows["se"], agrees)


SOURCE = Source(
    "saracoglu",
    "Saraçoğlu",
    "Saraçoğlu, B. *Least squares estimation of parameters of Pareto distribution based on "
    "progressive type-II right censored samples* (in Turkish). Selçuk University.",
    "saracoglu.qmd",
    reproduce,
    lambda table: Layout(("n", "m", "scheme"), ("method", "statistic", "parameter")),
)
