"""The files of an outside model: those that it is made of, and the text of those that it writes."""

import codecs
import hashlib
import re
import secrets
import shutil
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from thermoq.models.errors import InputError
from thermoq.models.model import CASES_FOLDER

MOST_CARRIED = 1 << 24
"""Bytes of one model's files that are held in memory, and so travel to a cluster with it."""
SCRATCH = "thermoq-scratch-"
CASE_DIGITS = 12
LAST_LINES = 3
LONGEST_LINE = 200


@dataclass(frozen=True)
class ModelFile:
    """A file as it was when the model was read, so that every case of a run is of one model."""

    path: Path
    digest: str
    mode: int
    content: bytes | None
    """None if it is too large to carry."""

    @classmethod
    def read(cls, path: Path, room: int = MOST_CARRIED) -> "ModelFile":
        try:
            status = path.stat()
            content = path.read_bytes() if status.st_size <= room else None
            digest = _digest(path) if content is None else hashlib.sha256(content).hexdigest()
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}.") from None
        return cls(path.absolute(), digest, status.st_mode & 0o777, content)

    def require_unchanged(self) -> None:
        if not self.path.is_file():
            raise InputError(f"{self.path} is missing. On a cluster, each worker needs it at that path.")
        if _digest(self.path) != self.digest:
            raise InputError(f"{self.path} has changed since the run began. Run the study again.")

    def write(self, target: Path) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        if self.content is None:
            self.require_unchanged()
            shutil.copyfile(self.path, target)
        else:
            target.write_bytes(self.content)
        target.chmod(self.mode | 0o600)


def _digest(path: Path) -> str:
    status = path.stat()
    return _digest_of_version(path.absolute(), status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@cache
def _digest_of_version(path: Path, *version: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def scratch_name() -> str:
    """It differs only in digits, so that failures which name it still count as one kind."""
    return f"{SCRATCH}{secrets.randbelow(10**15):015}"


def case_name(identity: str) -> str:
    number = int.from_bytes(hashlib.sha256(identity.encode()).digest())
    return f"case-{number % 10**CASE_DIGITS:0{CASE_DIGITS}}"


def is_scratch(path: str) -> bool:
    """Whether a file is in one of our own working folders. No stored case depends on those."""
    return SCRATCH in path or bool(re.search(rf"[/\\]{CASES_FOLDER}[/\\]case-\d{{{CASE_DIGITS}}}\b", path))


def in_scratch(name: str) -> Path:
    return Path(tempfile.gettempdir(), name)


def encoding_of(content: bytes) -> str:
    """One that reads every byte, and writes the same text back as the same bytes."""
    candidates = ["utf-8", "cp1252"]
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or content.count(0) > len(content) / 5:
        big = content.startswith(codecs.BOM_UTF16_BE) or content[::2].count(0) > content[1::2].count(0)
        candidates.insert(0, "utf-16-be" if big else "utf-16-le")
    for encoding in candidates:
        try:
            content.decode(encoding)
        except UnicodeDecodeError:
            continue
        return encoding
    return "latin-1"


def as_text(content: bytes) -> str:
    """With plain line ends, and without a byte-order mark or a terminal's colours."""
    text = re.sub(r"\ufeff|\x1a|\x1b\[[0-9;]*[A-Za-z]", "", content.decode(encoding_of(content)))
    return re.sub("\r+\n|\r", "\n", text)


def last_lines(lines: Iterable[str]) -> list[str]:
    tidy = (" ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line).split()) for line in lines)
    return [line[:LONGEST_LINE] for line in tidy if line][-LAST_LINES:]
