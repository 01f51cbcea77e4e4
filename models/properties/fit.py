"""Writes `coefficients.py` from CoolProp, RocketProps and a Jet A table.

Run it as `python -m thermoq.models.properties.fit`, with the `dev` extra. Nothing imports it at run time.
"""

from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from CoolProp.CoolProp import PropsSI
from numpy.polynomial.polynomial import polyder, polyint, polyval
from numpy.typing import NDArray

Floats = NDArray[Any]
Fits = Iterator[tuple[str, float | Floats]]

ATMOSPHERE = 101325.0

# Jet A, batch POSF 10325 (Edwards, AFRL, 2020), as NREL's FuelLib tabulates it: K against kg/m³ and m²/s.
JET_A_DENSITY = {233.15: 843.87, 253.15: 829.68, 273.15: 815.12, 293.15: 801.70, 313.15: 787.33}
JET_A_KINEMATIC_VISCOSITY = {233.15: 9.2e-6, 253.15: 4.5e-6, 313.15: 1.31e-6, 373.15: 0.68e-6}
# Second hand, from an open-source fit to the CRC Handbook of Aviation Fuel Properties: J/(kg·K), W/(m·K).
JET_A_HEAT_CAPACITY = {233.15: 1682.0, 293.15: 1930.0, 353.15: 2178.0}
JET_A_CONDUCTIVITY = {233.15: 0.1213, 293.15: 0.1126, 353.15: 0.1040}


def powers(x: Floats, exponents: Iterable[int]) -> Floats:
    return np.column_stack([x**exponent for exponent in exponents])


def least_squares(basis: Floats, y: Floats, scale: Floats) -> Floats:
    """The weights of the basis's columns that bring the error, as a share of `scale`, lowest."""
    relative = basis / scale[:, None]
    sizes = np.linalg.norm(relative, axis=0)
    return np.asarray(np.linalg.lstsq(relative / sizes, y / scale, rcond=None)[0] / sizes)


def fit(x: Floats, y: Floats, degree: int) -> Floats:
    return least_squares(powers(x, range(degree + 1)), y, y)


def columns(table: dict[float, float]) -> tuple[Floats, Floats]:
    return np.array(list(table)), np.array(list(table.values()))


def at_one_atmosphere(key: str, temperature: Floats, fluid: str) -> Floats:
    return np.asarray(PropsSI(key, "T", temperature, "P", ATMOSPHERE, fluid))


def nitrogen() -> Fits:
    def boiling(key: str, quality: int = 0) -> float:
        return float(PropsSI(key, "P", ATMOSPHERE, "Q", quality, "Nitrogen"))

    t = np.linspace(77.4, 370, 200)
    c, rho, mu, conductivity = (at_one_atmosphere(key, t, "Nitrogen") for key in "CDVL")
    latent_heat = boiling("H", 1) - boiling("H")
    # With no 1/T term, the heat capacity's exact integral needs no logarithm.
    exponents = np.array([0, 2, 3, 4, 5, 6])
    terms = least_squares(powers(1 / t, exponents), c, c)
    heat = np.insert(terms / (1 - exponents), 1, 0.0)
    heat[1] = latent_heat - boiling("T") * polyval(1 / boiling("T"), heat)
    yield "BOILING_POINT", boiling("T")
    yield "LATENT_HEAT", latent_heat
    yield "LIQUID_DENSITY", boiling("D")
    yield "LIQUID_VISCOSITY", boiling("V")
    yield "SURFACE_TENSION", boiling("I")
    yield "HEAT_CAPACITY", np.insert(terms, 1, 0.0)
    yield "HEAT_TAKEN", heat
    yield "DENSITY", fit(1 / t, rho * t, 3)
    yield "VISCOSITY", fit(t, mu, 3)
    yield "CONDUCTIVITY", fit(t, conductivity, 4)
    stored = np.geomspace(1.01 * ATMOSPHERE, 1e6, 100)
    warmth = PropsSI("H", "P", stored, "Q", 0, "Nitrogen") - boiling("H")
    rise = (stored / ATMOSPHERE) ** 0.25 - 1
    yield "STORED_HEAT", np.insert(least_squares(powers(rise, range(1, 5)), warmth, warmth), 0, 0.0)


def kerosene(t: Floats, density: Floats, c: Floats, viscosity: Floats, conductivity: Floats) -> Fits:
    heat_capacity = fit(t, c, 1)
    yield "DENSITY", fit(t, density, 1)
    yield "HEAT_CAPACITY", heat_capacity
    yield "ENTHALPY", polyint(heat_capacity, lbnd=273.15)
    yield "FLUIDITY_ROOT", fit(t, viscosity**-0.25, 4)
    yield "CONDUCTIVITY", fit(t, conductivity, 1)


def rp1() -> Fits:
    source = import_module("rocketprops.rocket_prop").get_prop("RP1")
    t = np.linspace(228, 360, 100)
    to_si = {"SGLiqAtTr": 1000.0, "CpAtTr": 4186.8, "ViscAtTr": 0.1, "CondAtTr": 1.730735}
    reduced = t * 1.8 / source.Tc
    return kerosene(t, *(np.array([getattr(source, f)(r) * si for r in reduced]) for f, si in to_si.items()))


def jet_a() -> Fits:
    t = np.linspace(220, 373.15, 100)
    density, c, conductivity = (
        polyval(t, fit(*columns(table), 1)) for table in (JET_A_DENSITY, JET_A_HEAT_CAPACITY, JET_A_CONDUCTIVITY)
    )
    # Walther's coordinates, in which an oil's viscosity is nearly straight, fill in between the few points.
    measured_at, measured = columns(JET_A_KINEMATIC_VISCOSITY)
    walther = np.polyfit(np.log(measured_at), np.log(np.log(measured * 1e6 + 0.7)), 2)
    kinematic = (np.exp(np.exp(np.polyval(walther, np.log(t)))) - 0.7) * 1e-6
    return kerosene(t, density, c, kinematic * density, conductivity)


def antifreeze() -> Fits:
    t = np.linspace(222, 370, 200)
    rho, c, mu, conductivity = (at_one_atmosphere(key, t, "INCOMP::MEG[0.6]") for key in "DCVL")
    density, heat_capacity = fit(t, rho, 3), fit(t, c, 2)
    yield "FREEZING_POINT", PropsSI("T_freeze", "T", 300, "P", ATMOSPHERE, "INCOMP::MEG[0.6]")
    yield "DENSITY", density
    yield "DENSITY_SLOPE", polyder(density)
    yield "HEAT_CAPACITY", heat_capacity
    yield "ENTHALPY", polyint(heat_capacity, lbnd=273.15)
    yield "LOG_VISCOSITY", fit(t, np.log(mu), 3)
    yield "CONDUCTIVITY", fit(t, conductivity, 1)


def air() -> Fits:
    t = np.linspace(200, 500, 200)
    c, rho, mu, conductivity = (at_one_atmosphere(key, t, "Air") for key in "CDVL")
    yield "DENSITY", fit(1 / t, rho * t, 1)
    yield "HEAT_CAPACITY", fit(t, c, 2)
    yield "VISCOSITY", fit(t, mu, 2)
    yield "CONDUCTIVITY", fit(t, conductivity, 2)


def water() -> Fits:
    t = np.linspace(273.16, 486, 200)

    def saturated(key: str, quality: int = 0) -> Floats:
        return np.asarray(PropsSI(key, "T", t, "Q", quality, "Water"))

    p = saturated("P")
    saturation = fit(p**0.125, t, 6)
    yield "SATURATION_TEMPERATURE", saturation
    yield "SATURATION_SLOPE", polyder(saturation)
    yield "PRESSURE_ROOT", fit(t, p**0.125, 5)
    yield "DENSITY", fit(t, saturated("D"), 4)
    yield "FLUIDITY", fit(t, 1 / saturated("V"), 4)
    yield "CONDUCTIVITY", fit(t, saturated("L"), 4)
    yield "SURFACE_TENSION", fit(t, saturated("I"), 3)
    yield "LATENT_HEAT", fit(t, saturated("H", 1) - saturated("H"), 4)
    yield "VAPOUR_DENSITY_ROOT", fit(t, saturated("D", 1) ** 0.125, 5)
    yield "VAPOUR_VISCOSITY", fit(t, saturated("V", 1), 2)

    # The liquid, from just above its saturation pressure up: c = c₀(T) + p·c₁(T).
    liquid_t, liquid_p = np.tile(t, 3), np.concatenate([p * 1.01, p / 2 + 1.25e6, np.full_like(p, 2.5e6)])
    c = PropsSI("C", "T", liquid_t, "P", liquid_p, "Water")
    basis = np.hstack([powers(liquid_t, range(7)), liquid_p[:, None] * powers(liquid_t, range(3))])
    plain, per_pascal = np.split(least_squares(basis, c, c), [7])
    compression = np.diff(PropsSI("H", "T", 353.15, "P", np.array([0.5e6, 1.5e6]), "Water")) / 1e6
    yield "HEAT_CAPACITY", plain
    yield "HEAT_CAPACITY_PER_PASCAL", per_pascal
    yield "ENTHALPY", polyint(plain, lbnd=273.16)
    yield "ENTHALPY_PER_PASCAL", polyint(per_pascal, k=compression, lbnd=353.15)

    # Steam, as a virial series: h = h₀(T) + p·h₁(y) + p²·h₂(y⁴), with y = (400 K/T)³.
    superheats = (0.01, 3, 10, 20, 40, 70, 100, 150, 200, 250, 300)
    steam_t, steam_p = np.concatenate([t + rise for rise in superheats]), np.tile(p, len(superheats))
    h = PropsSI("H", "T", steam_t, "P", steam_p, "Water")
    y, pressure = (400 / steam_t) ** 3, steam_p[:, None]
    basis = np.hstack([powers(steam_t, range(4)), pressure * powers(y, range(4)), pressure**2 * powers(y**4, range(2))])
    terms = np.split(least_squares(basis, h, h), [4, 8])
    yield from zip(("STEAM_ENTHALPY", "STEAM_FIRST_VIRIAL", "STEAM_SECOND_VIRIAL"), terms, strict=True)


def module_text() -> str:
    lines = ['"""Written by `fit.py`: edit that, not this. Polynomials run from the constant term up."""']
    for fluid in (nitrogen, rp1, jet_a, antifreeze, air, water):
        lines.append("")
        for quantity, value in fluid():
            name = f"{fluid.__name__.upper()}_{quantity}"
            if isinstance(value, np.ndarray):
                lines += [f"{name} = (", *(f"    {float(term)!r}," for term in value), ")"]
            else:
                lines.append(f"{name} = {float(value)!r}")
    return "\n".join(lines).replace("e+", "e") + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("coefficients.py").write_text(module_text(), encoding="utf-8")
