"""Bayes estimates and credible limits as a table, with a warning where one is due."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from lifetest._bayes.credible import CREDIBLE
from lifetest._bayes.integration import Posteriors
from lifetest._bayes.loss import ABSOLUTE, Loss, LossLike, as_loss
from lifetest._checks import require_choice
from lifetest._errors import LifetestError, warn
from lifetest._families.advice import or_fix
from lifetest._progress import shows_progress
from lifetest._quantities import Target
from lifetest._results.names import labels
from lifetest._spelling import spell
from lifetest._typing import Array

_TOLERATED_ERROR = 2e-3


class CredibleOptions(NamedTuple):
    method: str | None
    level: float
    side: str
    loss: LossLike


@shows_progress
@np.errstate(all="ignore")
def credible_table(
    found: Posteriors, index: pd.Index, targets: Sequence[Target], asked: CredibleOptions
) -> pd.DataFrame:
    method, level, side, loss = asked.method or CREDIBLE[0], *asked[1:3], as_loss(asked.loss)
    require_choice(method, CREDIBLE, "method")
    limits = np.vstack([found.limits(target, method, level, side) for target in targets])
    estimates = np.vstack([found.estimate(target, loss) for target in targets])
    names = [label if isinstance(label, str) else f"{index.name} = {label:g}" for label in index]
    if len(lost := np.isnan(limits[..., 0]).nonzero()[0]):
        raise LifetestError(
            f"no {method} interval was found for {names[lost[0]]}, which cannot be "
            f"computed over a part of the posterior; give narrower priors{or_fix(found.family)}"
        )

    cells, errors = np.concatenate([estimates[:, None], limits], 1).transpose(2, 0, 1)
    known = np.where(np.isfinite(cells), cells, 0)
    # A value that may have either sign is as near zero as chance has it.
    size = np.where(known.min(1, keepdims=True) < 0, np.abs(known).max(1, keepdims=True), known)
    error = float(np.where(size > 0, np.nan_to_num(errors, nan=0) / size, 0).max())
    warn_of_estimates(names, estimates, loss, limits_hold=error <= _TOLERATED_ERROR)
    if error > _TOLERATED_ERROR:
        warn(
            f"the integration may have a relative error of {error:.1g}, since the posterior is "
            "very wide, or has corners or several peaks"
        )
    columns = labels(("estimate", "lower", "upper"), f"{method} {100 * level:g}%")
    table = pd.DataFrame(cells, index, columns)
    table.attrs.update(method=method, level=level, side=side, loss=str(loss), error=error)
    return table


def warn_of_estimates(
    names: Sequence[str], estimates: Array, loss: Loss, *, limits_hold: bool = False
) -> None:
    values, errors = estimates.T
    if loss == ABSOLUTE:
        # A median always exists, and an infinite one is reported as any infinite B-life is.
        values = np.where(np.isinf(values), 0, values)
    remarks = ["the credible limits hold"] if limits_hold else []
    if loss != ABSOLUTE:
        remarks.append(f"{spell('loss', 'absolute')} gives the posterior median")
    advice = f"; {', and '.join(remarks)}" if remarks else ""
    reasons = {
        "does not exist": ~np.isfinite(values) & (errors == 0),
        "could not be integrated, and may not exist": ~np.isfinite(values) & (errors != 0),
    }
    for reason, rows in reasons.items():
        if rows.any():
            warn(
                f"for {' and '.join(np.array(names)[rows])}, the posterior {loss.expectation} "
                f"{reason}{advice}"
            )
