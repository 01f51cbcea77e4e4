"""An exchanger's data sheet: what a vendor needs in order to quote for it."""

from collections.abc import Callable
from typing import Any

from thermoq.models.declaration import Input, Quantity
from thermoq.models.drawing import DataTable, Entry, Solved
from thermoq.models.exchanger.bundle import baffle_clearance
from thermoq.models.exchanger.shell_side import HOLE_CLEARANCE
from thermoq.models.exchanger.streams import SIDES
from thermoq.models.properties.fluid import Fluid, density, liquid_at

MILLIMETRES = Quantity("m", shown="mm")
FOR_THE_VENDOR = (
    "A thermal rating only. The buyer must add the design pressures and temperatures, the materials, "
    "the corrosion allowance and the code."
)
_PROPERTIES = {
    "density": ("Density", Quantity("kg/m^3")),
    "heat_capacity": ("Heat capacity", Quantity("J/(kg*K)")),
    "viscosity": ("Viscosity", Quantity("Pa*s", shown="mPa·s")),
    "conductivity": ("Thermal conductivity", Quantity("W/(m*K)")),
}


def data_sheet(construction: Callable[[Solved], DataTable], case: Solved) -> list[DataTable]:
    return [_streams(case), _performance(case), construction(case)]


def _fluid(case: Solved, side: str) -> Fluid:
    declared = case.quantities[f"{side}_fluid"]
    assert isinstance(declared, Input)
    fluid: Fluid = declared.records[round(case[f"{side}_fluid"])]
    return fluid


def _properties(case: Solved, side: str, end: str) -> dict[str, Any]:
    fluid, temperature = _fluid(case, side), case[f"{side}_{end}_temperature"]
    pressure = case[f"{side}_pressure"] - (case[f"{side}_pressure_drop"] if end == "outlet" else 0.0)
    return liquid_at(fluid, temperature)._asdict() | {"density": density(fluid, temperature, pressure)}


def _streams(case: Solved) -> DataTable:
    def both(label: str, name: str) -> Entry:
        return case.entry(label, *(f"{side}_{name}" for side in SIDES))

    properties = [
        Entry(f"{label} at the {end}", [float(_properties(case, side, end)[name]) for side in SIDES], quantity)
        for name, (label, quantity) in _PROPERTIES.items()
        for end in ("inlet", "outlet")
    ]
    entries = [
        both("Fluid", "fluid"),
        Entry("Phase", ["gas" if _fluid(case, side).gas else "liquid" for side in SIDES]),
        both("Flow", "flow"),
        both("Inlet temperature", "inlet_temperature"),
        both("Outlet temperature", "outlet_temperature"),
        both("Operating pressure, absolute", "pressure"),
        *properties,
        both("Fouling resistance", "fouling"),
        both("Velocity", "velocity"),
        both("Pressure drop, calculated", "pressure_drop"),
        both("Film coefficient", "coefficient"),
        both("Mean surface temperature", "wall_temperature"),
    ]
    return DataTable("Streams", entries, SIDES)


def _entries(case: Solved, **labels: str) -> list[Entry]:
    return [case.entry(label, name) for name, label in labels.items()]


def _performance(case: Solved) -> DataTable:
    entries = _entries(
        case,
        duty="Heat duty",
        area="Surface",
        mean_temperature_difference="Mean temperature difference, corrected",
        correction_factor="Correction factor",
        overall_coefficient="Overall coefficient, in service",
        clean_coefficient="Overall coefficient, clean",
        wall_conductivity="Conductivity of the wall",
    )
    return DataTable("Performance", entries)


def shell_and_tube(case: Solved) -> DataTable:
    ends = (case["tube_length"] - (case["baffle_count"] - 1) * case["baffle_spacing"]) / 2
    entries = [
        Entry("Type", ["TEMA E shell, single segmental baffles, plain tubes"]),
        *_entries(
            case,
            shells="Shells in series",
            shell_side="Fluid in the shell",
            shell_diameter="Shell, inner diameter",
            tube_count="Tubes in each shell",
            tube_diameter="Tube, outer diameter",
            tube_wall_thickness="Tube wall",
            tube_length="Tube length between the sheets",
            pitch="Tube pitch",
            tube_layout="Tube layout",
            tube_passes="Tube passes in each shell",
            baffle_count="Baffles in each shell",
            baffle_cut="Baffle cut, of the diameter",
            baffle_spacing="Baffle spacing, central",
        ),
        Entry("Baffle spacing, at the ends", [ends], MILLIMETRES),
        *_entries(case, sealing_strips="Pairs of sealing strips", bundle_clearance="Clearance, shell to a full bundle"),
        Entry("Clearance, shell to baffle", [float(baffle_clearance(case["shell_diameter"]))], MILLIMETRES),
        Entry("Clearance, tube to baffle hole", [HOLE_CLEARANCE], MILLIMETRES),
        case.entry("Rating method", "method"),
    ]
    note = f"{FOR_THE_VENDOR} Clearances are on the diameter. The pressure drops leave out the nozzles."
    return DataTable("Construction", entries, note=note)


def double_pipe(case: Solved) -> DataTable:
    entries = _entries(
        case,
        hairpin_count="Hairpins",
        banks="Banks",
        hairpins="Hairpins in series in each bank",
        divided="Streams divided among the banks",
        annulus_side="Fluid in the annulus",
        leg_length="Length of a leg",
        tube_diameter="Inner pipe, outer diameter",
        tube_wall_thickness="Inner pipe, wall",
        annulus_diameter="Outer pipe, inner diameter",
        method="Rating method",
    )
    note = f"{FOR_THE_VENDOR} The pressure drops leave out the headers."
    return DataTable("Construction", [Entry("Type", ["Hairpins of plain pipe, in counterflow"]), *entries], note=note)


def plate(case: Solved) -> DataTable:
    entries = _entries(
        case,
        plates="Plates",
        hot_passes="Passes of the hot fluid",
        cold_passes="Passes of the cold fluid",
        plate_length="Plate length, port to port",
        plate_width="Plate width, between the gaskets",
        plate_thickness="Plate thickness",
        chevron_angle="Chevron angle, from the flow",
        channel_gap="Corrugation depth",
        corrugation_pitch="Corrugation pitch",
        port_diameter="Port diameter",
        pack_length="Thickness of the pack",
    )
    note = f"{FOR_THE_VENDOR} The pressure drops include the ports. A maker's own pattern will rate differently."
    return DataTable("Construction", [Entry("Type", ["Chevron plates in a frame"]), *entries], note=note)
