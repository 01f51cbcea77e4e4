"""What "what the answer rests on" adds to a warm run of each example, in CPU seconds.

The difference of two whole runs would be mostly the noise of their searches. So each study runs in a new process, with
a stopwatch on the work that `assumptions = "ignore"` leaves out: sampling, ranking by chance, and writing both down.
The examples' kernels should be in the cache, or the time of the whole run includes compiling them.
"""

import json
import sys
import time
import tomllib
from collections.abc import Callable, Iterator
from typing import Any
from unittest.mock import patch

import thermoq
from benchmarks.measure import Row, duration, python
from thermoq.models.catalogue import MODULES
from thermoq.results.files import render
from thermoq.results.result import Result
from thermoq.studies import comparison, examples, runner

MOST_SECONDS = 0.3


def rows() -> Iterator[Row]:
    for name in examples.titles():
        if _uses_builtin_models(name):
            added, whole = json.loads(python("-m", "benchmarks.assumptions", name))
            work, peer = f"`{name}`: CPU seconds that the assumptions add", "the rest of the run"
            yield Row(work, peer, duration(whole), duration(whole - added), added, MOST_SECONDS, at_most=True)


def _uses_builtin_models(name: str) -> bool:
    """A user's own model assumes nothing."""
    model = tomllib.loads(examples.files_of(name)[0].read_text(encoding="utf-8")).get("model")
    return isinstance(model, list) or model in MODULES


def _without_assumptions(result: Result) -> Result:
    parts = result.compare and {name: _without_assumptions(part) for name, part in result.compare.items()}
    return result.model_copy(update={"assumptions": None, "compare": parts})


def _measure(name: str) -> tuple[float, float]:
    """The seconds added, and those of the whole process."""
    spent: list[float] = []

    def watched(work: Callable[..., Any]) -> Callable[..., Any]:
        def timed_work(*arguments: Any) -> Any:
            start = time.process_time()
            value = work(*arguments)
            spent.append(time.process_time() - start)
            return value

        return timed_work

    with (
        patch.object(runner, "assess", watched(runner.assess)),
        patch.object(comparison, "chances_of_being_best", watched(comparison.chances_of_being_best)),
    ):
        result = thermoq.run(examples.files_of(name)[0], jobs=1)
    render(result)  # The first time also imports.
    whole = time.process_time()
    for shown in (result, _without_assumptions(result)):
        watched(render)(shown)
    return sum(spent[:-1]) - spent[-1], whole


if __name__ == "__main__":
    print(json.dumps(_measure(sys.argv[1])))
