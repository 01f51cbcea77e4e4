"""The heater solved another way: CoolProp, `ht`, adaptive quadrature and nested `brentq`, and no thermoq."""

import math

import fluids
import ht
from CoolProp.CoolProp import PropsSI
from scipy.integrate import quad
from scipy.optimize import brentq

GRAVITY = 9.80665


def saturated(key, temperature, quality=0):
    return PropsSI(key, "T", temperature, "Q", quality, "Water")


def latent_heat(temperature):
    return saturated("H", temperature, 1) - saturated("H", temperature)


def film_coefficient(saturation, subcooling, diameter):
    """`ht` gives Nusselt's plate, from which his tube differs only in its constant."""
    film = saturation - subcooling / 2
    rho, conductivity, mu = (saturated(key, film) for key in "DLV")
    vapour = saturated("D", saturation, 1)
    plate = ht.Nusselt_laminar(
        saturation, saturation - subcooling, vapour, rho, conductivity, mu, latent_heat(saturation), diameter
    )
    return plate * 0.728 / (2 * math.sqrt(2) / 3)


def drop_coefficient(saturation, subcooling, theta, hysteresis, coating, sites):
    """Kim and Kim as they wrote it: the heat through one drop, times the number of such drops."""
    rho, k, sigma = (saturated(key, saturation) for key in "DLI")
    h_fg, cos, sin = latent_heat(saturation), math.cos(theta), math.sin(theta)
    h_i = 2 * saturated("D", saturation, 1) * h_fg**2 / saturation / math.sqrt(2 * math.pi * 461.52 * saturation)
    r_min, r_e = 2 * saturation * sigma / (h_fg * rho * subcooling), (4 * sites) ** -0.5
    pinning = math.cos(theta - hysteresis / 2) - math.cos(theta + hysteresis / 2)
    r_max = math.sqrt(6 * pinning * sin * sigma / (math.pi * (2 - 3 * cos + cos**3) * rho * GRAVITY))
    a1, a2 = subcooling / (2 * rho * h_fg), theta * (1 - cos) / (4 * k * sin)
    a3 = 1 / (2 * h_i) + coating * (1 - cos) / sin**2
    sweeping = a1 * (11 * a2 * r_e**2 - 14 * a2 * r_e * r_min + 8 * a3 * r_e - 11 * a3 * r_min)
    tau = 3 * r_e**2 * (a2 * r_e + a3) ** 2 / sweeping

    def heat(r):
        resistance = coating / sin**2 + r * theta / (4 * k * sin) + 1 / (2 * h_i * (1 - cos))
        return math.pi * r**2 * (1 - r_min / r) / resistance

    def large(r):
        return (r / r_max) ** (-2 / 3) / (3 * math.pi * r**2 * r_max)

    def small(r):
        log = math.log((r - r_min) / (r_e - r_min))
        b1 = a2 / (tau * a1) * ((r_e**2 - r**2) / 2 + r_min * (r_e - r) - r_min**2 * log)
        b2 = a3 / (tau * a1) * (r_e - r - r_min * log)
        return large(r_e) * r / r_e * (r_e - r_min) / (r - r_min) * (a2 * r + a3) / (a2 * r_e + a3) * math.exp(b1 + b2)

    growing = quad(lambda r: heat(r) * small(r), r_min, r_e, epsabs=0)[0]
    return growing + quad(lambda r: heat(r) * large(r), r_e, r_max, epsabs=0, limit=200)[0]


def water_side(case):
    """The coefficient on the bore, the velocity, and the friction factor."""
    mean = (case["water_inlet_temperature"] + case["water_outlet_temperature"]) / 2
    rho, mu, k, prandtl = (
        PropsSI(key, "T", mean, "P", case["water_pressure"], "Water") for key in ("D", "V", "L", "Prandtl")
    )
    bore = case["tube_diameter"] - 2 * case["tube_wall_thickness"]
    velocity = case["water_flow"] / (rho * case["tube_count"] / case["passes"] * math.pi * bore**2 / 4)
    reynolds = fluids.Reynolds(velocity, bore, rho, mu)
    friction = fluids.friction_factor(reynolds)
    isothermal = ht.turbulent_Gnielinski(reynolds, prandtl, friction) * k / bore
    flux = duty(case) / case["area"] * case["tube_diameter"] / bore

    def coefficient(wall):
        return isothermal * ht.wall_factor_Nu(mu, saturated("V", wall), turbulent=True, liquid=True)

    wall = brentq(lambda wall: mean + flux / coefficient(wall) - wall, mean, 600)
    return coefficient(wall), velocity, friction * ht.core.wall_factor_fd(mu, saturated("V", wall), liquid=True)


def duty(case):
    outlet, inlet = (
        PropsSI("H", "T", case[f"water_{end}_temperature"], "P", case["water_pressure"], "Water")
        for end in ("outlet", "inlet")
    )
    return case["water_flow"] * (outlet - inlet)


def area(case):
    """What `heater-sizing` should give, for steam with no air."""
    saturation = PropsSI("T", "P", case["steam_pressure"], "Q", 0, "Water")
    difference = ht.LMTD(saturation, saturation, case["water_inlet_temperature"], case["water_outlet_temperature"])
    outer = case["tube_diameter"]
    bore = outer - 2 * case["tube_wall_thickness"]
    resistance = (1 / water_side(case)[0] + case["fouling_resistance"]) * outer / bore
    resistance += ht.R_cylinder(bore, outer, case["wall_conductivity"], 1) * math.pi * outer

    def film(subcooling):
        return film_coefficient(saturation, subcooling, outer) / case["tube_rows"] ** (1 / 6)

    def drops(subcooling):
        coating = case["coating_thickness"] / case["coating_conductivity"]
        return drop_coefficient(
            saturation,
            subcooling,
            case["contact_angle"],
            case["contact_angle_hysteresis"],
            coating,
            case["nucleation_density"],
        )

    def flux(coefficient):
        subcooling = brentq(lambda drop: drop * (1 + coefficient(drop) * resistance) - difference, 0.1, difference)
        return (difference - subcooling) / resistance

    share = (
        case["treated_fraction"]
        * math.exp(-case["service_age"] / case["treatment_life"])
        * (case["tube_treatment"] > 0)
    )
    return duty(case) / (share * flux(drops) + (1 - share) * flux(film))
