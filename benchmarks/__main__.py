"""`python -m benchmarks [PART …]` prints the tables of docs/benchmarks.md, and exits 1 if a target is missed."""

import sys
from importlib import import_module

PARTS = ("fuel_kernels", "heater_kernels", "sobol", "engine")


def main() -> int:
    print("| Work | Peer | thermoq | Peer's | Ratio | Target |\n|---|---|---|---|---|---|")
    missed = 0
    for part in sys.argv[1:] or PARTS:
        for row in import_module(f"benchmarks.{part}").rows():
            ratio = f"{row.ratio:.0f}" if row.ratio >= 20 else f"{row.ratio:.2f}"
            target = f"{'≤' if row.at_most else '≥'} {row.target:g}{'' if row.reached else ', **missed**'}"
            print(f"| {row.work} | {row.peer} | {row.ours} | {row.theirs} | {ratio} | {target} |", flush=True)
            missed += not row.reached
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
