"""A run's output folder: one writer at a time, work in progress kept apart, finished files replaced whole."""

import hashlib
import json
import logging
import os
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from thermoq.models.errors import InputError
from thermoq.results.files import REPORT_FILE, RESULT_FILE

ALWAYS_OURS = (RESULT_FILE, REPORT_FILE)
"""Other programs look for these by name, so here it is the user's file that steps aside."""

_log = logging.getLogger("thermoq")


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

    def workspace(self, fingerprint: str, release: str) -> Path:
        """Where this study's unfinished work is kept. Another study's or release's is thrown away."""
        folder = self.unfinished / fingerprint[:16]
        if not folder.exists():
            self.discard_unfinished()
        folder.mkdir(parents=True, exist_ok=True)
        (self.unfinished / "release").write_text(release, encoding="ascii")
        return folder

    def left_by_another(self, release: str) -> bool:
        """Whether there is unfinished work, and another release left it."""
        with suppress(OSError, ValueError):
            if (self.unfinished / "release").read_text(encoding="ascii") in (release, ""):
                return False
        return any(self.unfinished.glob("*/checkpoint.sqlite"))

    def discard_unfinished(self) -> None:
        shutil.rmtree(self.unfinished, ignore_errors=True)

    def publish(self, files: Mapping[str, bytes], *, replacing_all: bool, in_use: Collection[bytes] = ()) -> None:
        """Write everything aside first, so that a failure leaves the earlier result as it was.

        Only a file that is as a run left it is replaced or removed, and never one with a content that is `in_use`.
        """
        earlier = self._untouched(set(map(_digest, in_use)))
        named = {self._free_name(name, content, earlier): content for name, content in files.items()}
        theirs = {name for name in named.keys() - earlier.keys() if (self.path / name).exists()}
        ours = {name: _digest(named[name]) for name in named.keys() - (theirs - set(ALWAYS_OURS))}
        stale = earlier.keys() - ours.keys() if replacing_all else set()
        # Until every file is replaced, one that is either the old or the new is ours.
        manifest = {name: [known[name] for known in (ours, earlier) if name in known] for name in {*ours, *earlier}}
        drafts = self.own / "drafts"
        drafts.mkdir(exist_ok=True)
        try:
            # The result goes last: it is what says that the run has finished.
            order = sorted(ours, key=lambda name: name == RESULT_FILE)
            for name in order:
                _write(drafts / name, named[name])
            _write(drafts / ".manifest", json.dumps(manifest, sort_keys=True).encode())
            for name in theirs & ours.keys():
                self._keep_copy(name, named[name])
            (drafts / ".manifest").replace(self._manifest)
            for name in order:
                (drafts / name).replace(self.path / name)
        finally:
            shutil.rmtree(drafts, ignore_errors=True)
        for name in stale:
            (self.path / name).unlink(missing_ok=True)

    def _untouched(self, in_use: set[str]) -> dict[str, str]:
        """The digest of each file that is as a run left it."""
        try:
            listed, written = json.loads(self._manifest.read_bytes()), self._manifest.stat().st_mtime
            names = [name for name in listed if Path(name).name == name and (self.path / name).is_file()]
            found = {name: _digest((self.path / name).read_bytes()) for name in names}
            if isinstance(listed, list):  # the first release listed names alone
                listed = {name: [found[name]] * ((self.path / name).stat().st_mtime <= written) for name in names}
            return {name: digest for name, digest in found.items() if digest in set(listed[name]) - in_use}
        except (OSError, ValueError, TypeError):
            return {}

    def _free_name(self, name: str, content: bytes, earlier: Collection[str]) -> str:
        """A file that no run wrote is the user's: step round it."""
        while name not in {*ALWAYS_OURS, *earlier} and (self.path / name).exists():
            if (self.path / name).is_file() and (self.path / name).read_bytes() == content:
                break
            name = f"thermoq-{name}"
        return name

    def _keep_copy(self, name: str, coming: bytes) -> None:
        if (content := (self.path / name).read_bytes()) != coming:
            copy = self._free_name(f"edited-{name}", content, ())
            _write(self.path / copy, content)
            _log.warning("%s is not as a run left it, so it is kept as %s.", self.path / name, copy)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _write(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
