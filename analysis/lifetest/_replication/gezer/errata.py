"""Where the thesis departs from what it states, each with evidence from this run."""

from collections.abc import Iterator, Mapping

import pandas as pd

from lifetest._replication.gezer import application, designs, misprints, study
from lifetest._replication.source import Erratum
from lifetest._replication.verdicts import within_rounding

_APPLICATION = "tests/replication/gezer/test_application.py::test_"
_STUDY = "tests/replication/gezer/test_errata.py::test_"


def errata(cells: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> Iterator[Erratum]:
    """``cells`` are the published rows with their verdicts."""
    simulated, applied = cells[cells["truth"] != ""], cells[cells["truth"] == ""]
    yield from _intervals(simulated, tables["bands"])
    yield from _estimators(simulated, applied, tables)
    yield from _schemes(simulated, tables["bands"])
    yield from _misprints(simulated, tables["bands"])
    yield from _application(applied, tables["families"])


def _contrast(rows: pd.DataFrame, bands: pd.DataFrame, variant: str) -> str:
    """How many of some rows agree with the procedure as run, and how many with a variant."""
    other = study.with_bands(rows, bands, variant).dropna(subset="estimate")
    as_run = study.allowed(study.with_bands(rows.loc[other.index], bands))
    return f"{as_run.sum():,} of {len(other):,} agree, against {study.allowed(other).sum():,}"


def _example(rows: pd.DataFrame, bands: pd.DataFrame, variant: str, query: str) -> list[float]:
    """One cell: as printed, as run and under a variant."""
    (cell,) = study.with_bands(rows.query(query), bands, variant).to_dict("records")
    return [cell["value"], cell["reproduced"], cell["estimate"]]


def _intervals(rows: pd.DataFrame, bands: pd.DataFrame) -> Iterator[Erratum]:
    query = "table == '6.49' and scheme == '1' and method == 'TGA' and statistic == 'width'"
    printed, as_run, right = _example(rows, bands, designs.TGA_WIDTH, query)
    yield Erratum(
        designs.TGA_WIDTH,
        "Tables 6.43–6.55: the width of TGA for β",
        "The widths printed for TGA's interval for β are those of the same pivot's interval for "
        "$\\beta^{1/\\alpha}$, the reciprocal of the scale. At β = 1 the coverage is unaffected. "
        "The conclusion that TGA is the narrowest interval for β rests on these widths.",
        "At β = 1 a width for β cannot depend on α, and no other method's does; TGA's falls about "
        f"as 1/α. Table 6.49 prints {printed:.3f} for scheme 1, where we find {as_run:.3f} for "
        f"$\\beta^{{1/\\alpha}}$ and {right:.3f} for β. Read as widths for $\\beta^{{1/\\alpha}}$, "
        f"{_contrast(rows, bands, designs.TGA_WIDTH)} read as widths for β.",
        f"{_STUDY}tga_widths_are_for_the_reciprocal_of_the_scale",
    )
    covered = rows.query("statistic == 'coverage' and parameter == 'beta'")
    query = "table == '6.44' and scheme == '1' and method == 'MLE-BT'"
    printed, as_run, right = _example(covered, bands, designs.BOOTSTRAP_T, query)
    yield Erratum(
        designs.BOOTSTRAP_T,
        "Section 5.3.2, tables 6.43–6.55: bootstrap-t",
        "MLE-BT was computed as $\\hat\\theta + T^*\\,\\mathrm{se}$ at the two quantiles of $T^*$. "
        "The standard interval is $\\hat\\theta - T^*\\,\\mathrm{se}$: its mirror image, with the "
        "same width but another coverage. The printed formula has one sign of each.",
        f"Table 6.44 prints a coverage of {printed:.1f} % for β under scheme 1, where we find "
        f"{as_run:.1f} % with the plus sign and {right:.1f} % with the minus sign. Of the "
        f"coverages for β, with the plus sign, {_contrast(covered, bands, designs.BOOTSTRAP_T)} "
        "with the minus sign.",
        f"{_STUDY}bootstrap_t_was_not_reflected",
    )
    coverages = rows[rows["statistic"] == "coverage"].groupby("m")["value"]
    counts = coverages.agg(designs.implied_replicates)
    yield Erratum(
        "gezer-replicates",
        "Tables 6.43–6.55: the number of replicates",
        f"The interval results rest on {counts.min()} to {counts.max()} replicates, not the stated "
        f"{designs.STATED_REPLICATES}. We judge them by the numbers really used.",
        "Every printed coverage is a whole number of hits out of "
        + ", ".join(f"{count} at m = {m}" for m, count in counts.items())
        + ", and out of no smaller number.",
        f"{_STUDY}coverages_are_fractions_of_30000_over_m",
    )


def _estimators(
    rows: pd.DataFrame, applied: pd.DataFrame, tables: Mapping[str, pd.DataFrame]
) -> Iterator[Erratum]:
    bands, biases = tables["bands"], rows.query("statistic == 'bias'")
    pivots = applied.query("table == '7.4' and method in ['PIV2', 'PIV3']")
    stated = application.numbers(pivots, as_run=False)
    yield Erratum(
        designs.PIVOT_LABELS,
        "Section 4.4 and all tables: PIV2 and PIV3",
        "Section 4.4 sets the pivots to their means for PIV2 and to their medians for PIV3. In the "
        "tables PIV2 is the median version and PIV3 the mean version. The median of the gamma "
        "pivot was taken as $m(1 - 2/(9m))^3$, where the text rightly has $m(1 - 1/(9m))^3$.",
        f"With both changes, {within_rounding(pivots, pivots['reproduced']).sum()} of the "
        f"{len(pivots)} numbers for these estimators in table 7.4 agree to the last digit, "
        f"against {within_rounding(pivots, stated).sum()} as stated. Of their simulated biases, "
        f"{_contrast(biases, bands, designs.PIVOT_LABELS)}.",
        f"{_APPLICATION}pivot_labels_are_exchanged_and_the_median_uses_two_ninths",
    )
    printed = applied.query("m == 14 and method == 'AMLE' and statistic == 'estimate'")["value"]
    as_run, as_stated, _ = tables["amle"]["alpha"]
    yield Erratum(
        designs.AMLE_POSITIONS,
        "Section 4.2 and all censored tables: AMLE",
        "AMLE was computed with plotting positions $i/(m+1)$, where the text has $i/(n+1)$. "
        "Neither allows for the removals, as the usual choice $E[U_i]$ does.",
        f"Table 7.4 prints α = {printed.iloc[-1]} for the censored sample; $i/(m+1)$ gives "
        f"{as_run:.5f} and $i/(n+1)$ gives {as_stated:.5f}. Of the simulated biases under "
        f"censoring, with $i/(m+1)$, "
        f"{_contrast(biases.query('n > m'), bands, designs.AMLE_POSITIONS)} with $i/(n+1)$.",
        f"{_APPLICATION}amle_uses_the_rank_among_the_failures",
    )
    yield Erratum(
        "gezer-amle-sign",
        "Equation 4.20: a sign",
        "The last sum of equation 4.20 has $1 - r_i$ for $1 + r_i$. The tables are not affected.",
        "With $1 + r_i$ that sum vanishes, by the definition of $B$, and the equations give the "
        f"censored estimate of table 7.4, α = {as_run:.5f}. With $1 - r_i$ they do not.",
        f"{_APPLICATION}equation_4_20_needs_a_plus_sign",
    )


def _schemes(rows: pd.DataFrame, bands: pd.DataFrame) -> Iterator[Erratum]:
    yield Erratum(
        designs.LATE_REMOVAL,
        "Table 6.3: schemes 4 and 5 for n = 80, m = 40",
        "These schemes were run with the removals at failures 20 and 21, halfway through the test. "
        "Table 6.3 has failures 10 and 11, as for n = 40, m = 20.",
        "Of the numbers printed for the two schemes, with failures 20 and 21, "
        f"{_contrast(rows, bands, designs.LATE_REMOVAL)} with failures 10 and 11. The biases of α "
        "also rule out the neighbouring failures.",
        f"{_STUDY}biases_locate_the_removals",
    )
    query = "table == '6.44' and scheme == '5' and method == 'TGA' and parameter == 'alpha'"
    widths = rows.query("statistic == 'width'")
    printed, ninth, fourth = _example(widths, bands, designs.EARLY_REMOVAL, query)
    yield Erratum(
        designs.EARLY_REMOVAL,
        "Tables 6.44 and 6.50: scheme 5 for n = 20, m = 15",
        "The point results follow the printed scheme, with the removals at failure 9. The interval "
        "results come from earlier removals. The numbers do not tell which, so the reproduced "
        "values keep the printed scheme.",
        f"Table 6.44 prints a TGA width for α of {printed:.3f}; removal at failure 9 gives "
        f"{ninth:.3f}, and at failure 4 gives {fourth:.3f}. Table 6.50, from other samples, shows "
        f"the same. Of the widths in the two tables, with failure 9, "
        f"{_contrast(widths, bands, designs.EARLY_REMOVAL)} with failure 4.",
        f"{_STUDY}intervals_of_20_15_scheme_5_come_from_earlier_removals",
    )


def _misprints(rows: pd.DataFrame, bands: pd.DataFrame) -> Iterator[Erratum]:
    disputed = misprints.disputed_beta_mses(rows)
    sets = disputed.groupby(["n", "m", "scheme", "method"])["value"]
    example = ", ".join(f"{x:.4f}" for x in sets.get_group((80, 60, "4", "AMLE")))
    yield Erratum(
        misprints.BETA_MSE,
        "Tables 6.4–6.39: MSEs of β that differ between shapes",
        f"The three shapes share their samples, so each MSE of β must be printed three times "
        f"alike. For {sets.ngroups} of them it is not, all of AMLE, LSE1 or LSE2, and Def and the "
        "ranks carry the differences on. A number is marked only if our simulation rules it out "
        "and allows its counterpart at another shape.",
        "The biases of β are the same at all three shapes, to the last digit and without "
        f"exception. Yet AMLE's MSEs for n = 80, m = 60, scheme 4 are {example}.",
        f"{_STUDY}some_beta_mses_contradict_their_counterparts",
    )
    row = rows.query("scheme == '5' and statistic == 'def'")
    earlier, later = (row.loc[row["table"] == t, "value"].to_numpy() for t in ("6.19", "6.21"))
    yield Erratum(
        misprints.COPIED_ROW,
        "Table 6.21: scheme 5",
        "Most of the row for scheme 5, with its ranks, repeats that of table 6.19.",
        f"{(earlier == later).sum()} of its {len(later)} values equal those of table 6.19, which "
        "is for another design, and are not the sums of the MSEs in table 6.20. Those sums agree "
        "with our simulation.",
        f"{_STUDY}table_6_21_repeats_a_row_of_6_19",
    )


def _application(rows: pd.DataFrame, families: pd.DataFrame) -> Iterator[Erratum]:
    printed = rows.query("statistic == 'aic'")["value"]
    yield Erratum(
        application.AIC,
        "Table 7.2: AIC",
        "The column headed AIC is $-2\\ell + k$, with $k$ parameters, where AIC is $-2\\ell + 2k$.",
        f"The table prints {', '.join(f'{x:.3f}' for x in printed)}, and $-2\\ell + k$ gives "
        f"each. The AICs are {', '.join(f'{x:.3f}' for x in families['aic'])}.",
        f"{_APPLICATION}aic_charges_one_for_each_parameter",
    )
    sigma = rows.query("method == 'lognormal' and parameter == 'beta'")
    yield Erratum(
        application.LOGNORMAL,
        "Table 7.2: the lognormal fit",
        "The lognormal σ is the standard deviation of the log-times with divisor $n - 1$, while "
        "the other laws are fitted by maximum likelihood. Its KS, AD and AIC follow from it.",
        f"The table prints {sigma['value'].item():.4f}. The divisor $n - 1$ gives "
        f"{sigma['reproduced'].item():.4f}, and maximum likelihood "
        f"{application.numbers(sigma, as_run=False).item():.4f}.",
        f"{_APPLICATION}lognormal_sigma_has_divisor_n_minus_one",
    )
    beta, alpha = rows.query("table == '7.3' and method == 'MLE'")["reproduced"].iloc[:2]
    yield Erratum(
        "gezer-caption",
        "Table 7.4: the caption",
        "The caption speaks of a Weibull(0.3; 2.5) law, but the table holds the insulating fluid.",
        f"All its numbers follow from the data of table 7.1, whose ML fit is β = {beta:.3f}, "
        f"α = {alpha:.3f}. The KS test rejects the caption's law for these data.",
        f"{_APPLICATION}caption_law_does_not_fit_the_data",
    )
