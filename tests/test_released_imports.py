"""Every import that the first release's manual shows still works, with the same arguments in the same order."""

import inspect
from importlib import import_module

import pytest

# A function is listed with its arguments. Later ones may follow them, if they have defaults.
SHOWN = {
    "thermoq": "InputError ModelWarning Result __version__ model run(study,out) evaluate(model) load(path)",
    "thermoq.models.properties.air": (
        "TEMPERATURE_RANGE density(temperature) heat_capacity(temperature) viscosity(temperature) "
        "conductivity(temperature)"
    ),
    "thermoq.models.properties.antifreeze": (
        "TEMPERATURE_RANGE density(temperature) expansion(temperature) heat_capacity(temperature) "
        "enthalpy(temperature) viscosity(temperature) conductivity(temperature)"
    ),
    "thermoq.models.properties.insulation": ("MATERIALS CONDUCTIVITY PRICE POLYURETHANE_LIMIT"),
    "thermoq.models.properties.kerosene": (
        "RG_1 TS_1 TEMPERATURE_RANGE density(temperature,fuel) expansion(temperature,fuel) "
        "heat_capacity(temperature,fuel) enthalpy(temperature,fuel) viscosity(temperature,fuel) "
        "conductivity(temperature,fuel)"
    ),
    "thermoq.models.properties.nitrogen": (
        "TEMPERATURE_RANGE heat_taken(temperature) gas_heat_capacity(temperature) gas_density(temperature) "
        "gas_viscosity(temperature) gas_conductivity(temperature)"
    ),
    "thermoq.models.properties.water": (
        "TEMPERATURE_RANGE saturation_temperature(pressure) saturation_pressure(temperature) density(temperature) "
        "viscosity(temperature) conductivity(temperature) heat_capacity(temperature,pressure) "
        "enthalpy(temperature,pressure) surface_tension(temperature) latent_heat(temperature) "
        "vapour_density(temperature) vapour_viscosity(temperature) steam_enthalpy(temperature,pressure)"
    ),
    "thermoq.models.correlations.bubbled_bath": (
        "coil_in_antifreeze(bath,group,diameter,factor,exponent) deckwer(bath,gas_velocity)"
    ),
    "thermoq.models.correlations.cross_flow": ("churchill_bernstein(reynolds,prandtl)"),
    "thermoq.models.correlations.dropwise": (
        "drop_surface(contact_angle,hysteresis,coating_resistance,nucleation_density) "
        "kim_kim(saturation_temperature,subcooling,surface) rose(saturation_temperature,subcooling)"
    ),
    "thermoq.models.correlations.effectiveness": (
        "one_stream(conductance,capacity_rate) parallel_flow(conductance,first_rate,second_rate) "
        "counterflow(conductance,first_rate,second_rate)"
    ),
    "thermoq.models.correlations.film_boiling": (
        "bromley(superheat,diameter) dougall_rohsenow(flow,diameter) along_tube(drained,swept,quality)"
    ),
    "thermoq.models.correlations.film_condensation": (
        "nusselt_film(saturation_temperature,subcooling,diameter) kern_inundation(rows) "
        "air_enrichment(condensing_reynolds,crossflow_reynolds) "
        "air_temperature_drop(dew_point,air_ratio,surface_air_ratio)"
    ),
    "thermoq.models.correlations.helical_coil": (
        "Helix helix(curvature) nusselt(reynolds,prandtl,shape) friction_factor(reynolds,curvature)"
    ),
    "thermoq.models.correlations.natural_convection": (
        "rayleigh(liquid,difference,length) turbulent_wall(liquid,difference)"
    ),
    "thermoq.models.correlations.surface": (
        "still_air_coefficient(surface_temperature,air_temperature,diameter) "
        "convection_coefficient(surface_temperature,air_temperature,wind_speed,diameter) "
        "radiation_coefficient(surface_temperature,air_temperature,emissivity) vapour_pressure(temperature) "
        "dew_point(air_temperature,relative_humidity) "
        "moisture_coefficient(surface_temperature,air_temperature,relative_humidity,convection) "
        "outer_coefficient(surface_temperature,air_temperature,wind_speed,relative_humidity,emissivity,diameter)"
    ),
    "thermoq.models.correlations.tube_flow": ("friction_factor(reynolds) nusselt(reynolds,prandtl,slenderness)"),
    "thermoq.models.declaration": ("Output Preset Input Failure Caution Order"),
    "thermoq.models.kernel.maths": ("compiled log any_of where"),
    "thermoq.models.physics": ("physical_model(name,physics)"),
}


@pytest.mark.parametrize("module", SHOWN)
def test_it_has_the_names_that_the_manual_showed(module):
    for shown in SHOWN[module].split():
        name, _, arguments = shown.rstrip(")").partition("(")
        thing = getattr(import_module(module), name)
        if arguments:
            signature, names = inspect.signature(thing), arguments.split(",")
            assert list(signature.parameters)[: len(names)] == names, name
            if module != "thermoq.models.physics":
                signature.bind(*names)
