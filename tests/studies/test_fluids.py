"""`[fluids]`: by CoolProp name, by a table and by constants."""

import re
import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import thermoq
from thermoq.models.kernel import driver
from thermoq.models.properties import fluid
from thermoq.models.properties.builtin_fluids import FLUIDS
from thermoq.studies.study_file import read_study

CRUDE = {
    "density": "830 kg/m³",
    "heat_capacity": "2050 J/(kg·K)",
    "viscosity": "3.6 cP",
    "conductivity": "0.133 W/(m·K)",
}
ETHANOL = {"coolprop": "Ethanol", "pressure": "1 bar", "freezing_point": "-114 °C"}
HEADER = "temperature [°C],density [kg/m³],heat_capacity [J/(kg·K)],viscosity [mPa·s],conductivity [W/(m·K)]\n"


def read(**entry):
    (study,) = read_study({"model": "plate", "fluids": {"own": entry}}).studies
    return study.model.inputs["hot_fluid"].records[-1], " ".join([*study.notes, *study.warnings])


def rate(entry, model="shell-and-tube", **inputs):
    return thermoq.run({"model": model, "assumptions": "ignore", "fluids": {"own": entry}, "inputs": inputs}, jobs=1)


def errors(record, name, pressure):
    at = np.linspace(record.lowest + 0.02, record.highest - 0.02, 77)
    ours = fluid.liquid_at(record, at)._replace(density=fluid.density(record, at, pressure))
    return [
        abs(mine / PropsSI(key, "T", at, "P", pressure, name) - 1).max()
        for mine, key in zip(ours, "DCVL", strict=False)
    ]


@pytest.mark.parametrize(
    ("label", "name", "pressure"),
    [("water", "Water", 16e5), ("glycol", "INCOMP::MEG[0.6]", 5e5), ("air", "Air", 1e5), ("nitrogen", "Nitrogen", 1e5)],
)
def test_a_built_in_fluid_is_coolprops(label, name, pressure):
    assert max(errors(FLUIDS[label], name, pressure)) < 0.005


@pytest.mark.parametrize(
    ("name", "bar", "more", "gas", "holds"),
    [
        ("Ethanol", 1, {}, False, (163, 351)),
        ("INCOMP::T66", 1, {}, False, (293, 550)),
        ("Methane", 40, {}, True, (260, 600)),
        ("Oxygen", 1, {"phase": "liquid"}, False, (60, 90)),
        ("Water", 5, {"min": "160 °C"}, True, (434, 800)),
    ],
)
def test_a_fit_to_coolprop_is_as_close_as_its_note_says(name, bar, more, gas, holds):
    record, said = read(coolprop=name, pressure=f"{bar} bar", **more)
    assert record.gas == gas and record.lowest <= holds[0] and holds[1] <= record.highest
    reported = [float(number) / 100 for number in re.findall(r"([\d.]+) % in", said)]
    assert reported == approx(errors(record, name, bar * 1e5), abs=5e-4, rel=0.1)
    assert max(reported) <= 0.02


def test_the_boiling_point_follows_the_pressure():
    for record, name in ((read(**ETHANOL)[0], "Ethanol"), (FLUIDS["water"], "Water"), (FLUIDS["nitrogen"], "Nitrogen")):
        for pressure in (0.3e5, 1e5, 8e5):
            assert fluid.saturation_temperature(record, pressure) == approx(
                PropsSI("T", "P", pressure, "Q", 0, name), abs=0.2
            )


def test_the_duty_is_the_enthalpy_that_coolprop_gives_and_boiling_is_undefined():
    case = rate(ETHANOL, cold_fluid="own", hot_inlet_temperature="60 °C").case
    rise = np.diff(PropsSI("H", "T", [293.15, case.outputs["cold_outlet_temperature"]], "P", 1e5, "Ethanol"))
    assert case.outputs["duty"] == approx(15 * rise[0], rel=0.005)
    assert "hot fluid boils" in rate(ETHANOL, hot_fluid="own", hot_inlet_temperature="90 °C").case.reason
    steam = {"coolprop": "Water", "pressure": "5 bar", "phase": "gas"}
    assert "condenses" in rate(steam, hot_fluid="own", hot_flow="0.1 kg/s", hot_inlet_temperature="200 °C").case.reason


def test_a_sparse_table_of_a_heavy_oil_is_followed_between_its_rows(write):
    def viscosity(celsius):
        return np.exp(4000 * (1 / (celsius + 273.15) - 1 / 293.15))

    rows = "".join(f"{t},{900 - 0.6 * t},{1800 + 4 * t},{1e3 * viscosity(t)},0.13\n" for t in (120, 20, 60))
    path = write("oil.csv", HEADER + rows)
    record, said = read(data=str(path))
    at = np.linspace(20, 120, 21)
    assert fluid.liquid_at(record, at + 273.15).viscosity == approx(viscosity(at), rel=0.002)
    assert fluid.mean_heat_capacity(record, 293.15, 393.15) == approx(2080)
    assert "from 20 °C to 120 °C" in said
    assert "outside the range" in rate({"data": str(path)}, hot_fluid="own", hot_inlet_temperature="130 °C").case.reason


def test_a_suppliers_table_may_have_other_names_gaps_and_constants_beside_it(write):
    path = write("oil.csv", "T [°F];Density [g/（cm³）];Viscosity [cSt]\n104;0,85;32\n140;;15,2\n212;0,82;5,4\n")
    record, _ = read(data=str(path), heat_capacity="2 kJ/(kg·K)", conductivity="0.13 W/(m·K)")
    assert fluid.liquid_at(record, 333.15)[:4] == approx((840, 2000, 15.2e-6 * 840, 0.13), rel=0.003)


def test_a_rough_fit_is_warned_of(write):
    rows = "".join(f"{10 * n},800,{2000 + 150 * (n == 5)},1,0.13\n" for n in range(11))
    assert "is rough: it misses its heat capacity by" in read(data=str(write("oil.csv", HEADER + rows)))[1]


def test_constants_may_say_where_they_boil_and_freeze_and_may_replace_a_built_in_fluid():
    assert "boils" in rate(CRUDE | {"boiling_point": "70 °C"}, hot_fluid="own").case.reason
    assert "freezes" in rate(CRUDE | {"freezing_point": "40 °C"}, hot_fluid="own").case.reason
    outputs = thermoq.run({"model": "plate", "assumptions": "ignore", "fluids": {"Water": CRUDE}}).case.outputs
    assert outputs["duty"] == approx(10 * 2050 * (353.15 - outputs["hot_outlet_temperature"]))


def test_a_search_chooses_among_fluids_in_the_kernel_that_is_already_compiled():
    thermoq.evaluate("plate")
    kernels = dict(driver._kernels)
    fluids = {"thick": CRUDE, "thin": CRUDE | {"viscosity": "0.5 cP"}}
    study = {"model": "plate", "fluids": fluids, "design": {"hot_fluid": {"choices": ["air", "thick", "thin"]}}}
    result = thermoq.run(study | {"optimize": {"maximize": "duty"}}, jobs=1)
    assert result.optimize.design == {"hot_fluid": "thin"}
    assert result.optimize.outputs["duty"] == approx(
        rate(fluids["thin"], "plate", hot_fluid="own").case.outputs["duty"]
    )
    assert driver._kernels == kernels


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ({"coolprop": "Ethanole"}, "Did you mean Ethanol?"),
        ({"coolprop": "Acetone"}, "has no viscosity or conductivity in CoolProp"),
        ({"coolprop": "Ethanol", "data": "oil.csv"}, "both coolprop and data"),
        ({"coolprop": "Ethanol", "phase": "liquid", "min": "90 °C"}, "nothing between its min and max"),
        ({"coolprop": "Ethanol", "pressure": 1}, "has no unit"),
        ({"density": "830 kg/m³"}, "lacks heat_capacity, viscosity, conductivity"),
        (CRUDE | {"heat_capacity": "2.05 J/(kg·K)"}, "outside the valid range"),
        (CRUDE | {"viscosity": "3 kg"}, "own.viscosity"),
        (CRUDE | {"viscosty": "3 cP"}, "Did you mean viscosity?"),
        (CRUDE | {"freezing_point": "50 °C", "boiling_point": "40 °C"}, "freezing_point above"),
        ("Ethanol", "must be a table"),
    ],
)
def test_a_faulty_fluid_is_refused_once_with_its_cause(entry, words):
    with pytest.raises(thermoq.InputError, match=re.escape(words)) as refusal:
        rate(entry, hot_fluid="own")
    assert len(refusal.value.args) == 1


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("20,800,2000,1,0.1\n", "one temperature only"),
        ("20,800,2000,1,0.1\n20,810,2000,1,0.1\n40,790,2000,1,0.1\n", "oil.csv:3 gives another density"),
        ("90,965,4200,0.3,0.67\n110,0.6,2040,0.013,0.025\n", "oil.csv:3 changes phase"),
        ("20,800,2000,1,0.1\n40,790,2000,-1,0.1\n", "oil.csv:3 viscosity"),
        ("20,800,2000,1,0.1\n,790,2000,1,0.1\n", "oil.csv:3 has no temperature"),
        ("".join(f"{t},800,2000,{1 + 9 * (t == 50)},0.1\n" for t in range(0, 101, 10)), "cannot be fitted"),
    ],
)
def test_a_faulty_table_is_refused_with_its_line(write, rows, words):
    with pytest.raises(thermoq.InputError, match=words):
        read(data=str(write("oil.csv", HEADER + rows)))


def test_without_coolprop_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "CoolProp", None)
    with pytest.raises(thermoq.InputError, match="pip install CoolProp"):
        read(**ETHANOL)
    assert read(**CRUDE)[0].heat_capacity[0] == 2050


def test_a_model_that_takes_no_fluid_refuses_the_table():
    with pytest.raises(thermoq.InputError, match="aeration takes no fluid"):
        rate(CRUDE, "aeration")
