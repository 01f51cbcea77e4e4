"""The run's end of one worker process: starting it, reading its answers, and ending it."""

import os
import pickle
import signal
import socket
import subprocess
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO

from thermoq.models.batch import Floats
from thermoq.models.errors import InputError
from thermoq.models.model import Model
from thermoq.studies.execution.case_server import HEADER, serve
from thermoq.studies.execution.file_watch import FilesUsed

CAN_FORK = sys.platform == "linux"
"""A fork starts in milliseconds, with every library loaded. On macOS it is not safe."""
LAST_WORDS_SECONDS = 0.5
"""How long an idle worker is given to end by itself."""

_START = "import sys; sys.path[:] = sys.argv[1:]; from thermoq.studies.execution.case_server import main; main()"
_our_ends: set[socket.socket | BinaryIO] = set()
"""A forked worker closes these, or its elders would never see them closed."""


class WorkerProcess:
    def __init__(self, model: Model, *, fork: bool) -> None:
        self.line, theirs = socket.socketpair()
        self.ready = False
        self.cases = range(0)
        """Those that it has been sent and has not answered."""
        self.heard = time.monotonic()
        """When its case in progress began."""
        self._unread = b""
        self._spawned: subprocess.Popen[bytes] | None = None
        self._status: int | None = None
        _our_ends.add(self.line)
        with theirs:
            self._pid, self._lifeline = self._fork(model, theirs) if fork else self._spawn(model, theirs)
        _our_ends.add(self._lifeline)

    def _fork(self, model: Model, theirs: socket.socket) -> tuple[int, BinaryIO]:
        lifeline, ours = os.pipe()
        for stream in (sys.stdout, sys.stderr):
            with suppress(AttributeError, ValueError, OSError):
                stream.flush()
        with warnings.catch_warnings(action="ignore"):  # Python warns of any other thread, such as a notebook's
            pid = os.fork()
        if pid == 0:
            os.close(ours)
            for end in _our_ends:
                end.close()
            _our_ends.clear()
            serve(model, theirs, lifeline)
        os.close(lifeline)
        return pid, os.fdopen(ours, "wb", buffering=0)

    def _spawn(self, model: Model, theirs: socket.socket) -> tuple[int, BinaryIO]:
        sent = pickled(model)
        threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        self._spawned = process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            env=threads | dict(os.environ),
            pass_fds=() if sys.platform == "win32" else (theirs.fileno(),),
        )
        handle: Any = theirs.fileno()
        if sys.platform == "win32":
            handle = theirs.share(process.pid)
        lifeline: Any = process.stdin
        with suppress(OSError):  # its death is seen on the line
            lifeline.write(pickle.dumps((handle, sent)))
            lifeline.flush()
        return process.pid, lifeline

    def give(self, cases: range, table: Floats) -> None:
        self.cases, self.heard = cases, time.monotonic()
        with suppress(OSError):
            self.line.sendall(pickle.dumps(table[cases.start : cases.stop]))

    def receive(self) -> bool:
        """Take in what has arrived. False if the line has closed."""
        try:
            arrived = self.line.recv(1 << 20)
        except OSError:
            return False
        self._unread += arrived
        return bool(arrived)

    def answers(self) -> Iterator[tuple[int, bytes, str, FilesUsed | None]]:
        """Each whole answer that has been received, with the place of its case."""
        data, at, case = self._unread, 0, self.cases.start
        while at + HEADER.size <= len(data):
            numbers, remark = HEADER.unpack_from(data, at)
            start = at + HEADER.size
            if start + numbers + remark > len(data):
                break
            at = start + numbers + remark
            said = pickle.loads(data[at - remark : at]) if remark else ("", None)
            if isinstance(said, BaseException):
                raise said
            if numbers:
                yield case, data[start : start + numbers], said[0], said[1]
                case += 1
        if at:
            self._unread, self.cases = data[at:], range(case, self.cases.stop)
            self.ready, self.heard = True, time.monotonic()

    def status(self, patience: float = 0.0) -> int | None:
        """Its exit status, or minus the signal that ended it. None while it lives."""
        deadline = time.monotonic() + patience
        while self._status is None:
            if self._spawned:
                self._status = self._spawned.poll()
            elif (waited := os.waitpid(self._pid, os.WNOHANG))[0]:
                self._status = os.waitstatus_to_exitcode(waited[1])
            if self._status is not None or time.monotonic() >= deadline:
                break
            time.sleep(0.001)
        return self._status

    def end(self) -> None:
        """End it, and any program that it started."""
        self.line.close()
        if self.ready and not self.cases:
            self.status(LAST_WORDS_SECONDS)
        if self.status() is None:
            _kill_family(self._pid)
        if sys.platform != "win32":
            with suppress(OSError):  # its group holds those whose parents have ended
                os.killpg(self._pid, signal.SIGKILL)
        self.status(patience=5)
        with suppress(OSError):
            self._lifeline.close()
        _our_ends.difference_update((self.line, self._lifeline))


def _kill_family(pid: int) -> None:
    """Also those that have left its process group, as the ranks of an MPI program do."""
    import psutil

    with suppress(psutil.Error):
        worker = psutil.Process(pid)
        worker.suspend()  # or it would start its next case
        for process in (*worker.children(recursive=True), worker):
            with suppress(psutil.Error):
                process.kill()


def pickled(model: Model) -> bytes:
    """By value, so that a function from a notebook or a script can travel too."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(model))
    except Exception as error:  # any object may refuse in its own way
        raise InputError(
            f'{model.name} cannot be sent to a worker: {error}. Put it in a file, and name it as "file.py:function".'
        ) from None
