"""How long each model's first run waits for the compiler, each in a new process with an empty cache."""

import tempfile
from functools import partial

from benchmarks.measure import duration, python, timed
from thermoq.models.catalogue import MODULES


def first_and_later(name: str) -> tuple[float, float]:
    script = f"from thermoq.models.catalogue import builtin_model; builtin_model({name!r}).engine.prepare()"
    with tempfile.TemporaryDirectory() as cache:
        start = partial(python, "-c", script, THERMOQ_CACHE_DIR=cache)
        first, _ = timed(start, repeats=1)
        later, _ = timed(start, repeats=2)
    return first, later


def main() -> None:
    print("| Model | Start and compile | Start from the cache |\n|---|---|---|")
    for name in MODULES:
        print(f"| `{name}` | {' | '.join(map(duration, first_and_later(name)))} |", flush=True)


if __name__ == "__main__":
    main()
