"""The example studies."""

import importlib.util
import subprocess
import sys
import tomllib
from pathlib import Path

from thermoq.models.errors import InputError, suggest

FOLDER = Path(__file__).parent
FMU_SOURCES = {"tank.fmu": "tank_source.py"}
"""An FMU holds binaries, so it is built where it is wanted."""
QUESTIONS = {
    "nitrogen": "Which design cools my fuel with the least nitrogen?",
    "schemes": "Which way of cooling is best?",
    "steam": "How much steam does treating a heater's tubes save?",
    "heater-area": "How much area does a steam heater need?",
    "exchanger-stock": "Which stock exchanger is large enough?",
    "aeration": "How large must a hot shop's vents be?",
    "own-cost": "What is cheapest, by my own prices?",
    "pareto": "How do several aims trade against each other?",
    "robust": "Which design keeps its limit 95 times in 100?",
    "bubbling": "Which inputs matter?",
    "calibrate": "What do my test data say?",
    "own-model": "How do I use my own Python function?",
    "program": "How do I use my own simulator?",
}
"""The examples to choose from first. The others vary these, or repeat a paper."""


def titles() -> dict[str, str]:
    paths = sorted((path for path in FOLDER.glob("*.toml") if "." not in path.stem), key=lambda path: path.stem)
    return {path.stem: tomllib.loads(path.read_text(encoding="utf-8"))["title"] for path in paths}


def files_of(name: str) -> list[Path]:
    """The study, then the model or data files that it needs."""
    name = name.strip().casefold().removesuffix(".toml")
    if name not in titles():
        raise InputError(f'"{name}" is not an example. {suggest(name, titles())}')
    return _with_named_files(FOLDER / f"{name}.toml")


def _with_named_files(file: Path) -> list[Path]:
    text = file.read_text(encoding="utf-8") if file.suffix == ".toml" else ""
    named = [path for path in sorted(FOLDER.iterdir()) if f'"{path.name}' in text]
    named += [FOLDER / source for fmu, source in FMU_SOURCES.items() if f'"{fmu}"' in text]
    return [file, *(needed for path in named for needed in _with_named_files(path))]


def copy_example(name: str, folder: Path) -> list[Path]:
    """Refuses to overwrite a file that differs from the example's."""
    copies = {folder / path.name: path.read_bytes() for path in files_of(name)}
    for copy, content in copies.items():
        if copy.exists() and copy.read_bytes() != content:
            raise InputError(f"{copy} exists, and differs from the example. Move it, or choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for copy, content in copies.items():
        copy.write_bytes(content)
    fmus = [folder / fmu for fmu, source in FMU_SOURCES.items() if folder / source in copies]
    return [*copies, *(_build(fmu) for fmu in fmus if not fmu.exists())]


def runnable_text(name: str) -> str:
    """The study, naming its model or data file where that is installed, so that it runs from any folder."""
    study, *needed = files_of(name)
    text = study.read_text(encoding="utf-8")
    for fmu in (fmu for fmu, source in FMU_SOURCES.items() if FOLDER / source in needed):
        from thermoq.models.kernel.cache import cache_folder

        needed = [*needed, _build(cache_folder() / fmu)]
    for path in needed:
        text = text.replace(f'"{path.name}', f'"{path.as_posix()}')
    return text


def _build(fmu: Path) -> Path:
    if importlib.util.find_spec("pythonfmu") is None:
        raise InputError(f'{fmu.name} is built by pythonfmu. Install thermoq with its extra: pip install ".[fmu]"')
    command = [sys.executable, "-m", "pythonfmu", "build", "-f", str(FOLDER / FMU_SOURCES[fmu.name]), "-d", str(fmu)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise InputError(f"pythonfmu cannot build {fmu}: {done.stderr.strip().rpartition(chr(10))[2]}")
    return fmu
