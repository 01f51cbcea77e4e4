"""Compiled code does not heed Ctrl-C, and a user's may loop for ever. So the main thread only waits for it."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Value = TypeVar("Value")


def interruptibly(work: Callable[[], Value]) -> Value:
    """Starting a thread takes longer than a small batch, so a caller with many should wrap them all at once."""
    if threading.current_thread() is not threading.main_thread():
        return work()
    outcome: Future[Value] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    runner = threading.Thread(target=run, daemon=True)
    runner.start()
    while runner.is_alive():
        runner.join(0.2)  # on Windows a wait with no end cannot be interrupted
    return outcome.result()
