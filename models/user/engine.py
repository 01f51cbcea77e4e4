"""Evaluates a user's function over a batch: compiled if it can be, and as Python if not."""

import hashlib
import math
import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from thermoq.models.batch import NOT_FINITE, Batch, Floats, Values, count_cases
from thermoq.models.errors import InputError, suggest
from thermoq.models.model import KERNEL, Model, Traits
from thermoq.models.user.calling import array_call, scalar_calls
from thermoq.models.user.declare import MARK, Declaration
from thermoq.models.user.frozen import frozen_state
from thermoq.models.user.interruptible import interruptibly
from thermoq.models.user.source import Source

CASES_CROSS_CHECKED = 3
PYTHON = Traits(cheap=False, vectorized=False, thread_safe=False)
"""Of a function that stays Python: it may take hours, and may keep state."""
TAKES_ARRAYS = "it takes arrays"
CHEAP_ARRAYS = "it takes arrays, and is declared cheap"
ARRAYS = {
    TAKES_ARRAYS: Traits(cheap=False, vectorized=True, thread_safe=False),
    CHEAP_ARRAYS: Traits(cheap=True, vectorized=True, thread_safe=False),
}

_arriving = threading.RLock()
_arrived: dict[str, "UserEngine"] = {}


class UserEngine:
    """Runs `function`; or, on a worker that was sent only its source, the function called `name` in that."""

    def __init__(self, function: Callable[..., Any] | None, source: Source | None = None, name: str = "") -> None:
        self._function, self.source, self.name = function, source, name
        self._identity = uuid.uuid4().hex
        self._why_python: str | None = None
        if function and self.declared.vectorized:
            self._why_python = CHEAP_ARRAYS if self.declared.cheap else TAKES_ARRAYS
        self._loop: Callable[..., None] | None = None
        self._checked = False
        self._compiled_at_home = False
        # A function that is not compiled may keep state, so only one thread is in it at a time.
        self._turn = threading.RLock()

    def __reduce__(self) -> tuple[Any, ...]:
        function = None if self.source else self.function
        return _arrive, (self._identity, function, self.source, self.name, self._why_python, self._loop is not None)

    @property
    def function(self) -> Callable[..., Any]:
        with _arriving:
            if self._function is None:
                assert self.source is not None
                self._function = find_function(self.source, self.name)
            return self._function

    @property
    def declared(self) -> Declaration:
        declared: Declaration = getattr(self.function, MARK)
        return declared

    @property
    def traits(self) -> Traits:
        traits = ARRAYS.get(self._why_python, PYTHON) if self._why_python else KERNEL
        return replace(traits, callers_own=self.source is None)

    def fingerprint(self) -> str:
        """A function with no file, that reads objects which cannot be described, is never known again."""
        if self.source is None:
            return frozen_state(self.function) or self._identity
        scope = getattr(self.function, "__globals__", {})
        numbers = {n: np.asarray(v).tobytes() for n, v in scope.items() if isinstance(v, float | int | np.ndarray)}
        return hashlib.sha256(f"{self.source.fingerprint()} {self.name} {numbers}".encode()).hexdigest()

    def prepare(self) -> str | None:
        """Compiling needs a case to check against Python, so this is known only after the first batch."""
        return self._why_python

    def _compile(self, model: Model) -> Callable[..., None] | None:
        with self._turn:
            if self._loop is None and self._why_python is None:
                from thermoq.models.user.refusals import loop_or_reason

                loop = loop_or_reason(self.function, self.declared, model.inputs)
                self._why_python, self._loop = (loop, None) if isinstance(loop, str) else (None, loop)
            return None if self._why_python else self._loop

    def run(self, model: Model, values: Values, outputs: Sequence[str], *, interpret: bool) -> Batch:
        size = count_cases(values)
        columns = np.empty((len(values), size))
        for column, value in zip(columns, values.values(), strict=True):
            column[:] = value
        results = np.empty((len(model.outputs), size))
        raised = np.zeros(size, bool)
        if interpret or not self._run_compiled(model, columns, results, raised):
            raised[:] = True
        # A case that raised in compiled code is run again in Python, which can say why.
        errors = self._run_python(model, columns, results, np.flatnonzero(raised).tolist())
        undefined = ~np.isfinite(results)
        results[undefined] = np.nan
        status = np.array(undefined.any(axis=0), np.int64)
        codes = {text: code for code, text in enumerate(dict.fromkeys((NOT_FINITE, *errors.values())), 1)}
        status[list(errors)] = [codes[text] for text in errors.values()]
        named = dict(zip(model.outputs, results, strict=True))
        return Batch({name: named[name] for name in outputs}, status, tuple(codes), np.zeros(size, np.int64))

    def _run_compiled(self, model: Model, columns: Floats, results: Floats, raised: Any) -> bool:
        """False if there is no compiled code, or its first cases differ from Python's."""
        loop = self._compile(model)
        if loop is None:
            return False
        interruptibly(lambda: loop(columns, results, raised))
        with self._turn:
            if not self._checked:
                cases = np.flatnonzero(~raised)[:CASES_CROSS_CHECKED]
                self._checked = cases.size > 0
                expected = results.copy()
                errors = self._run_python(model, columns, expected, cases.tolist())
                ours, theirs = results[:, cases], expected[:, cases]
                same = np.isclose(ours, theirs, rtol=1e-7, atol=0) | ~(np.isfinite(ours) | np.isfinite(theirs))
                if not all(
                    same[:, n].all() or (c in errors and np.isnan(ours[:, n]).any()) for n, c in enumerate(cases)
                ):
                    self._why_python = "compiled, it gave other numbers than in Python"
            return self._why_python is None

    def _run_python(self, model: Model, columns: Floats, results: Floats, cases: list[int]) -> dict[int, str]:
        """Fill in these cases' results. Gives the error of each case that raised."""
        errors: dict[int, str] = {}
        if cases:
            with self._turn:
                if self.declared.vectorized:  # all its cases run as Python
                    results.T[:], reasons = array_call(self.function, self.declared.switches, model, columns.T)
                    return {case: reason for case, reason in enumerate(reasons) if reason}
                for case, (numbers, error) in zip(cases, self._calls(model, columns[:, cases].T), strict=True):
                    results[:, case] = numbers
                    if error:
                        errors[case] = error
        return errors

    def _calls(self, model: Model, table: Floats) -> Iterator[tuple[list[float], str]]:
        if not self.declared.vectorized:
            return scalar_calls(self.function, self.declared.switches, model, table)
        numbers, errors = array_call(self.function, self.declared.switches, model, table)
        return zip(numbers.tolist(), errors, strict=True)

    def restart(self, model: Model) -> None:
        """The file is run again, so that no two workers share what it opens."""
        self._turn = threading.RLock()
        if self.source:
            self._function = find_function(self.source, self.name)
        if self._compiled_at_home:
            self._compile(model)

    def each(self, model: Model, table: Floats) -> Iterator[tuple[Sequence[float], str]]:
        loop = None if self._why_python else self._loop
        for numbers, error in self._compiled_calls(loop, model, table) if loop else self._calls(model, table):
            if all(map(math.isfinite, numbers)):
                yield numbers, ""
            else:
                yield [x if math.isfinite(x) else math.nan for x in numbers], error or NOT_FINITE

    def _compiled_calls(
        self, loop: Callable[..., None], model: Model, table: Floats
    ) -> Iterator[tuple[list[float], str]]:
        results, raised = np.empty((len(model.outputs), 1)), np.zeros(1, bool)
        for row in np.array(table, order="C"):
            raised[0] = False
            loop(row.reshape(-1, 1), results, raised)
            yield from self._calls(model, row[None]) if raised[0] else [(results[:, 0].tolist(), "")]


def find_function(source: Source, name: str) -> Callable[..., Any]:
    scope = vars(source.load())
    marked = [known for known, thing in scope.items() if callable(thing) and MARK in dir(thing)]
    if not name and len(marked) == 1:
        name = marked[0]
    if name not in marked:
        if name in scope:
            raise InputError(f"{name} in {source.path.name} lacks the decorator @thermoq.model(inputs=…, outputs=…).")
        raise InputError(f'{source.path.name} has no model called "{name}". {suggest(name, marked)}')
    function: Callable[..., Any] = scope[name]
    return function


def _arrive(
    identity: str,
    function: Callable[..., Any] | None,
    source: Source | None,
    name: str,
    why_python: str | None,
    compiled: bool,
) -> UserEngine:
    """A worker loads and compiles a model once, however many tasks bring it."""
    with _arriving:
        if identity not in _arrived:
            engine = UserEngine(function, source, name)
            engine._identity, engine._why_python = identity, why_python
            engine._compiled_at_home = compiled
            _arrived[identity] = engine
        return _arrived[identity]
