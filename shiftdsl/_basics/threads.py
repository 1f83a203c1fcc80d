"""Plain threads, since `concurrent.futures` refuses all work once the main thread has ended."""

import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

from shiftdsl._basics.errors import EngineError

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def start_thread(target: Callable[..., object], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=target, args=arguments, daemon=True)
    try:
        thread.start()
    except RuntimeError as failure:
        message = f"cannot start a thread: {failure}"
        if not threading.main_thread().is_alive():  # as in Python 3.12.0 to 3.12.2
            message += ". Have the main thread join this one, or use Python 3.12.3 or later."
        raise EngineError(message) from None
    return thread


def in_new_thread(work: Callable[[], Answer]) -> Answer:
    """Runs `work` in a new thread, waits for it, and returns its result."""
    outcome: list[Answer | BaseException] = []

    def serve() -> None:
        try:
            outcome.append(work())
        except BaseException as failure:
            outcome.append(failure)

    start_thread(serve).join()
    if isinstance(outcome[0], BaseException):
        raise outcome[0]
    return outcome[0]


def in_parallel(
    work: Callable[[Item], Answer], items: Sequence[Item], threads: int
) -> list[Answer]:
    """Maps `work` over the items, keeping their order, on at most `threads` threads.

    The calling thread is one of them.
    """
    waiting = enumerate(items)
    answers: dict[int, Answer] = {}
    failures: list[BaseException] = []

    def serve() -> None:
        try:
            for index, item in waiting:
                answers[index] = work(item)
        except BaseException as failure:
            failures.append(failure)

    helpers = [start_thread(serve) for _ in range(min(threads, len(items)) - 1)]
    serve()
    for helper in helpers:
        helper.join()
    if failures:
        raise failures[0]
    return [answers[index] for index in range(len(items))]
