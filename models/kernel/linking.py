"""Compiles a function only to be linked into its callers.

numba makes machine code for every function that it compiles, together with all that the function calls. Ours
are never called from Python, so only the loop at the top needs any: the rest was up to half the compile time.
"""

from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _LinkOnlyLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        # numba still stores each function's environment in a global, so those alone are loaded.
        names = (variable.name for variable in self._final_module.global_variables)
        stub = "\n".join(f'@"{name}" = common global ptr null' for name in names if "NumbaEnv" in name)
        self._codegen._add_module(binding.parse_assembly(stub))
        self._codegen._engine.finalize_object()
        self._finalized = True


class LinkOnly(Compiler):  # type: ignore[misc]
    def __init__(self, typing_context: Any, target_context: Any, _: Any, *others: Any) -> None:
        library = _LinkOnlyLibrary(target_context.codegen(), "thermoq")
        super().__init__(typing_context, target_context, library, *others)
