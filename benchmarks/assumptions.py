"""What "what the answer rests on" adds to a warm run of each example, as a whole command."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measure import Row, duration, python, timed
from thermoq.studies import examples

MOST_SECONDS = 0.3
REPEATS = 5


def _seconds(text: str, study: Path) -> float:
    study.write_text(text, encoding="utf-8")
    command = partial(python, "-m", "thermoq", "run", str(study), "--out", str(study.with_suffix("")))
    command()  # fills the kernel's cache
    return timed(command, REPEATS)[0]


def rows() -> Iterator[Row]:
    for name in examples.titles():
        with tempfile.TemporaryDirectory() as folder:
            study, *_ = (Path(shutil.copy(file, folder)) for file in examples.files_of(name))
            text = re.sub(r"(?m)^assumptions *=.*$", "", original := study.read_text(encoding="utf-8"))
            if text != original or re.search(r"(?m)^model *=.*\.(py|toml|fmu)\b", text):
                continue  # Its search is over the assumptions, or its model is the user's own and makes none.
            reported, ignored = (_seconds(f'assumptions = "{mode}"\n{text}', study) for mode in ("report", "ignore"))
        work, peer = f"`{name}`: seconds that the assumptions add", '`assumptions = "ignore"`'
        yield Row(work, peer, duration(reported), duration(ignored), reported - ignored, MOST_SECONDS, at_most=True)
