"""Why a regression may have no finite estimate, with the column or the level at fault."""

from itertools import chain

import numpy as np
import scipy

from lifetest._batch import Batch
from lifetest._errors import LifetestError
from lifetest._families.advice import fixing
from lifetest._records import Records
from lifetest._regression.data import Test
from lifetest._regression.family import Regressed
from lifetest._regression.terms import Term, as_labels, design, in_words
from lifetest._typing import Array, Counts, Mask

# A term of unit variance that the others leave less of than this is theirs but for rounding.
_COLLINEAR = 1e-11
_FIRST_ROWS = 500


def whitening(terms: tuple[Term, ...], test: Test) -> Array:
    """The matrix that makes the columns of the terms' x orthonormal."""
    x, owners = design(terms, test.columns)[0], _owners(terms)
    for term in terms:
        if ((values := test.columns[term.column]) == values[0]).all():
            raise LifetestError(
                f"every row has {in_words({term.column: values[0].item()})}, so the effect of "
                f"{term.column!r} cannot be estimated; leave out that term"
            )
        if not term.levels and not 1e-100 < np.abs(values).max() < 1e100:
            raise LifetestError(f"the values of {term.column!r} are of extreme size; rescale them")
    centre = np.ones(len(x)) @ x / len(x)
    centre[0] = 0
    centred = x - centre
    products = centred.T @ centred / len(x)
    sizes = np.sqrt(products.diagonal())
    variances, axes = np.linalg.eigh((products / sizes / sizes[:, None])[1:, 1:])
    if variances[0] < _COLLINEAR:
        involved = _columns([owners[i] for i in np.flatnonzero(np.abs(axes[:, 0]) > 1e-4)])
        raise LifetestError(
            f"the terms for {involved} are collinear: they vary together in this test, so their "
            "effects cannot be told apart; leave out one of them"
        )
    matrix = np.eye(len(sizes))
    matrix[1:, 1:] = axes / np.sqrt(variances) / sizes[1:, None]
    matrix[0] -= centre @ matrix
    return matrix


def why_none_exists(test: Test, batch: Batch, family: Regressed) -> str | None:
    """Why the likelihood of a flat test has no maximum, where the data alone show that.

    A search cannot tell: with large counts, rounding stops it on its way to infinity.
    """
    records = test.records
    if not batch.failures[0]:
        return "there are no failures"
    if not test.vary and _is_pinned(batch):
        return None
    failed, early = records.upper < np.inf, records.lower == 0
    for term in chain(test.terms, *test.vary.values()):
        values = as_labels(test.columns[term.column]) if term.levels else np.empty(0)
        for level in term.levels:
            where = f"the level {term.column} = {level}"
            if not failed[values == level].any():
                return f"{where} has no failures, so its life has no upper bound; {_ADVICE}"
            if early[values == level].all():
                return f"every unit of {where} had failed by its first inspection; {_ADVICE}"
    if not test.terms:
        return None
    (natural, offset), matrix = design(test.terms, test.columns), whitening(test.terms, test)
    x = natural @ matrix
    if (direction := _endless_direction(x, failed & ~early, np.where(early, -1, 1))) is not None:
        moved = np.abs(matrix @ direction)[1:] * natural[:, 1:].std(0) > 1e-6
        terms = [owner for owner, moves in zip(_owners(test.terms), moved, strict=True) if moves]
        return _unbounded_terms(test, terms)
    if not (_has_spread(family) and _fits_exactly(records, x, offset)):
        return None
    if not (failed & ~early).any():
        return (
            "the terms part the failed units from the others completely, so the spread is unknown; "
            + _remedy(family)
        )
    return (
        f"the terms for {_columns(list(test.terms))} fit every failure exactly, so the spread is "
        f"unknown; use fewer terms, or {_remedy(family)}"
    )


def why_none_was_found(test: Test, family: Regressed) -> str:
    records, base = test.records, family.base
    if base.threshold in base.free:
        return (
            "the likelihood has no maximum between a threshold of zero and the first failures; "
            "choose a distribution without a threshold"
        )
    remedy = _remedy(family)
    if _has_spread(family) and not ((records.upper < np.inf) & (records.lower > 0)).any():
        return f"the share found failed does not rise with the inspection time; {remedy}"
    if records.entry.any():
        return f"with late entry the likelihood has no maximum here; {remedy}"
    return (
        "the search did not converge to a finite optimum. The best fit lies at the edge of the "
        f"family, or two terms have the same effect; use fewer terms, or {remedy}"
    )


def _has_spread(family: Regressed) -> bool:
    """Whether log-life is mu + sigma W with sigma free."""
    form = family.base.location_scale
    return bool(form and not form.fixed_sigma)


def _remedy(family: Regressed) -> str:
    """A parameter to fix, by this family's name for it, or else what can be done."""
    base = family.base
    if names := family.fixable[:1]:
        return f"fix {names[0]} at a known value, as in {fixing(base, names)}"
    if names := tuple(name for name in base.fixable if name in family.vary)[:1]:
        return f"fix {names[0]} instead of letting it vary, as in {fixing(base, names)}"
    return "try another distribution"


def _is_pinned(batch: Batch) -> bool:
    """Whether the exact failures alone bound every coefficient, and lie on no one plane."""
    assert batch.covariates
    exact = np.flatnonzero(batch.failed)
    rows = exact[:: max(1, len(exact) // _FIRST_ROWS)]
    table = np.column_stack([batch.covariates.times[rows], batch.log_times[0, rows]])
    variances = np.linalg.eigvalsh(table.T @ table)
    return bool(variances[0] > 1e-9 * variances[-1])


@np.errstate(divide="ignore")
def _fits_exactly(records: Records, x: Array, offset: Array) -> bool:
    """Whether lives without any spread could lie within the bounds of every row."""
    low, high = np.log([records.lower, records.upper]) - offset
    sides, bounds = np.vstack([-x, x]), np.append(-low, high)
    sides, bounds = sides[bounds < np.inf], bounds[bounds < np.inf]
    # A few rows usually rule it out.
    for step in dict.fromkeys([max(1, len(bounds) // _FIRST_ROWS), 1]):
        found = scipy.optimize.linprog(0 * x[0], sides[::step], bounds[::step], bounds=(None, None))
        if not found.success:
            return False
    return True


_ADVICE = "leave out its rows, or merge it with another level"


def _endless_direction(x: Array, pinned: Mask, side: Counts) -> Array | None:
    """A change of the coefficients that leaves the ``pinned`` rows, and harms no other."""
    free = scipy.linalg.null_space(x[pinned].T @ x[pinned], 1e-10)
    if not free.size:
        return None
    gains = np.unique((x[~pinned] * side[~pinned, None]) @ free, axis=0)
    best = scipy.optimize.linprog(-gains.sum(0), -gains, np.zeros(len(gains)), bounds=(-1, 1))
    return free @ best.x if best.success and best.fun < -1e-7 else None


def _unbounded_terms(test: Test, terms: list[Term]) -> str:
    failed = test.records.upper < np.inf
    for term in terms:
        if len(values := np.unique(test.columns[term.column][failed])) == 1:
            return (
                f"all failures are at {in_words({term.column: values[0].item()})}, so the effect "
                f"of {term.column!r} has no bound; it takes failures at two stresses or more"
            )
    return (
        f"the failures lie at too few conditions to bound the effect of {_columns(terms)}; "
        "use fewer terms"
    )


def _owners(terms: tuple[Term, ...]) -> list[Term]:
    """The term of each coefficient after the intercept."""
    return [term for term in terms for _ in term.names]


def _columns(terms: list[Term]) -> str:
    return " and ".join(dict.fromkeys(repr(term.column) for term in terms))
