"""Where chunks run: in this process, on the local cores, or on a Dask cluster."""

import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack
from functools import partial
from pickle import PicklingError
from typing import Any, NamedTuple

import joblib
from joblib.externals import loky
from threadpoolctl import threadpool_limits

from lifetest._errors import LifetestError, LifetestWarning
from lifetest._study import fingerprint
from lifetest._study.case import Case
from lifetest._study.chunk import run_chunk
from lifetest._study.tally import Tally

MAX_WORKERS = 1024

# Workers take a second or two to start, so less work than this is done sooner without them.
_WORTH_A_POOL_SECONDS = 4.0
_TRIAL_SECONDS = 0.3
# The workers of a run that was killed leave after this long.
_IDLE_SECONDS = 30
_CONNECT_SECONDS = 10
_DIED = "a worker died, by a crash in an estimator or for want of memory"
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}


class Chunk(NamedTuple):
    case: Case
    start: int
    stop: int


Tallies = Generator[Tally, None, None]


def run_locally(chunks: Iterator[Chunk], count: int, workers: int | None) -> Tallies:
    """The tallies of ``count`` chunks, in order. By default a pool starts once it would pay."""
    size = joblib.effective_n_jobs(workers or -1)
    began, done = time.monotonic(), 0
    # Threads would split sums differently here than in a worker, and change their last digits.
    with threadpool_limits(1):
        while size > 1 and count - done > 1 and not workers:
            spent = time.monotonic() - began
            if spent > _TRIAL_SECONDS and spent * (count - done) > _WORTH_A_POOL_SECONDS * done:
                break
            yield run_chunk(*next(chunks))
            done += 1
        unfinished: deque[Chunk] = deque()
        if size > 1 and count - done > 1:
            try:
                yield from _in_pool(chunks, min(size, count - done), unfinished)
            except (PicklingError, BrokenExecutor) as error:
                if isinstance(error, loky.process_executor.TerminatedWorkerError):
                    raise LifetestError(_DIED) from error
                message = f"an estimator or a law cannot be sent to other processes ({error})"
                if workers:
                    raise LifetestError(f"{message}; use workers=1") from error
                warnings.warn(f"{message}, so one core is used", LifetestWarning, stacklevel=4)
        yield from (run_chunk(*chunk) for rest in (unfinished, chunks) for chunk in rest)


def run_on_cluster(chunks: Iterator[Chunk], cluster: Any) -> Tallies:
    """The tallies, in order. A client that the caller made stays open."""
    try:
        import distributed
    except ImportError:
        raise LifetestError("a cluster needs Dask: pip install 'lifetest[dask]'") from None
    with ExitStack() as stack:
        client: Any = cluster
        if not isinstance(cluster, distributed.Client):
            address = getattr(cluster, "scheduler_address", cluster)
            if not isinstance(address, str) or not address:
                raise LifetestError(
                    f"cluster must be a Dask client or a scheduler's address; got {cluster!r}"
                )
            try:
                connect: Any = distributed.Client
                client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError) as error:
                raise LifetestError(f"no Dask scheduler answers at {address}: {error}") from None
            stack.enter_context(client)
        submit = partial(client.submit, pure=False)
        try:
            yield from _in_order(submit, chunks, lambda: sum(client.nthreads().values()), deque())
        except distributed.KilledWorker as error:
            raise LifetestError(_DIED) from error


def _in_pool(chunks: Iterator[Chunk], size: int, unfinished: deque[Chunk]) -> Tallies:
    # Not joblib's shared pool, whose workers would keep an old copy of a module since reloaded.
    pool = loky.ProcessPoolExecutor(size, timeout=_IDLE_SECONDS, env=_ONE_THREAD)

    def submit(job: Callable[[], Tally]) -> Any:
        # A pool that is shut down with a job not yet handed on prints a spurious traceback.
        future = pool.submit(job)
        while not (future.running() or future.done()):
            time.sleep(0.001)
        return future

    try:
        yield from _in_order(submit, chunks, lambda: size, unfinished)
    finally:
        pool.shutdown(kill_workers=True)


def _in_order(
    submit: Callable[[Callable[[], Tally]], Any],
    chunks: Iterator[Chunk],
    threads: Callable[[], int],
    unfinished: deque[Chunk],
) -> Tallies:
    """Only a few chunks a thread are under way at once, so that none pile up."""
    futures: deque[Any] = deque()
    while True:
        room = 3 * max(threads(), 1)
        while len(futures) < room and (chunk := next(chunks, None)):
            unfinished.append(chunk)
            futures.append(submit(partial(_run_elsewhere, fingerprint.CODE, *chunk)))
        if not futures:
            return
        tally = futures.popleft().result()
        unfinished.popleft()
        yield tally


def _run_elsewhere(code: str, case: Case, start: int, stop: int) -> Tally:
    if code != fingerprint.CODE:
        raise LifetestError(
            "a worker has another version of lifetest, NumPy or SciPy than this process; "
            "install the same ones everywhere, and restart both"
        )
    return run_chunk(case, start, stop)
