"""`evaluations.sqlite`: every finished case of a slow model, kept for any later analysis, run or release.

docs/evaluations.md gives the format. Rows of `cases` are only ever added.
"""

import csv
import hashlib
import io
import json
import logging
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from thermoq.models.errors import InputError
from thermoq.models.model import Model
from thermoq.models.user.libraries import without_comments
from thermoq.studies.execution.pools import Outcome

STORE_FILE = "evaluations.sqlite"
TABLE_FILE = "evaluations.csv"
FORMAT = 1
APPLICATION = int.from_bytes(b"thmq")
LARGEST_FILE_READ = 1 << 28
"""A larger file is known by its size and its time of change."""

_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {APPLICATION};
PRAGMA user_version = {FORMAT};
CREATE TABLE models (id INTEGER PRIMARY KEY, name TEXT, fingerprint TEXT, facts TEXT);
CREATE TABLE cases (model INTEGER REFERENCES models, inputs BLOB, outputs BLOB, reason TEXT, timeout REAL);
COMMIT;
"""
_log = logging.getLogger("thermoq")


@dataclass
class Version:
    """One model, for as long as its code, its files and its answers stayed the same."""

    id: int
    inputs: dict[str, str]
    outputs: dict[str, str]
    """The SI unit of each, in the order of a case's numbers."""
    choices: dict[str, list[str]] = field(default_factory=dict)
    """A choice is stored as its place in this list, which only grows."""
    files: dict[str, str] = field(default_factory=dict)
    """The digest of each file that it was seen to read."""
    noise: dict[str, float] = field(default_factory=dict)
    """Each output's standard deviation at equal inputs, if the model does not repeat itself."""
    repeats: int = 0
    """How many cases `noise` rests on."""
    interference: str = ""
    """Why it must run one case at a time, if it must."""


class Store:
    """SQLite keeps each entry whole or not at all, through a kill or a full disk. With no folder, nothing is kept."""

    def __init__(self, folder: Path | None, study_folder: Path) -> None:
        self._path = folder and folder / STORE_FILE
        self._roots = {"{study}": study_folder.resolve(), "{cwd}": Path.cwd().resolve()}
        self._database: sqlite3.Connection | None = None
        self._in_use: dict[str, Version] = {}

    @property
    def keeps(self) -> bool:
        return self._path is not None

    def find(self, model: Model) -> Version | None:
        """The latest version that is this model, as far as its code and its files show."""
        with self._open() as database:
            known = database.execute("SELECT id, name, fingerprint, facts FROM models ORDER BY id DESC").fetchall()
        wanted, change = fingerprint(model), ""
        for number, name, theirs, text in known:
            facts = {key: fact for key, fact in json.loads(text).items() if key in Version.__dataclass_fields__}
            if theirs == wanted:
                version = Version(number, **facts)
                changed = [file for file, digest in version.files.items() if _digest(self._locate(file)) != digest]
                if not changed:
                    self._in_use[model.name] = version
                    return version
                change = change or f"{self._locate(changed[0])}, which {model.name} uses,"
            elif name == model.name:
                change = change or f"The code of {name}"
        if change:
            _log.info("%s has changed, so no stored case is reused.", change)
        return None

    def begin(self, model: Model) -> Version:
        """A version with no cases yet. Earlier ones stay in the file, behind this one."""
        with self._open() as database:
            added = database.execute("INSERT INTO models VALUES (NULL, ?, ?, '{}')", (model.name, fingerprint(model)))
            inputs, outputs = ({n: q.unit for n, q in side.items()} for side in (model.inputs, model.outputs))
            self._in_use[model.name] = version = Version(added.lastrowid or 0, inputs, outputs)
            _write_facts(database, version)
        return version

    def update(self, version: Version) -> None:
        with self._open() as database:
            _write_facts(database, version)

    def depends_on(self, version: Version, files: Iterable[str]) -> None:
        new = {name for name in map(self._portable, files) if name not in version.files} if self.keeps else set()
        if new:
            version.files |= {name: digest for name in new if (digest := _digest(self._locate(name)))}
            self.update(version)

    def files_read(self) -> list[Path]:
        return [self._locate(name) for version in self._in_use.values() for name in version.files]

    def cases(self, version: Version) -> dict[bytes, Outcome]:
        """By packed inputs. A later entry for a case replaces an earlier one."""
        with self._open() as database:
            query = "SELECT inputs, outputs, reason, timeout FROM cases WHERE model = ? ORDER BY rowid"
            return {inputs: Outcome(*rest) for inputs, *rest in database.execute(query, (version.id,))}

    def add(self, version: Version, cases: Mapping[bytes, Outcome]) -> None:
        if self.keeps and cases:
            with self._open() as database:
                entries = [(version.id, inputs, *outcome) for inputs, outcome in cases.items()]
                database.executemany("INSERT INTO cases VALUES (?, ?, ?, ?, ?)", entries)

    def tables(self) -> dict[str, bytes]:
        """The stored cases of this run's models, as CSV files in SI."""
        names = [TABLE_FILE, *(TABLE_FILE.replace(".", f"-{place + 1}.") for place in range(1, len(self._in_use)))]
        return {name: self._table(version) for name, version in zip(names, self._in_use.values(), strict=False)}

    def _table(self, version: Version) -> bytes:
        # Sorted, so that the file does not show which worker was first.
        cases, units = self.cases(version), version.inputs | version.outputs
        packed = b"".join(inputs + outcome.outputs for inputs, outcome in cases.items())
        numbers = np.frombuffer(packed, "<f8").reshape(len(cases), len(units))
        order, reasons = np.lexsort(numbers.T[::-1]), [outcome.reason for outcome in cases.values()]
        columns: list[list[Any]] = [
            [version.choices[name][int(x)] for x in column] if name in version.choices else column.tolist()
            for name, column in zip(units, numbers[order].T, strict=True)
        ]
        for place in np.flatnonzero(np.isnan(numbers).any(axis=0)):
            columns[place] = ["" if x != x else x for x in columns[place]]
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow([*(f"{name} [{unit}]" if unit else name for name, unit in units.items()), "reason"])
        writer.writerows(zip(*columns, [reasons[row] for row in order.tolist()], strict=True))
        return text.getvalue().encode("utf-8-sig")

    def close(self) -> None:
        if self._database is not None:
            with suppress(sqlite3.Error):
                self._database.close()
            self._database = None

    @contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        """One transaction. The file is made only when a model first needs it."""
        try:
            if self._database is None:
                self._database = _connect(self._path) or self._set_aside()
            with self._database:
                yield self._database
        except sqlite3.Error as error:
            raise OSError(f"{STORE_FILE} cannot be written ({error})") from None

    def _set_aside(self) -> sqlite3.Connection:
        assert self._path is not None
        names = (self._path.with_name(f"unreadable-{number}-{STORE_FILE}") for number in count(1))
        aside = next(name for name in names if not name.exists())
        for ending in ("", "-wal"):
            with suppress(FileNotFoundError):
                Path(f"{self._path}{ending}").rename(f"{aside}{ending}")
        _log.warning("%s is damaged, or is no store of thermoq's. It is kept as %s.", self._path, aside.name)
        database = _connect(self._path)
        assert database is not None
        return database

    def _portable(self, file: str) -> str:
        """Relative to the study if it can be, so that a copied folder answers for its own files."""
        path = Path(file).parent.resolve() / Path(file).name
        inside = (f"{n}/{path.relative_to(root).as_posix()}" for n, root in self._roots.items() if root in path.parents)
        return next(inside, str(path))

    def _locate(self, name: str) -> Path:
        root, _, rest = name.partition("/")
        return self._roots[root] / rest if root in self._roots else Path(name)


def fingerprint(model: Model) -> str:
    """Part of the format: a release that works it out otherwise loses every stored case."""
    names = [[name, quantity.unit] for side in (model.inputs, model.outputs) for name, quantity in side.items()]
    return hashlib.sha256(json.dumps([model.engine.fingerprint(), names]).encode()).hexdigest()


def _write_facts(database: sqlite3.Connection, version: Version) -> None:
    facts = {key: fact for key, fact in vars(version).items() if key != "id"}
    database.execute("UPDATE models SET facts = ? WHERE id = ?", (json.dumps(facts), version.id))


def _digest(path: Path) -> str | None:
    try:
        if (status := path.stat()).st_size > LARGEST_FILE_READ:
            return f"{status.st_size} bytes at {status.st_mtime_ns}"
        if path.suffix == ".py":
            return hashlib.sha256(without_comments(path.read_bytes()).encode()).hexdigest()
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def _connect(path: Path | None) -> sqlite3.Connection | None:
    """None if the file is damaged, or is something else."""
    database = sqlite3.connect(path or ":memory:")
    try:
        # Exclusive locking lets the write-ahead log work without shared memory, as on a network drive.
        database.execute("PRAGMA locking_mode = EXCLUSIVE")
        application, version, tables, health = (
            database.execute(query).fetchone()[0]
            for query in (
                "PRAGMA application_id",
                "PRAGMA user_version",
                "SELECT count(*) FROM sqlite_master",
                "PRAGMA quick_check(1)",
            )
        )
        if application == APPLICATION and version > FORMAT:
            raise InputError(
                f"{path} is in format {version}, but this thermoq reads format {FORMAT}. "
                "Upgrade it, or choose another --out."
            )
        if health != "ok" or (tables and application != APPLICATION):
            raise sqlite3.DatabaseError
        database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;" + _SCHEMA * (not tables))
    except BaseException as error:
        database.close()
        if type(error) is sqlite3.DatabaseError:
            return None
        raise
    return database
