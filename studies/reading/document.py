"""A study as plain data, with the line of each key and the faults found in it so far."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import Any

from thermoq.models.errors import InputError
from thermoq.studies.reading import limits
from thermoq.studies.reading.text import decode, read_bytes

Key = tuple[str | int, ...]
"""The way to a value: ("design", "sections", "min"), ("optimize", "subject_to", 0)."""

_STRING = r'"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^"\\\n])*"|\'[^\'\n]*\''
_TOKEN = re.compile(rf"{_STRING}|#[^\n]*|[^\s\"'#\[\]{{}}=,.]+|[\[\]{{}}=,\n]", re.DOTALL)


@dataclass
class Document:
    name: str
    folder: Path
    """What paths in the study are relative to."""
    data: Mapping[str, Any]
    content: bytes | None = None
    """The file as it was saved, if there is one."""
    lines: dict[Key, int] = field(default_factory=dict)
    data_files: list[bytes] = field(default_factory=list)
    """The content of each data file that the study names."""
    tables: dict[object, object] = field(default_factory=dict)
    """Those read so far, so that a file is parsed once however many of its columns are used."""
    notes: list[str] = field(default_factory=list)
    """What was read from the data files, and what was left out."""
    _faults: dict[str, int] = field(default_factory=dict)

    def fault(self, key: Key, message: str) -> None:
        """Note a fault. The message follows the section's name, and starts with the key's own."""
        folded = tuple(map(_fold, key))
        line = next((self.lines[folded[:n]] for n in range(len(key), 0, -1) if folded[:n] in self.lines), 0)
        section = f"[{key[0]}] " if len(key) > 1 and isinstance(key[1], str) else ""
        self._faults[f"{self.name}{f':{line}' if line else ''}  {section}{message}"] = line
        if len(self._faults) >= limits.FAULTS_SHOWN:
            raise TooManyFaults(*self.faults(), f"{self.name}  Stopped after {limits.FAULTS_SHOWN} faults.")

    @contextmanager
    def at(self, *key: str | int, lead: str = "") -> Iterator[None]:
        """Note an `InputError` as a fault at this key, after the words `lead`, and go on."""
        try:
            yield
        except InputError as error:
            for message in error.args:
                self.fault(key, f"{lead} {message}".strip())

    def faults(self) -> list[str]:
        return sorted(self._faults, key=self._faults.__getitem__)


class TooManyFaults(Exception):
    """Ends the checking of a study that is wrong throughout."""


def quoted(value: object) -> str:
    """A value as the study has it, cut short if need be."""
    text = f'"{value}"' if isinstance(value, str) else str(value).lower() if isinstance(value, bool) else repr(value)
    text = re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda control: repr(control[0])[1:-1], text[:121])
    return text if len(text) <= 120 else f"{text[:117]}…"


def open_document(study: Path | Mapping[str, Any]) -> Document:
    if isinstance(study, Mapping):
        return Document("study", Path.cwd(), _as_toml(study, limits.NESTING))
    if study.suffix.casefold() in (".py", ".csv", ".json", ".xlsx", ".xls", ".ods"):
        raise InputError(f"{study}  is not a study file. A study is TOML, and names its model and its data.")
    content = read_bytes(study, limits.STUDY_BYTES)
    text = decode(content, study).replace("\u00a0", " ")
    lines = _key_lines(text, study)
    return Document(str(study), study.absolute().parent, _parse(text, study), content, lines)


def _as_toml(value: Any, levels_left: int) -> Any:
    """A study given in Python, in the types that a file gives."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if not isinstance(value, Mapping | list | tuple):
        return str(value) if isinstance(value, PurePath) else value
    if not levels_left:
        raise InputError(f"study  is nested deeper than the limit of {limits.NESTING} levels.")
    if isinstance(value, Mapping):
        return {str(key): _as_toml(part, levels_left - 1) for key, part in value.items() if part is not None}
    return [_as_toml(part, levels_left - 1) for part in value]


def _fold(part: str | int) -> str | int:
    return part.strip().casefold() if isinstance(part, str) else part


def _parse(text: str, path: Path) -> dict[str, Any]:
    """tomllib stops at its first fault, so blank each broken line that stands alone and look again."""
    lines = text.split("\n")
    faults: list[str] = []
    while len(faults) < 20:
        try:
            data = tomllib.loads("\n".join(lines))
        except ValueError as error:
            place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", str(error))
            number = int(place[1]) if place and place[1] else len(text.rstrip().split("\n"))
            line, cause = lines[number - 1], str(error)[: place.start() if place else 100]
            faults.append(f"{path}:{number}  This is not valid TOML: {cause}. {_hint(line, cause)}".strip())
            if not re.fullmatch(r"[^=\[\]{}]+=[^\[\]{}]*(\{[^\[\]{}]*\})?[^\[\]{}]*", line) or "array" in cause:
                break
            lines[number - 1] = ""
        else:
            if not faults:
                return data
            break
    raise InputError(*faults)


def _hint(line: str, cause: str) -> str:
    if "overwrite" in cause or "twice" in cause:
        return f"It is given twice: {line.strip()[:60]}"
    if re.search("[“”‘’«»„]", line):
        return 'Use straight quotes, ".'
    if "\\" in line:
        return "Write a path with forward slashes."
    bare = re.fullmatch(r"\s*([\w-]+)\s*=\s*([^\"'\[{#]{1,60}?)\s*(#.*)?", line[:200])
    return f'Write {bare[1]} = "{bare[2]}".' if bare else f"The line is: {line.strip()[:60]}"


def _key_lines(text: str, path: Path) -> dict[Key, int]:
    """The line of every key and list item, which tomllib does not keep. Also holds the limit on nesting."""
    lines: dict[Key, int] = {}
    table: Key = ()
    opened: list[tuple[Key, int | None]] = []  # each open bracket's key, and for a list its current place
    words: list[str] = []
    value: Key | None = None  # the key whose value is being read
    line, in_header = 1, False
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "=":
            value = (*(opened[-1][0] if opened else table), *words)
            lines.setdefault(value, line)
            words = []
        elif token == "[" and value is None and not opened:
            in_header, words = True, []
        elif token == "]" and in_header:
            table, in_header, words = tuple(words), False, []
            lines.setdefault(table, line)
        elif token in ("[", "{"):
            opened.append((value or (), 0 if token == "[" else None))
            value = (*(value or ()), 0) if token == "[" else None
        elif token in ("]", "}") and opened:
            value = opened.pop()[0]
        elif token == "," and opened:
            key, place = opened[-1]
            opened[-1] = key, None if place is None else place + 1
            value = None if place is None else (*key, place + 1)
        elif token == "\n" and not opened:
            value, words = None, []
        elif value is None and token[0] not in "#\n":
            words.append(str(_fold(token.strip("\"'"))))
        elif value is not None and token[0] not in "#\n":
            lines.setdefault(value, line)
        if len(opened) + len(words) > limits.NESTING and (opened or "." in text[match.start() - 1 : match.start()]):
            raise InputError(f"{path}:{line}  is nested deeper than the limit of {limits.NESTING} levels.")
        line += token.count("\n")
    return lines
