import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Annotated, NamedTuple

import numpy as np
import pytest

import thermoq.models
from thermoq.models.declaration import Caution, Failure, Input, Output
from thermoq.models.kernel import machine_code
from thermoq.models.kernel.maths import (
    any_of,
    compiled,
    exp,
    expm1,
    floor,
    log,
    log1p,
    maximum,
    minimum,
    subroutine,
    where,
)
from thermoq.models.physics import physical_model

FUNCTIONS = [
    np.exp,
    np.expm1,
    np.log,
    np.log1p,
    lambda x: x**0.37,
    lambda x: np.maximum(x, 0),
    lambda x: np.minimum(0, x),
    *(lambda x, power=power: x**power for power in (1 / 3, 2 / 3, 0.2, 0.8, 1 / 6)),
]


class Case(NamedTuple):
    x: Annotated[float, Input("", default=1.0)]
    which: Annotated[float, Input("", default=0.0)]


class Outcome(NamedTuple):
    y: Annotated[float, Output("")]
    kind: Annotated[float, Output("")]
    refused: Annotated[bool, Failure("x is seven")]
    large: Annotated[bool, Caution("x is large")]


@compiled
def apply(case: Case) -> Outcome:
    x, y = case.x, exp(case.x)
    y = where(case.which == 1, expm1(x), where(case.which == 2, log(x), where(case.which == 3, log1p(x), y)))
    y = where(
        case.which == 4, x**0.37, where(case.which == 5, maximum(x, 0.0), where(case.which == 6, minimum(0.0, x), y))
    )
    for which, power in ((7, 1 / 3), (8, 2 / 3), (9, 0.2), (10, 0.8), (11, 1 / 6)):
        y = where(case.which == which, x**power, y)
    kind = where(y != y, 2.0, where(y == np.inf, 1.0, where(y == -np.inf, -1.0, 0.0)))
    return Outcome(where(kind == 0.0, y, 0.0), kind, x == 7.0, x > 5.0)


MODEL = physical_model("apply", apply, title="", source="", headline=())


@pytest.mark.parametrize("which", range(len(FUNCTIONS)))
def test_vector_functions_agree_with_numpy_and_keep_nan_and_infinity(which):
    sizes = np.geomspace(1e-12, 700, 4001)
    x = np.concatenate([sizes, -sizes, [0.0, 1.0, -1.0, 1e300, -1e300, 1e-300, np.inf, -np.inf, np.nan]])
    x = x[x != -np.inf] if which == 4 or which > 6 else x
    found = MODEL.evaluate({"x": x, "which": float(which)}).outputs
    ours = np.select([found["kind"] == kind for kind in (2, 1, -1)], [np.nan, np.inf, -np.inf], found["y"])
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(ours, FUNCTIONS[which](x), rtol=3e-13)


@pytest.mark.parametrize("interpret", [False, True])
def test_a_failure_leaves_its_own_case_undefined_with_its_reason(interpret):
    batch = MODEL.evaluate({"x": np.array([1.0, 7.0, 6.0])}, ["y"], interpret=interpret)
    np.testing.assert_allclose(batch.outputs["y"], [np.e, np.nan, np.exp(6)])
    assert [batch.reason(case) for case in range(3)] == [None, "x is seven", None]
    assert batch.warnings() == {"x is large": 1}


class Flight(NamedTuple):
    steps: Annotated[float, Output("")]
    series: Annotated[float, Output("")]


@subroutine
def _next_hailstone(number: float, factor: float) -> tuple[float, bool]:
    half, odd = 0.5 * number, number - 2.0 * floor(0.5 * number) == 1.0
    if not any_of(odd):
        return half, odd
    return where(odd, factor * number + 1.0, half), odd


@compiled
def hailstones(case: Case) -> Flight:
    number, steps, series = case.x, 0.0, 0.0
    for _ in range(200):
        going = number > 1.0
        if not any_of(going):
            break
        following, _odd = _next_hailstone(number, factor=3.0)
        number, steps = where(going, (following, steps + 1.0), (number, steps))
    for place in range(1, 4):
        for power in (-2, 3):
            series += (0.0, 5.0, 7.0, 11.0)[place] * place * case.x**power
    return Flight(steps, series)


def test_loops_branches_and_subroutines_compile_to_what_they_mean():
    x = np.array([1.0, 2.0, 3.0, 6.0, 7.0, 9.0, 27.0, 97.0] * 2 + [64.0])
    found = physical_model("hailstones", hailstones, title="", source="", headline=()).evaluate({"x": x}).outputs
    assert found["steps"].tolist() == [0, 1, 7, 8, 16, 19, 111, 118] * 2 + [6]  # Collatz's sequence
    np.testing.assert_allclose(found["series"], 52 * (x**-2 + x**3), rtol=1e-14)


@compiled
def branching(case: Case) -> Flight:
    return Flight(case.x, 1.0 if case.x > 0.0 else 2.0)


def test_a_branch_on_a_sample_is_refused():
    with pytest.raises(TypeError, match="cannot branch"):
        physical_model("branching", branching, title="", source="", headline=()).evaluate({})


@pytest.mark.skipif(os.uname().machine != "x86_64" if hasattr(os, "uname") else True, reason="reads x86 assembly")
def test_the_generated_code_is_vector_code_with_no_call_to_the_c_library():
    machine = machine_code.target_machine()
    assembly = machine.emit_assembly(machine_code.optimised(apply, machine))
    packed, scalar = (len(re.findall(rf"\bv?(?:add|sub|mul|div|fn?m\w+){kind}d\b", assembly)) for kind in "ps")
    assert packed > 100 > 10 * scalar
    assert not re.search(r"\b(exp|expm1|log|pow)\b", assembly)


def test_the_cache_serves_a_second_run_and_notices_an_edit_to_a_shared_file(tmp_path):
    package = tmp_path / "site" / "thermoq"
    shutil.copytree(
        Path(thermoq.models.__file__).parent, package / "models", ignore=shutil.ignore_patterns("__pycache__")
    )
    (package / "__init__.py").touch()
    script = (
        "import logging, sys; logging.basicConfig(level=logging.INFO);"
        "sys.meta_path[:] = [finder for finder in sys.meta_path if 'editable' not in repr(finder).lower()];"
        "from thermoq.models.catalogue import builtin_model;"
        "print(builtin_model('aeration').evaluate({}).outputs['radiant_heat'][0])"
    )

    def run(cache):
        environment = os.environ | {"THERMOQ_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
        done = subprocess.run(
            [sys.executable, "-c", script],
            cwd=package.parent,
            env=environment,
            capture_output=True,
            text=True,
            check=True,
        )
        return float(done.stdout), "Compiling aeration" in done.stderr

    installed = sorted(package.rglob("*"))
    heat, compiled_first = run(tmp_path / "cache")
    assert compiled_first
    assert run(tmp_path / "cache") == (heat, False)
    (kept,) = (tmp_path / "cache").iterdir()
    kept.write_bytes(kept.read_bytes()[:-100])
    assert run(tmp_path / "cache") == (heat, True), "a damaged file is compiled again"
    assert sorted(package.rglob("*")) == installed, "a read-only install must not need writing to"
    assert run(package / "__init__.py" / "not a folder") == (heat, True)

    (shared,) = (
        path for path in package.rglob("*.py") if re.search("^STEFAN_BOLTZMANN =", path.read_text("utf-8"), re.M)
    )
    shared.write_text(shared.read_text("utf-8").replace("STEFAN_BOLTZMANN = ", "STEFAN_BOLTZMANN = 2 * "), "utf-8")
    assert run(tmp_path / "cache") == (pytest.approx(2 * heat), True)
