"""Sees which files a model uses, as far as Python's audit events show them."""

import importlib.util
import os
import re
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from thermoq.models.external.files import is_scratch
from thermoq.models.user.source import is_installed

CLOCK_TICK = 0.01
"""Seconds by which a file's time of change may lag behind the clock."""
MOST_REMEMBERED = 10_000
SYSTEM_FOLDERS = ("/dev/", "/proc/", "/sys/")

_watching: list["FileWatch"] = []


@dataclass(frozen=True)
class FilesUsed:
    sources: frozenset[str] = frozenset()
    """Data, programs and libraries that were there before the run: the model's numbers depend on them."""
    scratch: frozenset[str] = frozenset()
    """Files that a case wrote afresh, and then read or left for a program."""


class FileWatch:
    def __init__(self) -> None:
        _install_hook()
        self._since = time.time()
        time.sleep(CLOCK_TICK)
        self._read: set[str] = set()
        self._replaced: set[str] = set()
        self._ran_program = False
        self._settled: set[str] = set()
        """Files that have been reported, or that are the model's own output."""

    @contextmanager
    def active(self) -> Iterator[None]:
        _watching.append(self)
        try:
            yield
        finally:
            _watching.remove(self)

    @contextmanager
    def paused(self) -> Iterator[None]:
        _watching.remove(self)
        try:
            yield
        finally:
            _watching.append(self)

    def take(self) -> FilesUsed | None:
        """What is new since the last call."""
        if not (self._read or self._replaced):
            return None
        read, replaced, ran_program = self._read, self._replaced, self._ran_program
        self._read, self._replaced, self._ran_program = set(), set(), False
        sources = {source for name in read - self._settled if not is_scratch(name) and (source := self._source(name))}
        scratch = {name for name in replaced if (ran_program or name in read) and not _is_lock(name)}
        self._settled = read | self._settled if len(self._settled) < MOST_REMEMBERED else set()
        return FilesUsed(frozenset(sources), frozenset(scratch)) if sources or scratch else None

    def _source(self, name: str) -> str | None:
        with suppress(OSError, ValueError):
            if name.endswith((".py", ".pyc")) and is_installed(name):
                return None  # libraries are in the model's fingerprint
            path = Path(importlib.util.source_from_cache(name) if name.endswith(".pyc") else name)
            if path.is_file() and not self._since <= path.stat().st_mtime <= time.time() + 1:
                return str(path)
        return None

    def hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            self._opened(arguments[0], arguments[2])
        elif event in ("ctypes.dlopen", "sqlite3.connect"):
            self._opened(arguments[0], os.O_RDONLY)
        elif event == "subprocess.Popen":
            self._started(arguments[1], arguments[2])
        else:
            self._started(arguments[0], None)

    def _opened(self, file: Any, flags: int) -> None:
        if file is None or isinstance(file, int):
            return
        name = str(Path(os.fsdecode(file)).absolute())
        if is_scratch(name) or (name.startswith(SYSTEM_FOLDERS) and not name.startswith("/dev/shm/")):
            return
        if not flags & (os.O_WRONLY | os.O_TRUNC | os.O_APPEND):
            self._read.add(name)
        elif flags & os.O_APPEND:
            self._settled.add(name)
        else:
            self._settled.add(name)
            self._replaced.add(name)

    def _started(self, command: Any, folder: Any) -> None:
        """Any word of a command may name the program, a script or a data file."""
        self._ran_program = True
        parts = [os.fsdecode(part) for part in (command if isinstance(command, list | tuple) else [command])]
        words = {*parts, *(word for part in parts for word in re.split(r"[\s;|&<>='\"]+", part))} - {""}
        self._read |= {str(Path(os.fsdecode(folder or ""), word).absolute()) for word in words}
        programs = (_program(word) for part in (parts[0], parts[-1]) for word in part.split()[:1])
        self._read |= {program for program in programs if program}


@cache
def _program(name: str) -> str | None:
    found = shutil.which(name)
    return found and str(Path(found).absolute())


def _is_lock(name: str) -> bool:
    with suppress(OSError):
        return Path(name).stat().st_size == 0 and "lock" in Path(name).name
    return False


@cache
def _install_hook() -> None:
    events = {"open", "ctypes.dlopen", "sqlite3.connect", "subprocess.Popen", "os.system"}

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if _watching and event in events:
            with suppress(TypeError, ValueError, OSError):  # the call itself reports what is wrong with it
                _watching[-1].hear(event, arguments)

    sys.addaudithook(hook)
