"""`thermoq run` on the first release's study `nitrogen`, beside that release and beside a hand-made script.

It needs the git history. Both releases are laid out and byte-compiled as pip would install them.
"""

import compileall
import io
import json
import shutil
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Disagreement, Row, python, timed

FIRST_RELEASE = "76bc4cb"
ROOT = Path(__file__).parents[1]
PACKAGES = ("models", "optim", "results", "studies")
ROUNDS = 5


def install(source: Path, site: Path) -> Path:
    shutil.copytree(source / "app", site / "thermoq")
    for package in PACKAGES:
        shutil.copytree(source / package, site / "thermoq" / package)
    compileall.compile_dir(site, quiet=1, force=True)
    return site


def run(study: Path, site: Path, cache: Path) -> tuple[float, dict]:
    with tempfile.TemporaryDirectory() as out:
        command = "-P", "-m", "thermoq", "run", str(study), "--out", out
        seconds, _ = timed(lambda: python(*command, PYTHONPATH=str(site), THERMOQ_CACHE_DIR=str(cache)), repeats=1)
        return seconds, json.loads((Path(out) / "result.json").read_text(encoding="utf-8"))


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, stdout=subprocess.PIPE, check=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder / "source", filter="data")
        study = folder / "source/studies/examples/nitrogen.toml"
        sites = install(ROOT, folder / "now"), install(folder / "source", folder / "then")
        # The two take turns, so that a busy spell of the machine slows both.
        cold = [[run(study, site, site / f"cache {turn}")[0] for site in sites] for turn in range(2)]
        warm = [[run(study, site, site / "cache 0")[0] for site in sites] for _ in range(ROUNDS)]
        result = run(study, sites[0], sites[0] / "cache 0")[1]
    for work, times in (("the first run", cold), ("a later run", warm)):
        now, then = map(min, zip(*times, strict=True))
        peer = f"the first release, {FIRST_RELEASE}"
        yield Row(f"The whole command, {work}", peer, now, then)

    theirs, printed = timed(lambda: python("-m", "benchmarks.nitrogen_script"), repeats=1)
    least, total = json.loads(printed)
    indices = result["sobol"]["nitrogen_mass"]["ST"]
    if abs(least / result["optimize"]["outputs"]["nitrogen_mass"] - 1) > 1e-3:
        raise Disagreement("the script finds another optimum")
    if max(abs(indices[name]["value"] - index) for name, index in total.items()) > 0.01:
        raise Disagreement("the script finds other indices")
    peer = "a script of NumPy, SciPy and SALib"
    yield Row("The whole command, a later run", peer, now, theirs)
