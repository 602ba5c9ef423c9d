"""The thesis's conclusions on intervals."""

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

# A 95 % interval that misses half as often again as it should no longer covers well.
GOOD_COVERAGE = 92.5


def conclusions(bands: pd.DataFrame) -> Iterator[Conclusion]:
    beta, alpha = cases(bands, "beta", "width", designs.TGA_WIDTH), cases(bands, "alpha", "width")
    coverage = {name: cases(bands, name, "coverage") for name in ("beta", "alpha")}
    covers_beta, covers_alpha = (table >= GOOD_COVERAGE for table in coverage.values())

    def spread(parameter: str, method: str) -> str:
        values = coverage[parameter][method]
        return f"{values.min():.0f} to {values.max():.0f} %"

    yield graded(
        "6.5 i, 6.6 i, 6.7 i",
        "Every interval narrows as the test grows",
        Part("from one design to the next larger, the width for β falls", falls_with_m(beta), 1),
        Part("that for α falls", falls_with_m(alpha), 1),
    )
    as_run = best_among(cases(bands, "beta", "width"), "TGA")
    yield graded(
        "6.5 iii, 6.6 iii, iv, 6.7 ii, 8 v",
        "TGA is generally the narrowest interval, above all for β",
        Part("it is the narrowest for β", best_among(beta, "TGA")),
        Part("for α", best_among(alpha, "TGA")),
        remark=f"It seems the narrowest for β in {as_run.sum()} cases only because the printed "
        "widths are those of an interval for another quantity.",
    )
    yield graded(
        "6.5 iii, 6.6 iv, 6.7 iii, 8 vii",
        "MPS-BP is the best interval for α",
        Part("it is the narrowest", best_among(alpha, "MPS-BP")),
        Part("it covers well", covers_alpha["MPS-BP"]),
        remark=f"Its coverage is {spread('alpha', 'MPS-BP')}.",
    )
    yield graded(
        "6.5 ii, 6.6 ii, 8 iv",
        "MLE-BP covers well at every size",
        Part("it covers β well", covers_beta["MLE-BP"], 1),
        Part("it covers α well", covers_alpha["MLE-BP"], 1),
        remark=f"Its coverage is {spread('beta', 'MLE-BP')} for β and "
        f"{spread('alpha', 'MLE-BP')} for α.",
    )
    yield graded(
        "6.5 ii, v, 6.6 ii, 8 iv",
        "MLE-BP is the widest interval, except that WPP-BP is wider for α at n = 80",
        Part("MLE-BP is the widest for β", worst_among(beta, "MLE-BP")),
        Part("for α below n = 80", worst_among(alpha.query("n < 80"), "MLE-BP")),
        Part("at n = 80 WPP-BP is", worst_among(alpha.query("n == 80"), "WPP-BP")),
    )
    pair = ["WPP-BP", "MPS-BP"]
    yield graded(
        "6.5 iv, 6.6 v",
        "WPP-BP and MPS-BP cover β well but α poorly, WPP-BP worst of all",
        Part("they cover β well", covers_beta[pair]),
        Part("they fail to cover α well", ~covers_alpha[pair]),
        Part("WPP-BP covers α least", best_among(coverage["alpha"], "WPP-BP")),
        remark=f"WPP-BP covers α in {spread('alpha', 'WPP-BP')} of samples.",
    )
    covers_both = covers_beta & covers_alpha
    yield graded(
        "6.6 vi, 8 vii",
        "TGA, PIV-BP and the ML intervals (read as YGA and MLE-BT) cover both parameters well",
        Part("TGA does", covers_both["TGA"]),
        *(Part(method, covers_both[method]) for method in ("PIV-BP", "YGA", "MLE-BT")),
    )
    yield graded(
        "6.7 iv, 8 ix",
        "The intervals compare alike with and without censoring",
        Part(
            "the rank correlation of the widths with the complete case exceeds 0.8 for β",
            like_complete(beta),
        ),
        Part("for α", like_complete(alpha)),
    )
