"""Does what a page of the manual tells its reader to do.

- A block that opens with `# name.toml` (or `.py`, `.csv`) is saved under that name. Any other study or script is run.
- Each line of an `sh` block is a `thermoq` command, or `cat FILE`.
- A `text` block right after a block that ran shows whole paragraphs of what it printed.
"""

import re
import shlex
import subprocess
import sys
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path

BLOCK = re.compile(
    r"^```(?P<language>sh|python|toml|csv)\n(?P<code>.*?)^```\n(?:\n```text\n(?P<shown>.*?)\n```$)?",
    re.MULTILINE | re.DOTALL,
)
PATIENCE = 600
"""Seconds for one command."""


@dataclass(frozen=True)
class Output:
    span: tuple[int, int]
    """Where the page shows it."""
    shown: str
    printed: str
    """The paragraphs of the real output that are most like the shown ones."""


def follow(page: str, folder: Path) -> list[Output]:
    outputs = []
    for block in BLOCK.finditer(page):
        printed = _do(block["language"], block["code"], folder)
        if block["shown"] and printed is not None:
            outputs.append(Output(block.span("shown"), block["shown"], _excerpt(printed, like=block["shown"])))
    return outputs


def _do(language: str, code: str, folder: Path) -> str | None:
    if named := re.match(r"# ([\w-]+\.(?:py|toml|csv))\n", code):
        (folder / named[1]).write_text(code, encoding="utf-8")
        return None
    if language == "sh":
        return "\n".join(_command(line, folder) for line in code.splitlines())
    if language == "python":
        (folder / "snippet.py").write_text(code, encoding="utf-8")
        return _python(["snippet.py"], folder)
    if language == "toml":
        (folder / "unnamed.toml").write_text(code, encoding="utf-8")
        return _command("thermoq run unnamed.toml", folder)
    return None


def _command(line: str, folder: Path) -> str:
    command, _, target = line.partition(" > ")
    match shlex.split(command, comments=True):
        case ["cat", file]:
            printed = (folder / file).read_text(encoding="utf-8")
        case ["thermoq", *arguments]:
            printed = _python(["-m", "thermoq", *arguments], folder)
        case _:
            raise ValueError(f"{line!r} cannot be run. Put it in a `console` block.")
    if target:
        (folder / target).write_text(printed, encoding="utf-8")
    return printed


def _python(arguments: list[str], folder: Path) -> str:
    command = [sys.executable, *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", timeout=PATIENCE, check=False)
    if done.returncode or "Traceback" in done.stderr:
        raise RuntimeError(f"{shlex.join(arguments)} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def _excerpt(printed: str, like: str) -> str:
    paragraphs = printed.strip("\n").split("\n\n")

    def nearest(shown: str) -> int:
        likeness = [SequenceMatcher(None, shown.split(), each.split(), autojunk=False).ratio() for each in paragraphs]
        return likeness.index(max(likeness))

    return "\n\n".join(paragraphs[index] for index in sorted(set(map(nearest, like.split("\n\n")))))
