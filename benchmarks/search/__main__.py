"""Prints the search's tables in Markdown, and exits 1 if a target is missed."""

import argparse
import sys
from statistics import median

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


def show_published(seeds: int, peers: bool) -> bool:
    columns = "Problem", "Search", "Seeds within 0.01 %", "Worst error", "Evaluations", "Time a success", "Reached"
    heading("Published problems (median evaluations)", *columns)
    reached = True
    for name in published.BEST_KNOWN:
        searchers = ("thermoq", "SciPy", "pymoo") if peers else ("thermoq",)
        tallies = {searcher: published.tally(name, seeds, searcher) for searcher in searchers}
        ours = tallies["thermoq"]
        quickest = ours.seconds_a_success == min(tally.seconds_a_success for tally in tallies.values())
        for searcher, tally in tallies.items():
            figures = f"{tally.hits} of {seeds}", f"{max(tally.errors):.1e}", f"{median(tally.evaluations):.0f}"
            seconds = duration(tally.seconds_a_success) if tally.hits else "never"
            line(name, searcher, *figures, seconds, verdict(ours.reached and quickest) if tally is ours else "")
        reached &= ours.reached and quickest
    return reached


def show_fronts(peers: bool) -> bool:
    columns = "Problem", "Of the true hypervolume", "Designs", "Evaluations", "Time", "pymoo's NSGA-II", "Reached"
    heading("Pareto fronts (the peer has as many designs and evaluations)", *columns)
    fronts = list(map(hypervolume.coverage, hypervolume.TRUE_CURVES))
    for front in fronts:
        figures = f"{100 * front.share:.2f} %", front.points, front.evaluations, duration(front.seconds)
        peer = hypervolume.peer_coverage(front) if peers else None
        theirs = f"{100 * peer.share:.2f} % in {duration(peer.seconds)}" if peer else ""
        line(front.name, *figures, theirs, verdict(front.reached))
    return all(front.reached for front in fronts)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.search", description=__doc__)
    parser.add_argument("--only", choices=["examples", "published", "fronts"])
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--peers", action="store_true", help="also run SciPy and pymoo on the published problems")
    options = parser.parse_args()
    tables = {
        "examples": show_examples,
        "published": lambda: show_published(options.seeds, options.peers),
        "fronts": lambda: show_fronts(options.peers),
    }
    reached = [show() for name, show in tables.items() if options.only in (None, name)]
    return 0 if all(reached) else 1


if __name__ == "__main__":
    sys.exit(main())
