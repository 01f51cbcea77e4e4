"""The command line's use of the terminal: results on standard output, everything else on standard error."""

import json
import logging
import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from typing import Any

REDRAW_SECONDS = 0.1
FIRST_LOG_SECONDS = 2.0
LAST_LOG_SECONDS = 300.0
"""In a log, each line of progress comes twice as long after the last, up to this."""


def set_up() -> None:
    for stream in (sys.stdout, sys.stderr):
        # Redirected on Windows, a stream has a code page that lacks half of the unit signs.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    log = logging.getLogger("thermoq")
    log.handlers, log.propagate = [logging.StreamHandler()], False
    log.setLevel(logging.INFO)
    # dask logs a traceback for each lost connection, and we say what that means for the run.
    logging.getLogger("distributed.client").addFilter(lambda record: not record.exc_info)


def print_json(data: Any) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


def columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


@contextmanager
def chatter_to_stderr() -> Iterator[None]:
    """What a user's model prints, from Python, C or a child process, must not mix with the result."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        os.dup2(saved, 1)
        os.close(saved)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int | None, int], None]]:
    """One line that is redrawn on a terminal, and a line now and then in a log."""
    live, start = sys.stderr.isatty(), time.monotonic()
    pause = REDRAW_SECONDS if live else FIRST_LOG_SECONDS
    due, width = start + pause, 0

    def advance(done: int, total: int | None, saved: int) -> None:
        nonlocal due, pause, width
        if (now := time.monotonic()) >= due:
            pause = pause if live else min(2 * pause, LAST_LOG_SECONDS)
            line, due = progress_line(label, done, total, saved, now - start), now + pause
            width = max(width, len(line))
            print(line.ljust(width * live), end="\r" if live else "\n", file=sys.stderr, flush=True)

    try:
        yield advance
    finally:
        if live and width:
            print(" " * width, end="\r", file=sys.stderr, flush=True)


def progress_line(label: str, done: int, total: int | None, saved: int, seconds: float) -> str:
    noun = "case" if (total or done) == 1 else "cases"
    line = f"{label} {done}{f' of {total}' if total else ''} {noun} in {_duration(seconds)}"
    # Saved cases took no time, so they say nothing of the pace.
    return (
        f"{line}, about {_duration(seconds / (done - saved) * (total - done))} left" if total and done > saved else line
    )


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
