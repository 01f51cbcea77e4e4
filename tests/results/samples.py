"""Made-up results, with round numbers whose readings are easy to check."""

import math
import re
from typing import Any

from thermoq.results.records.calibrate import Calibration, Fit
from thermoq.results.records.case import BarChart, Case, InputRecord, LineChart
from thermoq.results.records.morris import Screening
from thermoq.results.records.optimize import (
    ConstraintState,
    Design,
    Freedom,
    FreshCheck,
    Objective,
    Optimum,
    Progress,
    Robustness,
)
from thermoq.results.records.propagate import Event, Propagation, Spread
from thermoq.results.records.record import Display, Estimate, Histogram
from thermoq.results.records.run import Rank
from thermoq.results.records.size import Sizing
from thermoq.results.records.sobol import Convergence, Indices, Sensitivity
from thermoq.results.records.sweep import Sweep
from thermoq.results.result import Result

CELSIUS = Display(unit="°C", offset=273.15, meaning="Coldest wall")
HOURS = Display(unit="h", factor=3600, meaning="Time to reach the target")
TONNES = Display(unit="t", factor=1000, meaning="Nitrogen used")
DISPLAY = {
    "nitrogen": TONNES,
    "duration": HOURS,
    "wall": CELSIUS,
    "cost": Display(unit="USD"),
    "thickness": Display(unit="mm", factor=1e-3, meaning="Insulation"),
    "flow": Display(unit="kg/s"),
    "area": Display(unit="m^2"),
    "air": CELSIUS,
    "material": Display(unit=""),
}
UNITS = {"nitrogen": "kg", "duration": "s", "wall": "K", "thickness": "m", "air": "K"}
OUTPUTS = {"nitrogen": 4000.0, "duration": 21600.0, "wall": 223.15, "cost": 900.0}


def about(value: float, half_width: float) -> Estimate:
    return Estimate(value=value, low=value - half_width, high=value + half_width)


def goal(name: str, sense: Any = "minimize") -> Objective:
    return Objective(text=name, quantity=name, sense=sense)


def deadline(hours: float, **more: Any) -> ConstraintState:
    return ConstraintState(
        text="duration <= 6 h",
        quantity="duration",
        relation="<=",
        value=hours * 3600,
        bound=21600,
        margin=(6 - hours) * 3600,
        met=hours <= 6,
        **more,
    )


def wall_limit(**more: Any) -> ConstraintState:
    fields = {"value": 223.15, "bound": 218.15, "margin": 5.0, "met": True} | more
    return ConstraintState(text="wall >= -55 °C", quantity="wall", relation=">=", **fields)


def case(**changes: Any) -> Case:
    cooling = LineChart(
        title="Cooling curve",
        x_name="time",
        x_display=HOURS,
        x=[1800.0 * step for step in range(13)],
        y_name="temperature",
        y_display=CELSIUS,
        curves={"fuel": [307.15 - 5.25 * step for step in range(13)], "wall": [*[223.15] * 12, None]},
    )
    balance = BarChart(
        title="Heat balance",
        name="heat",
        display=Display(unit="MJ", factor=1e6),
        bars={"in": {"fuel": 1.2e9, "surroundings": -5e7}, "out": {"nitrogen": 1.15e9}},
    )
    inputs = {
        "air": InputRecord(value=244.15, origin="user", varied="normal, sd 4 K"),
        "area": InputRecord(value=35.0, origin="assumed"),
        "flow": InputRecord(value=0.3, origin="printed"),
        "thickness": InputRecord(value=0.12, origin="searched", varied="10 mm to 200 mm"),
    }
    return Case(**{"inputs": inputs, "outputs": OUTPUTS, "charts": [cooling, balance]} | changes)


def result(**parts: Any) -> Result:
    common = {"version": "0.1.0", "title": "Cool the fuel", "model": "tank", "seed": 7, "units": UNITS}
    common["date"] = "2026-03-31"
    shown = {"display": DISPLAY, "headline": ["nitrogen", "duration", "wall"], "versions": {"numpy": "2.4"}}
    return Result(**common | shown | {"case": case()} | parts)


def start(**changes: Any) -> Design:
    outputs = {"nitrogen": 5000.0, "duration": 18000.0, "wall": 213.15, "cost": 700.0}
    fields = {"design": {"thickness": 0.02, "material": "wool"}, "outputs": outputs, "feasible": True}
    return Design(**fields | {"objectives": outputs} | changes)


def optimum(**changes: Any) -> Optimum:
    fields = {
        "design": {"thickness": 0.12, "material": "foam"},
        "outputs": OUTPUTS,
        "objectives": OUTPUTS,
        "constraints": [deadline(6, active=True, worth=0.01), wall_limit()],
        "feasible": True,
        "goals": [goal("nitrogen")],
        "evaluations": 900,
        "start": start(),
        "freedom": {"thickness": Freedom(at_bound="max", low=0.1, high=0.12), "material": Freedom(choices=["foam"])},
        "history": [Progress(evaluations=n, best=4000 + 8000 / n) for n in (8, 32, 100, 800)],
    }
    return Optimum(**fields | changes)


def nearest_miss() -> Optimum:
    return optimum(feasible=False, constraints=[deadline(7.5)], blocking=["duration <= 6 h"], freedom={}, history=[])


def pareto(*names: str) -> Optimum:
    front = []
    for step in range(1, 10):
        values = OUTPUTS | {"nitrogen": 3000 + 3000 / step, "duration": 7200.0 * step, "cost": 300.0 * step}
        design = {"thickness": 0.04 * step, "material": "foam"}
        front.append(Design(design=design, outputs=values, objectives=values, feasible=True))
    return optimum(goals=[goal(name) for name in names], front=front, knee=2, freedom={})


def robust() -> Optimum:
    def check(mean: float, failure: Estimate) -> FreshCheck:
        return FreshCheck(samples=8192, objectives={"mean(nitrogen)": about(mean, 20)}, failure=failure)

    robustness = Robustness(
        check=check(4100, about(0.04, 0.005)), nominal=start(), nominal_check=check(3900, about(0.5, 0.01))
    )
    mean = Objective(text="mean(nitrogen)", quantity="nitrogen", sense="minimize")
    return optimum(goals=[mean], objectives={mean.text: 4090}, robust=robustness, constraints=[likely()], start=None)


def likely(**changes: Any) -> ConstraintState:
    fields = {"value": 0.95, "margin": 0.0, "met": True, "active": True, "interval": about(0.951, 0.004)}
    text = "P(duration <= 6 h) >= 0.95"
    return ConstraintState(text=text, quantity=None, relation=">=", bound=0.95, **fields | changes)


def sizing(**changes: Any) -> Sizing:
    fields = {
        "input": "area",
        "design": {"area": 1800.0},
        "outputs": OUTPUTS,
        "constraints": [likely()],
        "feasible": True,
        "evaluations": 40,
        "nominal": 1600.0,
        "margin": 0.125,
        "sizes": [1400.0, 1600.0, 1800.0, 2000.0],
        "curves": {likely().text: [0.05, 0.5, 0.95, 0.999]},
    }
    return Sizing(**fields | changes)


def sizing_for_each() -> Sizing:
    each = [
        sizing(design={"area": 2000.0, "material": "none"}, feasible=False, nominal=None, margin=None),
        sizing(design={"area": 1800.0, "material": "foam"}),
        sizing(design={"area": 2000.0, "material": "wool"}, margin=0.25),
    ]
    return each[1].model_copy(update={"for_each": "material", "each": each})


def sobol() -> dict[str, Sensitivity]:
    total = {"air": about(0.3, 0.01), "thickness": about(0.8, 0.02), "flow": about(0.0004, 0.001)}
    first = {"air": about(0.2, 0.01), "thickness": about(0.7, 0.02), "flow": about(-0.002, 0.004)}
    pairs = {"air,thickness": about(0.1, 0.02), "air,flow": about(0.001, 0.01), "thickness,flow": about(0, 0.01)}
    steps = [
        Convergence(samples=n, widest=1 / math.sqrt(n), ST={name: i.value + 8 / n for name, i in total.items()})
        for n in (512, 1024, 2048)
    ]
    sizes: dict[str, Any] = {"samples": 2048, "evaluations": 16384}
    return {
        "wall": Sensitivity(
            state="varies",
            S1=first,
            ST=total,
            S2=pairs,
            undefined_share=0,
            mean=223.15,
            sd=3.0,
            convergence=steps,
            findings=["thickness dominates."],
            **sizes,
        ),
        "duration": Sensitivity(
            state="undefined",
            undefined_share=0.125,
            undefined_reasons={"the target is never reached": 0.125},
            failure=Indices(S1=first, ST=total),
            **sizes,
        ),
        "cost": Sensitivity(state="constant", undefined_share=0, **sizes),
    }


def morris() -> dict[str, Screening]:
    effects: dict[str, Any] = {
        "mu_star": {"flow": about(2, 0.5), "air": about(12, 1)},
        "mu": {"flow": -2.0, "air": 12.0},
        "sigma": {"flow": 0.5, "air": 3.0},
    }
    return {"wall": Screening(state="varies", undefined_share=0, trajectories=20, evaluations=60, **effects)}


def propagation() -> Propagation:
    wall = Spread(
        mean=223.15,
        sd=3.0,
        p05=218.15,
        p50=223.15,
        p95=228.15,
        intervals={"mean": about(223.15, 0.1), "sd": about(3, 0.05)},
        undefined_share=0,
        histogram=Histogram(edges=[213.15 + 4 * n for n in range(6)], shares=[0.05, 0.2, 0.5, 0.2, 0.05]),
    )
    events = [
        Event(event="wall < -55 °C", value=0.05, low=0.045, high=0.055, seen=500, undefined_share=0),
        Event(event="duration > 9 h", value=0, low=0, high=0.0003, seen=0, undefined_share=0),
    ]
    outputs = {"wall": wall, "cost": Spread(undefined_share=1)}
    return Propagation(samples=10000, outputs=outputs, events=events, findings=["wall is symmetric."])


def sweep(thicknesses: list[float], flows: list[float]) -> Sweep:
    """nitrogen is 1 t for each mm and 1 kg for each kg/s; the thinnest, slowest corner has no solution."""
    grid = [(thickness, flow) for thickness in thicknesses for flow in flows]
    corner = min(grid)
    nitrogen = [None if point == corner else 1e6 * point[0] + point[1] for point in grid]
    feasible = [value is not None and flow >= 3 for value, (_, flow) in zip(nitrogen, grid, strict=True)]
    axes: dict[str, Any] = {"thickness": thicknesses, "flow": flows}
    return Sweep(axes=axes, outputs={"nitrogen": nitrogen}, feasible=feasible, constraints=["flow >= 3 kg/s"])


def calibration() -> Calibration:
    fit = Fit(
        display=CELSIUS,
        rows=[2, 3, 4],
        measured=[293.65, 272.65, 253.15],
        predicted=[293.15, 273.15, 253.15],
        noise=0.5,
        against="time",
        against_display=HOURS,
        against_values=[0.0, 3600.0, 7200.0],
    )
    return Calibration(
        data="rig.csv",
        parameters={"thickness": about(0.05, 0.002), "air": about(303.15, 1)},
        correlations={"thickness,air": -0.99},
        inseparable=[["thickness", "air"]],
        fits={"wall": fit},
        evaluations=30,
    )


def comparison(names: tuple[str, str, str] = ("coil", "bath", "loop")) -> Result:
    second, first, failed = names
    better = OUTPUTS | {"nitrogen": 3000.0}
    models = {
        second: result(model=second, optimize=optimum()),
        first: result(
            model=first,
            optimize=optimum(outputs=better, objectives=better),
            case=case(outputs=better),
            warnings=["The bath is colder than was measured."],
        ),
        failed: result(model=failed, optimize=nearest_miss()),
    }
    ranking = [
        Rank(model=name, objective="nitrogen", quantity="nitrogen", value=value, feasible=name != failed)
        for name, value in ((first, 3000), (second, 4000), (failed, 4000))
    ]
    repeated = [f"{first}: {text}" for text in models[first].warnings]
    return result(model=list(names), case=None, compare=models, ranking=ranking, warnings=repeated)


def everything() -> Result:
    """Every analysis at once."""
    return result(
        optimize=optimum(),
        size=sizing_for_each(),
        sobol=sobol(),
        morris=morris(),
        propagate=propagation(),
        sweep=sweep([0.01 * n for n in range(1, 11)], [float(n) for n in range(1, 10)]),
        calibrate=calibration(),
        warnings=["The flow is laminar."],
        notes=["samples was rounded up to 2048."],
    )


def others() -> dict[str, Result]:
    """What cannot share a result with `everything`."""
    choices = Sweep(axes={"material": ["wool", "foam"]}, outputs={"wall": [220.0, 230.0]}, feasible=[False, True])
    return {
        "two objectives": result(optimize=pareto("nitrogen", "duration"), sweep=sweep([0.02, 0.01], [1, 2, 3, 4])),
        "three objectives": result(optimize=pareto("nitrogen", "duration", "cost"), sweep=choices),
        "robust": result(optimize=robust()),
        "infeasible": result(optimize=nearest_miss()),
        "no solution": result(case=case(reason="the target is never reached", outputs={"cost": None}, charts=[])),
        "comparison": comparison(),
    }


HOSTILE = "=<img src=x onerror=hacked()></script><b>%{x}&amp;$a$"


def hostile(clean: Result) -> Result:
    """The same result with markup, a formula and a template in every text that a user can write."""
    words = "thickness|air|wall|nitrogen|foam|wool|tank|fuel|bath|laminar|rig|mm|Heat|Insulation|target"
    return Result.model_validate_json(re.sub(rf"\b({words})\b", rf"{HOSTILE}\1", clean.model_dump_json()))
