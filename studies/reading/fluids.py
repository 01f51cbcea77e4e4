"""`[fluids]`: the user's own fluids, from CoolProp, a table or constants. Each is fitted as it is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator

from thermoq.models.correlations.constants import ATMOSPHERE
from thermoq.models.declaration import Input
from thermoq.models.errors import InputError
from thermoq.models.fluid_choice import ANY_TEMPERATURE, fluid_choices
from thermoq.models.model import Model
from thermoq.models.properties.coolprop_fluid import HOTTEST, CoolPropFluid
from thermoq.models.properties.fluid import Fluid, Terms
from thermoq.models.properties.fluid_fit import PROPERTIES, Samples, fit_errors, fit_fluid, trouton_curve, well_fitted
from thermoq.models.units import split_quantity
from thermoq.studies.reading.document import Document, quoted
from thermoq.studies.reading.fluid_table import (
    HEADINGS,
    LIGHTEST_LIQUID,
    QUANTITIES,
    is_kinematic,
    read_rows,
    through_rows,
)
from thermoq.studies.reading.section import Shape, Typed, read_section
from thermoq.studies.reading.table import read_table

MOST_FLUIDS = 100
ROUGH_FIT, USELESS_FIT = 0.02, 0.15
"""Errors from which a fit is warned of, and refused."""

_TEMPERATURE = QUANTITIES["temperature"]
_PRESSURE = Input("Pa", within=("1 kPa", "100 MPa"), shown="bar")
_KEYS = {
    **{name: QUANTITIES[name] for name in PROPERTIES},
    **dict.fromkeys(("freezing_point", "boiling_point", "min", "max"), _TEMPERATURE),
    "pressure": _PRESSURE,
}


class FluidEntry(Shape):
    """A fluid in one phase. A constant stands in for what CoolProp or the table lacks."""

    coolprop: str | None = None
    """Its name in CoolProp, such as "Ethanol" or "INCOMP::MEG[0.3]"."""
    data: str | None = None
    """A table of temperature, density, heat_capacity, viscosity and conductivity."""
    sheet: str | None = None
    density: Typed | None = None
    heat_capacity: Typed | None = None
    viscosity: Typed | None = None
    conductivity: Typed | None = None
    pressure: Typed | None = None
    """Absolute, at which the properties hold. The default is 1 atm."""
    phase: Annotated[Literal["liquid", "gas"], BeforeValidator(lambda typed: str(typed).strip().lower())] | None = None
    freezing_point: Typed | None = None
    boiling_point: Typed | None = None
    """At `pressure`. For a gas, its dew point."""
    min: Typed | None = None
    """The lowest temperature of the fit."""
    max: Typed | None = None
    """The highest temperature of the fit."""


@dataclass
class OwnFluids:
    fitted: dict[str, Fluid] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class _Source(NamedTuple):
    words: str
    samples: Samples
    gas: bool
    freezing_point: float = 0.0
    saturation: Terms | None = None


def read_fluids(table: Mapping[str, Any], models: Sequence[Model], document: Document) -> OwnFluids:
    own, choices = OwnFluids(), [choice for model in models for choice in fluid_choices(model).values()]
    if table and models and not choices:
        document.fault(("fluids",), f"[fluids] has no use here: {' and '.join(m.name for m in models)} takes no fluid.")
    if len(table) > MOST_FLUIDS:
        document.fault(("fluids",), f"[fluids] lists more than the limit of {MOST_FLUIDS} fluids.")
    if not choices or len(table) > MOST_FLUIDS:
        return own
    liquids_only = all(choice.liquids_only for choice in choices)
    for typed, raw in table.items():
        name = str(typed).strip()
        if not name or name.casefold() in map(str.casefold, own.fitted):
            document.fault(("fluids", typed), f"{name} is given twice." if name else "A fluid needs a name.")
            continue
        # A fluid that has a fault is still a choice, so that its uses are not reported as faults too.
        own.fitted[name] = choices[0].records[0]
        before = len(document.faults())
        entry, _ = read_section(FluidEntry, raw, document, ("fluids", typed))
        values = _values(name, entry, document)
        if len(document.faults()) == before:
            with document.at("fluids", typed, lead=f"{name}:"):
                _fit(name, entry, values, _source(entry, values, liquids_only, document), own)
    return own


def _values(name: str, entry: FluidEntry, document: Document) -> dict[str, float]:
    values = {}
    for key, typed in entry.model_dump(include=set(_KEYS), exclude_none=True).items():
        with document.at("fluids", name, key, lead=f"{name}.{key} = {quoted(typed)}"):
            kinematic = key == "viscosity" and isinstance(typed, str) and is_kinematic(split_quantity(typed)[1] or "m")
            meant = "kinematic_viscosity" if kinematic else key
            values[meant] = (QUANTITIES[meant] if kinematic else _KEYS[key]).read_valid(typed)
    return values


def _source(entry: FluidEntry, values: Mapping[str, float], liquids_only: bool, document: Document) -> _Source:
    if entry.coolprop is not None and entry.data is not None:
        raise InputError("has both coolprop and data. Keep one of the two.")
    if liquids_only and entry.phase == "gas":
        raise InputError("is a gas, and this model takes only a liquid.")
    phase = "liquid" if liquids_only else entry.phase
    constants = {name: value for name, value in values.items() if name in QUANTITIES}
    if entry.coolprop is not None:
        return _from_coolprop(entry.coolprop, phase, values, constants)
    rows = {}
    if entry.data is not None:
        rows = read_rows(
            read_table(entry.data, [key for keys in HEADINGS.values() for key in keys], document, entry.sheet)
        )
    tabled, constant = ({name.removeprefix("kinematic_") for name in given} for given in (rows, constants))
    if twice := sorted(tabled & constant):
        raise InputError(f"has {' and '.join(twice)} both in {entry.data} and as a constant. Keep one of the two.")
    if lacking := [name for name in PROPERTIES if name not in tabled | constant]:
        ways = f"a column of {entry.data}" if entry.data else 'a table (data = "oil.csv"), or coolprop = "Ethanol"'
        raise InputError(f"lacks {', '.join(lacking)}. Give each as a constant with its unit, or use {ways}.")
    low = max([at[0] for at, _ in rows.values()], default=ANY_TEMPERATURE[0])
    high = min([at[-1] for at, _ in rows.values()], default=ANY_TEMPERATURE[1])
    samples = through_rows(rows, constants, _span(float(low), float(high), values))
    gas = phase == "gas" if phase else bool(samples.properties["density"].max() < LIGHTEST_LIQUID)
    return _Source(entry.data if entry.data and rows else "", samples, gas)


def _from_coolprop(
    name: str, phase: str | None, values: Mapping[str, float], constants: Mapping[str, float]
) -> _Source:
    if "kinematic_viscosity" in constants:
        raise InputError("needs a dynamic viscosity beside coolprop, in Pa·s or cP.")
    library = CoolPropFluid.find(name, values.get("pressure", ATMOSPHERE))
    gas = phase == "gas" if phase else library.is_gas_at(values.get("min", values.get("max")))
    low, high = library.span(gas)
    high = high if "max" in values else min(high, max(HOTTEST, low + HOTTEST / 2))
    samples = library.sample(_span(low, high, values), constants)
    samples = well_fitted(samples, gas=gas, keep_lowest="min" in values, keep_highest="max" in values)
    # Above the critical pressure, the range that is left decides whether the fluid is more like a gas.
    gas = gas if phase else library.is_gas_at(float(samples.temperatures.mean()))
    return _Source(f"CoolProp's {library.name}", samples, gas, library.freezing_point, library.saturation(gas))


def _span(low: float, high: float, values: Mapping[str, float]) -> tuple[float, float]:
    if not low < high:
        raise InputError("has no range of temperature in which all four properties are known in this phase.")
    asked = max(low, values.get("min", low)), min(high, values.get("max", high))
    if not asked[0] + 0.01 < asked[1]:
        raise InputError(f"has nothing between its min and max. In this phase it is known from {_range(low, high)}.")
    return asked


def _range(low: float, high: float) -> str:
    return " to ".join(_TEMPERATURE.show(round(end - 273.15, 1) + 273.15) for end in (low, high))


def _fit(name: str, entry: FluidEntry, values: Mapping[str, float], source: _Source, own: OwnFluids) -> None:
    pressure, freezing_point = values.get("pressure", ATMOSPHERE), values.get("freezing_point", source.freezing_point)
    saturation = trouton_curve(values["boiling_point"]) if "boiling_point" in values else source.saturation
    if freezing_point >= min(values.get("boiling_point", ANY_TEMPERATURE[1]), source.samples.temperatures[-1]):
        raise InputError("has its freezing_point above its boiling point, or above all of its temperatures.")
    fluid = fit_fluid(
        source.samples, gas=source.gas, pressure=pressure, freezing_point=freezing_point, saturation=saturation
    )
    errors = fit_errors(fluid, source.samples)
    worst = max(errors, key=errors.__getitem__)
    misfit = f"its {worst.replace('_', ' ')} by {_percent(errors[worst])}"
    advice = "Check the data, or narrow the fit with min and max."
    if errors[worst] > USELESS_FIT:
        raise InputError(f"cannot be fitted by a smooth curve, which would miss {misfit}. {advice}")
    if errors[worst] > ROUGH_FIT:
        own.warnings.append(f"The fit of the fluid {name} is rough: it misses {misfit}. {advice}")
    if source.gas and entry.pressure is None:
        own.warnings.append(
            f"The fluid {name} is taken as a gas at 1 atm. If it is not, give its pressure or its phase."
        )
    own.fitted[name] = fluid
    state = f"The fluid {name} is a {'gas' if source.gas else 'liquid'} at {_PRESSURE.show(pressure, digits=4)}"
    listed = ", ".join(f"{_percent(error)} in {key.replace('_', ' ')}" for key, error in errors.items())
    fitted = (
        f", fitted to {source.words} from {_range(fluid.lowest, fluid.highest)}. The fit's largest errors are {listed}."
    )
    unchecked = [] if source.gas or source.words else [word for word, key in _CHANGES.items() if key not in values]
    missing = f" It is not checked for {' or '.join(unchecked)}." if unchecked else ""
    own.notes.append(state + (fitted if source.words else f", with constant properties.{missing}"))


_CHANGES = {"freezing": "freezing_point", "boiling": "boiling_point"}


def _percent(error: float) -> str:
    return f"{100 * error:.2f} %" if error >= 5e-5 else "under 0.01 %"
