"""One line of progress on standard error, rewritten in place in a terminal or a notebook."""

import sys
import time
from datetime import timedelta

# Unless progress is asked for, a study this short shows none.
_QUIET_SECONDS = 1.0
_REFRESH_SECONDS = 0.2


class Progress:
    """``resumed`` of the ``total`` samples are in finished chunks already."""

    def __init__(self, total: int, resumed: int, show: bool | None) -> None:
        watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._show = watched if show is None else show
        self._total, self._resumed, self._done = total, resumed, resumed
        self._began = time.monotonic()
        self._next = self._began + (0 if show else _QUIET_SECONDS)
        self._width = 0
        self.advance(0)

    def advance(self, samples: int) -> None:
        self._done += samples
        if self._show and (now := time.monotonic()) >= self._next:
            self._next = now + _REFRESH_SECONDS
            pace = (now - self._began) / max(self._done - self._resumed, 1)
            left = timedelta(seconds=round(pace * (self._total - self._done)))
            self._write(f", {left} left" if self._done > self._resumed else "")

    def close(self) -> None:
        if self._width:
            self._write("", end="\n")

    def _write(self, remark: str, end: str = "") -> None:
        resumed = f", {self._resumed:,} of them resumed" if self._resumed else ""
        share = 100 * self._done // self._total
        line = f"{share:3d}%  {self._done:,} of {self._total:,} samples{resumed}{remark}"
        print(f"\r{line:<{self._width}}", end=end, file=sys.stderr, flush=True)
        self._width = len(line)
