"""Plain threads, since `concurrent.futures` refuses all work once the main thread has ended."""

import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def in_parallel(work: Callable[[Item], None], items: Sequence[Item]) -> None:
    """Works on the first item in this thread, and on each other in one of its own."""
    failures: list[BaseException] = []

    def attempt(item: Item) -> None:
        try:
            work(item)
        except BaseException as failure:
            failures.append(failure)

    threads = [threading.Thread(target=attempt, args=(item,), daemon=True) for item in items[1:]]
    for thread in threads:
        thread.start()
    attempt(items[0])
    for thread in threads:
        thread.join()
    if failures:
        raise failures[0]
