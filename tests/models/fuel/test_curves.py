import numpy as np
import pytest

from tests.models.fuel.cases import SCHEMES, in_si, solve
from thermoq.models.catalogue import builtin_model


@pytest.mark.parametrize("method", ["numeric", "analytic"])
@pytest.mark.parametrize("name", SCHEMES)
def test_the_curve_runs_from_the_start_to_the_case_itself_and_the_bars_balance(name, method):
    model, case = builtin_model(name), in_si(name, method=method, fuel_mass="8 t")
    curve, *_, balance = model.draw(case)
    inputs, fuel = model.complete(case), curve.curves["Fuel"]
    assert (curve.x[0], fuel[0]) == (0.0, inputs["fuel_start_temperature"])
    assert (curve.x[-1], fuel[-1]) == (solve(name, **case)["duration"], inputs["fuel_target_temperature"])
    assert (np.diff(curve.x) > 0).all()
    given, taken = (sum(parts.values()) for parts in balance.bars.values())
    assert given == pytest.approx(taken, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "case", "total"),
    [
        ("bath-cooling", {}, "nitrogen_mass"),
        ("two-loop", {"nitrogen_flow": 0.3}, "nitrogen_mass"),
        ("bath-heating", {"heater_power": 90e3}, "heat_from_heater"),
    ],
)
def test_the_area_under_the_supply_curve_is_what_was_used(name, case, total):
    chart = builtin_model(name).draw(case)[1]
    (supply,) = chart.curves.values()
    assert np.trapezoid(supply, chart.x) == pytest.approx(solve(name, **case)[total], rel=5e-3)
