"""One design of section 6, simulated: a band for every number that its tables could hold.

All samples come from the standard law. With beta = 1 the estimate of beta does not depend on the
true alpha, and that of alpha is proportional to it, so one run serves all three shapes.
"""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from lifetest._batch import Batch
from lifetest._draw import draw_batch
from lifetest._estimators import ESTIMATORS, Estimator
from lifetest._replication import judge
from lifetest._replication.gezer import designs, estimators, intervals
from lifetest._replication.gezer.designs import AS_RUN, STATED_REPLICATES, Design
from lifetest._replication.gezer.estimators import WEIBULL, rate_and_shape
from lifetest._replication.judge import Band
from lifetest._replication.parallel import stream
from lifetest._typing import Array

# The first STATED_REPLICATES get intervals, and the others are their pools of bootstrap draws.
POOLS = 25
REPLICATES = STATED_REPLICATES + POOLS * intervals.DRAWS
DECIMALS = 4
KEYS = ["alpha", "n", "m", "scheme", "method", "parameter", "statistic"]

# (variant, alpha, method, parameter, statistic, band)
Result = tuple[str, float, str, str, str, Band]

_POINT: dict[tuple[str, str], Estimator] = {
    **{(AS_RUN, label): method for label, method in estimators.AS_RUN.items()},
    (designs.AMLE_POSITIONS, "AMLE"): estimators.AS_STATED["AMLE"],
    (designs.PIVOT_LABELS, "PIV2"): estimators.AS_STATED["PIV2"],
    (designs.PIVOT_LABELS, "PIV3"): estimators.AS_STATED["PIV3"],
    (designs.AMLE_USUAL, "AMLE"): ESTIMATORS["amle"],
}


def simulate(design: Design) -> pd.DataFrame:
    """Schemes of one size share their random numbers, which sharpens their comparison."""
    n, m = design.scheme.n, design.scheme.m
    batch = draw_batch(WEIBULL, WEIBULL.reference, design.scheme, REPLICATES, stream("gezer", n, m))
    wanted = {k: v for k, v in _POINT.items() if design.variant == AS_RUN or k[0] == AS_RUN}
    fitted = {method: method(WEIBULL, batch) for method in set(wanted.values())}
    params = {label: fitted[method] for label, method in estimators.AS_RUN.items()}
    results = [
        *point_results({key: rate_and_shape(fitted[method]) for key, method in wanted.items()}),
        *interval_results(batch, params, design.interval_replicates),
    ]
    rows = [
        (design.variant if variant == AS_RUN else variant, alpha, n, m, design.label, *cell, *band)
        for variant, alpha, *cell, band in results
        if AS_RUN in (variant, design.variant)
    ]
    return pd.DataFrame(rows, columns=["variant", *KEYS, *Band._fields])


def point_results(estimates: Mapping[tuple[str, str], Array]) -> Iterator[Result]:
    """Bias, MSE, Def and ranks, from the standard estimates by variant and method."""
    keys, values = list(estimates), np.array(list(estimates.values()))
    beta, alpha = values[:, 0] - 1, values[:, 1] - 1
    # The estimates of beta have no finite moments, so a longer run finds a larger MSE. To stand
    # for a run of the stated length, ours caps them at what such a run exceeds about once.
    rare = beta.shape[1] // STATED_REPLICATES
    capped = np.minimum(beta, np.partition(beta, -rare - 1)[:, -rare - 1, None])

    def report(
        parameter: str, statistic: str, raw: Array, typical: Array, units: Mapping[float, float]
    ) -> Iterator[Result]:
        for (variant, method), all_of, usual in zip(keys, raw, typical, strict=True):
            band = judge.mean_band(all_of, STATED_REPLICATES)
            band = band._replace(estimate=usual.mean(), se=usual.std() / np.sqrt(len(usual)))
            for shape, unit in units.items():
                yield variant, shape, method, parameter, statistic, band.scaled(unit)
        if statistic != "bias":
            least, means = judge.margins(raw, STATED_REPLICATES), typical.mean(1)
            for shape, unit in units.items():
                for variant, method, band in _ranks(keys, means, least * unit):
                    yield variant, shape, method, parameter, "rank", band

    free, linear, square = ({a: a**power for a in designs.SHAPES} for power in range(3))
    yield from report("beta", "bias", beta, capped, free)
    yield from report("beta", "mse", beta**2, capped**2, free)
    yield from report("alpha", "bias", alpha, alpha, linear)
    yield from report("alpha", "mse", alpha**2, alpha**2, square)
    for shape in designs.SHAPES:
        of_alpha = (shape * alpha) ** 2
        yield from report("both", "def", beta**2 + of_alpha, capped**2 + of_alpha, {shape: 1})


def _ranks(
    keys: list[tuple[str, str]], means: Array, least: Array
) -> Iterator[tuple[str, str, Band]]:
    """A variant's methods are ranked among the others as those were run."""
    for variant in dict.fromkeys(variant for variant, _ in keys):
        field = {method: i for i, (v, method) in enumerate(keys) if v in (AS_RUN, variant)}
        chosen = list(field.values())
        best, worst = judge.allowed_ranks(least[np.ix_(chosen, chosen)], DECIMALS)
        for i, rank, low, high in zip(
            chosen, means[chosen].argsort().argsort() + 1, best, worst, strict=True
        ):
            if keys[i][0] == variant:
                yield *keys[i], Band(rank, np.nan, low, high)


def interval_results(
    batch: Batch, params: Mapping[str, Array], replicates: int
) -> Iterator[Result]:
    """Coverage and mean width, to be set against a run of ``replicates``."""
    limits, inverse_scale = intervals.all_limits(batch, params, STATED_REPLICATES)
    found = {(AS_RUN, method): both for method, both in limits.items()}
    ml = rate_and_shape(params["MLE"][:STATED_REPLICATES])
    found[designs.BOOTSTRAP_T, "MLE-BT"] = intervals.reflected(limits["MLE-BT"], ml)
    for (variant, method), both in found.items():
        pooled = method not in ("TGA", "YGA")
        for parameter, ends in both._asdict().items():
            coverage, width = _coverage(ends, replicates, pooled), _width(ends, replicates, pooled)
            for shape in designs.INTERVAL_SHAPES:
                cell = shape, method, parameter
                yield variant, *cell, "coverage", coverage
                if (method, parameter) == ("TGA", "beta"):
                    as_run = _width(inverse_scale ** (1 / shape), replicates, pooled)
                    yield AS_RUN, *cell, "width", as_run
                    yield designs.TGA_WIDTH, *cell, "width", width
                else:
                    unit = shape if parameter == "alpha" else 1
                    yield variant, *cell, "width", width.scaled(unit)


def _coverage(ends: Array, replicates: int, pooled: bool) -> Band:
    """Samples that share bootstrap draws count for fewer independent trials."""
    hits = ((ends[:, 0] < 1) & (ends[:, 1] > 1)).astype(float)
    trials = 1 / (1 / len(hits) + pooled * _pool_variance(hits) / hits.var())
    return judge.share_band(float(hits.mean() * trials), float(trials), replicates).scaled(100)


def _width(ends: Array, replicates: int, pooled: bool) -> Band:
    widths = ends[:, 1] - ends[:, 0]
    return judge.mean_band(widths, replicates, shared_se=np.sqrt(pooled * _pool_variance(widths)))


def _pool_variance(values: Array) -> float:
    """What the pools of bootstrap draws add to the variance of the mean: one-way ANOVA."""
    between = values.reshape(POOLS, -1).mean(1).var(ddof=1) / POOLS
    return max(float(between - values.var() / len(values)), 0)
