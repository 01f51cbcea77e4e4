"""A run's output folder: one writer at a time, work in progress kept apart, finished files replaced whole."""

import json
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from thermoq.models.errors import InputError
from thermoq.results.files import REPORT_FILE, RESULT_FILE


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.own = path / ".thermoq"
        self.unfinished = self.own / "unfinished"
        self._manifest = self.own / "files.json"

    @contextmanager
    def locked(self) -> Iterator["RunFolder"]:
        """The system drops the lock when its process ends, however it ends."""
        try:
            self.own.mkdir(parents=True, exist_ok=True)
            lock = FileLock(self.own / "lock").acquire(timeout=0)
        except Timeout:
            raise InputError(f"Another run is writing {self.path}. Wait for it, or choose another --out.") from None
        except OSError as error:
            raise InputError(f"The folder {self.path} cannot be written: {error.strerror}.") from None
        with lock:
            yield self

    def workspace(self, fingerprint: str) -> Path:
        """Where this study's unfinished work is kept. Another study's is thrown away."""
        folder = self.unfinished / fingerprint[:16]
        if not folder.exists():
            self.discard_unfinished()
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def discard_unfinished(self) -> None:
        shutil.rmtree(self.unfinished, ignore_errors=True)

    def publish(self, files: Mapping[str, bytes], *, replacing_all: bool) -> None:
        """Write everything aside first, so that a failure leaves the earlier result as it was."""
        earlier = self._earlier_files()
        named = {self._free_name(name, content, earlier): content for name, content in files.items()}
        theirs = {name for name in named.keys() - earlier - {RESULT_FILE, REPORT_FILE} if (self.path / name).exists()}
        ours = (named.keys() - theirs) | (set() if replacing_all else earlier)
        drafts = self.own / "drafts"
        drafts.mkdir(exist_ok=True)
        try:
            # The result goes last: it is what says that the run has finished.
            order = sorted(named.keys() - theirs, key=lambda name: name == RESULT_FILE)
            for name in order:
                _write(drafts / name, named[name])
            _write(drafts / ".manifest", json.dumps(sorted(ours)).encode())
            (drafts / ".manifest").replace(self._manifest)
            for name in order:
                (drafts / name).replace(self.path / name)
        finally:
            shutil.rmtree(drafts, ignore_errors=True)
        for name in earlier - ours:
            (self.path / name).unlink(missing_ok=True)

    def _earlier_files(self) -> set[str]:
        with suppress(OSError, ValueError, TypeError):
            return {Path(name).name for name in json.loads(self._manifest.read_bytes())}
        return set()

    def _free_name(self, name: str, content: bytes, earlier: set[str]) -> str:
        """A file that no run wrote is the user's: step round it."""
        while name not in {RESULT_FILE, REPORT_FILE, *earlier} and (self.path / name).exists():
            if (self.path / name).is_file() and (self.path / name).read_bytes() == content:
                break
            name = f"thermoq-{name}"
        return name


def _write(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
