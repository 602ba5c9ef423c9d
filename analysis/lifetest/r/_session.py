"""The embedded R: starting it, and passing vectors in and out."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from lifetest._errors import LifetestError
from lifetest._typing import Array

PACKAGES = ("survival", "fitdistrplus")
# The newest rpy2 that loads with an R older than 4.5.
_OLD_RPY2 = "pip install rpy2==3.5.17"


class NoAnswerError(LifetestError):
    """An R function refused these data, or did not converge."""


def versions() -> dict[str, str]:
    """The versions of R and of the R packages that `compare` calls.

    Raises
    ------
    LifetestError
        If R, one of those packages or rpy2 is missing.

    Examples
    --------
    >>> list(versions())
    ['R', 'survival', 'fitdistrplus']
    """
    names = ("R", *PACKAGES)
    return {name: str(evaluate(f"version_of('{name}')")[0]) for name in names}


def evaluate(code: str) -> Any:
    """The value of R code, which can see the functions in this folder's .R files."""
    rinterface, functions = _start()
    return rinterface.baseenv["eval"](rinterface.parse(code), functions)


def call(function: str, *arguments: object) -> dict[str, Array]:
    """The named list of numbers that one of those functions returns."""
    answer = evaluate("quietly")(evaluate(function), *map(to_r, arguments))
    if isinstance(answer[0], str):
        raise NoAnswerError(" ".join(answer[0].split()))
    return {
        name: np.fromiter(values, float) for name, values in zip(answer.names, answer, strict=True)
    }


def to_r(value: object) -> Any:
    """A mapping as a named list, a string as itself, and all else as a numeric vector."""
    rinterface = _start()[0]
    if isinstance(value, Mapping):
        return rinterface.baseenv["list"](**{key: to_r(item) for key, item in value.items()})
    if isinstance(value, str):
        return rinterface.StrSexpVector([value])
    numbers = np.array(value, dtype=float, ndmin=1)
    return rinterface.FloatSexpVector.from_memoryview(numbers.data)


@cache
def _start() -> tuple[Any, Any]:
    """rpy2's low-level interface, and the environment that holds our R functions."""
    with _library_path_kept():
        rinterface = _import_rpy2()
    for package in PACKAGES:
        if not rinterface.evalr(f"requireNamespace('{package}', quietly = TRUE)")[0]:
            raise LifetestError(
                f"R lacks the package {package}; install it in R with install.packages('{package}')"
                f", or on Debian or Ubuntu with: sudo apt-get install r-cran-{package}"
            )
    functions = rinterface.evalr("new.env(parent = asNamespace('stats'))")
    for source in sorted(Path(__file__).parent.glob("*.R")):
        rinterface.baseenv["eval"](rinterface.parse(source.read_text("utf-8")), functions)
    return rinterface, functions


@contextmanager
def _library_path_kept() -> Iterator[None]:
    """rpy2 puts the system's folders first, and a worker process would load another libpython."""
    before = os.environ.get("LD_LIBRARY_PATH")
    try:
        yield
    finally:
        os.environ["LD_LIBRARY_PATH"] = before or ""
        if before is None:
            del os.environ["LD_LIBRARY_PATH"]


def _import_rpy2() -> Any:
    try:
        from rpy2 import situation
    except ImportError:
        raise LifetestError(
            "checking against R needs rpy2; install lifetest with its 'r' extra, as in "
            f"pip install '.[r]', or for an R older than 4.5: {_OLD_RPY2}"
        ) from None
    home = situation.get_r_home()
    if not home or not Path(home).is_dir():
        raise LifetestError(
            "R was not found on the PATH or at R_HOME; on Debian or Ubuntu install it with: "
            "sudo apt-get install r-base-core r-cran-survival r-cran-fitdistrplus"
        )
    try:
        from rpy2 import rinterface

        rinterface.initr()
    except Exception as error:  # A mismatch surfaces as any of several types, cffi's among them.
        raise LifetestError(
            f"rpy2 could not start R ({error}); an R older than 4.5 needs: {_OLD_RPY2}"
        ) from None
    return rinterface
