"""FMUs, which pythonfmu builds here, against the closed form of a cooling tank."""

import math
import sys
import zipfile

import numpy as np
import pytest

import thermoq
from tests.studies.slow_model import numbers
from thermoq.models.description import describe
from thermoq.studies import examples
from thermoq.studies.reading.model_reference import read_model


@pytest.fixture(scope="module")
def tank(tmp_path_factory):
    return examples.copy_example("fmu", tmp_path_factory.mktemp("fmu"))[-1]


def edited(fmu, target, *changes):
    """A copy with these replacements in its description and its source."""
    with zipfile.ZipFile(fmu) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            for before, after in changes if name.endswith(("Description.xml", "tank_source.py")) else ():
                content = content.replace(before.encode(), after.encode())
            new.writestr(name, content)
    return target


def temperature(conductance, seconds):
    return 288.15 + 50 * np.exp(-np.array(conductance) * seconds / (300 * 4180))


def sweep(fmu, out=None, jobs=1, **inputs):
    design = {"conductance": {"min": "2 W/K", "max": "10 W/K"}}
    return thermoq.run({"model": fmu, "inputs": inputs, "design": design, "sweep": {"points": 3}}, out, jobs=jobs)


def test_its_units_defaults_and_stop_time_come_from_the_fmu(tank):
    inputs = describe(read_model(tank, tank.parent))["inputs"]
    assert {name: (given["default"], given["unit"]) for name, given in inputs.items()} == {
        "mass": (300, "kg"),
        "conductance": (5, "W/K"),
        "air_temperature": (288.15, "K"),
        "start_temperature": (338.15, "K"),
        "stop_time": (3600, "s"),
    }


def test_outputs_are_read_at_stop_time_in_si_and_are_stored(tank, tmp_path):
    result = sweep(tank, tmp_path, jobs=2, stop_time="10000 s")
    expected = temperature([2, 6, 10], 10_000)
    assert result.sweep.outputs["temperature"] == pytest.approx(expected, rel=1e-12)
    assert result.sweep.outputs["heat_lost"] == pytest.approx(300 * 4180 * (338.15 - expected), rel=1e-10)
    again = sweep(tank, tmp_path, stop_time="10000 s")
    assert (numbers(again), again.evaluations.reused) == (numbers(result), 4)


def test_a_changed_fmu_is_another_model(tank, tmp_path):
    thermoq.evaluate(tank)  # which leaves its Python code in this process
    sweep(edited(tank, tmp_path / "tank.fmu"), tmp_path)
    result = sweep(edited(tank, tmp_path / "tank.fmu", ("4180.0", "2090.0")), tmp_path)
    assert result.sweep.outputs["temperature"] == pytest.approx(temperature([2, 6, 10], 2 * 3600))
    assert result.evaluations.reused == 0


@pytest.mark.parametrize(
    ("failure", "words"),
    [
        ("return False", "stopped at"),
        ("raise ValueError('boiled dry')", "the FMU failed"),
        ("__import__('os')._exit(0)", "ended its"),
    ],
)
def test_a_simulation_that_does_not_reach_stop_time_is_undefined(tank, tmp_path, failure, words):
    step = "        capacity = self"
    failing = f"        if self.conductance == 6 and current_time > 1000:\n            {failure}\n{step}"
    result = sweep(edited(tank, tmp_path / "tank.fmu", (step, failing)))
    first, middle, last = result.sweep.outputs["temperature"]
    assert (middle, [first, last]) == (None, pytest.approx(temperature([2, 10], 3600)))
    assert words in result.warnings[0]


def test_a_units_own_definition_counts_and_a_structured_name_becomes_a_plain_one(tank, tmp_path):
    changes = [
        ('<Unit name="kg"/>', '<Unit name="kg"><BaseUnit kg="1" factor="1000"/></Unit>'),
        ('name="mass"', 'name="tank.m[1]"'),
        ('unit="W/K"', 'unit="clo_per_furlongs"'),
    ]
    model = read_model(edited(tank, tmp_path / "tank.fmu", *changes), tmp_path)
    assert model.inputs["tank_m_1"].defaults[""] == 300_000
    assert (model.inputs["conductance"].unit, model.inputs["stop_time"].bounds) == ("", (0, math.inf))
    assert "conductance (clo_per_furlongs)" in model.notes[0]


def test_what_cannot_run_is_refused_with_the_cause(tank, write, monkeypatch):
    with pytest.raises(thermoq.InputError, match="cannot be read as an FMU"):
        thermoq.evaluate(write("notes.fmu", "text"))
    with zipfile.ZipFile(tank) as whole, zipfile.ZipFile(bare := write("bare.fmu", ""), "w") as archive:
        archive.writestr("modelDescription.xml", whole.read("modelDescription.xml"))
    with pytest.raises(thermoq.InputError, match="no binary for this system"):
        thermoq.evaluate(bare)
    monkeypatch.setitem(sys.modules, "fmpy", None)
    with pytest.raises(thermoq.InputError, match=r"needs FMPy.*\[fmu\]"):
        thermoq.evaluate(tank)
