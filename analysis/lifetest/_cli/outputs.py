"""Where a command may write."""

import contextlib
import os
import sys
from pathlib import Path

from lifetest._errors import LifetestError

_SUFFIXES = {"plot": (".png", ".svg", ".pdf"), "report": (".html", ".htm")}


def require_outputs(source: str | None, **outputs: str | None) -> None:
    """Refuse, before any work, to write over the input under any of its names, or twice to one."""
    taken: dict[object, str] = {}
    with contextlib.suppress(OSError, ValueError, RuntimeError):
        if source is not None:
            found = (
                os.fstat(sys.stdin.fileno()) if source == "-" else Path(source).expanduser().stat()
            )
            taken[found.st_dev, found.st_ino] = "the input"
    for name, path in outputs.items():
        if path is None:
            continue
        identity = _identity(path)
        if identity in taken:
            raise LifetestError(f"--{name} {path} would write over {taken[identity]}")
        taken[identity] = f"the file of --{name}"
        if name in _SUFFIXES and Path(path).suffix.lower() not in _SUFFIXES[name]:
            raise LifetestError(
                f"--{name} needs a name that ends in {' or '.join(_SUFFIXES[name])}; got {path!r}"
            )


def _identity(path: str) -> object:
    try:
        target = Path(path).expanduser().resolve()
        if not target.exists():
            return target
        found = target.stat()
    except (OSError, ValueError, RuntimeError) as error:
        raise LifetestError(f"cannot write {path}: {getattr(error, 'strerror', error)}") from None
    if not target.is_file():
        raise LifetestError(f"cannot write {path}: it is a folder or a device, not a file")
    return found.st_dev, found.st_ino
