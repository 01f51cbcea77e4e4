"""Every input that we had to assume has a plausible range, unless it is the design or the duty itself."""

import numpy as np
import pytest

from thermoq.models.catalogue import MODULES, builtin_model
from thermoq.models.declaration import Preset
from thermoq.models.description import describe, plausible_rows
from thermoq.models.plausible import plausible_range

DESIGN = """
    insulation_thickness nitrogen_flow nitrogen_supply_pressure fuel_flow section_length section_bore
    section_wall_thickness annulus_gap coil_diameter coil_length heater_power bath_temperature antifreeze_flow
    shell_flow_area economiser_effectiveness tube_diameter treated_fraction shell_diameter baffle_spacing baffle_cut
    bundle_clearance tube_length tube_wall_thickness tube_pitch pitch_ratio leg_length annulus_diameter plate_length
    plate_width plate_thickness channel_gap corrugation_pitch chevron_angle port_diameter
"""
DUTY = """
    fuel_start_temperature fuel_target_temperature equipment_start_temperature hold_time duty fuel_inlet_temperature
    steam_pressure steam_superheat water_flow water_inlet_temperature water_outlet_temperature
    hot_flow hot_inlet_temperature hot_pressure cold_flow cold_inlet_temperature cold_pressure
    operating_time service_life discount_rate
"""


@pytest.fixture(params=MODULES)
def model(request):
    return builtin_model(request.param)


def test_an_assumed_input_has_a_range_or_defines_the_design_or_the_duty(model):
    assumed = {n: d for n, d in model.inputs.items() if d.origin == "assumed" and d.choices is None and not d.whole}
    assert {name for name, declared in assumed.items() if not declared.plausible} <= {*DESIGN.split(), *DUTY.split()}
    assert any(declared.plausible for declared in model.inputs.values())


def test_a_range_has_a_reason_and_holds_its_default(model):
    for name, declared in model.inputs.items():
        if declared.plausible:
            assert len(declared.plausible.reason) > 10 and declared.choices is None and not declared.whole, name
            assert declared.plausible.relative or not isinstance(declared.default, Preset), name
            assert not declared.same_as, name
            for default in declared.defaults.values():
                low, high = plausible_range(declared, default)
                assert low <= default <= high and (low < high or default == 0), name


def test_the_default_case_has_a_solution_at_each_end_of_each_range(model):
    described = {name: entry for name, entry in describe(model)["inputs"].items() if entry["plausible"]}
    cases = {name: np.full(2 * len(described), float(entry["default"])) for name, entry in described.items()}
    for place, (name, entry) in enumerate(described.items()):
        cases[name][2 * place : 2 * place + 2] = entry["plausible"]["min"], entry["plausible"]["max"]
    assert not model.evaluate(cases, interpret=True).failures()
    assert [row[0] for row in plausible_rows(model)[1:]] == list(described)
