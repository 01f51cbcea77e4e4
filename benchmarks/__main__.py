"""`python -m benchmarks [PART …]` prints the speed table. It fails if thermoq and a peer disagree on an answer."""

import sys
from importlib import import_module

PARTS = ("kernels", "exchanger", "sobol", "engine", "assumptions")


def main() -> None:
    print("| Work | Peer | thermoq | The peer | Ratio | Target |\n|---|---|---|---|---|---|")
    for part in sys.argv[1:] or PARTS:
        for row in import_module(f"benchmarks.{part}").rows():
            ratio = f"{row.ratio:.0f}" if row.ratio >= 20 else f"{row.ratio:.2f}"
            target = f"{'≤' if row.at_most else '≥'} {row.target:g}{'' if row.reached else ', **missed**'}"
            print(f"| {row.work} | {row.peer} | {row.ours} | {row.theirs} | {ratio} | {target} |", flush=True)


if __name__ == "__main__":
    main()
