"""A slow model's cases: each is looked up, or else computed by a pool and stored at once."""

import logging
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from thermoq.models.batch import Batch, Floats, Values, as_table, from_rows
from thermoq.models.errors import InputError
from thermoq.models.model import InFolders, Model
from thermoq.studies.execution.file_watch import FilesUsed
from thermoq.studies.execution.pools import Outcome, Pool
from thermoq.studies.execution.repeatability import Interference, Noise, Outage, find_noise, is_unchanged, unpacked
from thermoq.studies.execution.store import Store

MOST_KEPT = 3_000_000
"""Cases of one model. Each takes about 300 bytes of memory, and a model that gets this far is a quick one."""
MOST_WATCHED = 20_000
"""Of an analysis's cases, so many are remembered for the check that the model repeats itself."""

_log = logging.getLogger("thermoq")


class SlowCases:
    def __init__(
        self, model: Model, pool: Pool, store: Store, *, case_timeout: float | None, parallel: bool, fresh: bool
    ) -> None:
        self._model, self._pool, self._store = model, pool, store
        self._case_timeout, self._parallel = case_timeout, parallel
        self.computed = 0
        """Every call of the model, the checks among them."""
        self.reused = 0
        """How many cases came from earlier runs."""
        self._known: dict[bytes, Outcome] = {}
        self._unused: set[bytes] = set()
        """Those from earlier runs that this one has not asked for."""
        self._watched: dict[bytes, bool] = {}
        """The cases of the analysis in hand, and whether it was the one to compute them."""
        self._writers: dict[str, Counter[str]] = defaultdict(Counter)
        self._failure = ""
        """Why the last undefined case was."""
        found = None if fresh else store.find(model)
        self._version = found or store.begin(model)
        if found:
            self._recall()

    def compute(
        self, values: Values, outputs: Sequence[str], longest: float | None, advance: Callable[[int, bool], None]
    ) -> Batch:
        """`advance` hears of cases as they are done, and whether they took any work."""
        limit = min(filter(None, (self._case_timeout, longest)), default=None)
        cases = self._packed(values)
        found: dict[bytes, Any] = {case: self._known.get(case) for case in cases}
        missing = [case for case, outcome in found.items() if outcome is None or _deserves_longer(outcome, limit)]
        self._unused.difference_update(missing)
        unused = len(self._unused)
        self._unused.difference_update(found)
        self.reused += unused - len(self._unused)
        new = set(missing)
        for case in islice(found, max(MOST_WATCHED - len(self._watched), 0)):
            self._watched.setdefault(case, case in new)
        advance(len(cases) - len(missing), False)
        for finished in self._run(missing, limit, first_time=True):
            found |= finished
            self._keep(finished)
            advance(len(finished), True)
        outcomes, names = [found[case] for case in cases], list(self._model.outputs)
        return from_rows(names, unpacked(outcomes, len(names)), [outcome.reason for outcome in outcomes], outputs)

    def review(self, allowed: float) -> str | None:
        """End an analysis, by repeating at most `allowed` of its cases. Gives a warning if the model is noisy."""
        watched, self._watched, version = self._watched, {}, self._version
        seen = {case: self._known[case] for case in watched if case in self._known}
        outputs = len(self._model.outputs)
        if not version.noise:
            computed = {case: outcome for case, outcome in seen.items() if watched[case]}
            in_parallel = self._parallel and not version.interference
            if found := find_noise(computed, outputs, self._recompute, allowed=allowed, in_parallel=in_parallel):
                version.noise = dict(zip(version.outputs, found.sd.tolist(), strict=True))
                version.repeats = found.repeats
                self._store.update(version)
        noise = self._noise()
        return noise.warning(self._model, unpacked(list(seen.values()), outputs)) if noise and seen else None

    def go_alone(self, cause: str) -> None:
        """Trust no case so far, and compute the rest one at a time."""
        self._begin_again()
        self._version.interference = cause
        self._store.update(self._version)

    @property
    def interference(self) -> str:
        """Why workers that were asked for stand idle, if they do."""
        return self._version.interference if self._parallel else ""

    def _begin_again(self) -> None:
        earlier, self._version = self._version, self._store.begin(self._model)
        self._known, self._unused, self._watched, self.reused = {}, set(), {}, 0
        # A worker tells of each file only once.
        self._version.files, self._version.interference = earlier.files, earlier.interference
        self._store.update(self._version)

    def _noise(self) -> Noise | None:
        noise = self._version.noise
        return Noise(np.array(list(noise.values())), self._version.repeats) if noise else None

    def _recall(self) -> None:
        stored = self._store.cases(self._version)
        usable = self._computable(stored)
        try:
            unchanged = is_unchanged(usable, len(self._model.outputs), self._recompute, self._noise())
        except Outage:
            raise InputError(
                f"{self._model.name} now fails on cases that it has computed before: {self._failure.rstrip('.')}.\n"
                f"Its {len(stored)} stored cases are kept. Mend the cause, or run with --fresh to do without them."
            ) from None
        if not unchanged:
            _log.warning("%s now gives other outputs for a stored case, so none is reused.", self._model.name)
            self._begin_again()
            return
        failed = [case for case, outcome in usable.items() if outcome.reason and outcome.timeout is None]
        # What failed for want of a licence or of memory must not stay undefined for ever.
        if failed and np.isfinite(self._recompute(failed[-1:])).all():
            stored = {case: outcome for case, outcome in stored.items() if not outcome.reason or outcome.timeout}
        self._known, self._unused = stored, set(stored)
        if stored:
            _log.info(
                "%d stored cases of %s are at hand. --fresh would compute them again.", len(stored), self._model.name
            )

    def _keep(self, finished: dict[bytes, Outcome]) -> None:
        if len(self._known) < MOST_KEPT:
            self._store.add(self._version, finished)
            self._known |= finished
            if len(self._known) >= MOST_KEPT and self._store.keeps:
                _log.warning("%d cases are stored, which is the limit. Later ones are not.", len(self._known))

    def _recompute(self, cases: Sequence[bytes], *, alone: bool = False) -> Floats:
        found: dict[bytes, Outcome] = {}
        for finished in self._run(cases, self._case_timeout, alone=alone):
            found |= finished
        return unpacked([found[case] for case in cases], len(self._model.outputs))

    def _run(
        self, cases: Sequence[bytes], limit: float | None, *, alone: bool = False, first_time: bool = False
    ) -> Iterator[dict[bytes, Outcome]]:
        if not cases:
            return
        reports: Any = self._pool.run(self._table(cases), limit, alone=alone or bool(self._version.interference))
        with closing(reports):
            for finished in reports:
                self.computed += len(finished.outcomes)
                self._note_failures(finished.outcomes.values(), announce=first_time)
                for worker, files in finished.files:
                    self._store.depends_on(self._version, files.sources)
                    if first_time and not self._version.interference:
                        self._guard_scratch(worker, files)
                yield {cases[row]: outcome for row, outcome in finished.outcomes.items()}

    def _note_failures(self, outcomes: Iterable[Outcome], *, announce: bool) -> None:
        """A program may run for hours, so its first failure is told at once."""
        for reason in (outcome.reason for outcome in outcomes if outcome.reason):
            if announce and not self._failure and isinstance(self._model.engine, InFolders):
                _log.info("A case is undefined, and the run goes on: %s.", reason)
            self._failure = reason

    def _guard_scratch(self, worker: str, files: FilesUsed) -> None:
        """A file that each worker writes only once is a cache. One that they write for case after case is a race."""
        if len(self._writers) > MOST_WATCHED:
            self._writers.clear()
        for file in files.scratch:
            writers = self._writers[file]
            writers[worker] += 1
            if writers.total() > len(writers) > 1:
                raise Interference(f"every worker writes the same file, {Path(file).name}")

    def _choices(self) -> Iterator[tuple[int, Floats, Floats]]:
        """For each input with choices: its column, each choice's stored number, and each stored number's choice.

        An input that takes any text numbers its choices as the study lists them, so the store has its own list.
        """
        for place, (name, declared) in enumerate(self._model.inputs.items()):
            if (ours := declared.choices) is not None:
                stored = self._version.choices.setdefault(name, [])
                if new := [label for label in ours if label not in stored]:
                    stored += new
                    self._store.update(self._version)
                back = [ours.index(label) if label in ours else math.nan for label in stored]
                yield place, np.array([stored.index(label) for label in ours], float), np.array(back, float)

    def _packed(self, values: Values) -> list[bytes]:
        table = as_table(values).astype("<f8", copy=False)
        for place, stored, _ in self._choices():
            table[:, place] = stored[table[:, place].astype(int)]
        packed, width = table.tobytes(), 8 * len(values)
        return [packed[row * width : (row + 1) * width] for row in range(len(table))]

    def _table(self, cases: Sequence[bytes]) -> Floats:
        table = np.frombuffer(b"".join(cases), "<f8").reshape(len(cases), len(self._model.inputs)).copy()
        for place, _, ours in self._choices():
            table[:, place] = ours[table[:, place].astype(int)]
        return table

    def _computable(self, stored: dict[bytes, Outcome]) -> dict[bytes, Outcome]:
        """Those whose choices this study has too."""
        known = np.asarray(~np.isnan(self._table(list(stored))).any(axis=1))
        return {case: outcome for (case, outcome), is_known in zip(stored.items(), known, strict=True) if is_known}


def _deserves_longer(outcome: Outcome, limit: float | None) -> bool:
    return outcome.timeout is not None and (limit is None or limit > outcome.timeout)
