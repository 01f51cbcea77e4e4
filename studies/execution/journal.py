"""Finished pieces of work, saved as they complete, so that an interrupted run goes on from there."""

import io
import json
import sqlite3
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from thermoq.models.batch import Floats
from thermoq.studies.execution.tally import Tally


@dataclass(frozen=True)
class Piece:
    """What one unit of work is reduced to."""

    numbers: Floats
    tally: Tally = field(default_factory=Tally)


class Journal:
    """SQLite keeps each entry whole or not at all, through a kill or a full disk. With no path, nothing is kept."""

    def __init__(self, path: Path | None) -> None:
        self._database: sqlite3.Connection | None = None
        self.resumed = 0
        """How many pieces an earlier run left."""
        if path is None:
            return
        try:
            self._open(path)
        except sqlite3.OperationalError as error:
            raise _unwritable(error) from None
        except sqlite3.DatabaseError:  # damaged: its work is simply done again
            self.close()
            for file in path.parent.glob(f"{path.name}*"):
                file.unlink()
            self._open(path)

    def _open(self, path: Path) -> None:
        self._database = sqlite3.connect(path, isolation_level=None)
        # Exclusive locking lets the write-ahead log work without shared memory, as on a network drive.
        self._database.executescript(
            "PRAGMA locking_mode=EXCLUSIVE; PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL;"
            "CREATE TABLE IF NOT EXISTS pieces (key BLOB PRIMARY KEY, numbers BLOB, tally TEXT)"
        )
        (self.resumed,) = self._database.execute("SELECT count(*) FROM pieces").fetchone()

    def get(self, key: bytes) -> Piece | None:
        if self._database is None or not self.resumed:
            return None
        try:
            row = self._database.execute("SELECT numbers, tally FROM pieces WHERE key = ?", (key,)).fetchone()
        except sqlite3.DatabaseError:
            return None
        if row is None:
            return None
        cases, failures, examples, cautions = json.loads(row[1])
        tally = Tally(cases, Counter(failures), {k: tuple(v) for k, v in examples.items()}, Counter(cautions))
        return Piece(np.load(io.BytesIO(row[0])), tally)

    def put(self, key: bytes, piece: Piece) -> None:
        if self._database is None:
            return
        numbers = io.BytesIO()
        np.save(numbers, piece.numbers, allow_pickle=False)
        tally = json.dumps(list(vars(piece.tally).values()))
        try:
            self._database.execute("INSERT OR REPLACE INTO pieces VALUES (?, ?, ?)", (key, numbers.getvalue(), tally))
        except sqlite3.DatabaseError as error:
            raise _unwritable(error) from None

    def close(self) -> None:
        if self._database is not None:
            with suppress(sqlite3.Error):
                self._database.close()


def _unwritable(error: sqlite3.Error) -> OSError:
    return OSError(f"the checkpoint cannot be written ({error})")
