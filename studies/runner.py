"""Runs a checked study: each analysis in turn, for each model, and then the files."""

import hashlib
import logging
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import tomli_w

from thermoq import models, optim, studies
from thermoq.models.kernel.cache import sources_digest
from thermoq.results.files import render
from thermoq.results.result import Result
from thermoq.studies.assembly import assemble, library_versions
from thermoq.studies.assumptions.assessment import assess
from thermoq.studies.comparison import compare
from thermoq.studies.execution.evaluator import Evaluator, Guarded
from thermoq.studies.execution.folder import RunFolder
from thermoq.studies.execution.journal import Journal
from thermoq.studies.execution.progress import Progress, no_progress
from thermoq.studies.execution.session import Session
from thermoq.studies.execution.workers import hire
from thermoq.studies.study_file import StudyFile

_log = logging.getLogger("thermoq")


def run_study(
    file: StudyFile, out: Path | None, *, jobs: int | None, cluster: str | None, progress: Progress = no_progress
) -> Result:
    with ExitStack() as stack:
        workers = stack.enter_context(hire(jobs, cluster))
        folder = stack.enter_context(RunFolder(out).locked()) if out else None
        workspace = folder.workspace(_fingerprint(file)) if folder else None
        storage = workspace / "files" if workspace else None
        if storage:
            storage.mkdir(exist_ok=True)
        with closing(Journal(workspace / "checkpoint.sqlite" if workspace else None)) as journal:
            if journal.resumed:
                _log.info("Resuming an interrupted run: %d finished pieces of work are kept.", journal.resumed)
            runs = []
            for study in file.studies:
                toleranced = tuple(name for name, given in study.uncertain.items() if given.tolerance)
                evaluator = Evaluator(Guarded(study.model, toleranced), workers, journal, progress)
                session = Session(study, evaluator, storage)
                runs.append((session, _run_model(session)))
            result = compare(runs, file.title) if file.compares else runs[0][1]
        if folder and storage:
            kept = {path.name: path.read_bytes() for path in storage.iterdir() if path.is_file()}
            folder.publish(render(result) | kept | {"study.toml": _study_text(file)}, replacing_all=True)
            folder.discard_unfinished()
        return result


def _run_model(session: Session) -> Result:
    if session.study.plans:
        session.model.prepare(session.current())
    found: dict[str, Any] = {}
    for section, plan in session.study.plans.items():
        if any(not getattr(part, "feasible", True) for part in found.values()):
            session.note(f"[{section}] starts from the nearest miss, since no feasible design was found.")
        with session.evaluator.analysis(section, plan.cost(session.study)):
            found[section] = plan.run(session)
    return assemble(session, found | {"assumptions": assess(session, found)})


def _fingerprint(file: StudyFile) -> str:
    """Everything that the numbers depend on: the study, its data, the models, thermoq and its libraries."""
    digest = hashlib.sha256(repr((_study_text(file), file.document.data_files, library_versions())).encode())
    for study in file.studies:
        digest.update(f"{study.seed} {study.model.engine.fingerprint()}".encode())
    for package in (models, optim, studies):
        digest.update(sources_digest(Path(package.__path__[0])).encode())
    return digest.hexdigest()


def _study_text(file: StudyFile) -> bytes:
    """The file as it was saved. A study given in Python is written as one, with each model by its name."""
    if file.document.content is not None:
        return file.document.content
    names = [study.model.name for study in file.studies]
    return tomli_w.dumps({**file.document.data, "model": names if file.compares else names[0]}).encode()
