"""A Functional Mock-up Unit, simulated by FMPy from its start to `stop_time`."""

import io
import math
import os
import shutil
import sys
import weakref
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from thermoq.models.errors import InputError
from thermoq.models.external.engine import CaseFailed, OutsideEngine
from thermoq.models.external.files import ModelFile, in_scratch, last_lines, scratch_name
from thermoq.models.external.fmu_variables import STOP_TIME, Variable, declare, start_time
from thermoq.models.model import Model
from thermoq.models.user.source import is_installed

FATAL = 4
"""After this status, the standard allows no further call of the FMU."""
SAME_TIME = 1e-9
"""Of the simulated span."""


def read_fmu(path: Path, name: str) -> Model:
    fmpy = _fmpy()
    file = ModelFile.read(path)
    try:
        description = fmpy.read_model_description(str(path), validate=False)
        platforms = fmpy.supported_platforms(str(path))
    except Exception as error:  # a damaged archive or XML fails in many ways
        raise InputError(f"{name} cannot be read as an FMU: {error}.") from None
    if not (description.coSimulation or description.modelExchange):
        raise InputError(f"{name} is neither for co-simulation nor for model exchange. Export it as one of those.")
    if fmpy.platform not in platforms:
        raise InputError(
            f"{name} has no binary for this system, {fmpy.platform}; it has {', '.join(platforms) or 'none'}. "
            "Export it for this system, or compile its C code with: fmpy compile"
        )
    declared = declare(description)
    if not declared.outputs:
        raise InputError(f"{name} has no output that is one number. Mark one as an output, and export it again.")
    engine = Fmu(file, declared.variables)
    weakref.finalize(engine, _remove, in_scratch(engine.scratch), os.getpid())
    return Model(
        name,
        description.description or description.modelName,
        f"your own FMU{f', from {description.generationTool}' if description.generationTool else ''}",
        declared.inputs,
        declared.outputs,
        engine,
        headline=tuple(declared.outputs)[:8],
        notes=declared.notes,
        is_builtin=False,
        runs_as="an FMU",
    )


def _fmpy() -> Any:
    try:
        import fmpy
    except ImportError:
        raise InputError('An FMU needs FMPy. Install thermoq with its extra: pip install ".[fmu]"') from None
    return fmpy


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:  # a forked worker leaves it for the others
        shutil.rmtree(folder, ignore_errors=True)


@dataclass(frozen=True, eq=False)
class Fmu(OutsideEngine):
    file: ModelFile
    variables: Mapping[str, Variable]
    scratch: str = field(default_factory=scratch_name)

    def fingerprint(self) -> str:
        return self.file.digest

    def __reduce__(self) -> tuple[Any, ...]:
        return Fmu, (self.file, self.variables, self.scratch)

    @cached_property
    def _folder(self) -> str:
        """The workers of one machine share it. Each unpacks aside, and the first to finish is kept."""
        root = in_scratch(self.scratch)
        root.mkdir(0o700, exist_ok=True)
        if not (root / "fmu").is_dir():
            if self.file.content is None:
                self.file.require_unchanged()
            draft = root / str(os.getpid())
            with zipfile.ZipFile(io.BytesIO(self.file.content) if self.file.content else self.file.path) as archive:
                for member in archive.infolist():
                    member.filename = member.filename.replace("\\", "/")  # as some Windows tools write it
                    archive.extract(member, draft)
            with suppress(OSError):
                draft.rename(root / "fmu")
            shutil.rmtree(draft, ignore_errors=True)
        return str(root / "fmu")

    @cached_property
    def _description(self) -> Any:
        return _fmpy().read_model_description(self._folder, validate=False)

    def compute(self, model: Model, case: Mapping[str, float]) -> tuple[Sequence[float], str]:
        changed = {
            self.variables[name].name: self.variables[name].to_fmu(value)
            for name, value in case.items()
            if name != STOP_TIME and value != model.inputs[name].defaults.get("")
        }
        outputs, stop = [self.variables[name] for name in model.outputs], case[STOP_TIME]
        # FMPy takes the logarithm of a span of zero.
        with np.errstate(all="ignore"), _own_modules(Path(self._folder, "resources")):
            final = self._simulate(changed, stop, [output.name for output in outputs])
        if not math.isclose(final["time"], stop, abs_tol=SAME_TIME * (stop - start_time(self._description))):
            raise CaseFailed(f"the FMU stopped at {final['time']:g} s, and not at stop_time = {stop:g} s")
        return [output.scale.to_si(float(final[output.name])) for output in outputs], ""

    def _simulate(self, start_values: Mapping[str, float], stop: float, outputs: list[str]) -> Any:
        """The last record. Each case has an instance of its own, so that none inherits another's state."""
        fmpy, description, folder = _fmpy(), self._description, self._folder
        log: list[str] = []

        def logger(*arguments: Any) -> None:
            log[:] = last_lines([*log, *(arguments[-1] or b"").decode(errors="replace").splitlines()])

        def said() -> str:
            return f'. Its last lines: "{" | ".join(log)}"' if log else ""

        try:
            instance = fmpy.instantiate_fmu(folder, description, logger=logger)
        except Exception as error:  # FMPy raises plain exceptions
            raise InputError(f"{self.file.path.name} cannot be loaded: {str(error).rstrip('.')}{said()}.") from None
        alive = True
        try:
            return fmpy.simulate_fmu(
                folder,
                stop_time=stop,
                start_values=start_values,
                output=outputs,
                output_interval=_communication_step(description),
                step_finished=_while_advancing() if description.coSimulation else None,
                model_description=description,
                fmu_instance=instance,
            )[-1]
        except Exception as error:
            alive = getattr(error, "status", 0) != FATAL
            raise CaseFailed(f"the FMU failed: {str(error).rstrip('.')}{said()}") from None
        finally:
            if alive:
                instance.freeInstance()


@contextmanager
def _own_modules(resources: Path) -> Iterator[None]:
    """An FMU written in Python imports its code by name, and would get that of an earlier build from memory."""
    for file in resources.glob("*.py"):
        loaded = getattr(sys.modules.get(file.stem), "__file__", None)
        if loaded and Path(loaded) != file and not is_installed(loaded):
            del sys.modules[file.stem]
    path = list(sys.path)
    try:
        yield
    finally:
        sys.path[:] = path


def _communication_step(description: Any) -> float | None:
    """The FMU's own. FMPy would lengthen it for a long run, and an FMU that integrates by it would lose accuracy."""
    if not description.coSimulation:
        return None
    step = description.coSimulation.fixedInternalStepSize or getattr(description.defaultExperiment, "stepSize", None)
    return float(step or 0) or None


def _while_advancing() -> Callable[[float, object], bool]:
    """FMPy would try a step that the FMU discards again for ever."""
    reached = -math.inf

    def advancing(time: float, recorder: object) -> bool:
        nonlocal reached
        before, reached = reached, time
        return time > before

    return advancing
