"""`python -m benchmarks [PART …]` prints the speed table. It fails if thermoq and a peer disagree on an answer."""

import sys
from importlib import import_module

PARTS = ("whole_command", "kernels", "exchanger", "sobol", "engine")


def main() -> None:
    print("| Work | Peer | thermoq | The peer | Peer ÷ thermoq |\n|---|---|---|---|---|")
    for part in sys.argv[1:] or PARTS:
        for row in import_module(f"benchmarks.{part}").rows():
            print(row, flush=True)


if __name__ == "__main__":
    main()
