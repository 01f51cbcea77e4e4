"""The charts of an operation. Its course in time is the same case, run to a row of nearer targets."""

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.charts import Bars, Chart, Lines, Vary
from thermoq.models.declaration import Quantity

POINTS = 60
TIME = Quantity("s", shown="h")
TEMPERATURE = Quantity("K", shown="°C")
HEAT = Quantity("J", shown="MJ")
SOURCES = {
    "heat_from_fuel": "Fuel",
    "heat_from_equipment": "Equipment",
    "heat_from_surroundings": "Surroundings",
    "heat_from_pumps": "Pumps",
    "heat_from_heater": "Heater",
}


def course(vary: Vary) -> dict[str, Floats]:
    """The case on its way to the target, from just after the start. The last row is the case itself, unheld."""
    case = vary()
    start, target = case["fuel_start_temperature"][0], case["fuel_target_temperature"][0]
    # Closer together near the target, where the curve flattens.
    left = np.linspace(1.0 - 1e-4, 0.0, POINTS) ** 1.5
    rows = vary(fuel_target_temperature=target + (start - target) * left, hold_time=0.0)
    defined = np.isfinite(rows["duration"])
    return {name: column[defined] for name, column in rows.items()}


def temperature_chart(rows: dict[str, Floats], times: Floats, curves: dict[str, Floats]) -> Lines:
    cools = rows["fuel_target_temperature"][-1] < rows["fuel_start_temperature"][-1]
    title = "Cooling curve" if cools else "Heating curve"
    return Lines(title, "Time", TIME, times, "Temperature", TEMPERATURE, curves)


def balance_chart(rows: dict[str, Floats]) -> Bars:
    heats = {label: float(rows[name][-1]) for name, label in SOURCES.items() if name in rows}
    if "heat_to_nitrogen" in rows:
        heats["Nitrogen"] = -float(rows["heat_to_nitrogen"][-1])
    given = {label: heat for label, heat in heats.items() if heat > 0.0}
    taken = {label: -heat for label, heat in heats.items() if heat < 0.0}
    return Bars("Heat balance", "Heat", HEAT, {"Given by": given, "Taken by": taken})


def used_chart(rows: dict[str, Floats], times: Floats, used: Floats) -> Lines:
    """`used` is the nitrogen at `times` on the way to the target, and `rows` the whole case."""
    if hold := rows["hold_time"][0]:
        times, used = np.r_[times, times[-1] + hold], np.r_[used, rows["nitrogen_mass"]]
    curves = {"Liquid nitrogen": used}
    return Lines("Nitrogen used so far", "Time", TIME, times, "Liquid nitrogen", Quantity("kg", shown="t"), curves)


def steady_supply_charts(vary: Vary) -> list[Chart]:
    """Of a scheme whose nitrogen flows at one rate until the target is reached."""
    rows, case = course(vary), vary()
    times = np.r_[0.0, rows["duration"]]
    curves = {"Fuel": np.r_[rows["fuel_start_temperature"][0], rows["fuel_target_temperature"]]}
    for label, name in (("Tank wall", "final_wall_temperature"), ("Coldest wall", "coldest_wall_temperature")):
        if name in rows:
            curves[label] = np.r_[rows[name][0], rows[name]]
    used = used_chart(case, times, np.r_[0.0, rows["nitrogen_mass"]])
    return [temperature_chart(rows, times, curves), used, balance_chart(case)]


def bath_charts(vary: Vary) -> list[Chart]:
    """Of a scheme that first brings a bath to its temperature, and then pumps the fuel past it."""
    rows, case = course(vary), vary()
    start, ready = rows["fuel_start_temperature"][0], rows["bath_preparation_time"][-1]
    times = np.r_[0.0, ready, rows["duration"]]
    curves = {
        "Fuel": np.r_[start, start, rows["fuel_target_temperature"]],
        "Bath": np.r_[case["equipment_start_temperature"], case["bath_temperature"], rows["final_bath_temperature"]],
    }
    if "nitrogen_flow" in rows:
        title, unit, names = "Nitrogen flow", Quantity("kg/s"), ("nitrogen_flow", "final_nitrogen_flow")
        used = [used_chart(case, times, np.r_[0.0, ready * case["nitrogen_flow"], rows["nitrogen_mass"]])]
    else:
        title, unit, names = "Heater power", Quantity("W", shown="kW"), ("heater_power", "final_heater_power")
        used = []
    full, drawn = (rows[name] for name in names)
    supply = {title: np.r_[full[0], full[0], drawn]}
    return [
        temperature_chart(rows, times, curves),
        Lines(title, "Time", TIME, times, title, unit, supply, "The fuel's pump starts once the bath is ready."),
        *used,
        balance_chart(case),
    ]
