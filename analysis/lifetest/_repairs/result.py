"""`repairs` and what it returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from lifetest._checks import as_probability
from lifetest._errors import LifetestError, warn
from lifetest._io.options import Options
from lifetest._io.read import Source, load_histories
from lifetest._io.repairs import Histories
from lifetest._renewal.limits import log_normal_limits
from lifetest._renewal.replacements import as_horizons
from lifetest._repairs.events import Events
from lifetest._repairs.mean import at_risk, mean_cumulative
from lifetest._repairs.trend import laplace, renewal_score, within_units
from lifetest._repairs.verdict import against_one_distribution
from lifetest._results.names import labels
from lifetest._sample import Sample
from lifetest._spelling import plural

_COLUMNS = ("at_risk", "mcf", "se", "lower", "upper")


def repairs(source: Source, *, unit: str | int | None = None, **options: Any) -> "Repairs":
    r"""Read the histories of units that are repaired and run on.

    Each row gives a unit and its age, at a repair or at the end of its observation.

    Parameters
    ----------
    source, **options
        As for `read`; ``failure`` gives the status of a repair, where that is not a usual word.
    unit
        The column that tells the units apart, where its heading is not a usual one.

    Examples
    --------
    >>> import lifetest as lt
    >>> import io
    >>> rows = "unit,days,event\nA,100,repair\nA,300,repair\nA,600,end\nB,250,repair\nB,500,end"
    >>> lt.repairs(io.StringIO(rows))
    <Repairs: 2 units, 3 repairs, up to the age 600>
    """
    if isinstance(source, Sample):
        raise LifetestError("a Sample has no repair histories; pass the file or the DataFrame")
    return repairs_of(load_histories(source, Options(**options), unit))


def repairs_of(histories: Histories) -> "Repairs":
    events = Events.of(histories)
    if not len(events.age) or not events.ends.any():
        raise LifetestError(f"{histories.source}: no unit was repaired after it began to run")
    return Repairs(len(events.ends), int(events.count.sum()), events)


@dataclass(frozen=True, eq=False, repr=False)
class Repairs:
    """Repair histories, as `repairs` returns them.

    Attributes
    ----------
    n, failures
        The number of units, and of their repairs.

    Examples
    --------
    >>> import io, lifetest as lt
    >>> rows = "unit,age,status\\nA,10,repair\\nA,25,repair\\nA,40,end\\nB,30,repair\\nB,40,end"
    >>> repairs = lt.repairs(io.StringIO(rows))
    >>> repairs.n, repairs.failures
    (2, 3)
    """

    n: int
    failures: int
    _events: Events

    @np.errstate(all="ignore")
    def mcf(self, t: ArrayLike | None = None, level: float = 0.95) -> pd.DataFrame:
        r"""The mean cumulative function: the mean number of repairs of a unit by the age ``t``.

        Returns
        -------
        DataFrame
            By ``t``, which is by default every age of a repair: the units ``at_risk``, the ``mcf``,
            the Lawless-Nadeau standard error ``se``, and pointwise ``lower`` and ``upper`` limits
            on the log scale. The limits rest on the differences between units, so they are NaN
            where the units show none.

        Examples
        --------
        >>> import lifetest as lt
        >>> import io
        >>> rows = "unit,days,event\nA,100,repair\nA,300,repair\nA,600,end\nB,250,repair\nB,500,end"
        >>> lt.repairs(io.StringIO(rows)).mcf()["mcf"].tolist()
        [0.5, 1.0, 1.5]
        """
        level, steps = as_probability(level, "level"), mean_cumulative(self._events)
        t = steps.age if t is None else as_horizons(t)
        watched, step = at_risk(self._events, t), steps.age.searchsorted(t, "right") - 1
        if not watched.all():
            last = self._events.ends.max()
            warn(f"no unit was observed beyond {last:g}, so the mean after that is unknown")
        mean, variance = np.where(watched, np.array(steps[1:])[:, step] * (step >= 0), np.nan)
        error = np.sqrt(variance) if self.n > 1 else np.nan * variance
        lower, upper = np.where(error > 0, log_normal_limits(mean, error, level), np.nan)
        cells, columns = np.array([watched, mean, error, lower, upper]).T, labels(_COLUMNS, None)
        table = pd.DataFrame(cells, pd.Index(t, name="t"), columns)
        table.attrs.update(level=level)
        return table

    def trend(self) -> pd.DataFrame:
        r"""Three tests for a trend with age. A positive ``statistic`` is for repairs coming faster.

        The row ``laplace`` tests for a constant rate of repairs in each unit. The row ``renewal``
        tests whether the times between repairs are lives of one distribution, which fails also
        where the units only differ in their rates. The row ``within`` tests whether a repair
        leaves each unit as good as new, whatever the distribution of that unit's lives, and so is
        the test of ageing. Each has a two-sided ``p_value`` by the normal approximation, or NaN if
        the data allow no test.

        >>> import lifetest as lt
        >>> import io
        >>> rows = "unit,days,event\nA,100,repair\nA,300,repair\nA,600,end\nB,250,repair\nB,500,end"
        >>> lt.repairs(io.StringIO(rows)).trend().loc["laplace"].round(3).tolist()
        [-0.703, 0.482]
        """
        tests = ("laplace", "renewal", "within")
        z = np.array([test(self._events) for test in (laplace, renewal_score, within_units)])
        cells = np.array([z, 2 * special.ndtr(-np.abs(z))]).T
        return pd.DataFrame(cells, labels(tests, "test"), labels(("statistic", "p_value"), None))

    def gaps(self) -> Sample:
        r"""The times between repairs, for `fit` and `renewal`. A unit's last stretch is censored.

        They are lives of one distribution only if the units are alike and have no trend, so there
        is a warning where the ``renewal`` or the ``within`` test of `trend` has a p below 0.05.

        >>> import lifetest as lt
        >>> import io
        >>> rows = "unit,days,event\nA,100,repair\nA,300,repair\nA,600,end\nB,250,repair\nB,500,end"
        >>> lt.repairs(io.StringIO(rows)).gaps().times.tolist()
        [100.0, 200.0, 250.0, 300.0]
        """
        gaps = self._events.gaps()
        if reason := against_one_distribution(self.trend(), self.n):
            warn(
                f"{reason}. A fit or a renewal forecast from them may mislead; use the mean "
                "cumulative function"
            )
        if lost := self.failures - int(gaps.failed.sum()):
            warn(
                f"the times between repairs leave out {lost:,} repair{plural(lost)} at age 0 "
                "or at the same age as another of the same unit"
            )
        return Sample.right_censored(gaps.length, gaps.failed)

    def __str__(self) -> str:
        units = f"{self.n:,} unit{plural(self.n)}"
        repaired = f"{self.failures:,} repair{plural(self.failures)}"
        return f"{units}, {repaired}, up to the age {self._events.ends.max():g}"

    def __repr__(self) -> str:
        return f"<Repairs: {self}>"
