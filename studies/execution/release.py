"""Which thermoq this is, to the last line of its code."""

import hashlib
from functools import cache
from importlib import import_module
from pathlib import Path

from thermoq.models.kernel.cache import sources_digest

PACKAGES = ("models", "optim", "results", "studies")


@cache
def code_digest() -> str:
    """Of all the code that a checkpoint or a worker's answer depends on."""
    folders = (Path(import_module(f"thermoq.{name}").__path__[0]) for name in PACKAGES)
    return hashlib.sha256("".join(map(sources_digest, folders)).encode()).hexdigest()
