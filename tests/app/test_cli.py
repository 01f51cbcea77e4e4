import json
import subprocess
import sys

import numpy as np
import pytest

import thermoq
from thermoq.models.catalogue import MODULES
from thermoq.studies import examples

pytestmark = pytest.mark.filterwarnings("ignore::thermoq.models.cases.ModelWarning")


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_help_loads_no_heavy_library():
    script = (
        "import sys, thermoq.cli; sys.argv[1:] = ['--help']\ntry: thermoq.cli.main()\n"
        "finally: print(sorted({'numpy', 'numba', 'scipy', 'optuna', 'pint', 'pydantic', 'plotly'} & set(sys.modules)))"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "validate" in printed
    assert printed.endswith("[]\n")


def test_eval_gives_what_the_compiled_kernel_gives(cli):
    case = strict(cli("eval", "bubbling", "fuel_mass=8,5 t", "method=analytic", "--json").stdout)
    assert (case["inputs"]["fuel_mass"], case["inputs"]["method"], case["units"]["duration"]) == (8500, "analytic", "s")
    assert case["outputs"] == pytest.approx(thermoq.evaluate("bubbling", fuel_mass=8500, method="analytic"), rel=1e-10)


def test_eval_of_a_case_with_no_solution_exits_1_with_the_reason(cli):
    done = cli("eval", "bath-cooling", "bath_temperature=-20 C", "--json")
    assert done.returncode == 1
    assert set(strict(done.stdout)["outputs"].values()) == {None}
    assert "no solution" in strict(done.stdout)["warnings"][0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["eval", "bubling"], ["Did you mean bubbling?"]),
        (
            ["eval", "bubbling", "fuel_mas=1 t", "tank_mass=5", "t"],
            ["Did you mean fuel_mass?", "no unit", "name=value"],
        ),
        (["eval", "bubbling", "fuel_target_temperature=50 C"], ["must be below fuel_start_temperature"]),
        (["eval", "absent.py:f"], ["cannot read"]),
        (["run", "absent.toml"], ["absent.toml", "cannot be read"]),
        (["check", "."], ["cannot be read"]),
        (["report", "."], ["result.json does not exist"]),
        (["example", "nitrogn"], ["Did you mean nitrogen?"]),
    ],
)
def test_bad_input_exits_2_with_the_cause_and_writes_nothing(cli, tmp_path, arguments, words):
    done = cli(*arguments)
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert all(word in done.stderr for word in words)


def test_models_lists_the_declarations(cli):
    assert list(strict(cli("models", "--json").stdout)) == list(MODULES)
    mass = strict(cli("models", "bubbling", "--json").stdout)["inputs"]["fuel_mass"]
    assert (mass["unit"], mass["default"], mass["origin"]) == ("kg", 10500, "printed")
    assert "10.5 t" in cli("models", "bubbling").stdout


def test_the_main_job_is_the_same_on_one_core_and_two(cli, write, tmp_path):
    write("nitrogen.toml", cli("example", "nitrogen").stdout)
    assert cli("check", "nitrogen.toml").returncode == 0
    shown = cli("run", "nitrogen.toml", "--jobs", 1)
    printed = cli("run", "nitrogen.toml", "--jobs", 2, "--json", "--out", "two")
    assert (shown.returncode, printed.returncode) == (0, 0)
    assert "saving" in shown.stdout
    assert "report.html" in shown.stdout
    folder = tmp_path / "thermoq-runs" / "nitrogen"
    result = strict(printed.stdout)
    assert result == strict((folder / "result.json").read_text("utf-8"))
    assert (folder / "study.toml").read_bytes() == (tmp_path / "nitrogen.toml").read_bytes()

    report = (folder / "report.html").read_bytes()
    (tmp_path / "alone").mkdir()
    (folder / "result.json").rename(tmp_path / "alone" / "result.json")
    assert cli("report", "alone").returncode == 0
    assert (tmp_path / "alone" / "report.html").read_bytes() == report


def test_the_least_nitrogen_beats_a_dense_grid():
    design = {
        "insulation": {"choices": ["polyurethane", "mineral-wool"]},
        "insulation_thickness": {"min": "10 mm", "max": "200 mm"},
        "sections": {"min": 3, "max": 10},
        "nitrogen_flow": {"min": "0.15 kg/s", "max": "0.6 kg/s"},
    }
    optimize = {"minimize": "nitrogen_mass", "subject_to": ["duration <= 6 h", "freezing_margin >= 2 K"]}
    found = thermoq.run({"model": "recuperative", "design": design, "optimize": optimize}).optimize
    axes = np.ix_(
        design["insulation"]["choices"], np.linspace(0.01, 0.2, 20), range(3, 11), np.linspace(0.15, 0.6, 400)
    )
    with pytest.warns(thermoq.ModelWarning):
        grid = thermoq.evaluate("recuperative", **dict(zip(design, axes, strict=True)))
    feasible = (grid["duration"] <= 21600) & (grid["freezing_margin"] >= 2)
    assert found.outputs["nitrogen_mass"] <= grid["nitrogen_mass"][feasible].min()


def test_with_no_feasible_design_the_run_exits_1_and_names_what_blocks_it(cli, write, tmp_path):
    write("s.toml", examples.runnable_text("nitrogen").replace("<= 6 h", "<= 1 h").partition("\n[sobol]")[0])
    done = cli("run", "s.toml")
    assert done.returncode == 1
    assert "nearest miss" in done.stdout
    assert thermoq.load(tmp_path / "thermoq-runs" / "s").optimize.blocking[0] == "duration <= 1 h"


def test_what_a_model_prints_stays_out_of_the_json(cli, write):
    write(
        "noisy.py",
        """
        import os, thermoq
        print("loading")
        @thermoq.model(inputs={"x": ""}, outputs={"y": ""})
        def noisy(x: float = 1.0):
            os.write(1, b"working")
            return x
        """,
    )
    write("s.toml", 'model = "noisy.py:noisy"\n[design]\nx = { min = 0, max = 1 }\n[sweep]\npoints = 3')
    assert strict(cli("run", "s.toml", "--json", "--jobs", 2).stdout)["sweep"]["outputs"] == {"y": [0, 0.5, 1]}
    assert strict(cli("eval", "noisy.py:noisy", "x=3", "--json").stdout)["outputs"] == {"y": 3}


def test_a_few_examples_are_listed_by_their_question_and_all_on_request(cli):
    few, every = cli("example"), cli("example", "--all")
    asked, titled = (dict(line.split(maxsplit=1) for line in done.stdout.splitlines()) for done in (few, every))
    assert set(asked) < set(titled)
    assert titled == examples.titles()
    assert all(question.endswith("?") for question in asked.values())
    assert "--all" in few.stderr


def test_an_example_is_copied_with_its_model_and_overwrites_nothing(cli, write, tmp_path):
    assert cli("example", "own-model", "--to", ".").returncode == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cooler.py", "own-model.toml"]
    write("cooler.py", "mine")
    assert cli("example", "own-model", "--to", ".").returncode == 2
    assert (tmp_path / "cooler.py").read_text() == "mine"


def test_validate_passes(cli):
    done = cli("validate", "--json")
    assert done.returncode == 0
    assert {figure["verdict"] for figure in strict(done.stdout)["figures"]} == {
        "reproduced",
        "consistent",
        "paper is wrong",
    }
