"""Runs an outside program: a fresh folder for each case, templates in, values out, and no shell."""

import hashlib
import math
import os
import shutil
import signal
import socket
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from thermoq.models.errors import InputError
from thermoq.models.external.engine import CaseFailed, OutsideEngine
from thermoq.models.external.files import ModelFile, as_text, case_name, in_scratch, last_lines, scratch_name
from thermoq.models.external.readings import Reading, read_results
from thermoq.models.external.template import Template, Value
from thermoq.models.model import CASES_FOLDER, Model
from thermoq.models.units import Scale

STDOUT = "stdout"
STREAM_FILES = ("thermoq-stdout.txt", "thermoq-stderr.txt")
TAIL_BYTES = 4096


@dataclass(frozen=True)
class Writing:
    """How an input's value is handed to the program."""

    scale: Scale
    as_integer: bool = False
    """A value that happens to be whole is written with no point."""


@dataclass(frozen=True)
class Program(OutsideEngine):
    executable: ModelFile | str
    """A text names one of the files in the case's folder."""
    arguments: tuple[Template, ...]
    templates: Mapping[str, Template]
    copies: Mapping[str, ModelFile]
    """Like `templates`, by their paths in the case's folder."""
    stdin: str | None
    results: str
    exit_codes: tuple[int, ...]
    inputs: Mapping[str, Writing]
    outputs: Mapping[str, Reading]
    run_folder: Path | None = None
    scratch: str = field(default_factory=scratch_name)
    host: str = field(default_factory=socket.gethostname)

    def fingerprint(self) -> str:
        return self._fingerprint

    @cached_property
    def _fingerprint(self) -> str:
        """Part of the store's format. Comments, meanings, defaults and ranges are left out: they change no case."""
        parts = (
            self.executable if isinstance(self.executable, str) else self.executable.digest,
            [argument.text for argument in self.arguments],
            sorted((name, template.text, template.encoding) for name, template in self.templates.items()),
            sorted((name, file.digest) for name, file in self.copies.items()),
            (self.stdin, self.results, self.exit_codes),
            [(name, *writing.scale, writing.as_integer) for name, writing in self.inputs.items()],
            [(name, *how.scale(how.unit), how.pattern, how.last) for name, how in self.outputs.items()],
        )
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    def working_in(self, run_folder: Path) -> "Program":
        return replace(self, run_folder=run_folder.absolute())

    def compute(self, model: Model, case: Mapping[str, float]) -> tuple[Sequence[float], str]:
        values = {name: self._value(model, name, value) for name, value in case.items()}
        texts = {name: template.filled(values).encode(template.encoding) for name, template in self.templates.items()}
        arguments, folder = [argument.filled(values) for argument in self.arguments], self._folder(case)
        self._set_up(folder, texts)
        status = self._call(arguments, folder)
        try:
            if status not in self.exit_codes:
                raise CaseFailed(f"the program ended with {_ending(status)}")
            numbers = self._results(folder, status)
        except CaseFailed as failure:
            raise CaseFailed(f"{failure}. {self.remains(case)}") from None
        if undefined := [name for name, x in zip(self.outputs, numbers, strict=True) if not math.isfinite(x)]:
            return numbers, f"the program gave no finite number for {', '.join(undefined)}. {self.remains(case)}"
        shutil.rmtree(folder, ignore_errors=True)
        return numbers, ""

    def remains(self, case: Mapping[str, float]) -> str:
        folder = self._folder(case)
        lines = " | ".join(line for name in STREAM_FILES for line in _tail(folder / name))
        # Relative, so that it still holds when the run's folder is moved.
        inside = self.run_folder in folder.parents
        place = f"{CASES_FOLDER}/{folder.name}, in the run's folder" if inside else str(folder)
        elsewhere = "" if inside or socket.gethostname() == self.host else f" on {socket.gethostname()}"
        said = f'Its last lines: "{lines}". ' if lines else "It printed nothing. "
        return f"{said}Its files are kept in {place}{elsewhere}"

    def _value(self, model: Model, name: str, value: float) -> Value:
        decoded, writing = model.inputs[name].decode(value), self.inputs[name]
        if not isinstance(decoded, float):
            return decoded
        # Rounded, so that 24 mm does not come back from SI as 24.000000000000004.
        number = float(f"{writing.scale.from_si(decoded):.15g}") if writing.scale != (1, 0) else decoded
        if writing.scale.offset:
            number = round(number, 11) + 0.0
        return int(number) if writing.as_integer and number.is_integer() else number

    def _folder(self, case: Mapping[str, float]) -> Path:
        """Named for the case, so that it can be found after its worker has been stopped."""
        name = case_name(f"{self._fingerprint} {list(case.values())}")
        # A cluster's worker may not share the run's disk.
        if self.run_folder and self.run_folder.is_dir():
            return self.run_folder / CASES_FOLDER / name
        return in_scratch(f"{self.scratch}-{name}")

    def _set_up(self, folder: Path, texts: Mapping[str, bytes]) -> None:
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(0o777 if self.run_folder in folder.parents else 0o700, parents=True)
        for name, file in self.copies.items():
            file.write(folder / name)
        for name, text in texts.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(text)
        if self.results != STDOUT:
            (folder / self.results).parent.mkdir(parents=True, exist_ok=True)

    def _program(self, folder: Path) -> Path:
        if isinstance(self.executable, str):
            (folder / self.executable).chmod(0o755)
            return folder / self.executable
        path = self.executable.path
        if socket.gethostname() == self.host:
            self.executable.require_unchanged()
        return path if path.is_file() else Path(shutil.which(path.name) or path)

    def _call(self, arguments: list[str], folder: Path) -> int:
        """It stays in its worker's process group, and so ends with the worker."""
        program = self._program(folder)
        with ExitStack() as files:
            stdin = files.enter_context((folder / self.stdin if self.stdin else Path(os.devnull)).open("rb"))
            stdout, stderr = (files.enter_context((folder / name).open("wb")) for name in STREAM_FILES)
            try:
                done = subprocess.run(
                    [program, *arguments],
                    cwd=folder,
                    env=os.environ | {"PWD": str(folder)},
                    stdin=stdin,
                    stdout=stdout,
                    stderr=stderr,
                    check=False,
                )
            except OSError as error:
                raise InputError(
                    f"{program.name} cannot be started on {socket.gethostname()}: {error.strerror}. "
                    'A script needs its interpreter first, as in command = ["python3", "solver.py"].'
                ) from None
        return done.returncode

    def _results(self, folder: Path, status: int) -> list[float]:
        file, source = (STREAM_FILES[0], "its output") if self.results == STDOUT else (self.results, self.results)
        try:
            if not (folder / file).is_file():
                raise CaseFailed(f"it wrote no {file}")
            return read_results(as_text((folder / file).read_bytes()), self.outputs, source)
        except CaseFailed as failure:
            raise CaseFailed(f"the program ended with {_ending(status)}, but {failure}") from None


def _ending(status: int) -> str:
    with suppress(ValueError):
        return f"the signal {signal.Signals(-status).name}"
    return f"exit status {status}"


def _tail(path: Path) -> list[str]:
    with suppress(OSError), path.open("rb") as file:
        start = file.seek(max(path.stat().st_size - TAIL_BYTES, 0) // 2 * 2)
        content = file.read(2 * TAIL_BYTES)
        # The cut may fall inside a character.
        return last_lines(as_text(content.lstrip(bytes(range(0x80, 0xC0))) if start else content).split("\n"))
    return []
