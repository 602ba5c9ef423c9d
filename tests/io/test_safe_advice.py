"""Every option that a message spells out for one of the sample files is run, and then the next.

Each path must end at the file's right records, at a refusal, or at a warning. The exceptions are
the options by which the user vouches for a column, which no reader can check.
"""

import re
import shlex
import warnings
from pathlib import Path

import pytest
from typer.testing import CliRunner

import lifetest as lt
from lifetest._cli import app
from lifetest._cli.reading import READING_OPTIONS, Data
from lifetest._spelling import spelt_as

FILES = Path(__file__).with_name("files")
# The flags that give the right records, where some are needed; None where there are none.
RIGHT = {
    "bounds_and_entry": "--entry T",
    "count_no": "--count No",
    "runouts": "--censor-at 2000000",
    **dict.fromkeys(["degradation", "event_log", "mixed_fleet", "nevada", "recurrent"]),
    **dict.fromkeys(["reliability_curve", "step_stress"]),
}
# A value is quoted, a number or one word; the words after a bare flag are the sentence going on.
FLAG = re.compile(r"--([a-z-]+) (?!(?:and|or|for|in|if|to)\b)('[^']*'|[\w=.-]*[\w=])")


def attempt(path, flags):
    """The sample, or None; and the messages as the command would spell them."""
    options, words = {}, shlex.split(flags)
    for flag, value in zip(words[::2], words[1::2], strict=True):
        name = flag[2:].replace("-", "_")
        if name in ("where", "ignore", "failure", "time"):
            options.setdefault(name, []).append(value)
        else:
            options[name] = float(value) if name == "censor_at" else value
    with spelt_as({}), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            sample = Data(str(path), options).read().sample
        except lt.LifetestError as error:
            return None, [str(error)]
    return sample, [str(each.message) for each in caught]


def suggestions(message):
    """Each option, but that "A and B" and a status with each of its codes go together."""
    found = [
        (match[0], message[match.end() :].startswith(" and --"))
        for match in FLAG.finditer(message)
        if match[1].replace("-", "_") in READING_OPTIONS
    ]
    status = next((flag for flag, _ in found if flag.startswith("--status")), "")
    pending = ""
    for flag, continues in found:
        pending += f" {status} {flag}" if flag.startswith("--failure") else f" {flag}"
        if not continues:
            yield pending
            pending = ""


@pytest.mark.parametrize("path", sorted(FILES.iterdir()), ids=lambda path: path.stem)
def test_following_every_message(path):
    needed = RIGHT.get(path.stem, "")
    right = None if needed is None else attempt(path, needed)[0]
    waiting, tried = [""], set()
    while waiting:
        flags = waiting.pop()
        sample, said = attempt(path, flags)
        # A selection, or a choice of failure modes, is another question with its own answer.
        if sample is not None and not said and not re.search("--(ignore|where|failure)", flags):
            assert sample == right, flags
        for message in said:
            for advice in set(suggestions(message)) - tried:
                tried.add(advice)
                waiting.append(flags + advice)
    assert not needed or f" {needed}" in tried


@pytest.mark.parametrize(
    "name", ["degradation", "mixed_fleet", "nevada", "reliability_curve", "step_stress"]
)
def test_what_is_no_list_of_lives_is_offered_no_option(name):
    (message,) = attempt(FILES / f"{name}.csv", "")[1]
    assert "--" not in message


@pytest.mark.parametrize("path", sorted(FILES.iterdir()), ids=lambda path: path.stem)
def test_advice_to_use_a_model_or_another_command(path):
    def run(command, flags=""):
        return CliRunner().invoke(app, [command, str(path), *shlex.split(flags)])

    said = " ".join(attempt(path, "")[1])
    for match in FLAG.finditer(said):
        if match[1] in ("by", "modes", "stress"):
            flags = match[0].replace("TERM", "linear")
            result = run("fit", flags)
            assert result.exit_code == 0 or "estimate exists" in result.stderr, flags
    if "lifetest repairs" in said:
        result = run("repairs")
        assert result.exit_code == 0
        assert "--unit" not in result.stderr


def test_a_log_stays_in_doubt_whatever_is_left_out():
    said = attempt(FILES / "event_log.csv", "--ignore Description --ignore Date")[1]
    assert "column 'Cost'" in said[0]
