"""The example studies."""

import tomllib
from pathlib import Path

from thermoq.models.errors import InputError, suggest

FOLDER = Path(__file__).parent


def titles() -> dict[str, str]:
    paths = sorted(FOLDER.glob("*.toml"), key=lambda path: path.stem)
    return {path.stem: tomllib.loads(path.read_text(encoding="utf-8"))["title"] for path in paths}


def files_of(name: str) -> list[Path]:
    """The study, then the model or data file that it names."""
    name = name.strip().casefold().removesuffix(".toml")
    if name not in titles():
        raise InputError(f'"{name}" is not an example. {suggest(name, titles())}')
    study = FOLDER / f"{name}.toml"
    text = study.read_text(encoding="utf-8")
    return [study, *(path for path in sorted(FOLDER.iterdir()) if f'"{path.name}' in text)]


def copy_example(name: str, folder: Path) -> list[Path]:
    """Refuses to overwrite a file that differs from the example's."""
    copies = {folder / path.name: path.read_bytes() for path in files_of(name)}
    for copy, content in copies.items():
        if copy.exists() and copy.read_bytes() != content:
            raise InputError(f"{copy} exists, and differs from the example. Move it, or choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for copy, content in copies.items():
        copy.write_bytes(content)
    return list(copies)


def runnable_text(name: str) -> str:
    """The study, naming its model or data file where that is installed, so that it runs from any folder."""
    study, *needed = files_of(name)
    text = study.read_text(encoding="utf-8")
    for path in needed:
        text = text.replace(f'"{path.name}', f'"{path.as_posix()}')
    return text
