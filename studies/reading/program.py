"""Reads the description of an outside program, and reports all its faults at once."""

import os
import shutil
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from pydantic import Field

from thermoq.models.catalogue import beside
from thermoq.models.declaration import Input
from thermoq.models.errors import InputError, suggest
from thermoq.models.external.files import MOST_CARRIED, ModelFile, encoding_of
from thermoq.models.external.program import STDOUT, Program
from thermoq.models.external.template import Template
from thermoq.models.model import Model
from thermoq.studies.reading import limits
from thermoq.studies.reading.document import Document, TooManyFaults, open_document, quoted
from thermoq.studies.reading.program_quantities import read_inputs, read_outputs
from thermoq.studies.reading.section import Several, Shape, Texts, Whole, as_list, read_section
from thermoq.studies.reading.text import read_bytes

SCRIPTS = (".py", ".sh", ".pl", ".m", ".r", ".jl", ".js", ".ps1", ".bat")
NOT_COPIED = {"__pycache__", ".git"}


class Description(Shape):
    title: str = ""
    command: str | Several[str | int | float] = []
    templates: Texts = []
    copies: Texts = Field([], alias="copy")
    stdin: str | None = None
    results: str = ""
    exit_codes: Several[Whole] = [0]
    inputs: dict[str, Any] = {}
    outputs: dict[str, Any] = {}


def read_program(path: Path, name: str) -> Model:
    document = open_document(path)
    document.name = name
    if "model" in document.data and "command" not in document.data:
        raise InputError(f"{name} is a study, and not the description of a program, which has a command.")
    try:
        model = _read(document, name)
    except TooManyFaults as faults:
        raise InputError(*faults.args) from None
    if document.faults():
        raise InputError(*document.faults())
    return model


def _read(document: Document, name: str) -> Model:
    given, faulty = read_section(Description, document.data, document, ())
    inputs, writings = read_inputs(given.inputs, document)
    outputs, readings = read_outputs(given.outputs, document)
    if not given.outputs and "outputs" not in faulty:
        document.fault(("outputs",), '[outputs] needs at least one, as in duty = { unit = "kW" }.')
    for both in inputs.keys() & outputs.keys():
        document.fault(("outputs", both), f"{both} is both an input and an output.")
    results = "" if "results" in faulty else _results_file(given.results, document)
    templates = _templates(as_list(given.templates), results, document)
    copies = _copies(as_list(given.copies), results, templates, document)
    placed, stdin = {*templates, *copies}, given.stdin and _path_in_case(given.stdin)
    complete = not document.faults()
    if stdin and stdin not in placed and complete:
        document.fault(("stdin",), f"stdin = {quoted(given.stdin)} must be listed in templates or in copy.")
    program, *words = [""] if "command" in faulty else _command(given.command, document)
    executable = _executable(program, placed, document) if program else ""
    for word in words if complete else ():
        script = not Path(word).is_absolute() and word.casefold().endswith(SCRIPTS)
        if script and _path_in_case(word) not in placed and (document.folder / word).is_file():
            document.fault(("command",), f"command: {word} will not be in the case's folder. List it in copy.")
    arguments = tuple(map(Template, words))
    used = set()
    for source, template in (*templates.items(), *(("", argument) for argument in arguments)):
        used |= _check_places(template, source, given.inputs if "inputs" not in faulty else None, inputs, document)
    unused = ", ".join(unused for unused in inputs if unused not in used)
    note = f"{name} hands the program no value of {unused}: no template or argument has it in {{{{ }}}}."
    return Model(
        name,
        given.title or name,
        "your own program",
        inputs,
        outputs,
        Program(executable, arguments, templates, copies, stdin, results, tuple(given.exit_codes), writings, readings),
        headline=tuple(outputs)[:8],
        notes=(note,) * bool(unused),
        is_builtin=False,
        runs_as="an outside program",
    )


def _is_inside(typed: str) -> bool:
    path = PurePosixPath(typed.strip().replace("\\", "/"))
    return not (path.is_absolute() or ".." in path.parts or ":" in typed or typed.strip().startswith("~"))


def _path_in_case(typed: str) -> str:
    """A file from outside the description's folder goes to the top of the case's."""
    path = PurePosixPath(typed.strip().replace("\\", "/"))
    return str(path) if _is_inside(typed) else path.name


def _results_file(typed: str, document: Document) -> str:
    if not typed.strip():
        document.fault(("results",), 'results is missing. Name the file that the program writes, or "stdout".')
    elif not _is_inside(typed) or "\0" in typed or _path_in_case(typed) == ".":
        document.fault(
            ("results",),
            f"results = {quoted(typed)} must be a file inside the case's folder: any other may be another case's.",
        )
    return STDOUT if typed.strip().casefold() == STDOUT else _path_in_case(typed)


def _refuse_results(target: str, results: str) -> None:
    if target.casefold() == results.casefold() and results != STDOUT:
        raise InputError(f"{target} is also the results file, so a stale value could be read as a result.")


def _templates(names: list[str], results: str, document: Document) -> dict[str, Template]:
    templates: dict[str, Template] = {}
    for place, typed in enumerate(names):
        with document.at("templates", place, lead="templates:"):
            _refuse_results(target := _path_in_case(typed), results)
            if target in templates:
                raise InputError(f"two files would be {target} in the case's folder.")
            content = read_bytes(beside(document.folder, typed), limits.DATA_BYTES)
            templates[target] = Template(content.decode(encoding := encoding_of(content)), encoding)
    return templates


def _copies(names: list[str], results: str, templates: Collection[str], document: Document) -> dict[str, ModelFile]:
    copies: dict[str, ModelFile] = {}
    room = MOST_CARRIED
    for place, typed in enumerate(names):
        with document.at("copy", place, lead="copy:"):
            _refuse_results(_path_in_case(typed), results)
            for target, source in _files_of(typed, document.folder):
                if target in copies and copies[target].path != source:
                    raise InputError(f"two files would be {target} in the case's folder.")
                # A folder may hold the results of an earlier run by hand.
                if target not in templates and target.casefold() != results.casefold():
                    copies[target] = ModelFile.read(source, room)
                    room -= len(copies[target].content or b"")
    return copies


def _files_of(typed: str, folder: Path) -> Iterator[tuple[str, Path]]:
    source, target = beside(folder, typed), _path_in_case(typed)
    if not source.is_dir():
        yield target, source
        return
    if folder.resolve().is_relative_to(source.resolve()):
        raise InputError(f"{quoted(typed)} holds the description itself, and may hold its runs. List its files.")
    for root, folders, files in os.walk(source, followlinks=True):
        folders[:] = sorted(set(folders) - NOT_COPIED)
        for file in (Path(root, name) for name in sorted(files)):
            yield f"{target}/{file.relative_to(source).as_posix()}", file


def _command(given: str | list[str | int | float], document: Document) -> list[str]:
    words = [given] if isinstance(given, str) else list(map(str, given))
    if not words or not words[0].strip():
        document.fault(("command",), 'command is missing. Write it as in command = ["python3", "solver.py"].')
    elif isinstance(given, str) and len(given.split()) > 1:
        listed = ", ".join(map(quoted, given.split()))
        document.fault(("command",), f"command must be a list, since no shell splits it: command = [{listed}].")
    elif "\0" in "".join(words):
        document.fault(("command",), "command has a null character.")
    else:
        return words
    return [""]


def _executable(typed: str, placed: Collection[str], document: Document) -> ModelFile | str:
    """One of the case's own files; or else a file beside the description, or a program on the PATH."""
    if _is_inside(typed) and _path_in_case(typed) in placed:
        return _path_in_case(typed)
    with document.at("command", lead="command:"):
        near = beside(document.folder, typed)
        if found := shutil.which(near) or (Path(typed).name == typed and shutil.which(typed)):
            return ModelFile.read(Path(found), room=0)
        if near.is_file():
            raise InputError(f'{typed} is not executable. Put its interpreter first, as in ["python3", "solver.py"].')
        raise InputError(f"{quoted(typed)} is neither beside {document.name} nor on the PATH.")
    return ""


def _check_places(
    template: Template, source: str, named: Collection[str] | None, inputs: Mapping[str, Input], document: Document
) -> set[str]:
    """The names that it uses. `named` are those in [inputs], sound or not."""
    places = list(template.places())
    for name, form, line in places:
        key, lead = ("templates", f"{source}:{line}") if source else ("command", "command")
        if named is not None and name not in named:
            document.fault((key,), f"{lead}: {{{{ {name} }}}} is not in [inputs]. {suggest(name, named)}")
        elif name in inputs:
            try:
                format(inputs[name].decode(0.0), form)
                "".join(inputs[name].choices or ()).encode(template.encoding)
            except ValueError as error:
                document.fault((key,), f"{lead}: {name} cannot be written as {quoted(form or 'text')}: {error}.")
    return {place.name for place in places}
