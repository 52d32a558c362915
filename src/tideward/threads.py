"""Runs numerical work side by side. Results come back in order, so they never depend on the number of threads."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from threading import current_thread
from typing import Any, TypeVar

NAME = "tideward"
# On shorter arrays, threads only wait for each other to let go of Python's lock.
FEWEST_ROWS = 8_000

Item = TypeVar("Item")
Result = TypeVar("Result")


def thread_count() -> int:
    if stated := os.environ.get("TIDEWARD_THREADS", "").strip():
        return max(int(stated), 1) if stated.isdigit() else 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_threads(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    listed = list(items)
    if len(listed) < 2 or thread_count() == 1 or current_thread().name.startswith(NAME):
        return [work(item) for item in listed]
    return list(_pool(thread_count(), os.getpid()).map(work, listed))


def side_by_side_if(rows: int) -> Callable[..., Iterable[Any]]:
    """A `map`, for quick steps on arrays that have so many rows in all."""
    return in_threads if rows >= FEWEST_ROWS else map


@cache
def _pool(threads: int, _process: int) -> ThreadPoolExecutor:
    """A forked process has none of its parent's threads, and so gets a pool of its own."""
    return ThreadPoolExecutor(threads, thread_name_prefix=NAME)
