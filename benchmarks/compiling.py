"""How long each model's first run waits for the compiler, each in a new process with an empty cache."""

import os
import subprocess
import sys
import tempfile

from benchmarks.measure import duration, timed
from thermoq.models.catalogue import MODULES


def first_and_later(name: str) -> list[float]:
    script = f"from thermoq.models.catalogue import builtin_model; builtin_model({name!r}).engine.prepare()"
    with tempfile.TemporaryDirectory() as cache:
        empty = os.environ | {"THERMOQ_CACHE_DIR": cache}
        return [
            timed(lambda: subprocess.run([sys.executable, "-c", script], env=empty, check=True), n)[0] for n in (1, 2)
        ]


def main() -> None:
    print("| Model | Start and compile | Start from the cache |\n|---|---|---|")
    for name in MODULES:
        print(f"| `{name}` | {' | '.join(map(duration, first_and_later(name)))} |", flush=True)


if __name__ == "__main__":
    main()
