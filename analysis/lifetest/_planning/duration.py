"""How long a test lasts: the law of its last failure."""

import warnings

import numpy as np
from scipy import optimize, special

from lifetest._families import Family, identify
from lifetest._families.pareto import Pareto
from lifetest._families.scipy_law import ScipyLaw
from lifetest._information.model import require_lifetimes
from lifetest._information.ranks import (
    LAST_HAZARD,
    gauss_rule,
    in_common_groups,
    means_by_rank,
    panel_edges,
    rank_chances,
    require_ranks,
)
from lifetest._scheme import Scheme
from lifetest._typing import Array, Law

# The relative error up to which a law's quantile function and its tail index are believed.
_TRUSTED = 1e-7


def expected_duration(law: Law, scheme: Scheme) -> float:
    """The mean time of the last failure under a frozen scipy.stats law; infinite if it has none."""
    family, params = identify(law)
    if isinstance(family, Pareto):
        rates = params[0] * scheme.at_risk
        return float(params[1] * np.prod(rates / (rates - 1))) if rates[-1] > 1 else np.inf
    require_lifetimes(law)
    at_risk, group_size = in_common_groups(scheme)
    require_ranks(at_risk[0])
    times = times_by_rank(family, params[None], int(at_risk[0]), group_size)
    return float(mean_duration(times, rank_chances(at_risk[None]).last, at_risk[-1:])[0])


def mean_duration(times: Array, last: Array, at_risk_last: Array) -> Array:
    """For each scheme, from the mean time of each rank and its chance of ending the test."""
    finite = np.isfinite(times)
    # The latest rank that can end the test decides, however small its chance.
    return np.where(finite[-at_risk_last], last @ np.where(finite, times, 0), np.inf)


@np.errstate(all="ignore")
def times_by_rank(family: Family, params: Array, n: int, group_size: int) -> Array:
    """The mean of each order statistic of the first failures in n groups."""
    rule = gauss_rule(panel_edges(n))
    log_times, slope = _log_times(family, params, np.append(rule.hazards, LAST_HAZARD) / group_size)
    means = means_by_rank(n, rule, np.ones((len(rule.hazards), 1)), log_times[:-1])[:, 0]
    # Past the last node a tail that matters is a power law, and has a closed form.
    alive = np.arange(n, 0, -1)
    decay = alive - slope / group_size
    log_tail = log_times[-1] - alive * LAST_HAZARD - special.betaln(alive, n - alive + 1)
    return np.where(decay > 10 * _TRUSTED * alive, means + np.exp(log_tail) / decay, np.inf)


def duration_hazards(scheme: Scheme, shares: Array) -> Array:
    """Quantiles of the cumulative hazard that the test reaches, which are free of the law."""
    at_risk, group_size = in_common_groups(scheme)
    require_ranks(at_risk[0])
    last = rank_chances(at_risk[None]).last[0]
    failed = np.flatnonzero(last)
    alive, chances = at_risk[0] - failed, last[failed]

    def excess(log_hazard: float, share: float) -> float:
        """Each tail is summed on the side on which it keeps its digits."""
        hazard = np.exp(log_hazard)
        if share < 0.5:
            return float(chances @ special.betainc(failed + 1, alive, -np.expm1(-hazard)) - share)
        return float(1 - share - chances @ special.betainc(alive, failed + 1, np.exp(-hazard)))

    roots = [optimize.brentq(excess, -800, 5, args=(share,), xtol=1e-14) for share in shares]
    return np.asarray(np.exp(roots) / group_size)


def _log_times(family: Family, params: Array, hazards: Array) -> tuple[Array, float]:
    """Log-times at ascending hazards, and their final slope.

    Many of SciPy's laws lose their digits far in the tail; from there on a power law takes over.
    """
    with warnings.catch_warnings(action="ignore"):
        log_times = np.nan_to_num(family.log_time(params, hazards)[0], nan=-np.inf, neginf=-np.inf)
        reach = len(hazards) - 1
        if isinstance(family, ScipyLaw):
            error = np.abs(family.log_survival(params, log_times[None])[0] + hazards)
            lost = (hazards > 10) & ~(error < _TRUSTED)
            reach = int(lost.argmax()) - 1 if lost.any() else reach
    earlier = np.searchsorted(hazards, 0.9 * hazards[reach]) - 1
    slope = (log_times[reach] - log_times[earlier]) / (hazards[reach] - hazards[earlier])
    log_times[reach:] = log_times[reach] + slope * (hazards[reach:] - hazards[reach])
    return log_times, float(slope)
