import json
import re
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest

from lifetest._cli import main

MANUAL = (Path(__file__).parents[2] / "docs" / "commands.md").read_text("utf-8")


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def manual():
    """The manual's blocks in a language."""
    return lambda language: re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)


@pytest.fixture
def run(capsys, manual, tmp_path, monkeypatch):
    """Run a command line in a folder that holds the manual's test.csv and study.toml."""
    monkeypatch.chdir(tmp_path)
    Path("test.csv").write_text(manual("csv")[0])
    Path("study.toml").write_text(manual("toml")[0])

    def run(line):
        with pytest.raises(SystemExit) as stop:
            main(shlex.split(line))
        return Run(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def answer(run):
    """A command's JSON, which must be strict and have only keys that the manual names."""

    def answer(line):
        status, out, err = run(f"{line} --json")
        assert status == 0, err
        data = json.loads(out, parse_constant=pytest.fail)
        assert [key for key in data if f"`{key}`" not in MANUAL.partition("## JSON")[2]] == []
        return data

    return answer
