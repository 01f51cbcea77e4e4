"""The three exchangers against CoolProp, `ht` and Kern's book. They run uncompiled here."""

from types import SimpleNamespace

import fluids
import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from benchmarks import exchanger_peer
from thermoq.models.catalogue import builtin_model
from thermoq.models.fluid_choice import with_fluids
from thermoq.models.properties.fluid_fit import Samples, fit_fluid
from thermoq.models.validation import exchanger

NAMES = ("shell-and-tube", "double-pipe", "plate")
CASES = 600
GEOMETRY = {
    "shell-and-tube": {
        "shell_diameter": (0.2, 1.0),
        "baffle_spacing": (0.08, 0.8),
        "tube_length": (1.0, 8.0),
        "tube_passes": (1, 8),
        "shells": (1, 4),
        "tube_layout": (0, 2),
        "method": (0, 1),
        "shell_side": (0, 1),
    },
    "double-pipe": {"hairpins": (1, 20), "banks": (1, 8), "divided": (0, 2), "method": (0, 1), "annulus_side": (0, 1)},
    "plate": {"plates": (11, 300), "hot_passes": (1, 4), "cold_passes": (1, 4), "chevron_angle": (0.3, 1.3)},
}


def oil(temperature):
    """Density, heat capacity, viscosity and conductivity: 0.5 Pa·s at 20 °C, and 0.02 at 100 °C."""
    return 880.0, 2000.0, 0.5 * np.exp(4400 * (1 / temperature - 1 / 293.15)), 0.13


def fitted(properties):
    at = np.linspace(280, 420, 40)
    columns = (np.broadcast_to(column, at.shape) for column in properties(at))
    named = dict(zip(("density", "heat_capacity", "viscosity", "conductivity"), columns, strict=True))
    return fit_fluid(Samples(at, named), gas=False, pressure=1e5)


def rate(name, **typed):
    model = with_fluids(builtin_model(name), {"oil": fitted(oil)})
    values = {key: model.inputs[key].read(v) if isinstance(v, str) else v for key, v in typed.items()}
    batch = model.evaluate(values, interpret=True)
    outputs = {key: column if column.size > 1 else column[0] for key, column in batch.outputs.items()}
    said = " ".join(batch.warnings())
    return SimpleNamespace(**model.complete(values), **outputs, reason=batch.reason(0), said=said, batch=batch)


def scattered(name, **typed):
    rng = np.random.default_rng(7)
    drawn = {
        key: rng.integers(low, high + 1, CASES).astype(float) if isinstance(low, int) else rng.uniform(low, high, CASES)
        for key, (low, high) in GEOMETRY[name].items()
    }
    drawn |= {f"{side}_flow": 10 ** rng.uniform(-1.3, 1.2, CASES) for side in ("hot", "cold")}
    drawn |= {
        "hot_inlet_temperature": rng.uniform(320, 410, CASES),
        "cold_inlet_temperature": rng.uniform(281, 315, CASES),
    }
    case = rate(name, **drawn, **typed)
    return case, case.batch.status == 0


@pytest.mark.parametrize("name", NAMES)
def test_the_heat_balances_close_and_none_beats_counterflow(name):
    c, valid = scattered(name)
    assert valid.mean() > 0.6
    ends = (c.hot_inlet_temperature, c.hot_outlet_temperature, c.cold_inlet_temperature, c.cold_outlet_temperature)
    hot_in, hot_out, cold_in, cold_out = (end[valid] for end in ends)
    heats = [PropsSI("H", "T", end[valid], "P", 5e5, "Water") for end in ends]
    duty = c.duty[valid]
    assert c.hot_flow[valid] * (heats[0] - heats[1]) == approx(duty, rel=2e-3)
    assert c.cold_flow[valid] * (heats[3] - heats[2]) == approx(duty, rel=2e-3)
    least, most = np.sort([duty / (hot_in - hot_out), duty / (cold_out - cold_in)], axis=0)
    units = (c.overall_coefficient * c.area)[valid] / least
    best = np.array([ht.effectiveness_from_NTU(min(n, 500), r) for n, r in zip(units, least / most, strict=True)])
    assert (c.effectiveness[valid] <= best + 1e-9).all()
    counter = c.correction_factor[valid] == 1
    assert counter.any() and c.effectiveness[valid][counter] == approx(best[counter], rel=1e-6)
    assert (c.cold_wall_temperature < c.hot_wall_temperature)[valid].all()


@pytest.mark.parametrize("side", ["hot", "cold"])
@pytest.mark.parametrize("name", NAMES)
def test_an_oil_settles_in_every_regime(name, side):
    c, valid = scattered(name, **{f"{side}_fluid": "oil"})
    assert not any("settle" in reason or "finite" in reason for reason in c.batch.failures())
    change = abs(getattr(c, f"{side}_outlet_temperature") - getattr(c, f"{side}_inlet_temperature"))
    assert (2000 * getattr(c, f"{side}_flow") * change)[valid] == approx(c.duty[valid])


@pytest.mark.parametrize("row", list(exchanger.comparisons()), ids=lambda row: row.figure)
def test_kerns_examples(row):
    assert row.passed


@pytest.mark.parametrize(
    "typed",
    [
        {},
        {"tube_layout": "square", "sealing_strips": 1.0, "baffle_cut": 0.35, "shells": 2.0, "baffle_spacing": 0.33},
        {"tube_layout": "rotated-square", "tube_passes": 1.0, "bundle_clearance": 0.04, "pitch_ratio": 1.4},
        {"hot_fluid": "oil", "hot_flow": 2.0},
        {"hot_fluid": "oil", "hot_flow": 30.0, "hot_inlet_temperature": 400.0},
    ],
)
def test_bell_delaware_agrees_with_a_script_over_ht(typed):
    ours = rate("shell-and-tube", **typed)
    case = SimpleNamespace(**vars(ours) | {"tubes": ours.tube_count})
    for name, expected in exchanger_peer.solve(case, *[oil] * ("hot_fluid" in typed)).items():
        assert getattr(ours, name) == approx(expected, rel=0.025), name


@pytest.mark.parametrize("passes", [1, 2, 4, 6, 8])
@pytest.mark.parametrize(("layout", "angle"), [("triangular", 30), ("square", 90), ("rotated-square", 45)])
def test_the_tube_count_is_phadkes(layout, angle, passes):
    shells = np.linspace(0.5, 1.5, 12)
    ours = rate("shell-and-tube", shell_diameter=shells, tube_layout=layout, tube_passes=float(passes)).tube_count
    assert ours == approx([ht.Ntubes_Phadkeb(d - 0.012, 0.01905, 0.0238125, passes, angle) for d in shells], rel=0.08)


def test_a_plate_exchanger_of_constant_fluids_is_martins_by_hand():
    model = with_fluids(builtin_model("plate"), {"water": fitted(lambda _: (1000.0, 4200.0, 1e-3, 0.6))})
    ours = model.evaluate({"hot_passes": 2.0, "plates": 81.0}, interpret=True).outputs
    pack = fluids.PlateExchanger(0.0015, 0.01, 45, width=0.4, length=1, plates=81)
    films, drops = [], []
    for flow, passes in ((10, 2), (15, 1)):
        velocity = flow / (1000 * pack.A_channel_flow * 40 / passes)
        reynolds = 1e6 * velocity * pack.D_hydraulic
        films.append(ht.Nu_plate_Martin(reynolds, 7, 45, "VDI") * 0.6 / pack.D_hydraulic)
        ports = 1.4 * (flow / (1000 * np.pi * 0.125**2 / 4)) ** 2
        drops.append(
            500 * passes * (fluids.friction_plate_Martin_VDI(reynolds, 45) / pack.D_hydraulic * velocity**2 + ports)
        )
    conductance = pack.A_heat_transfer / (1 / films[0] + 1 / films[1] + 1e-4 + 0.0005 / 15)
    rated = ht.P_NTU_method(10, 15, 4200, 4200, UA=conductance, T1i=353.15, T2i=293.15, subtype="2/1")
    found = [ours[name][0] for name in ("duty", "hot_pressure_drop", "cold_pressure_drop")]
    assert found == approx([rated["Q"], *drops], rel=0.005)


def test_a_gas_loses_pressure_as_isothermal_flow_does():
    still = {"hot_inlet_temperature": 300.1, "cold_inlet_temperature": 300.0}
    c = rate("double-pipe", cold_fluid="air", cold_flow=0.1, cold_pressure=3e5, **still)
    bore, density = 0.0422 - 2 * 0.00356, PropsSI("D", "T", 300, "P", 3e5, "Air")
    friction = fluids.friction_factor(c.cold_reynolds) + 0.5 * bore / 6
    outlet = fluids.isothermal_gas(density, friction, P1=3e5, L=48, D=bore, m=0.1)
    assert c.cold_pressure_drop == approx(3e5 - outlet, rel=0.02)
    assert c.cold_pressure_drop > 3e4


def test_the_cost_is_the_price_and_ten_discounted_years_of_pumping():
    c = rate("shell-and-tube", shells=2.0, hot_fluid="oil", cold_fluid="oil")
    yearly = (10 * c.hot_pressure_drop + 15 * c.cold_pressure_drop) / 880 / 0.7 / 1e3 * 7000 * 0.12
    capital = 2 * (8000 + 259.2 * (c.area / 2) ** 0.91)
    assert c.cost == approx(capital + sum(yearly / 1.1**year for year in range(1, 11)))
    assert rate("plate", discount_rate=0.0).cost == approx(
        (p := rate("plate")).capital_cost + 10 * p.yearly_pumping_cost
    )


@pytest.mark.parametrize(
    ("name", "typed", "words"),
    [
        ("shell-and-tube", {"tubes": 230.0}, "do not fit the shell"),
        ("shell-and-tube", {"shell_diameter": 0.06, "tube_passes": 8.0}, "do not fit the shell"),
        ("shell-and-tube", {"tube_pitch": 0.019}, "do not fit their pitch"),
        ("shell-and-tube", {"tube_wall_thickness": 0.008}, "too little bore"),
        ("shell-and-tube", {"baffle_spacing": 2.5}, "no baffle fits"),
        ("shell-and-tube", {"hot_inlet_temperature": "110 °C", "hot_pressure": "1 atm"}, "hot fluid boils"),
        (
            "shell-and-tube",
            {"hot_fluid": "oil", "hot_inlet_temperature": 419.0, "cold_flow": 0.1, "cold_pressure": 1e5},
            "cold fluid boils",
        ),
        (
            "shell-and-tube",
            {"cold_fluid": "glycol", "cold_inlet_temperature": "-30 °C", "hot_flow": 0.1},
            "hot fluid freezes",
        ),
        ("shell-and-tube", {"hot_fluid": "RG-1", "hot_inlet_temperature": "150 °C"}, "outside the range"),
        ("shell-and-tube", {"hot_fluid": "air", "hot_flow": 1.0}, "a gas loses"),
        ("shell-and-tube", {"shell_diameter": 2.0, "tubes": 200.0}, "pass them by"),
        ("shell-and-tube", {"baffle_spacing": 1.5}, "along the tubes"),
        ("shell-and-tube", {"cold_pressure": 5e7}, "too thin"),
        ("double-pipe", {"tube_wall_thickness": 0.0003}, "too thin"),
        ("double-pipe", {"annulus_diameter": 0.043}, "does not fit the outer"),
        ("double-pipe", {"cold_flow": 60.0}, "50 bar"),
        ("plate", {"port_diameter": 0.25}, "ports do not fit"),
        ("plate", {"plates": 5.0, "hot_passes": 4.0}, "one channel"),
        ("plate", {"hot_passes": 3.0, "cold_passes": 2.0}, "multiple"),
        ("plate", {"plate_length": 0.3}, "wider than it is long"),
        ("plate", {"corrugation_pitch": 0.005}, "pressed"),
    ],
)
def test_what_cannot_be_built_or_run_is_undefined_with_its_reason(name, typed, words):
    case = rate(name, **typed)
    assert words in case.reason and np.isnan(case.duty)


@pytest.mark.parametrize(
    ("name", "typed", "words"),
    [
        ("shell-and-tube", {"tube_length": 12.0}, "under 0.75"),
        ("shell-and-tube", {"cold_flow": 4.0}, "transitional"),
        ("shell-and-tube", {"cold_flow": 8.0}, "may foul"),
        ("shell-and-tube", {"cold_flow": 70.0}, "erode"),
        ("shell-and-tube", {"baffle_spacing": 0.9}, "unsupported span"),
        ("shell-and-tube", {"baffle_spacing": 0.03}, "leaks"),
        ("shell-and-tube", {"method": "kern", "tubes": 100.0}, "under 70 %"),
        ("shell-and-tube", {"method": "kern", "hot_fluid": "oil"}, "outside the method's range"),
        ("shell-and-tube", {"tube_passes": 1.0, "tube_length": 0.6}, "few baffles"),
        ("shell-and-tube", {"hot_fluid": "oil", "hot_flow": 0.5}, "fivefold"),
        (
            "shell-and-tube",
            {"hot_inlet_temperature": 420.0, "cold_pressure": 1e5},
            "clean wall",
        ),
        ("shell-and-tube", {"tube_diameter": 0.01}, "hard to clean"),
        ("double-pipe", {"leg_length": 9.0}, "unsupported span"),
        ("plate", {"port_diameter": 0.05}, "uneven"),
        ("plate", {"hot_fluid": "oil"}, "Martin"),
    ],
)
def test_a_doubtful_case_is_warned_of(name, typed, words):
    assert words in rate(name, **typed).said
    assert not rate(name).said


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("hot_flow", [0.3, 30.0])
def test_the_profile_joins_the_ends_and_passes_the_duty(name, hot_flow):
    model = builtin_model(name)
    values = {"hot_flow": model.complete({})["cold_flow"] * hot_flow / 10}
    c, (profile, bars) = rate(name, **values), model.draw(values, interpret=True)
    hot, wall, cold = profile.curves.values()
    ends = [c.hot_inlet_temperature, c.hot_outlet_temperature, c.cold_outlet_temperature, c.cold_inlet_temperature]
    assert [hot[0], hot[-1], cold[0], cold[-1]] == approx(ends)
    assert ((cold < wall) & (wall < hot)).all()
    assert c.correction_factor * c.overall_coefficient * np.trapezoid(hot - cold, profile.x) == approx(c.duty, rel=0.01)
    assert sum(bars.bars["In service"].values()) == approx(1 / c.overall_coefficient)
