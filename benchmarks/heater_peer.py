"""`heater-pressure` as a skilled user would script it: plain floats, `brentq`, and `quad` for the drops.

It uses thermoq's property coefficients and none of its code. It covers bare tubes and wholly treated new
ones, in steam with no air, because those need only one root each: the peer's best case.
"""

import math
from collections.abc import Callable
from types import SimpleNamespace

from scipy.integrate import quad
from scipy.optimize import brentq

from thermoq.models.properties import coefficients as fitted

GRAVITY = 9.80665
TOLERANCE = 1e-5  # relative: ample for agreement within 0.1 %, and no tighter


def horner(terms: tuple[float, ...]) -> Callable[[float], float]:
    """The polynomial as one written-out expression, which Python runs faster than a loop."""
    text = repr(terms[-1])
    for term in terms[-2::-1]:
        text = f"({text}) * x + {term!r}"
    return eval(f"lambda x: {text}")


density, fluidity = horner(fitted.WATER_DENSITY), horner(fitted.WATER_FLUIDITY)
conductivity, tension = horner(fitted.WATER_CONDUCTIVITY), horner(fitted.WATER_SURFACE_TENSION)
latent_heat, vapour_root = horner(fitted.WATER_LATENT_HEAT), horner(fitted.WATER_VAPOUR_DENSITY_ROOT)
heat_capacity, heat_capacity_per_pascal = (
    horner(fitted.WATER_HEAT_CAPACITY),
    horner(fitted.WATER_HEAT_CAPACITY_PER_PASCAL),
)
enthalpy, enthalpy_per_pascal = horner(fitted.WATER_ENTHALPY), horner(fitted.WATER_ENTHALPY_PER_PASCAL)
pressure_root, ideal_steam = horner(fitted.WATER_PRESSURE_ROOT), horner(fitted.WATER_STEAM_ENTHALPY)
first_virial, second_virial = (horner(fitted.WATER_STEAM_FIRST_VIRIAL), horner(fitted.WATER_STEAM_SECOND_VIRIAL))
air_density, air_viscosity = horner(fitted.AIR_DENSITY), horner(fitted.AIR_VISCOSITY)
air_conductivity = horner(fitted.AIR_CONDUCTIVITY)


def film_flux(saturation: float, subcooling: float, case: SimpleNamespace) -> float:
    film = saturation - subcooling / 2
    rho = density(film)
    drainage = GRAVITY * rho * (rho - vapour_root(saturation) ** 8) * latent_heat(saturation) * fluidity(film)
    one_tube = 0.728 * (drainage * conductivity(film) ** 3 / (case.tube_diameter * subcooling)) ** 0.25
    return one_tube * case.tube_rows ** (-1 / 6) * subcooling


def drop_flux(saturation: float, subcooling: float, case: SimpleNamespace, tolerance: float = 1e-4) -> float:
    """Kim and Kim's two integrals in their own notation, W/m²."""
    rho, r, sigma, k = (density(saturation), latent_heat(saturation), tension(saturation), conductivity(saturation))
    theta, half = case.contact_angle, case.contact_angle_hysteresis / 2
    cos, sin = math.cos(theta), math.sin(theta)
    h_i = 2 * vapour_root(saturation) ** 8 * r**2 / (saturation * math.sqrt(2 * math.pi * 461.52 * saturation))
    r_min = 2 * saturation * sigma / (r * rho * subcooling)
    r_e = 1 / math.sqrt(4 * case.nucleation_density)
    pinning = math.cos(theta - half) - math.cos(theta + half)
    r_max = math.sqrt(6 * pinning * sin * sigma / (math.pi * (2 - 3 * cos + cos**3) * rho * GRAVITY))
    a1 = subcooling / (2 * rho * r)
    a2 = theta * (1 - cos) / (4 * k * sin)
    a3 = 1 / (2 * h_i) + case.coating_thickness * (1 - cos) / (case.coating_conductivity * sin**2)
    tau = (
        3
        * r_e**2
        * (a2 * r_e + a3) ** 2
        / (a1 * (11 * a2 * r_e**2 - 14 * a2 * r_e * r_min + 8 * a3 * r_e - 11 * a3 * r_min))
    )
    heat = subcooling * math.pi * (1 - cos)
    crowd = 1 / (3 * math.pi * r_max ** (1 / 3))
    at_r_e = crowd * r_e ** (-11 / 3) * (r_e - r_min) / (a2 * r_e + a3)

    def small(radius: float) -> float:
        log = math.log((radius - r_min) / (r_e - r_min))
        b1 = a2 * ((r_e**2 - radius**2) / 2 + r_min * (r_e - radius) - r_min**2 * log)
        b2 = a3 * (r_e - radius - r_min * log)
        return radius**2 * math.exp((b1 + b2) / (tau * a1))

    def large(log_radius: float) -> float:
        radius = math.exp(log_radius)
        return (radius - r_min) * radius ** (-2 / 3) / (a2 * radius + a3)

    growing = quad(small, r_min, r_e, epsabs=0, epsrel=tolerance)[0]
    merging = quad(large, math.log(r_e), math.log(r_max), epsabs=0, epsrel=tolerance)[0]
    return heat * (at_r_e * growing + crowd * merging)


def shell_loss(saturation: float, length: float, case: SimpleNamespace) -> float:
    diameter = 1.25 * 4 / 3 * case.tube_diameter * math.sqrt(case.tube_count * 2 * math.sqrt(3) / math.pi)
    resistance, hall = case.insulation_thickness / case.insulation_conductivity, case.air_temperature
    outer = 8.0
    for _ in range(2):
        skin = hall + (saturation - hall) / (1 + outer * resistance)
        film = (skin + hall) / 2
        kinematic = air_viscosity(film) * film / air_density(1 / film)
        rayleigh = GRAVITY * abs(skin - hall) / film * diameter**3 / kinematic**2 * 0.71
        outer = (0.6 + 0.3213 * rayleigh ** (1 / 6)) ** 2 * air_conductivity(film) / diameter
        outer += case.shell_emissivity * 5.670374e-8 * (skin**2 + hall**2) * (skin + hall)
    return math.pi * diameter * (length + diameter / 2) * (saturation - hall) / (1 / outer + resistance)


def solve(case: SimpleNamespace) -> dict[str, float]:
    """The model's headline outputs for one case, whose inputs are in SI."""
    inlet, outlet, pressure = case.water_inlet_temperature, case.water_outlet_temperature, case.water_pressure
    mean, rise = (inlet + outlet) / 2, outlet - inlet
    gain = enthalpy(outlet) - enthalpy(inlet) + pressure * (enthalpy_per_pascal(outlet) - enthalpy_per_pascal(inlet))
    duty = case.water_flow * gain
    flux = duty / case.area

    outer, bore = case.tube_diameter, case.tube_diameter - 2 * case.tube_wall_thickness
    mass_flux = case.water_flow * case.passes / (case.tube_count * math.pi * bore**2 / 4)
    reynolds = mass_flux * bore * fluidity(mean)
    prandtl = (heat_capacity(mean) + pressure * heat_capacity_per_pascal(mean)) / (fluidity(mean) * conductivity(mean))
    friction = (0.79 * math.log(reynolds) - 1.64) ** -2
    nusselt = (
        friction / 8 * (reynolds - 1000) * prandtl / (1 + 12.7 * math.sqrt(friction / 8) * (prandtl ** (2 / 3) - 1))
    )
    isothermal = nusselt
    for _ in range(2):
        thinning = fluidity(mean + flux * outer / (nusselt * conductivity(mean))) / fluidity(mean)
        nusselt = isothermal * thinning**0.11
    friction *= thinning**-0.25
    resistance = outer / (nusselt * conductivity(mean)) + case.fouling_resistance * outer / bore
    resistance += outer * math.log(outer / bore) / (2 * case.wall_conductivity)

    def saturation_at(subcooling: float) -> float:
        return outlet + rise / math.expm1(rise / (subcooling + flux * resistance))

    surface_flux = drop_flux if case.tube_treatment else film_flux
    subcooling = brentq(lambda drop: surface_flux(saturation_at(drop), drop, case) - flux, 0.05, 60, rtol=TOLERANCE)
    saturation = saturation_at(subcooling)
    steam_pressure = pressure_root(saturation) ** 8

    length = case.area / (math.pi * outer * case.tube_count)
    heat = duty + shell_loss(saturation, length, case)
    arriving = saturation + case.steam_superheat
    coldness = (400 / arriving) ** 3
    departure = first_virial(coldness) + steam_pressure * second_virial(coldness**4) - enthalpy_per_pascal(saturation)
    lost_power = heat * case.turbine_efficiency * (1 - case.exhaust_temperature / saturation)
    return {
        "steam_pressure": steam_pressure,
        "steam_flow": heat / (ideal_steam(arriving) - enthalpy(saturation) + steam_pressure * departure),
        "boiler_steam_flow": lost_power / case.turbine_heat_drop,
        "overall_coefficient": flux / (subcooling + flux * resistance),
        "pressure_drop": case.passes * (friction * length / bore + 2.5) * mass_flux**2 / (2 * density(mean)),
    }
