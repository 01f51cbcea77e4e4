"""Prints the search's tables in Markdown. Times are CPU times. Exits 1 if thermoq misses a known optimum."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from statistics import median

from benchmarks.measure import duration
from benchmarks.search import ablation, examples, hypervolume, peers, published

EXAMPLE_SEEDS = 5
TIE = 1 + 1e-7
"""thermoq stands 1e-9 of each constraint's size inside it, and SciPy may end right on it."""


def line(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    line(*columns)
    line(*["---"] * len(columns))


def show_examples(options: argparse.Namespace) -> bool:
    heading("The examples (medians)", "Example", "Search", "Least", "Time", "Evaluations")
    reached, searches = True, {"thermoq": peers.ours, "SciPy": peers.scipy_evolution}
    for name in ("nitrogen", "steam"):
        table, least = examples.search_alone(name), {}
        examples.confirm(table)
        for label, search in (searches | {"Optuna's TPE": peers.plain_tpe} if options.slow_peers else searches).items():
            seeds = EXAMPLE_SEEDS if label in searches else 1
            answers = [vars(peers.answer(search, table, seed)).values() for seed in range(1, seeds + 1)]
            least[label], evaluations, seconds = map(median, zip(*answers, strict=True))
            line(f"`{name}`", label, f"{least[label]:.8g}", duration(seconds), evaluations)
        reached &= least["thermoq"] <= TIE * min(least.values())
    for label, search in searches.items():
        stock = peers.answer(search, published.compiled("stock"), 1)
        line("Stock exchangers", label, f"{stock.value:.8g}", duration(stock.seconds), stock.evaluations)
    return reached


def show_published(options: argparse.Namespace) -> bool:
    def summary(tally: published.Tally) -> str:
        hits = f"{tally.hits} of {len(tally.errors)}"
        return f"{hits}, {duration(tally.seconds_a_success)}" if tally.hits else hits

    columns = "Problem", "Best known", "Worst error", "Evaluations", "thermoq", "SciPy", "pymoo"
    heading("Published problems (seeds within 0.01 %, and the time for each success)", *columns)
    reached = True
    for name in options.problems:
        ours = published.tally(name, peers.ours, options.seeds)
        searches = [peers.scipy_evolution, peers.pymoo_evolution][: 1 + (name in published.HARD)]
        theirs = [summary(published.tally(name, each, options.seeds, options.peer_seconds)) for each in searches]
        evaluations = round(median(each.evaluations for each in ours.answers))
        line(
            name, published.BEST_KNOWN[name], f"{max(ours.errors):.1e}", evaluations, summary(ours), *[*theirs, ""][:2]
        )
        reached &= ours.hits >= 0.95 * options.seeds
    return reached


def show_fronts(options: argparse.Namespace) -> bool:
    columns = "Problem", "Of the true hypervolume", "Designs", "Evaluations", "Time", "pymoo's NSGA-II"
    heading("Pareto fronts (the peer has as many designs and evaluations)", *columns)
    fronts = list(map(hypervolume.coverage, hypervolume.TRUE_CURVES))
    for front in fronts:
        peer = hypervolume.peer_coverage(front) if options.slow_peers else None
        figures = f"{100 * front.share:.2f} %", front.points, front.evaluations, duration(front.seconds)
        line(front.name, *figures, f"{100 * peer.share:.2f} % in {duration(peer.seconds)}" if peer else "")
    return all(front.reached for front in fronts)


def switching_off(stages: dict[str, list]) -> Iterator[str]:
    for stage, patches in stages.items():
        with ExitStack() as stack:
            for patch in patches:
                stack.enter_context(patch)
            yield stage


def show_ablation(options: argparse.Namespace) -> bool:
    seeds = options.ablation_seeds
    heading(f"One stage switched off ({seeds} seeds)", "Switched off", "Misses", "Time")
    for stage in switching_off(ablation.ONE_OBJECTIVE):
        tallies = {name: published.tally(name, peers.ours, seeds) for name in ablation.PROBLEMS}
        misses = ", ".join(f"{name} {seeds - each.hits}" for name, each in tallies.items() if each.hits < seeds)
        line(stage, misses or "none", duration(sum(each.seconds for each in tallies.values())))
    heading("One stage of a front switched off (of the true hypervolume)", "Switched off", *ablation.FRONTS, "Time")
    for stage in switching_off(ablation.FRONT):
        fronts = list(map(hypervolume.coverage, ablation.FRONTS))
        line(stage, *(f"{100 * front.share:.2f} %" for front in fronts), duration(sum(f.seconds for f in fronts)))
    return True


def main() -> int:
    tables = {"examples": show_examples, "published": show_published, "fronts": show_fronts, "ablation": show_ablation}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.search", description=__doc__)
    parser.add_argument("--only", choices=tables)
    parser.add_argument("--problems", nargs="+", choices=published.BEST_KNOWN, default=list(published.BEST_KNOWN))
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--ablation-seeds", type=int, default=3)
    parser.add_argument("--peer-seconds", type=float, default=4, help="a peer starts no seed of a problem after this")
    parser.add_argument("--slow-peers", action="store_true", help="also run TPE on the examples, NSGA-II on fronts")
    options = parser.parse_args()
    reached = [show(options) for name, show in tables.items() if options.only in (None, name)]
    return 0 if all(reached) else 1


if __name__ == "__main__":
    sys.exit(main())
