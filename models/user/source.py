"""A user's model file with the modules beside it: read afresh for every run, and able to travel to a worker."""

import ast
import hashlib
import importlib
import importlib.util
import sys
import tempfile
import traceback
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import ClassVar

from thermoq.models.errors import InputError
from thermoq.models.user.libraries import imported_modules, libraries_digest, without_comments

_shipped_folders: list[tempfile.TemporaryDirectory[str]] = []


class _LateImports:
    """Serves imports inside a model's function. As the last resort it hides no library, here or in a worker."""

    folders: ClassVar[list[str]] = []

    @classmethod
    def offer(cls, folder: Path) -> None:
        cls.folders[:] = dict.fromkeys([str(folder), *cls.folders])
        if cls not in sys.meta_path:
            sys.meta_path.append(cls)

    @classmethod
    def find_spec(cls, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return None if path else PathFinder.find_spec(name, cls.folders)


@dataclass(frozen=True)
class Source:
    path: Path
    files: dict[str, bytes]
    """The file, and all that it imports from its own folder, by relative path."""

    @classmethod
    def read(cls, path: Path) -> "Source":
        path = path.resolve()
        files: dict[str, bytes] = {}
        waiting = [path]
        while waiting:
            file = waiting.pop()
            name = file.relative_to(path.parent).as_posix()
            if name not in files:
                try:
                    files[name] = file.read_bytes()
                except OSError as error:
                    raise InputError(f"cannot read {file}: {error.strerror}.") from None
                waiting += _imported_files(files[name], path.parent)
        return cls(path, files)

    def digest(self) -> str:
        return hashlib.sha256(repr(sorted(self.files.items())).encode()).hexdigest()

    def fingerprint(self) -> str:
        """Of the code without its comments, and of the packages that it imports."""
        own = {Path(name).parts[0].removesuffix(".py") for name in self.files}
        imported = {module for text in self.files.values() for module in imported_modules(text)}
        libraries = libraries_digest(module for module in imported if module.partition(".")[0] not in own)
        code = sorted((name, without_comments(text)) for name, text in self.files.items())
        return hashlib.sha256(repr((code, libraries)).encode()).hexdigest()

    def load(self) -> ModuleType:
        """Run the file. Where this machine lacks it or has another version, run the copy that travelled."""
        folder = self.path.parent
        if not all((folder / n).is_file() and (folder / n).read_bytes() == text for n, text in self.files.items()):
            _shipped_folders.append(tempfile.TemporaryDirectory(prefix="thermoq-"))
            folder = Path(_shipped_folders[-1].name)
            for name, text in self.files.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(text)
        self._forget_earlier_imports(folder)
        module = ModuleType(f"thermoq_user_{self.digest()[:12]}")
        module.__file__ = str(folder / self.path.name)
        sys.modules[module.__name__] = module
        sys.path.insert(0, str(folder))
        try:
            exec(compile(self.files[self.path.name], module.__file__, "exec", dont_inherit=True), vars(module))
        except (Exception, SystemExit) as error:
            raise InputError(*_located(error, folder)) from None
        finally:
            sys.path.remove(str(folder))
            _LateImports.offer(folder)
        return module

    def _forget_earlier_imports(self, folder: Path) -> None:
        """Python keeps modules in memory, and trusts bytecode whose source changed within the same second."""
        roots = {Path(name).parts[0].removesuffix(".py") for name in self.files if name != self.path.name}
        for name in [name for name in sys.modules if name.partition(".")[0] in roots]:
            if not is_installed(getattr(sys.modules[name], "__file__", None) or str(folder)):
                del sys.modules[name]
        for name in self.files:
            with suppress(OSError):
                Path(importlib.util.cache_from_source(str(folder / name))).unlink()
        importlib.invalidate_caches()


@cache
def is_installed(file: str) -> bool:
    """Whether code belongs to Python, to a library or to thermoq, and not to the user."""
    path = Path(file).resolve()
    ours, standard = Path(__file__).resolve().parents[1], Path(ast.__file__).resolve().parent
    return bool({"site-packages", "dist-packages"} & set(path.parts)) or bool({ours, standard} & set(path.parents))


def _imported_files(text: bytes, folder: Path) -> Iterator[Path]:
    for root in {name.partition(".")[0] for name in imported_modules(text)} - {"thermoq"}:
        if (folder / f"{root}.py").is_file():
            yield folder / f"{root}.py"
        elif (folder / root).is_dir():
            yield from (folder / root).rglob("*.py")


def _located(error: BaseException, folder: Path) -> list[str]:
    """What went wrong as the file ran, at the innermost line that is the user's."""
    if isinstance(error, SyntaxError) and error.filename:
        return [f"{Path(error.filename).name}:{error.lineno}: {error.msg}."]
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename.startswith(str(folder))]
    own = [frame for frame in frames if not is_installed(frame.filename)] or frames
    place = f"{Path(own[-1].filename).name}:{own[-1].lineno}: " if own else ""
    faults = error.args if isinstance(error, InputError) else [f"{type(error).__name__}: {error}"]
    return [f"{place}{fault}" for fault in faults]
