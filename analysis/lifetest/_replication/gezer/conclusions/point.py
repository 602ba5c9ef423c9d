"""The thesis's conclusions on point estimators."""

from collections.abc import Iterator

import pandas as pd

from lifetest._replication.gezer import designs
from lifetest._replication.gezer.conclusions.grading import (
    Part,
    best_among,
    cases,
    falls_with_m,
    graded,
    like_complete,
    worst_among,
)
from lifetest._replication.source import Conclusion


def conclusions(bands: pd.DataFrame) -> Iterator[Conclusion]:
    beta, alpha = cases(bands, "beta", "mse"), cases(bands, "alpha", "mse")
    both = cases(bands, "both", "def")
    yield graded(
        "6.1 i, 6.2 i, 6.3 i, 6.4 i",
        "Every MSE falls as the test grows",
        Part("from one design to the next larger, the MSE of β falls", falls_with_m(beta), 1),
        Part("that of α falls", falls_with_m(alpha), 1),
    )
    yield graded(
        "6.1 ii, 6.2 ii, 6.3 ii, 6.4 ii",
        "The bias generally shrinks as the test grows",
        Part("the bias of β shrinks", falls_with_m(cases(bands, "beta", "bias").abs())),
        Part("that of α shrinks", falls_with_m(cases(bands, "alpha", "bias").abs())),
    )
    yield from _winners(beta, alpha, both)
    yield from _losers(bands, beta, alpha, both)
    yield from _pairs(bands, beta, alpha, both)
    yield from _schemes(beta, alpha, both)
    yield graded(
        "8 ix",
        "The estimators compare alike with and without censoring",
        Part("the rank correlation of Def with the complete case exceeds 0.8", like_complete(both)),
    )


def _winners(beta: pd.DataFrame, alpha: pd.DataFrame, both: pd.DataFrame) -> Iterator[Conclusion]:
    yield graded(
        "6.1 v, vii, 6.2 vi, 6.3 vi, 6.4 vi, 8 vii",
        "MPS, WPP and PIV estimate β best: WPP1 at n = 20, and MPS in larger tests",
        Part("one of them has the least MSE", best_among(beta, "MPS", "WPP", "PIV")),
        Part("at n = 20 it is WPP1", best_among(beta.query("n == 20"), "WPP1")),
        Part("beyond, it is MPS", best_among(beta.query("n > 20"), "MPS")),
    )
    yield graded(
        "6.1 vi, 6.2 v, 6.3 vii, 6.4 v",
        "MPS estimates α best at n = 20, and PIV1 in larger tests",
        Part("at n = 20 MPS has the least MSE", best_among(alpha.query("n == 20"), "MPS")),
        Part("beyond, PIV1 has", best_among(alpha.query("n > 20"), "PIV1")),
        remark="Section 6.3 names MPS for the larger tests too, but the order of the MSEs of α "
        "cannot depend on the shape.",
    )
    yield graded(
        "6.1 x, 6.2 vii, 6.3 ix, 6.4 vii, 8 vi, vii",
        "By Def, MPS and PIV are generally best",
        Part("one of them has the least Def", best_among(both, "MPS", "PIV")),
    )


def _losers(
    bands: pd.DataFrame, beta: pd.DataFrame, alpha: pd.DataFrame, both: pd.DataFrame
) -> Iterator[Conclusion]:
    usual = worst_among(cases(bands, "beta", "mse", designs.AMLE_USUAL).query("n > 20"), "AMLE")
    yield graded(
        "6.1 iii, 6.2 iii, 6.3 iii, 6.4 iii",
        "LSE and AMLE estimate β worst: LSE in the smallest tests, and AMLE in larger ones",
        Part("one of them has the greatest MSE", worst_among(beta, "LSE", "AMLE")),
        Part("at n = 20 it is an LSE", worst_among(beta.query("n == 20"), "LSE")),
        Part("beyond, it is AMLE", worst_among(beta.query("n > 20"), "AMLE")),
        remark=f"With its usual plotting positions, AMLE is the worst in {usual.sum()} of those.",
    )
    yield graded(
        "6.1 iv, 6.3 iv, 6.4 iii",
        "LSE estimates α worst up to m = 20, and WPP1 beyond",
        Part("an LSE has the greatest MSE", worst_among(alpha.query("m <= 20"), "LSE")),
        Part("beyond, WPP1 has", worst_among(alpha.query("m > 20"), "WPP1")),
    )
    steep, complete = both.query("alpha > 1"), both.query("n == m")
    yield graded(
        "6.1 x, 6.2 viii, 6.3 viii, 6.4 iv",
        "By Def the worst are LSE and AMLE at α = 0.5; at larger shapes, LSE for small m and "
        "WPP1 for large m; without censoring, AMLE, LSE1 and WPP1",
        Part("at α = 0.5 that is so", worst_among(both.query("alpha < 1"), "LSE", "AMLE")),
        Part("at larger shapes, up to m = 20,", worst_among(steep.query("m <= 20"), "LSE")),
        Part("beyond m = 20,", worst_among(steep.query("m > 20"), "WPP1")),
        Part("without censoring,", worst_among(complete, "AMLE", "LSE1", "WPP1")),
    )


def _pairs(
    bands: pd.DataFrame, beta: pd.DataFrame, alpha: pd.DataFrame, both: pd.DataFrame
) -> Iterator[Conclusion]:
    def in_order(text: str, *methods: str) -> list[Part]:
        tables = {f"{text} for β": beta, "for α": alpha, "by Def": both}
        return [Part(clause, _ordered(table, *methods), 1) for clause, table in tables.items()]

    yield graded(
        "6.1 viii, 6.2 iv, 6.3 v, 8 iii",
        "MLE always beats AMLE for β, and AMLE beats MLE for α",
        Part("MLE has the smaller MSE of β", _ordered(beta, "MLE", "AMLE"), 1),
        Part("AMLE has the smaller MSE of α", _ordered(alpha, "AMLE", "MLE"), 1),
    )
    pivots = "PIV1", "PIV2", "PIV3"
    stated = _ordered(cases(bands, "both", "def", designs.PIVOT_LABELS), *pivots)
    yield graded(
        "6.1 ix, 8 ii, viii",
        "The pivot estimators always rank PIV1, PIV2, PIV3",
        *in_order("with the labels of the tables, that is the order", *pivots),
        remark=f"With the labels of section 4.4, it is the order by Def in {stated.sum()}.",
    )
    yield graded(
        "8 i",
        "LSE2 is always more efficient than LSE1",
        *in_order("LSE2 is the better", "LSE2", "LSE1"),
    )


def _ordered(table: pd.DataFrame, *methods: str) -> pd.Series:
    return (table[list(methods)].diff(axis=1).iloc[:, 1:] > 0).all(axis=1)


def _schemes(beta: pd.DataFrame, alpha: pd.DataFrame, both: pd.DataFrame) -> Iterator[Conclusion]:
    def by_scheme(table: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(table.query("n > m").stack().unstack("scheme"))

    late = "3", "4", "5"
    yield graded(
        "6.1 xi, 6.2 ix, 6.3 x",
        "Early removals (schemes 1 to 3) generally suit β, and schemes 3 to 5 suit α",
        Part("the best scheme is among those for β", best_among(by_scheme(beta), "1", "2", "3")),
        Part("for α", best_among(by_scheme(alpha), *late)),
    )
    flat, steep = by_scheme(both.query("alpha < 1")), by_scheme(both.query("alpha > 1"))
    early = by_scheme(both)[["1", "2", "3"]]
    gap = early.max(axis=1) / early.min(axis=1) - 1
    yield graded(
        "6.1 xii, 6.2 x, 6.3 xi",
        "By Def at α = 0.5, schemes 1 and 2 are best when half the units are censored, and the "
        "others when a quarter are; at larger shapes, scheme 2 up to m = 20, and 3 to 5 beyond",
        Part("with half censored that is so", best_among(flat.query("n == 2 * m"), "1", "2")),
        Part("with a quarter,", best_among(flat.query("n < 2 * m"), *late)),
        Part("at larger shapes, up to m = 20,", best_among(steep.query("m <= 20"), "2")),
        Part("beyond m = 20,", best_among(steep.query("m > 20"), *late)),
        remark=f"In the median case schemes 1 to 3 differ by only {100 * gap.median():.1f} %.",
    )
