"""Spreading work over the processor's cores, with progress and canceling."""

import itertools
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache
from threading import Event

MOST_THREADS = 16


class Canceled(Exception):  # noqa: N818
    """The work was stopped on request."""


@dataclass(frozen=True)
class Control:
    """Lets the caller of long work follow it and stop it."""

    on_progress: Callable[[float], None] | None = None
    threads: int = 0  # 0 = one for each core
    stop: Event = field(default_factory=Event)

    @property
    def thread_count(self) -> int:
        return self.threads or core_count()

    def check(self) -> None:
        if self.stop.is_set():
            raise Canceled

    def report(self, done: float) -> None:
        if self.on_progress:
            self.on_progress(done)

    def part(self, index: int, count: int) -> "Control":
        """The control for one of several equal parts of the work."""
        return Control(lambda done: self.report((index + done) / count), self.threads, self.stop)


@cache
def core_count() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_THREADS)


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(MOST_THREADS, thread_name_prefix="popcycle-engine")


if hasattr(os, "register_at_fork"):  # a forked child has none of its parent's threads
    os.register_at_fork(after_in_child=_pool.cache_clear)


def for_each(task: Callable[[int], None], count: int, control: Control) -> None:
    """Call task(0) to task(count - 1), in any order. The calling thread works too."""
    queue = itertools.count()
    abandoned = False

    def work(*, reporting: bool) -> None:
        nonlocal abandoned
        try:
            while (index := next(queue)) < count and not abandoned:
                control.check()
                task(index)
                if reporting:
                    control.report((index + 1) / count)
        except BaseException:
            abandoned = True
            raise

    extra = min(control.thread_count, count) - 1
    if extra < 1:
        work(reporting=True)
        return
    helpers = [_pool().submit(work, reporting=False) for _ in range(extra)]
    try:
        work(reporting=True)
    finally:
        started = [helper for helper in helpers if not helper.cancel()]
        for helper in started:
            helper.exception()  # waits for it, at less cost than concurrent.futures.wait
    for helper in started:
        helper.result()
