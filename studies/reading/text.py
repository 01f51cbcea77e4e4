"""A user's file as text, in whichever encoding it was saved."""

import codecs
import logging
import re
from pathlib import Path

from thermoq.models.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}  cannot be read: {error.strerror}.") from None
    if len(data) > limit:
        raise InputError(f"{path}  is larger than the limit of {limit >> 20} MiB.")
    return data


def decode(data: bytes, path: Path) -> str:
    """The text, with plain line ends and no byte-order mark."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}  is a workbook or an archive, not text.")
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text.rstrip("\0") or text == "\0":
        raise InputError(f"{path}  is not text in UTF-8, UTF-16, Windows-1251 or Windows-1252.")
    if encoding.startswith("cp"):
        logging.getLogger("thermoq").info("Reading %s as Windows-%s.", path.name, encoding[2:])
    return re.sub("\r+\n|\r", "\n", text.replace("\ufeff", "").rstrip("\0\x1a"))


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) / 5:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # General detectors guess badly from a few units. Western accents and ² touch Latin letters; Cyrillic
        # letters touch each other, or stand alone as units do.
        western = len(re.findall(rb"[A-Za-z][\xb2\xb3\xc0-\xff]|[\xc0-\xff][A-Za-z]|\xd7 ?[0-9]", data))
        cyrillic = len(re.findall(rb"[\xc0-\xff]{3}|(?<![A-Za-z])[\xc0-\xd6\xd8-\xff]+(?![A-Za-z])", data))
        return "cp1251" if cyrillic > western else "cp1252"
    return "utf-8"
