import numpy as np
import pytest

from tests.models.heater.cases import solve
from thermoq.models.catalogue import builtin_model


@pytest.mark.parametrize("name", ["heater-rating", "heater-sizing", "heater-pressure"])
def test_a_bare_case_is_drawn_against_the_laser_texture(name):
    bars, lines = builtin_model(name).draw({}, interpret=True)
    bare, laser = (solve(name, tube_treatment=t)["overall_coefficient"] for t in ("none", "laser-texture"))
    totals = {label: sum(parts.values()) for label, parts in bars.bars.items()}
    assert totals == pytest.approx({"Bare": 1 / bare, "Laser texture": 1 / laser})
    curve = lines.curves["Laser texture"]
    assert curve[0] == pytest.approx(laser)
    assert (np.diff(curve) < 0).all()
    assert bare < curve[-1] < 1.02 * bare


def test_a_treated_case_is_drawn_as_it_is():
    case = {"tube_treatment": 2.0, "coating_thickness": 2e-6, "service_age": 3e7, "air_fraction": 0.01}
    bars, _ = builtin_model("heater-sizing").draw(case, interpret=True)
    parts = bars.bars["Fluoropolymer"]
    assert sum(parts.values()) == pytest.approx(1 / solve("heater-sizing", **case)["overall_coefficient"])
    assert parts["Air"] > 0


def test_bare_tubes_that_cannot_do_the_duty_are_left_out():
    bars, lines = builtin_model("heater-pressure").draw({"tube_treatment": 1.0, "area": 160.0}, interpret=True)
    assert list(bars.bars) == list(lines.curves) == ["Laser texture"]
