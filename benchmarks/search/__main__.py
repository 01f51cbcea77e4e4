"""Prints the search's tables in Markdown. Times are CPU times. Exits 1 if thermoq misses a known optimum."""

import argparse
import sys
from statistics import mean, median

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
        for label, search in searches.items():
            answers = [vars(peers.answer(search, table, seed)).values() for seed in range(1, EXAMPLE_SEEDS + 1)]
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
    heading("Pareto fronts", "Problem", "Of the true hypervolume", "Worst gap", "Designs", "Evaluations", "Time")
    fronts = list(map(hypervolume.coverage, hypervolume.TRUE_CURVES))
    for front in fronts:
        figures = f"{100 * front.share:.2f} %", f"{front.gap:.0e}", front.points, front.evaluations
        line(front.name, *figures, duration(front.seconds))
    return all(front.reached for front in fronts)


def show_ablation(options: argparse.Namespace) -> bool:
    def figures(tally: published.Tally) -> list[object]:
        evaluations = round(mean(each.evaluations for each in tally.answers))
        runs = len(tally.errors)
        return [runs - tally.hits, f"{median(tally.errors):.0e}", evaluations, duration(tally.seconds / runs)]

    def front_figures(front: hypervolume.Coverage) -> list[object]:
        return [f"{100 * front.share:.2f} %", f"{front.gap:.0e}", front.evaluations]

    def changes(before: list[object], after: list[object]) -> list[str]:
        return [f"{one} → {other}" for one, other in zip(before, after, strict=True)]

    columns = "Stage", "Problem", "Seeds", "Misses", "Median error", "Evaluations", "Time"
    heading("With each stage → without it", *columns)
    for stage, (patches, trials) in ablation.ONE_OBJECTIVE.items():
        for trial in trials:
            whole, without = trial.tally(), trial.tally(*patches)
            line(stage, trial.title, trial.seeds, *changes(figures(whole), figures(without)))
    columns = "Stage", "Problem", "Of the true hypervolume", "Worst gap", "Evaluations"
    heading("With each stage of a front → without it", *columns)
    for stage, (patch, name) in ablation.FRONT.items():
        with patch:
            front = hypervolume.coverage.__wrapped__(name)
        line(stage, name, *changes(front_figures(hypervolume.coverage(name)), front_figures(front)))
    return True


def main() -> int:
    tables = {"examples": show_examples, "published": show_published, "fronts": show_fronts, "ablation": show_ablation}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.search", description=__doc__)
    parser.add_argument("--only", choices=tables)
    parser.add_argument("--problems", nargs="+", choices=published.BEST_KNOWN, default=list(published.BEST_KNOWN))
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--peer-seconds", type=float, default=4, help="a peer starts no seed of a problem after this")
    options = parser.parse_args()
    reached = [show(options) for name, show in tables.items() if options.only in (None, name)]
    return 0 if all(reached) else 1


if __name__ == "__main__":
    sys.exit(main())
