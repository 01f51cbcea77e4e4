"""A fluid's table of properties against temperature, and the smooth curves through its rows."""

from collections.abc import Mapping

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.declaration import Input
from thermoq.models.errors import InputError
from thermoq.models.fluid_choice import ANY_TEMPERATURE
from thermoq.models.properties.fluid_fit import PROPERTIES, Samples
from thermoq.models.units import read_unit
from thermoq.studies.reading.table import Table, column_key

POINTS = 120
LIGHTEST_LIQUID = 200.0
"""kg/m³. Only hydrogen and helium are lighter."""
PHASE_JUMP = 10.0
"""One phase at one pressure does not change its density by this factor from one row to the next."""

_RANGES = {
    "density": (1e-4, 3e4),
    "heat_capacity": (50.0, 1e5),
    "viscosity": (1e-6, 1e4),
    "conductivity": (1e-3, 500.0),
}
QUANTITIES = {
    "temperature": Input("K", within=ANY_TEMPERATURE, shown="°C"),
    "kinematic_viscosity": Input("m^2/s", within=(1e-9, 10.0)),
    **{name: Input(unit, within=_RANGES[name]) for name, unit in PROPERTIES.items()},
}
"""The ranges hold every real fluid, so a value outside them has a wrong unit."""

HEADINGS = {
    "temperature": ("temperature", "temp", "t"),
    "density": ("density", "rho", "ρ"),
    "heat_capacity": ("heat_capacity", "specific_heat", "specific_heat_capacity", "cp", "c"),
    "viscosity": ("viscosity", "dynamic_viscosity", "mu", "μ"),
    "kinematic_viscosity": ("kinematic_viscosity", "nu", "ν"),
    "conductivity": ("conductivity", "thermal_conductivity", "k", "lambda", "λ"),
}

Rows = tuple[Floats, Floats]
"""One property's temperatures, rising, and its values."""


def is_kinematic(unit: str) -> bool:
    try:
        read_unit(unit, QUANTITIES["kinematic_viscosity"].unit, difference=False)
    except InputError:
        return False
    return True


def _places(table: Table) -> dict[str, int]:
    present = {column_key(heading) for heading, _ in table.headings}
    spelt = {name: [key for key in keys if key in present] for name, keys in HEADINGS.items()}
    places = {name: table.find(keys[0]) for name, keys in spelt.items() if keys}
    if "viscosity" in places and (unit := table.headings[places["viscosity"]][1]) and is_kinematic(unit):
        places["kinematic_viscosity"] = places.pop("viscosity")
    elif "viscosity" in places:
        places.pop("kinematic_viscosity", None)
    return places if "temperature" in places else {"temperature": table.find("temperature")}


def read_rows(table: Table) -> dict[str, Rows]:
    """The properties that the table has, each at the temperatures at which it is given."""
    places = _places(table)
    columns = {name: table.column(place, QUANTITIES[name], blanks=True) for name, place in places.items()}
    temperatures, rows = columns.pop("temperature"), {}
    for name, column in columns.items():
        given = np.flatnonzero(~np.isnan(column))
        lines = np.array([table.rows[row][0] for row in given])
        if np.isnan(temperatures[given]).any():
            raise InputError(f"{table.name}:{lines[np.isnan(temperatures[given])][0]} has no temperature.")
        at, first, same = np.unique(temperatures[given], return_index=True, return_inverse=True)
        values = column[given][first]
        if (differs := values[same] != column[given]).any():
            raise InputError(f"{table.name}:{lines[differs][0]} gives another {name} at a temperature listed before.")
        if name == "density" and (jumps := np.abs(np.diff(np.log(values))) > np.log(PHASE_JUMP)).any():
            raise InputError(f"{table.name}:{lines[first][1:][jumps][0]} changes phase. Keep the rows of one phase.")
        if len(at) == 1:
            raise InputError(f"{table.name} gives {name} at one temperature only. Add a row, or give it as a constant.")
        if len(at):
            rows[name] = at, values
    return rows


def through_rows(rows: Mapping[str, Rows], constants: Mapping[str, float], span: tuple[float, float]) -> Samples:
    """Curves that never overshoot the rows, so that the fit cannot swing between them.

    Viscosity is interpolated as its logarithm against 1/T (Andrade), and a gas's density as its reciprocal.
    """
    listed = (at[(at >= span[0]) & (at <= span[1])] for at, _ in rows.values())
    temperatures = np.unique(np.concatenate([np.linspace(*span, POINTS), *listed]))
    curves = {name: np.full_like(temperatures, value) for name, value in constants.items()}
    for name, (at, values) in rows.items():
        from scipy.interpolate import PchipInterpolator  # a fluid of constants need not wait for it

        if np.ptp(values) == 0:
            curves[name] = np.full_like(temperatures, values[0])
        elif name.endswith("viscosity"):
            curves[name] = np.exp(PchipInterpolator(-1 / at, np.log(values))(-1 / temperatures))
        elif name == "density" and values.max() < LIGHTEST_LIQUID:
            curves[name] = 1 / PchipInterpolator(at, 1 / values)(temperatures)
        else:
            curves[name] = PchipInterpolator(at, values)(temperatures)
    if "viscosity" not in curves:
        curves["viscosity"] = curves["kinematic_viscosity"] * curves["density"]
    return Samples(temperatures, {name: curves[name] for name in PROPERTIES})
