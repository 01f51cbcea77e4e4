"""The cache of compiled code, and the loops that numba compiles into it for users' models.

numba's cache watches only the file of the function that it caches. So each loop is written to a file in the
user's cache folder, named for a digest of every source that can reach it: an edit anywhere makes a new file,
and a read-only install has a cache all the same.
"""

import hashlib
import logging
import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import platformdirs

_log = logging.getLogger("thermoq")


def sources_digest(folder: Path) -> str:
    """The same on any system, whatever line ends git gave the files there."""
    paths = sorted(folder.rglob("*.py"), key=Path.as_posix)
    return hashlib.sha256(b"".join(path.read_bytes().replace(b"\r", b"") for path in paths)).hexdigest()


@cache
def package_digest() -> str:
    """Of every source under `thermoq.models`."""
    return sources_digest(Path(__file__).parents[1])


@cache
def _target() -> str:
    """What the code is compiled for and by. Machines that share a cache so never write each other's files."""
    import llvmlite.binding as llvm
    import numba

    features = numba.config.CPU_FEATURES
    if features is None:
        with suppress(RuntimeError):  # LLVM cannot list them on every system
            features = llvm.get_host_cpu_features().flatten()
    processor = llvm.get_process_triple(), numba.config.CPU_NAME or llvm.get_host_cpu_name(), features
    return repr((processor, numba.config.ENABLE_AVX, numba.__version__, sys.implementation.cache_tag))


def cache_folder() -> Path:
    return Path(os.environ.get("THERMOQ_CACHE_DIR") or platformdirs.user_cache_dir("thermoq", appauthor=False))


def write_whole(file: Path, content: bytes) -> None:
    """Another process sees all of it or none."""
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_suffix(f".{os.urandom(16).hex()}.tmp")
    draft.write_bytes(content)
    draft.replace(file)


def warn_of_cache(error: Exception) -> None:
    _log.warning("The cache in %s cannot be used, so each run compiles again: %s", cache_folder(), error)


@dataclass(frozen=True)
class Loop:
    """The source of a module that defines `loop`, and the names that it is run with."""

    name: str
    source: str
    signature: str
    scope: Mapping[str, Any] = field(default_factory=dict)

    def cached(self, depends_on: str) -> Any:
        """From the cache, or compiled now. `depends_on` describes all that reaches it from outside thermoq."""
        from numba.core.errors import NumbaError, UnsupportedBytecodeError

        digest = hashlib.sha256(f"{package_digest()} {_target()} {depends_on} {self.source}".encode()).hexdigest()
        file = cache_folder() / f"thermoq_loop_{digest[:24]}.py"
        try:
            return self.compiled(file)
        except (NumbaError, UnsupportedBytecodeError):
            raise
        except Exception as error:  # a cache that is unwritable, full or damaged fails in many ways
            loop = self.compiled()
            warn_of_cache(error)
            for damaged in file.parent.glob(f"__pycache__/{file.stem}.*"):
                with suppress(OSError):
                    damaged.unlink()
            return loop

    def compiled(self, file: Path | None = None) -> Any:
        import numba
        from numba.core import event

        from thermoq.models.kernel.scalars import register_compiled

        name = self.name

        class Announcer(event.Listener):  # type: ignore[misc]
            """numba starts its compiler only when the cache has nothing."""

            heard = False

            def on_start(self, _: object) -> None:
                if not self.heard:
                    self.heard = True
                    _log.info("Compiling %s…", name)

            def on_end(self, _: object) -> None:
                pass

        module = ModuleType(file.stem if file else "thermoq_loop")
        vars(module).update(self.scope)
        exec(compile(self.source, file or "<thermoq loop>", "exec"), vars(module))
        sys.modules[module.__name__] = module
        register_compiled()
        if file and not file.exists():
            write_whole(file, self.source.encode())
        with event.install_listener("numba:compile", Announcer()):
            return numba.njit(self.signature, cache=bool(file), nogil=True, error_model="numpy")(module.loop)
