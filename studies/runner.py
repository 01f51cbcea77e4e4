"""Runs a checked study: each analysis in turn, for each model, and then the files."""

import hashlib
import logging
from collections.abc import Mapping
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any

import tomli_w

from thermoq.results.files import render
from thermoq.results.result import Result
from thermoq.studies.assembly import assemble, library_versions
from thermoq.studies.assumptions.assessment import assess
from thermoq.studies.assumptions.sample import Sample
from thermoq.studies.comparison import compare
from thermoq.studies.execution.evaluator import Evaluator, Guarded, Resources
from thermoq.studies.execution.folder import RunFolder
from thermoq.studies.execution.journal import Journal
from thermoq.studies.execution.progress import Progress, no_progress
from thermoq.studies.execution.release import code_digest
from thermoq.studies.execution.repeatability import Interference
from thermoq.studies.execution.session import Session
from thermoq.studies.execution.store import Store
from thermoq.studies.execution.workers import hire
from thermoq.studies.study import Study
from thermoq.studies.study_file import StudyFile

ANOTHER_RELEASE = (
    "An unfinished run here was begun by another release of thermoq, so it is not resumed: this run starts afresh. "
    "Cases in evaluations.sqlite are still reused."
)

_log = logging.getLogger("thermoq")


def run_study(
    file: StudyFile,
    out: Path | None,
    *,
    jobs: int | None,
    cluster: str | None,
    fresh: bool = False,
    progress: Progress = no_progress,
) -> Result:
    with ExitStack() as stack:
        workers = stack.enter_context(hire(jobs, cluster))
        folder = stack.enter_context(RunFolder(out).locked()) if out else None
        workspace = _workspace(folder, file, fresh) if folder else None
        storage = workspace and workspace / "files"
        store = stack.enter_context(closing(Store(out, file.document.folder)))
        with closing(Journal(workspace and workspace / "checkpoint.sqlite")) as journal, ExitStack() as evaluators:
            if journal.resumed:
                _log.info("Resuming an interrupted run: %d finished pieces of work are kept.", journal.resumed)
            resources, runs = Resources(workers, journal, store, progress, fresh, out), []
            for study in file.studies:
                toleranced = tuple(name for name, given in study.uncertain.items() if given.tolerance)
                evaluator = Evaluator(Guarded(study.model, toleranced), resources, study.case_timeout)
                runs.append(_run_model(study, evaluators.enter_context(closing(evaluator)), storage))
            result = compare(runs, file.title) if file.compares else runs[0][1]
            counts = [sample.session.evaluator.evaluations for sample, _ in runs]
        result = result.model_copy(update={"evaluations": sum(counts[1:], counts[0])})
        if folder and storage:
            _publish(result, file, folder, storage, store)
        return result


def _workspace(folder: RunFolder, file: StudyFile, fresh: bool) -> Path:
    if fresh:
        folder.discard_unfinished()
    if folder.left_by_another(code_digest()):
        _log.warning(ANOTHER_RELEASE)
    workspace = folder.workspace(_fingerprint(file), code_digest())
    (workspace / "files").mkdir(exist_ok=True)
    return workspace


def _publish(result: Result, file: StudyFile, folder: RunFolder, storage: Path, store: Store) -> None:
    kept = {path.name: path.read_bytes() for path in storage.iterdir() if path.is_file()}
    in_use = list(file.document.data_files)
    for path in store.files_read():
        with suppress(OSError):
            in_use += [path.read_bytes()] if path.parent.samefile(folder.path) else []
    files = render(result, quick=True) | kept | store.tables() | {"study.toml": _study_text(file)}
    folder.publish(files, replacing_all=True, in_use=in_use)
    folder.discard_unfinished()


def _run_model(study: Study, evaluator: Evaluator, storage: Path | None) -> tuple[Sample, Result]:
    evaluator.prepare(study.nominal() if study.plans else None)
    try:
        return _run_analyses(Session(study, evaluator, storage))
    except Interference as cause:
        _log.warning("The workers are in each other's way: %s. Starting again, one case at a time.", cause)
        evaluator.go_alone(str(cause))
        return _run_analyses(Session(study, evaluator, storage))


def _run_analyses(session: Session) -> tuple[Sample, Result]:
    found: dict[str, Any] = {}
    for section, plan in session.study.plans.items():
        if any(not getattr(part, "feasible", True) for part in found.values()):
            session.note(f"[{section}] starts from the nearest miss, since no feasible design was found.")
        with session.evaluator.analysis(section, plan.cost(session.study)):
            found[section] = plan.run(session)
    sample = Sample(session)
    return sample, assemble(session, found | {"assumptions": assess(sample, found)})


def _fingerprint(file: StudyFile) -> str:
    """Everything that the numbers depend on: the study, its data, the models, thermoq and its libraries."""
    digest = hashlib.sha256(repr((_study_text(file), file.document.data_files, library_versions())).encode())
    for study in file.studies:
        digest.update(f"{study.seed} {study.model.engine.fingerprint()}".encode())
    # An object's text does not describe it, so a study that holds one is not resumed.
    tables = {key: table for key, table in file.document.data.items() if key != "model"}
    digest.update(f"{code_digest()} {tables!r}".encode())
    return digest.hexdigest()


def _study_text(file: StudyFile) -> bytes:
    """The file as it was saved. A study given in Python is written as one, with each model by its name."""
    if file.document.content is not None:
        return file.document.content
    names = [study.model.name for study in file.studies]
    return tomli_w.dumps(_plain({**file.document.data, "model": names if file.compares else names[0]})).encode()


def _plain(value: Any) -> Any:
    """An object that TOML cannot hold, such as an Optuna sampler, is written as its class's name."""
    if isinstance(value, Mapping):
        return {key: _plain(part) for key, part in value.items()}
    if isinstance(value, list):
        return [_plain(part) for part in value]
    return value if isinstance(value, str | int | float) else type(value).__name__
