"""The grading of Gezer's conclusions."""

import pytest

from lifetest._replication.gezer.conclusions.grading import Part, graded

MOST, FEW = [True] * 9 + [False], [True] + [False] * 9


@pytest.mark.parametrize(
    ("parts", "outcome"),
    [
        ([Part("so", MOST)], "holds"),
        ([Part("so", MOST, 1)], "holds in part"),
        ([Part("so", MOST), Part("so", FEW)], "holds in part"),
        ([Part("so", FEW), Part("so", FEW)], "does not hold"),
    ],
)
def test_a_claim_is_graded_by_all_its_parts(parts, outcome):
    assert graded("8 i", "A claim", *parts).outcome == outcome


def test_the_main_outcomes(replicated):
    def outcome(start):
        (found,) = (c for c in replicated("gezer2021").conclusions if c.claim.startswith(start))
        return found.outcome

    assert outcome("By Def, MPS and PIV") == "holds"
    assert outcome("TGA is generally the narrowest") == "does not hold"
    assert outcome("By AIC") == "holds in part"
