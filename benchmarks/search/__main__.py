"""Prints the search's tables in Markdown, and exits 1 if a target is missed."""

import argparse
import sys

from benchmarks.measure import duration
from benchmarks.search import examples, hypervolume, published


def line(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    line(*columns)
    line(*["---"] * len(columns))


def verdict(reached: bool) -> str:
    return "yes" if reached else "**no**"


def show_examples() -> bool:
    heading("The examples", "Work", "Peer", "thermoq", "The peer", "Ratio", "Target", "Reached")
    rows = list(examples.rows())
    for row in rows:
        target = f"{'≤' if row.at_most else '≥'} {row.target:.7g}"
        line(row.work, row.peer, row.ours, row.theirs, f"{row.ratio:.7g}", target, verdict(row.reached))
    return all(row.reached for row in rows)


def show_published(seeds: int) -> bool:
    columns = "Problem", "Best known", "Seeds within 0.01 %", "Worst error", "Evaluations", "Time", "Reached"
    heading("Published problems (median evaluations and time)", *columns)
    reached = True
    for name, best in published.BEST_KNOWN.items():
        tally = published.tally(name, seeds)
        figures = f"{tally.hits} of {seeds}", f"{max(tally.errors):.1e}", f"{tally.evaluations:.0f}"
        line(name, best, *figures, duration(tally.seconds), verdict(tally.reached))
        reached &= tally.reached
    return reached


def show_fronts() -> bool:
    heading("Pareto fronts", "Problem", "Of the true hypervolume", "Designs", "Evaluations", "Time", "Reached")
    fronts = list(map(hypervolume.coverage, hypervolume.TRUE_CURVES))
    for front in fronts:
        figures = f"{100 * front.share:.2f} %", front.points, front.evaluations, duration(front.seconds)
        line(front.name, *figures, verdict(front.reached))
    return all(front.reached for front in fronts)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.search", description=__doc__)
    parser.add_argument("--only", choices=["examples", "published", "fronts"])
    parser.add_argument("--seeds", type=int, default=20)
    options = parser.parse_args()
    tables = {"examples": show_examples, "published": lambda: show_published(options.seeds), "fronts": show_fronts}
    reached = [show() for name, show in tables.items() if options.only in (None, name)]
    return 0 if all(reached) else 1


if __name__ == "__main__":
    sys.exit(main())
