import json
import math
import os
from typing import Literal

import numpy as np
import pytest

import thermoq
from tests.functions import plain
from thermoq.models.properties import water

STUDY = 'model = "own.py:own"\n[uncertain]\nx = { dist = "uniform", min = 0, max = 1 }\n[propagate]\nsamples = 1024\n'
HEAD = """import math, os, thermoq
{imports}
@thermoq.model(inputs={{"x": ""}}, outputs={{"y": ""}})
def own(x: float = 0.5):
"""


@pytest.fixture
def run(write):
    def run(body, imports="", **options):
        write("own.py", HEAD.format(imports=imports) + f"    {body}\n")
        return thermoq.run(write("study.toml", STUDY), **options)

    return run


def test_it_compiles_with_its_helpers_the_modules_beside_it_and_our_properties(run, write):
    write(
        "helpers.py",
        "import math\ndef root(x, power=2):\n    return inner(x) ** power\ndef inner(x):\n    return math.sqrt(x)\n",
    )
    imports = "import helpers\nfrom thermoq.models.properties import water\ndef twice(x):\n    return 2 * x"
    result = run("return twice(helpers.root(x)) + water.saturation_temperature(101325.0)", imports)
    assert result.runs_as == "compiled"
    assert result.propagate.outputs["y"].mean == pytest.approx(1 + water.saturation_temperature(101325.0), abs=1e-3)


def test_an_edit_to_the_file_or_to_a_module_beside_it_takes_effect_at_once(run, write):
    means = []
    for factor, offset in ((2, 0), (4, 0), (4, 5)):
        write("helpers.py", f"FACTOR = {factor}\n")
        result = run(f"return float(str(FACTOR)) * x + {offset}", "from helpers import FACTOR", jobs=2)
        means.append(result.propagate.outputs["y"].mean)
    assert means == pytest.approx([1, 2, 7], abs=0.01)


def test_what_numba_cannot_compile_runs_on_processes_with_the_same_numbers(run):
    assert run("return float(os.getpid())", jobs=2).propagate.outputs["y"].p05 != os.getpid()
    one, two = (run("return math.fsum([x, x]) + 0 * os.getpid()", jobs=jobs) for jobs in (1, 2))
    assert one.runs_as.startswith("Python")
    assert one == two


@pytest.mark.parametrize("extra", ["0", "0 * os.getpid()"], ids=["compiled", "python"])
def test_a_sample_that_raises_is_counted_and_shown_and_the_run_goes_on(run, extra):
    result = run(f"if x > 0.75:\n        raise ValueError('too hot')\n    return x + {extra}", jobs=1)
    assert result.runs_as.startswith("compiled" if extra == "0" else "Python")
    assert result.propagate.undefined_reasons == {"ValueError: too hot (own.py:6)": 0.25}
    assert "256 of 1024 cases" in result.warnings[0]
    assert float(result.warnings[0].rpartition("x = ")[2].rstrip(".")) > 0.75


def test_a_domain_error_is_not_swallowed_by_compiled_code(run):
    result = run("return 1.0 if math.sqrt(x - 0.25) > 0.5 else 2.0")
    assert (result.runs_as, result.propagate.undefined_share) == ("compiled", 0.25)


def test_compiled_whole_numbers_neither_wrap_round_nor_truncate():
    @thermoq.model(inputs=plain("n"), outputs=plain("power", "product", "inverse"))
    def whole(n: int):
        product = 1
        for factor in range(1, n + 1):
            product *= factor
        return n**12, product, n ** (3 - n)

    result = thermoq.run({"model": whole, "design": {"n": {"min": 1, "max": 60}}, "sweep": {"points": 60}}, jobs=1)
    assert result.runs_as == "compiled"
    assert np.transpose([*result.sweep.outputs.values()]) == pytest.approx(
        np.array([whole(n) for n in range(1, 61)], float)
    )


def test_a_power_that_python_would_refuse_is_undefined_when_compiled_too(run):
    result = run("return max(1.0, (x - 0.25) ** 0.5)")
    assert (result.runs_as, result.propagate.undefined_share) == ("compiled", 0.25)


def test_code_whose_first_cases_differ_from_pythons_runs_as_python(run):
    assert "other numbers" in run("return float(1 << (70 + int(x)))", jobs=1).runs_as


def test_a_function_may_import_from_beside_it_and_a_folder_there_hides_no_library(run, write):
    write("thermoq/README.md", "a clone")
    write("late.py", "FACTOR = 4\n")
    assert run("import late\n    return late.FACTOR * x", jobs=2).propagate.outputs["y"].mean == pytest.approx(
        2, abs=0.01
    )


@thermoq.model(inputs={"thickness": "m", "air": "K"}, outputs={"dT": "K", "loss": "W"})
def wall(thickness: float, air: float = 290.0):
    return 1 / thickness, air / thickness


WALL = {"model": wall, "inputs": {"air": "10 °C"}, "design": {"thickness": {"min": "1 cm", "max": "30 cm"}}}


def test_celsius_is_ambiguous_for_a_bare_kelvin_that_is_named_like_a_difference():
    with pytest.raises(thermoq.InputError, match=r"difference of 10 K or a level of 283\.15 K"):
        thermoq.run(WALL | {"optimize": {"minimize": "thickness", "subject_to": "dT <= 10 °C"}})


def test_no_saving_is_claimed_over_a_starting_design_that_nobody_gave():
    result = thermoq.run(WALL | {"optimize": {"minimize": "thickness", "subject_to": "dT <= 10 K"}})
    assert result.optimize.design["thickness"] == pytest.approx(0.1)
    assert "start" not in str(result)


def test_models_that_give_one_name_different_units_are_not_compared():
    other = thermoq.model(inputs={"thickness": "m"}, outputs={"loss": "W/m"})(lambda thickness: thickness)
    with pytest.raises(thermoq.InputError, match='loss is in "W" in wall and "W/m"'):
        thermoq.run(WALL | {"model": [wall, other]})


@thermoq.model(inputs={"diameter": "m", "tubes": "", "metal": "", "finned": ""}, outputs={"area": "m^2", "mass": "kg"})
def bundle(diameter: float, tubes: int = 100, metal: Literal["steel", "brass"] = "steel", finned: bool = False):
    area = math.pi * diameter * tubes * (3 if finned else 1)
    return area, area * (8 if metal == "steel" else 9)


@pytest.mark.parametrize("size", [3, 3000], ids=["python", "compiled"])
def test_evaluate_broadcasts_numbers_choices_and_switches(size):
    diameter = np.linspace(0.01, 0.03, size)
    found = thermoq.evaluate(bundle, diameter=diameter, metal=[["steel"], ["brass"]], finned=True)
    np.testing.assert_allclose(found["mass"], math.pi * 300 * diameter * [[8], [9]])
    assert bundle(1.0, 1) == (math.pi, 8 * math.pi)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("def own(x): return x", "lacks the decorator"),
        ("def own(x) return x", "own.py:1"),
        ("import no_such_module", "own.py:1: ModuleNotFoundError"),
        (HEAD.format(imports="").replace('"x": ""', '"x": "mm"') + " return x", "not SI"),
        (HEAD.format(imports="").replace('"x": ""', '"x": "°C"') + " return x", "not SI"),
        (HEAD.format(imports="").replace('"x": ""', '"xx": ""') + " return x", "Did you mean x"),
        (HEAD.format(imports="").replace("def own", "def owm") + " return x", "Did you mean owm"),
        (HEAD.format(imports="") + " return x, x", "declares 1 output"),
    ],
)
def test_a_faulty_model_file_is_refused_with_the_cause(write, source, words):
    write("own.py", source)
    with pytest.raises(thermoq.InputError, match=words):
        thermoq.run(write("study.toml", STUDY), jobs=1)


def test_an_input_with_no_default_must_be_given():
    with pytest.raises(thermoq.InputError, match="diameter has no default"):
        thermoq.run({"model": bundle})


def test_compiled_code_is_reused_only_while_all_that_it_froze_is_unchanged(write, cli):
    write("factor.txt", "2")
    imports = "import numpy\nTABLE = numpy.loadtxt(os.path.join(os.path.dirname(__file__), 'factor.txt'), ndmin=1)"
    write("own.py", HEAD.format(imports=imports) + "    return TABLE[0] * x if x > 0.6 else 0.0\n")
    write("study.toml", STUDY)
    environment = os.environ | {"THERMOQ_CACHE_DIR": "cache"}

    def run():
        done = cli("run", "study.toml", "--json", env=environment)
        assert "cannot be used" not in done.stderr
        return round(json.loads(done.stdout)["propagate"]["outputs"]["y"]["mean"], 2), "Compiling own" in done.stderr

    assert [run(), run()] == [(0.64, True), (0.64, False)]
    write("own.py", "# A remark\n" + HEAD.format(imports=imports) + "    return TABLE[0] * x if x > 0.6 else 0.0\n")
    assert run() == (0.64, False)
    write("factor.txt", "3")
    assert run() == (0.96, True)


def test_compiled_code_follows_a_constant_of_an_installed_package(run, write, monkeypatch):
    monkeypatch.syspath_prepend(write("site-packages/mill.py", "RATIO = 2.0").parent)
    for ratio in (2.0, 6.0):
        monkeypatch.setattr("mill.RATIO", ratio)
        result = run("return mill.RATIO * x if x > 0.6 else 0.0", "import mill")
        assert (result.runs_as, result.propagate.outputs["y"].mean) == ("compiled", pytest.approx(0.32 * ratio, 0.01))


def test_a_function_that_does_not_compile_is_tried_only_once_until_it_changes(write, cli, monkeypatch, tmp_path):
    monkeypatch.setenv("THERMOQ_CACHE_DIR", str(tmp_path / "cache"))
    head = "import os, thermoq\n@thermoq.model(inputs={'x': ''}, outputs={'y': ''})\ndef f(x):\n    return "
    write("s.toml", 'model = "m.py"\n[design]\nx = { min = 0, max = 1 }\n[sweep]\npoints = 2')
    seen = []
    for body in ("x + 0 * os.getpid()", "x + 0 * os.getpid()  # a comment", "x"):
        write("m.py", head + body)
        done = cli("run", "s.toml", "--json", "--jobs", 1)
        seen.append(("Compiling" in done.stderr, "its use of getpid" in done.stdout))
    assert seen == [(True, True), (False, True), (True, False)]
