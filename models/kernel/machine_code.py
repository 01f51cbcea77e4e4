"""Turns a model's loop into machine code for this processor, keeps that in the cache, and loads it.

The file is named for a digest of every source that can reach it, so the cache cannot serve old code.
"""

import ctypes
import hashlib
import logging
import platform
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import llvmlite
import llvmlite.binding as llvm

from thermoq.models.kernel.cache import cache_folder, warn_of_cache, write_whole
from thermoq.models.kernel.layout import layout_of

_log = logging.getLogger("thermoq")
SIGNATURE = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 5, ctypes.c_int64)
_CHECKSUM = hashlib.sha256().digest_size
_engines: list[Any] = []
"""Each owns the memory of a loop."""


def _processor() -> tuple[str, str, str]:
    features = ""
    with suppress(RuntimeError):  # LLVM cannot list them on every system
        features = llvm.get_host_cpu_features().flatten()
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, name, features = _processor()
    # Near addresses save an instruction at each constant and call.
    near = (platform.system(), platform.machine()) == ("Linux", "x86_64")
    layout = {"reloc": "pic", "codemodel": "small"} if near else {}
    return llvm.Target.from_triple(triple).create_target_machine(name, features, jit=True, **layout)


def optimised(physics: Callable[[Any], Any], machine: Any) -> Any:
    """The LLVM module of the model's loop."""
    from thermoq.models.kernel.loop import loop_assembly

    module = llvm.parse_assembly(loop_assembly(layout_of(physics)))
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
    builder = llvm.create_pass_builder(machine, options)
    builder.getModulePassManager().run(module, builder)
    return module


def _loaded(code: bytes) -> Callable[..., None]:
    # llvmlite's own memory manager keeps the code and its constants together, as near addresses need.
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine(), use_lmm=True)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    return SIGNATURE(engine.get_function_address("loop"))


def cached_loop(name: str, physics: Callable[[Any], Any], sources: str) -> Callable[..., None]:
    """From the cache, or compiled now. ctypes releases the GIL for each call."""
    key = repr((sources, physics.__module__, physics.__name__, _processor(), llvmlite.__version__))
    file = cache_folder() / f"thermoq_kernel_{hashlib.sha256(key.encode()).hexdigest()[:24]}.bin"
    with suppress(OSError):
        kept = file.read_bytes()
        # Damaged code would end the process.
        if kept[:_CHECKSUM] == hashlib.sha256(kept[_CHECKSUM:]).digest():
            return _loaded(kept[_CHECKSUM:])
    _log.info("Compiling %s…", name)
    machine = target_machine()
    code = machine.emit_object(optimised(physics, machine))
    try:
        write_whole(file, hashlib.sha256(code).digest() + code)
    except OSError as error:
        warn_of_cache(error)
    return _loaded(code)
