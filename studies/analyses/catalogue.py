"""The analyses, in the order that they run.

Each is a module with a `Section` (its table's shape) and `read(section, context)`, which gives a `Plan`, or None
if there is nothing to do. The section's name is also its key in the result.
"""

from importlib import import_module
from types import ModuleType

ANALYSES = ("calibrate", "optimize", "size", "sobol", "morris", "propagate", "sweep")


def analysis(name: str) -> ModuleType:
    """Imported only for a study that asks for it."""
    return import_module(f"{__package__}.{name}")
