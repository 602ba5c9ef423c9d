"""The errata of chapters 5 and 6, with their evidence from this run."""

from collections.abc import Mapping

import pandas as pd

from lifetest._replication.altindag import coverage
from lifetest._replication.altindag.simulation import ROUNDED_DOWN
from lifetest._replication.source import Erratum

_TESTS = "tests/replication/test_altindag_renewal.py::test_"


def span(values: pd.Series, spec: str) -> str:
    """The least and the greatest value, or one if they look alike."""
    return " to ".join(dict.fromkeys(format(end, spec) for end in (values.min(), values.max())))


def errata(tables: Mapping[str, pd.DataFrame]) -> list[Erratum]:
    shares = tables["coverage"].groupby(["parameter", "formula"])["coverage"]
    setting = (
        f"With m = {coverage.SCHEME.m}, over three laws and {len(coverage.TIMES)} times, "
        "nominal 95% intervals"
    )

    def covers(parameter: str, formula: str) -> str:
        return f"{span(shares.get_group((parameter, formula)), '.1f')}%"

    last = tables["study"].query("table == '6.3' and statistic == 'mean' and t == 10")
    mean = last.set_index(["variant", "parameter"])["estimate"]
    agrees = tables["gaps"].groupby("variant")["agrees"].sum()
    weibull = tables["gaps"].query("law == 'weibull'").set_index("variant")
    return [
        Erratum(
            "altindag-kernel",
            "Formulas 5.19, 5.54 and 5.81: the intervals for M",
            "The variance of the estimate of $M(t)$ is given in terms of $M*M$. With the thesis's "
            "own $M$, which leaves out the renewal at time zero, the kernel must be $U*U$, where "
            "$U = 1 + M$.",
            f"{setting} cover {covers('M', 'as printed')} of the time as printed, and "
            f"{covers('M', 'corrected')} with $U*U$.",
            _TESTS + "intervals_for_m_need_the_renewal_at_zero",
        ),
        Erratum(
            "altindag-variance-sign",
            "Formulas 5.23, 5.56 and 5.84: the intervals for V",
            "$V$ contains $-M^2$, so its linearisation has $-2M(t)$ where the thesis has $+2M(t)$. "
            "These intervals also inherit the kernel of those for $M$.",
            f"{setting} cover {covers('V', 'as printed')} as printed, "
            f"{covers('V', 'only the kernel corrected')} with the kernel alone corrected, and "
            f"{covers('V', 'corrected')} with the sign corrected too.",
            _TESTS + "intervals_for_v_need_the_other_sign",
        ),
        Erratum(
            "altindag-lattice-zero",
            "Formula 5.61: lives that round to zero",
            "The sum starts at $j = 1$, so a life that rounds to zero is counted as a failure "
            "after which nothing is renewed. At large $t$ this lowers $M$ and raises $V$.",
            f"In the design of Table 6.3, where $M(10) = V(10) = 10$, the estimates average "
            f"{mean['as stated', 'M']:.2f} and {mean['as stated', 'V']:.2f} by the formula, and "
            f"{mean['mended', 'M']:.2f} and {mean['mended', 'V']:.2f} with the term $j = 0$.",
            _TESTS + "a_life_that_rounds_to_zero_ends_the_process",
        ),
        Erratum(
            ROUNDED_DOWN,
            "Tables 6.1-6.9: the product-limit columns",
            "The text says that lives are rounded to the nearest 0.01. The tables are those of "
            "lives rounded down, with a term $j = 0$ in (5.64) though not in (5.61). This is "
            "inferred from the tables.",
            "The product-limit and large-t estimates of $M(10)$ share their samples, so their "
            "difference is known closely. For the Weibull law it is printed as "
            f"{span(weibull['printed'], '.3f')}; rounding down gives "
            f"{span(weibull.loc['rounded down', :]['estimate'], '.3f')} and rounding to the "
            f"nearest {span(weibull.loc['as stated', :]['estimate'], '.3f')}. The first agrees in "
            f"{agrees['rounded down']} of the 9 tables, the second in {agrees['as stated']}.",
            _TESTS + "the_tables_round_lives_down",
        ),
    ]
