"""The data sets of the replicated publications."""

from typing import NamedTuple

import numpy as np

from lifetest._checks import require_choice
from lifetest._sample import Sample


class Example(NamedTuple):
    sample: Sample
    about: str
    credit: str


_FLUID = (
    0.19, 0.78, 0.96, 1.31, 2.78, 3.16, 4.15, 4.67, 4.85, 6.50,
    7.35, 8.01, 8.27, 12.06, 31.75, 32.52, 33.91, 36.71, 72.89,
)  # fmt: skip
_WITHDRAWN_BY_GEZER = (0.96, 7.35, 8.01, 12.06, 72.89)
_FIRST_FAILURES = (1.0024, 1.0076, 1.0214, 1.0297, 1.0343, 1.0663, 1.0813, 1.0855, 1.0893, 1.2709)
_LOG_TIMES = (-3.1538, -0.84064, -0.79798, -0.65705, -0.58301, -0.12642, -0.1145)

EXAMPLES = {
    "insulating-fluid": Example(
        Sample.complete(_FLUID),
        "Minutes to breakdown of an insulating fluid at 34 kV.",
        "Gezer (2021), table 7.1, after Almetwally and Almongy (2019)",
    ),
    "insulating-fluid-censored": Example(
        Sample.progressive([t for t in _FLUID if t not in _WITHDRAWN_BY_GEZER], "5 0*13"),
        "The same, with five units withdrawn at the first failure.",
        "Gezer (2021), table 7.4; not printed there, but recovered from its estimates",
    ),
    "viveros-balakrishnan": Example(
        Sample.progressive([0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35], "0*2 3 0 3 0*2 5"),
        "The same fluid, with units withdrawn at three failures.",
        "Viveros and Balakrishnan (1994); the sample behind Altındağ (2017), table 5.1",
    ),
    "kus-kaya": Example(
        Sample.first_failure(_FIRST_FAILURES, group_size=5),
        "First failures in ten groups of five, simulated from a Pareto distribution.",
        "Kuş and Kaya, table 1",
    ),
    "altindag-lognormal": Example(
        Sample.progressive(np.exp(_LOG_TIMES), "1 2 0 1 2 0 3"),
        "Simulated from a lognormal distribution; the source prints the logarithms.",
        "Ng et al. (2002), as printed in Altındağ (2017), table 4.2",
    ),
}


def example(name: str) -> Sample:
    """A published data set. The command ``lifetest examples`` lists them with their sources.

    Parameters
    ----------
    name
        ``"insulating-fluid"``, ``"insulating-fluid-censored"``, ``"viveros-balakrishnan"``,
        ``"kus-kaya"`` or ``"altindag-lognormal"``.

    Examples
    --------
    >>> import lifetest as lt
    >>> lt.example("viveros-balakrishnan")
    <Sample: 19 units, 8 failures, progressive type II>
    """
    require_choice(name, EXAMPLES, "example")
    return EXAMPLES[name].sample
