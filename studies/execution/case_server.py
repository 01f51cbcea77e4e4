"""A worker process: it is sent tables of cases, and answers each case the moment that it is finished."""

import faulthandler
import os
import pickle
import signal
import socket
import struct
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from itertools import starmap
from typing import Any, NoReturn

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.model import CaseByCase, Model
from thermoq.studies.execution.file_watch import FilesUsed, FileWatch

HEADER = struct.Struct("<II")
"""Of a message: the lengths of its two parts, packed numbers and a pickled remark. An empty one says "ready"."""


def takes_arrays(model: Model) -> bool:
    """Whether the cases of one table are answered all at once, or not at all."""
    compiled = model.engine.prepare() is None if isinstance(model.engine, CaseByCase) else False
    return model.traits.vectorized and not compiled


def answers(model: Model, table: Floats, watch: FileWatch) -> Iterator[tuple[bytes, str, FilesUsed | None]]:
    """For each row of inputs: the packed outputs, why it is undefined if it is, and the files newly used."""
    pack = struct.Struct(f"<{len(model.outputs)}d").pack
    cases = model.engine.each(model, table) if isinstance(model.engine, CaseByCase) else _at_once(model, table)
    for numbers, reason in cases:
        yield pack(*numbers), reason, watch.take()


def _at_once(model: Model, table: Floats) -> Iterator[tuple[list[float], str]]:
    values = dict(zip(model.inputs, table.T.copy(), strict=True))
    batch = model.engine.run(model, values, list(model.outputs), interpret=False)
    for case, numbers in enumerate(np.column_stack([batch.outputs[name] for name in model.outputs]).tolist()):
        yield numbers, batch.reason(case) or ""


def serve(model: Model | bytes, line: socket.socket, lifeline: int) -> NoReturn:
    """Answer until the line closes. `lifeline` is a pipe that closes when the run ends, however it ends."""
    try:
        _detach(lifeline)
        watch = FileWatch()
        served: Model = pickle.loads(model) if isinstance(model, bytes) else model
        with watch.active(), line.makefile("rb") as requests:
            if isinstance(served.engine, CaseByCase):
                served.engine.restart(served)
            line.sendall(HEADER.pack(0, 0))
            while requests.peek(1):
                messages = starmap(_message, answers(served, pickle.load(requests), watch))
                for message in [b"".join(messages)] if takes_arrays(served) else messages:
                    line.sendall(message)
    except BaseException as error:  # the run raises it, as if the model had run there
        remark = pickle.dumps(error)
        line.sendall(HEADER.pack(0, len(remark)) + remark)
    finally:
        os._exit(0)


def _message(outputs: bytes, reason: str, files: FilesUsed | None) -> bytes:
    remark = pickle.dumps((reason, files)) if reason or files else b""
    return HEADER.pack(len(outputs), len(remark)) + outputs + remark


def _detach(lifeline: int) -> None:
    """Ctrl-C goes to the run alone; and when the run is gone, so is this process with all that it started."""
    if sys.platform == "win32":
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    else:
        os.setsid()
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
    faulthandler.disable()
    np.random.seed()  # noqa: NPY002 - forked workers would all draw the same numbers
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, ValueError, OSError):
            stream.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    if sys.platform == "linux":
        import fcntl

        # The kernel does it, so it works while native code holds the interpreter.
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    else:
        threading.Thread(target=_end_with, args=(lifeline,), daemon=True).start()


def _end_with(lifeline: int) -> None:
    os.read(lifeline, 1)
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


def main() -> None:
    """In a fresh interpreter, the line and the model come on standard input, which is then the lifeline."""
    handle: Any
    handle, model = pickle.load(sys.stdin.buffer)
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    if sys.platform == "win32":
        line = socket.fromshare(handle)
    else:
        line = socket.socket(fileno=handle)
    line.set_inheritable(False)
    serve(model, line, lifeline)
