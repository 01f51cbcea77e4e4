"""The command line. Each command imports what it needs, so that `--help` is instant."""

import gc
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from thermoq import terminal
from thermoq.models.errors import InputError

NO_SOLUTION, BAD_INPUT, INTERRUPTED = 1, 2, 130
OBJECTS_BETWEEN_COLLECTIONS = 100_000
"""Python's own 700 has it search for garbage hundreds of times during the imports, which make next to none."""

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

StudyPath = Annotated[Path, typer.Argument(metavar="STUDY.toml", help="The study file.", show_default=False)]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in SI, and nothing else.")]
MODEL_HELP = "A built-in model, file.py:function, a program's solver.toml, or model.fmu."


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"thermoq {version('thermoq')}")
        raise typer.Exit


@app.callback()
def thermoq(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Design optimisation and uncertainty quantification of thermal equipment.

    Start with: thermoq example nitrogen --to . && thermoq run nitrogen.toml
    """


@app.command()
def run(
    study: StudyPath,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. Default: thermoq-runs/STUDY.")
    ] = None,
    jobs: Annotated[int | None, typer.Option(metavar="N", help="Cores to use. Default: all.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="S", help="Use this seed, not the study's.")] = None,
    as_json: AsJson = False,
    cluster: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A dask scheduler to run on.")] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Do not reuse any stored case.")] = False,
) -> None:
    """Run every analysis in a study, and write its report."""
    from thermoq.results.files import REPORT_FILE, to_json
    from thermoq.studies.runner import run_study
    from thermoq.studies.study_file import read_study

    out = out or Path("thermoq-runs") / study.stem
    try:
        with terminal.chatter_to_stderr():
            result = run_study(
                read_study(study, seed), out, jobs=jobs, cluster=cluster, fresh=fresh, progress=terminal.progress_bar
            )
    except KeyboardInterrupt:
        print(
            "\nInterrupted. The finished work is saved: the same command goes on from there.",
            file=sys.stderr,
            flush=True,
        )
        raise typer.Exit(INTERRUPTED) from None
    except OSError as error:
        raise InputError(
            f"{out} cannot be written: {error.strerror or error}. Any earlier result is untouched, "
            "and the same command goes on from the work that was saved."
        ) from None
    cases = result.evaluations
    effort = f"Cases: {cases.computed} computed, {cases.reused} reused.\n" if cases else ""
    print(to_json(result) if as_json else f"{result}\n\n{effort}Report: {out / REPORT_FILE}")
    raise typer.Exit(0 if result.succeeded else NO_SOLUTION)


@app.command("eval")
def evaluate(
    model: Annotated[str, typer.Argument(metavar="MODEL", help=MODEL_HELP, show_default=False)],
    assignments: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME=VALUE]...", help='Inputs, such as fuel_mass="10.5 t".')
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Evaluate one case of a model."""
    from thermoq.models.cases import one_case
    from thermoq.studies.reading.model_reference import read_model

    with terminal.chatter_to_stderr():
        found, case = one_case(read_model(model, Path()), assignments or [])
    if as_json:
        terminal.print_json(case)
    else:
        print(": ".join(dict.fromkeys((found.name, found.title))))
        defined = {name: value for name, value in case["outputs"].items() if value is not None}
        rows = [(n, found.outputs[n].show(v, digits=5), found.outputs[n].meaning) for n, v in defined.items()]
        print(*[terminal.columns(rows)] * bool(rows), *(f"Warning: {text}" for text in case["warnings"]), sep="\n")
    raise typer.Exit(NO_SOLUTION if case["reason"] else 0)


@app.command()
def models(
    model: Annotated[str | None, typer.Argument(metavar="[MODEL]", help=MODEL_HELP)] = None, as_json: AsJson = False
) -> None:
    """List the models, or one model's inputs and outputs."""
    from thermoq.models.catalogue import MODULES
    from thermoq.models.description import describe, input_rows, output_rows, plausible_rows
    from thermoq.studies.reading.model_reference import read_model

    with terminal.chatter_to_stderr():
        found = [read_model(name, Path()) for name in ([model] if model else MODULES)]
    if as_json:
        terminal.print_json(describe(found[0]) if model else {each.name: describe(each) for each in found})
    elif model:
        print(": ".join(dict.fromkeys((found[0].name, found[0].title))), f"Source: {found[0].source}", sep="\n")
        for rows in filter(None, (input_rows(found[0]), plausible_rows(found[0]), output_rows(found[0]))):
            print("", terminal.columns(rows), sep="\n")
    else:
        print(terminal.columns([(each.name, each.title) for each in found]))


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The example to print.")] = None,
    to: Annotated[Path | None, typer.Option(metavar="DIR", help="Copy it here, with any file that it needs.")] = None,
    every: Annotated[bool, typer.Option("--all", help="List every example, with its title.")] = False,
) -> None:
    """List the example studies by the question that each answers, or print one."""
    from thermoq.studies import examples

    if name is None:
        titles = examples.titles()
        print(terminal.columns(list((titles if every else examples.QUESTIONS).items())), flush=True)
        more = "" if every else f"\nFor all {len(titles)}: thermoq example --all"
        print(f"\nTo copy one here: thermoq example NAME --to .{more}", file=sys.stderr)
    elif to:
        print(*(f"Wrote {path}" for path in examples.copy_example(name, to)), sep="\n")
    else:
        print(examples.runnable_text(name), end="")


@app.command()
def check(study: StudyPath) -> None:
    """Check a study without running it, and say how many cases it will take."""
    from thermoq.studies.study_file import read_study

    for checked in read_study(study).studies:
        print(f"{study} is sound for {checked.model.name}: {', '.join(checked.plans) or 'one case'}.")
        for section, plan in checked.plans.items():
            print(f"  [{section}] takes {plan.cost(checked)}.")
        of_model = () if checked.model.is_builtin else checked.model.notes
        for remark in (*of_model, *checked.warnings, *checked.notes):
            print(f"  {remark}")


@app.command()
def validate(as_json: AsJson = False) -> None:
    """Compute the papers' printed figures, and set ours beside them."""
    from dataclasses import asdict

    from thermoq.models import validation

    comparisons = validation.validate()
    passed = all(comparison.passed for comparison in comparisons)
    if as_json:
        figures = [asdict(comparison) for comparison in comparisons]
        terminal.print_json({"passed": passed, "counts": validation.counts(comparisons), "figures": figures})
    else:
        print(validation.markdown(comparisons))
    raise typer.Exit(0 if passed else NO_SOLUTION)


@app.command()
def report(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A run's folder.", show_default=False)]) -> None:
    """Draw the report and the tables again from a stored result.json."""
    from thermoq.api import load
    from thermoq.results.files import REPORT_FILE, RESULT_FILE, render
    from thermoq.studies.execution.folder import RunFolder

    files = render(load(folder))
    del files[RESULT_FILE]
    with RunFolder(folder if folder.is_dir() else folder.parent).locked() as run_folder:
        run_folder.publish(files, replacing_all=False)
    print(f"Report: {run_folder.path / REPORT_FILE}")


@app.command()
def schema() -> None:
    """Print the JSON Schema of study files, for editors."""
    from thermoq.studies.schema import study_schema

    terminal.print_json(study_schema())


def main() -> None:
    terminal.set_up()
    # Workers are the parallelism. Set before NumPy loads, this also holds for libraries that load later.
    for pool in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(pool, "1")
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    try:
        app(prog_name="thermoq")
    except (InputError, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
    finally:
        gc.freeze()  # or Python would search every module for garbage as it exits
