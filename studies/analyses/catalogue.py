"""The analyses, in the order that they run.

Each is a module with a `Section` (its table's shape) and `read(section, context)`, which gives a `Plan`, or None
if there is nothing to do. The section's name is also its key in the result.
"""

from types import ModuleType

from thermoq.studies.analyses import calibrate, morris, optimize, propagate, size, sobol, sweep

ANALYSES: dict[str, ModuleType] = {
    "calibrate": calibrate,
    "optimize": optimize,
    "size": size,
    "sobol": sobol,
    "morris": morris,
    "propagate": propagate,
    "sweep": sweep,
}
