"""What the tests for a trend show, in words. Each argument ``trend`` is from `Repairs.trend`."""

import math

import pandas as pd

SIGNIFICANT = 0.05


def against_one_distribution(trend: pd.DataFrame, units: int) -> str:
    """Why the gaps are not lives of one distribution; empty if the tests find no reason.

    Only ``within`` shows ageing. Units with different rates fail ``renewal`` too: with a positive
    statistic if they are observed equally long, and with either sign if not.
    """
    z, p = trend["statistic"], trend["p_value"]
    if p["within"] < SIGNIFICANT:
        change = "shorten" if z["within"] > 0 else "lengthen"
        return (
            f"the times between a unit's repairs {change} with age (p = {p['within']:.2g}), so "
            "they are not lives of one distribution"
        )
    if not p["renewal"] < SIGNIFICANT:
        return ""
    found = f"the times between repairs are not lives of one distribution (p = {p['renewal']:.2g})"
    if units == 1:
        return found
    if math.isnan(p["within"]):
        return f"{found}: the units' rates may differ, and their gaps allow no test within units"
    return f"{found}: the units' rates may differ, and the gaps show no trend within units"


def verdict(trend: pd.DataFrame, units: int) -> list[str]:
    """The sentences that sum up the tests."""
    z, p = trend["statistic"], trend["p_value"]
    if reason := against_one_distribution(trend, units):
        sentences = [f"{reason[0].upper()}{reason[1:]}."]
    elif math.isnan(p["renewal"]):
        sentences = ["The repairs are too few to test the times between them."]
    else:
        sentences = [
            "The times between repairs show no trend; --gaps writes them for fit and renewal."
        ]
    # Laplace's test allows the rates to differ, and has power where each unit has few repairs.
    # It cannot tell a change in the unit from a hazard that is not constant between repairs.
    if p["laplace"] < SIGNIFICANT and not p["within"] < SIGNIFICANT:
        change, causes = "rises", "ageing, new parts that wear out"
        if z["laplace"] < 0:
            change, causes = "falls", "improvement, new parts that fail early"
        sentences.append(
            f"Laplace's test points to a rate of repairs that {change} with age. The cause may be "
            f"{causes}, or repairs that come in clusters."
        )
    return sentences
