"""What the engine adds to a kernel: threads, overhead, start-up, memory, and a cluster's cost for a block."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import tomli_w

import thermoq
from benchmarks.measure import Disagreement, Row, python, timed
from thermoq.models.catalogue import builtin_model

RANGES = {
    "fuel_mass": ("kg", 8000, 12000),
    "fuel_start_temperature": ("K", 295, 310),
    "tank_mass": ("kg", 2000, 3000),
    "insulation_thickness": ("m", 0.01, 0.1),
    "nitrogen_flow": ("kg/s", 0.2, 0.5),
    "air_temperature": ("K", 280, 310),
    "solar_flux": ("W/m^2", 0, 900),
    "wind_speed": ("m/s", 0, 10),
}
ROWS = len(RANGES) + 2
LARGE = 1 << 18
CHUNK = 1 << 14


def study(samples: int, model: str = "bubbling") -> dict:
    design = {name: {"min": f"{low} {unit}", "max": f"{high} {unit}"} for name, (unit, low, high) in RANGES.items()}
    return {"model": model, "design": design, "sobol": {"outputs": "nitrogen_mass", "samples": samples}}


def threads_and_overhead() -> Iterator[Row]:
    thermoq.run(study(64))
    one, serial = timed(lambda: thermoq.run(study(LARGE), jobs=1))
    two, parallel = timed(lambda: thermoq.run(study(LARGE), jobs=2))
    if serial != parallel:
        raise Disagreement("one thread and two give different results")
    work = f"A Sobol study of `bubbling`, {LARGE * ROWS / 1e6:.1f} million cases"
    yield Row(f"{work}, on two threads", "one thread", two, one)

    model, random = builtin_model("bubbling"), np.random.default_rng(1)
    chunks = [{name: random.uniform(*ends, CHUNK) for name, (_, *ends) in RANGES.items()} for _ in range(ROWS)]
    repeated = chunks * (LARGE // CHUNK)
    bare, batches = timed(lambda: [model.evaluate(chunk, ["nitrogen_mass"]) for chunk in repeated])
    mean = np.mean([batch.outputs["nitrogen_mass"] for batch in batches])
    if abs(mean / serial.sobol["nitrogen_mass"].mean - 1) > 5e-3:
        raise Disagreement("the study and the bare kernel give different means")
    yield Row(f"{work}, on one thread", "the bare kernel", one, bare)


def start_up() -> Iterator[Row]:
    ours, _ = timed(lambda: python("-m", "thermoq", "eval", "recuperative", "fuel_mass=10.5 t"), 5)
    theirs, _ = timed(lambda: python("-c", "import numba, pint"), 5)
    peer = '`python -c "import numba, pint"`'
    yield Row("`thermoq eval`", peer, ours, theirs)


def peak_megabytes(samples: int) -> float:
    """Of a whole `thermoq run`, with its checkpoints and its report."""
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.toml"
        path.write_text(tomli_w.dumps(study(samples)), encoding="utf-8")
        peak = python("-c", script, sys.executable, "-m", "thermoq", "run", str(path), "--out", f"{folder}/out")
    return int(peak) / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def memory() -> Iterator[Row]:
    if sys.platform == "win32":  # it has no getrusage
        return
    small, large = peak_megabytes(10**6), peak_megabytes(10**7)
    work = "Peak memory of that study at 10⁸ cases"
    yield Row(work, "the same at 10⁷", large, small, "MB")


def rows() -> Iterator[Row]:
    yield from threads_and_overhead()
    yield from start_up()
    yield from memory()
