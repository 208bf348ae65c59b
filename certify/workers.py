"""Running tasks here, in local processes or on a Dask cluster."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from reductions.errors import InputError

Key = TypeVar("Key")
Result = TypeVar("Result")
_MOST_IN_FLIGHT = 256


class Lost(NamedTuple):
    """A task that gave no result, as when its worker died."""

    cause: str


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _leave_interrupts_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def executor_for(
    jobs: int | None = None, scheduler: str | None = None, *, waits: bool = True
) -> Iterator[Executor | None]:
    """A Dask cluster's executor, or one with `jobs` local processes, or None for this process alone.

    Unless it `waits`, local tasks that still run at the end are ended.
    """
    if scheduler:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: install the extra 'dask'") from None
        try:
            client = Client(scheduler, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {scheduler}: {error}") from None
        with client:
            yield client.get_executor(pure=False)
    elif jobs and jobs > 1:
        others = set(multiprocessing.active_children())
        # HiGHS does not survive a fork.
        pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _leave_interrupts_to_parent)
        try:
            yield pool
        except BaseException:
            waits = False
            raise
        finally:
            for worker in set() if waits else set(multiprocessing.active_children()) - others:
                worker.terminate()
            pool.shutdown(cancel_futures=True)
    else:
        yield None


def slots_of(executor: Executor | None, jobs: int) -> int:
    """How many tasks to keep running. A cluster can take at least as many as it has threads."""
    client = getattr(executor, "_client", None)
    return max(jobs, sum(client.nthreads().values())) if client else jobs


def completed(
    function: Callable[[Any], Result], tasks: Iterable[tuple[Key, Any]], executor: Executor | None
) -> Iterator[tuple[Key, Result | Lost]]:
    """Each task's key with its result, in the order in which they finish."""
    if executor is None:
        yield from ((key, function(task)) for key, task in tasks)
        return
    running: dict[Future[Result], Key] = {}

    def collect() -> Iterator[tuple[Key, Result | Lost]]:
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            error = RuntimeError("cancelled") if future.cancelled() else future.exception()
            yield running.pop(future), _lost(error) if error else future.result()

    try:
        for key, task in tasks:
            try:
                running[executor.submit(function, task)] = key
            except RuntimeError as error:  # the pool is broken
                yield key, _lost(error)
            if len(running) >= _MOST_IN_FLIGHT:
                yield from collect()
        while running:
            yield from collect()
    finally:
        for future in running:
            future.cancel()


def _lost(error: BaseException) -> Lost:
    return Lost(f"a worker gave no result ({type(error).__name__}: {error})")
