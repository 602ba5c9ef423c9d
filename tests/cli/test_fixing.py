"""Advice to fix a parameter can be followed as it is printed, in every family."""

import re
from pathlib import Path

import pytest

from lifetest._families import FAMILIES

FILES = {
    "parted.csv": "lower,upper,volts\n0,300,30\n0,400,20\n0,800,25\n50,,30\n90,,20\n150,,25\n",
    "exact.csv": "hours,volts\n100,10\n50,20\n25,40\n",
    "none.csv": "hours,status,count\n700,suspended,30\n",
    "modes.csv": "hours,cause\n12,seal\n40,seal\n95,seal\n130,seal\n210,wear\n",
}
DEMONSTRATE = "demonstrate --reliability 0.9 --at 1000"
REGULAR = ["weibull", "lognormal", "loglogistic", "frechet", "gamma"]


@pytest.fixture(autouse=True)
def files(run):
    for name, text in FILES.items():
        Path(name).write_text(text)


def advice(err):
    """The flags of the first remedy that has some."""
    text = " ".join(err.split()).partition(", or choose")[0]
    return " ".join(re.findall(r"--(?:fix|dist|side|method) (?:'[^']+'|[\w=.-]*\w)", text))


@pytest.mark.parametrize("family", REGULAR)
@pytest.mark.parametrize(
    "line",
    [
        "fit parted.csv --stress volts=power",
        "fit exact.csv --stress volts=power",
        "fit modes.csv --modes cause",
    ],
)
def test_the_advice_gives_an_answer(run, line, family):
    status, _, err = run(f"{line} --dist {family}")
    assert status
    assert ("sigma=" if family == "lognormal" else "shape=") in advice(err)
    assert run(f"{line} --dist {family} {advice(err)}").status == 0


@pytest.mark.parametrize("family", [name for name in FAMILIES if name != "exponential"] + ["lomax"])
@pytest.mark.parametrize(
    "line", ["fit none.csv", f"{DEMONSTRATE} --n 5", f"{DEMONSTRATE} --duration 2000"]
)
def test_a_known_shape_gives_an_answer(run, line, family):
    status, _, err = run(f"{line} --dist {family}")
    assert status
    assert run(f"{line} --dist {family} {advice(err)}").status == 0


def test_weibayes_is_by_likelihood(run):
    line = "fit none.csv --method rrx"
    assert run(f"{line} {advice(run(line).err)}").status == 0


@pytest.mark.parametrize("family", ["weibull-limited", "weibull-mixture", "burr12", "norm"])
def test_the_advice_ends_when_nothing_more_can_be_fixed(run, family):
    flags = ""
    for _ in range(4):
        status, _, err = run(f"fit parted.csv --stress volts=power --dist {family} {flags}")
        assert not status or "estimate exists" in err
        if not (status and (flags := advice(err))):
            break
    assert not status or "try another distribution" in " ".join(err.split())


def test_a_parameter_that_varies_is_fixed_instead(run):
    err = run("fit parted.csv --stress volts=power --dist lognormal --vary sigma:volts=power").err
    assert "fix sigma instead of letting it vary" in " ".join(err.split())


def test_the_last_free_parameter_is_not_to_be_fixed(run):
    Path("equal.csv").write_text("hours\n5\n5\n5\n")
    err = " ".join(run("fit equal.csv --fix scale=5").err.split())
    assert "estimate exists" in err
    assert "fix a parameter" not in err
