"""Writing files so that a reader, or a run that is killed, never meets half of one."""

import os
import uuid
from pathlib import Path

from lifetest._errors import LifetestError


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace ``path`` in one step, creating its folder if need be. Text is written as UTF-8."""
    # Path.expanduser would raise for a name such as "~draft.csv".
    target = Path(os.path.expanduser(path)).resolve()  # noqa: PTH111
    data = content.encode() if isinstance(content, str) else content
    partial = target.parent / f".{uuid.uuid4().hex}.partial"
    try:
        if target.exists() and not target.is_file():
            raise LifetestError(f"cannot write {path}: it is a folder or a device, not a file")
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise LifetestError(f"cannot write {path}: {error.strerror or error}") from None
