"""What "what the answer rests on" adds to a warm run of each example, in CPU seconds.

The difference of two whole runs would be mostly the noise of their searches. So each study runs in a new process, with
a stopwatch on the work that `assumptions = "ignore"` leaves out: sampling, ranking by chance, and writing both down.
The examples' kernels should be in the cache, or the time of the whole run includes compiling them.
"""

import json
import sys
import time
import tomllib
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

import thermoq
from benchmarks.measure import duration, python, timed
from thermoq.models.catalogue import MODULES
from thermoq.results.files import render
from thermoq.results.result import Result
from thermoq.studies import comparison, examples, runner


def main() -> None:
    print("| Example | The assumptions add | The whole run |\n|---|---|---|")
    for name in examples.titles():
        if _has_builtin_model(name):
            added, whole = json.loads(python("-m", "benchmarks.assumptions", name))
            print(f"| `{name}` | {duration(added)} | {duration(whole)} |", flush=True)


def _has_builtin_model(name: str) -> bool:
    """A user's own model has no assumptions of ours."""
    study = tomllib.loads(examples.files_of(name)[0].read_text(encoding="utf-8"))
    return isinstance(study["model"], list) or study["model"] in MODULES


def _without_assumptions(result: Result) -> Result:
    parts = result.compare and {name: _without_assumptions(part) for name, part in result.compare.items()}
    return result.model_copy(update={"assumptions": None, "compare": parts})


def _measure(name: str) -> tuple[float, float]:
    """The seconds added, and those of the whole process."""
    spent: list[float] = []

    def watched(work: Callable[..., Any]) -> Callable[..., Any]:
        def timed_work(*arguments: Any) -> Any:
            seconds, value = timed(partial(work, *arguments), 1, time.process_time)
            spent.append(seconds)
            return value

        return timed_work

    with (
        patch.object(runner, "assess", watched(runner.assess)),
        patch.object(comparison, "chances_of_being_best", watched(comparison.chances_of_being_best)),
    ):
        result = thermoq.run(examples.files_of(name)[0], jobs=1)
    render(result)  # The first time also imports.
    whole = time.process_time()
    bare = _without_assumptions(result)
    with_them, without = (timed(partial(render, shown), 5, time.process_time)[0] for shown in (result, bare))
    return sum(spent) + max(with_them - without, 0.0), whole


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(_measure(sys.argv[1])))
    else:
        main()
