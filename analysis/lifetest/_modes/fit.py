"""Fit a distribution to each failure mode."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from lifetest._checks import as_list, bad_argument, require_choice
from lifetest._errors import LifetestError, warn
from lifetest._estimators.threshold import without_spacings
from lifetest._families import Family, as_family
from lifetest._families.advice import example_value, or_fix
from lifetest._families.competing_risks import CompetingRisks
from lifetest._fit import Fit, fit
from lifetest._intervals.problem import Estimate
from lifetest._io.options import Options
from lifetest._io.read import Source, load
from lifetest._io.reading import Reading
from lifetest._models.modes import ModesModel
from lifetest._models.sample import SampleModel
from lifetest._modes.result import Mode, Modes
from lifetest._progress import shows_progress
from lifetest._sample import Sample, as_batch
from lifetest._spelling import named, plural, spell
from lifetest._typing import Law

# A column with more names than this holds serial numbers or comments.
_MAX_MODES = 50


@shows_progress
def fit_modes(
    source: Source,
    family: str | Law | Mapping[str, str | Law] = "weibull",
    *,
    mode: str | int,
    fixed: Mapping[str, float] | None = None,
    shared: str | Iterable[str] = (),
    **options: Any,
) -> Modes:
    r"""Fit each failure mode by maximum likelihood, with the others' failures as survivors.

    The modes are taken as independent: removing one would leave the others as they are.

    Parameters
    ----------
    source, **options
        As for `read`. Failures need exact times; survivors and late entry are allowed.
    family
        As for `fit`: one for all the modes, or one for each by its name.
    mode
        The column that names the mode of each failure.
    fixed
        Known parameters: ``{"shape": 2}`` for every mode, or ``{"Wear shape": 2}`` for one.
    shared
        The parameters that are the same in all the modes, such as ``["shape"]``.

    Examples
    --------
    >>> import lifetest as lt
    >>> import io
    >>> file = io.StringIO("hours,mode\n12,seal\n40,seal\n95,seal\n210,wear\n250,wear\n280,wear")
    >>> modes = lt.fit_modes(file, "weibull", mode="mode")
    >>> round(modes.fits["wear"].params["shape"], 1)
    10.3
    >>> modes.quantile(0.5)["estimate"].round().tolist()
    [194.0]
    """
    if isinstance(source, Sample):
        raise LifetestError("a Sample has no failure modes; pass the file or the DataFrame")
    return modes_of(load(source, Options(**options), {mode: "mode"}), mode, family, fixed, shared)


def modes_of(
    reading: Reading,
    column: str | int,
    family: str | Law | Mapping[str, str | Law],
    fixed: Mapping[str, float] | None,
    shared: str | Iterable[str] = (),
) -> Modes:
    rows, origin = reading.records.flattened()
    labels = np.where(rows.upper < np.inf, reading.columns[column][origin], "")
    if (spanned := (rows.lower < rows.upper) & (labels != "")).any():
        raise LifetestError(
            f"{reading.source}: failure modes need exact times, but one failure is known only to "
            f"lie between {rows.lower[spanned][0]:g} and {rows.upper[spanned][0]:g}. How long that "
            "unit outlived the other modes is unknown, so they cannot be fitted one by one; fit "
            "all the failures together"
        )
    names = [name for name in np.unique(labels).tolist() if name]
    if not 0 < len(names) <= _MAX_MODES:
        raise LifetestError(
            f"{reading.source}: the column {column!r} names {len(names):,} failure modes, but "
            f"from 1 to {_MAX_MODES} can be fitted"
        )
    families = _families(names, family, {} if fixed is None else fixed)
    samples = {}
    for name in names:
        sample = Sample.right_censored(rows.lower, labels == name, rows.count, entry=rows.entry)
        # The failures by other modes count as survivors, but do not run on.
        samples[name] = replace(sample, _running=rows.running(), _group_size=rows.group_size)
    in_series = CompetingRisks(families, _shared(families, shared))
    parts = tuple(SampleModel(families[name], as_batch(samples[name])) for name in names)
    model = ModesModel(in_series, parts, as_batch(reading.sample))
    if not in_series.shared:
        fits = {name: _fit_one(name, samples[name], families[name]) for name in names}
        params = np.hstack([found._fitted.params for found in fits.values()])
        return Modes(reading.sample, fits, Estimate(model, params), in_series)

    if np.isnan(params := model.maximum()).any():
        raise LifetestError(
            f"no estimate exists for modes that share {' and '.join(in_series.shared)}: the search "
            f"did not converge to a finite optimum; try another family{or_fix(in_series)}"
        )
    each = {name: Mode.of(name, samples[name], model, params) for name in names}
    return Modes(reading.sample, each, Estimate(model, params), in_series)


def _shared(families: Mapping[str, Family], shared: str | Iterable[str]) -> tuple[str, ...]:
    first = next(iter(families.values()))
    names = tuple(
        dict.fromkeys(first.aliases.get(name, name) for name in map(str, as_list(shared)))
    )
    for name in names:
        for mode, family in families.items():
            if name not in family.free:
                raise bad_argument(
                    "shared",
                    f"names {name!r}, but the free parameters of the mode {mode!r} are "
                    + ", ".join(family.free),
                )
    return names


def _families(
    names: list[str], family: str | Law | Mapping[str, str | Law], fixed: Mapping[str, float]
) -> dict[str, Family]:
    chosen = family if isinstance(family, Mapping) else dict.fromkeys(names, family)
    for name in chosen:
        require_choice(name, names, "failure mode")
    if lacking := [name for name in names if name not in chosen]:
        raise bad_argument("family", f"gives no distribution for the mode {lacking[0]!r}")
    if not isinstance(fixed, Mapping):
        raise bad_argument("fixed", f"must map names to values, as {{'shape': 2}}; got {fixed!r}")
    held: dict[str, dict[str, float]] = {name: {} for name in ["", *names]}
    for key, value in fixed.items():
        name, _, parameter = str(key).rpartition(" ")
        if name:
            require_choice(name, names, "failure mode")
        held[name][parameter] = value
    families = {name: as_family(chosen[name], held[""] | held[name]) for name in names}
    for own in families.values():
        if not own.positive or own.peaks_at_first_failure:
            raise LifetestError(
                f"{own.label} cannot be put in series, as its lives may be negative or its "
                f"likelihood peaks at an edge; choose another {named('family')}"
            )
    return families


def _fit_one(name: str, sample: Sample, family: Family) -> Fit:
    count = f"{sample.failures:,} failure{plural(sample.failures)}"
    advice = "merge it with a related mode"
    if family.fixable:
        parameter = family.fixable[0]
        known = spell("fixed", {f"{name} {parameter}": example_value(family, parameter)})
        advice = f"give a known value, as in {known}, or {advice}"
    few = sample.failures <= len(family.free)
    try:
        found = fit(sample, family)
    except LifetestError as error:
        remedy = f". For this mode, {advice}" if few else ""
        cause = without_spacings(str(error))
        raise LifetestError(f"mode {name!r}, with {count}: {cause}{remedy}") from None
    if few and len(family.free) > 1:
        warn(f"the fit of the mode {name!r} rests on {count}, and may be far off; {advice}")
    return found
