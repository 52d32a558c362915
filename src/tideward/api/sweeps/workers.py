"""Hands jobs to local processes or to a Dask cluster, a few at a time, and gives back each as it ends."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from itertools import islice

from tideward.api.sweeps.jobs import Job, do, use_one_thread
from tideward.mechanisms.catalogue import added_fingerprint
from tideward.problems import InputError, Problem
from tideward.threads import thread_count

Jobs = Iterator[tuple[int, Job]]
Outcomes = Iterator[tuple[int, bytes | str]]


def outcomes(jobs: Jobs, workers: int | None, scheduler: str | None) -> Outcomes:
    if scheduler is not None:
        return _on_cluster(jobs, scheduler)
    workers = workers or thread_count()
    # A fresh process would not know the mechanisms that were added to this one.
    return _here(jobs) if workers == 1 or added_fingerprint() else _in_processes(jobs, workers)


def _failure(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def _here(jobs: Jobs) -> Outcomes:
    for number, job in jobs:
        try:
            outcome = do(job)
        except Exception as error:
            outcome = _failure(error)
        yield number, outcome


def _in_processes(jobs: Jobs, workers: int) -> Outcomes:
    """A process that dies takes its pool with it, so the jobs that were under way are each tried again alone."""

    def pool(size: int) -> Executor:
        return ProcessPoolExecutor(size, multiprocessing.get_context("spawn"), use_one_thread)

    while True:
        lost: list[tuple[int, Job]] = []
        with pool(workers) as executor:
            yield from _drained(executor, jobs, workers, lost)
        if not lost:
            return
        for each in lost:
            again: list[tuple[int, Job]] = []
            with pool(1) as executor:
                yield from _drained(executor, iter([each]), 1, again)
            if again:
                yield each[0], "Its process died, perhaps for want of memory. Try fewer --workers."


def _drained(executor: Executor, jobs: Jobs, at_once: int, lost: list[tuple[int, Job]]) -> Outcomes:
    running: dict[Future[bytes | str], tuple[int, Job]] = {}
    while True:
        for number, job in islice(jobs, 0 if lost else at_once - len(running)):
            try:
                running[executor.submit(do, job)] = number, job
            except BrokenProcessPool:
                lost.append((number, job))
        if not running:
            return
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            number, job = running.pop(future)
            if isinstance(error := future.exception(), BrokenProcessPool):
                lost.append((number, job))
            else:
                yield number, future.result() if error is None else _failure(error)


def _on_cluster(jobs: Jobs, scheduler: str) -> Outcomes:
    """Dask gives the jobs of a worker that dies to another."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            [Problem("", "--scheduler", "needs the cluster extra", "Run: pip install '.[cluster]'")]
        ) from None
    try:
        client = Client(scheduler, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError([Problem(scheduler, "", f"cannot be reached ({error})", "Check that it is running")]) from None
    with client, client.get_executor(pure=False) as executor:
        yield from _drained(executor, jobs, 2 * max(sum(client.nthreads().values()), 2), [])
