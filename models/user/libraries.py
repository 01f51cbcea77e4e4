"""What can be seen of the packages that a user's model imports."""

import ast
import hashlib
import importlib.util
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata
from itertools import islice
from pathlib import Path

MOST_FILES = 200
"""A larger package is a published one, which its version describes. A smaller one may be edited in place."""
OUR_PHYSICS = ("properties", "correlations")
CODE = (".py", ".so", ".pyd", ".dll", ".dylib")


def imported_modules(text: bytes) -> set[str]:
    """The dotted names that a source imports, anywhere in it."""
    try:
        nodes = list(ast.walk(ast.parse(text)))
    except (SyntaxError, ValueError):
        return set()  # reported when the file is run
    names = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    origins = [node for node in nodes if isinstance(node, ast.ImportFrom) and node.module and not node.level]
    return names | {f"{node.module}.{alias.name}" for node in origins for alias in node.names}


def without_comments(text: bytes) -> str:
    try:
        return ast.unparse(ast.parse(text))
    except (SyntaxError, ValueError, RecursionError):
        return repr(text)


def libraries_digest(modules: Iterable[str]) -> str:
    """Of the packages that these modules belong to, and of those that the small ones import in turn."""
    digests: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        package = _package_of(waiting.pop())
        if package and package not in digests:
            # What is in memory is what runs, whatever has become of its files.
            digests[package], imports = (_loaded if package in sys.modules else _describe)(package)
            waiting += imports
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()


def _package_of(module: str) -> str | None:
    """Of thermoq only the physics counts, so that a new release keeps the stored cases of a model that uses none."""
    root, *rest = module.split(".")
    if root == "thermoq":
        return f"thermoq.models.{rest[1]}" if len(rest) > 1 and rest[1] in OUR_PHYSICS else None
    return None if root in sys.stdlib_module_names or root == "__main__" else root


def _describe(package: str) -> tuple[str, set[str]]:
    files = sorted(islice(_code_files(package), MOST_FILES + 1))
    if len(files) > MOST_FILES:
        with suppress(metadata.PackageNotFoundError):
            return metadata.version(package), set()
        if names := metadata.packages_distributions().get(package):
            return " ".join(map(metadata.version, sorted(names))), set()
        files = sorted(_code_files(package))
    digest, imports = hashlib.sha256(), set()
    for file in files:
        with suppress(OSError):
            digest.update(text := file.read_bytes())
            if file.suffix == ".py" and not package.startswith("thermoq."):
                imports |= {name for name in _imports_of_lines(text) if _is_users(name)}
    return digest.hexdigest(), imports


_loaded = cache(_describe)


def _imports_of_lines(text: bytes) -> set[str]:
    """Parsing only the lines that import is a hundred times quicker, which a package of some size needs."""
    lines = (line.split() for line in text.decode(errors="replace").splitlines() if "import " in line)
    return {words[1].rstrip(",") for words in lines if len(words) > 1 and words[0] in ("import", "from")}


def _is_users(module: str) -> bool:
    """Whether a package's import may be edited in place: a library's own needs would lead to every other."""
    root = module.partition(".")[0]
    if not root.isidentifier() or root == "thermoq" or root in sys.stdlib_module_names:
        return root == "thermoq"
    with suppress(metadata.PackageNotFoundError):
        return metadata.distribution(root).read_text("direct_url.json") is not None
    return True


def _code_files(package: str) -> Iterator[Path]:
    try:
        spec = importlib.util.find_spec(package)
    except (ImportError, ValueError):
        return
    if spec and spec.submodule_search_locations:
        for folder in spec.submodule_search_locations:
            yield from (file for file in Path(folder).rglob("*") if file.suffix in CODE)
    elif spec and spec.has_location and spec.origin:
        yield Path(spec.origin)
