"""`recuperative` again, by marching along a section with CoolProp's nitrogen at the local pressure.

It has no zones and no mean temperatures, and solves for both walls at every place. It shares only the kerosene's
fitted properties with the model.
"""

from math import log, log10, pi, sqrt
from types import SimpleNamespace

import CoolProp
import ht
import numpy as np
from fluids.friction import friction_factor

from thermoq.models.properties import kerosene

ATMOSPHERE = 101325.0
CELLS = 40
STATE = CoolProp.AbstractState("HEOS", "Nitrogen")


def nitrogen(pair, first, second):
    STATE.update(pair, first, second)
    return SimpleNamespace(
        t=STATE.T(),
        h=STATE.hmass(),
        rho=STATE.rhomass(),
        cp=STATE.cpmass(),
        mu=STATE.viscosity(),
        k=STATE.conductivity(),
    )


def saturated(pressure, quality):
    return nitrogen(CoolProp.PQ_INPUTS, pressure, quality)


def fuel(c, t):
    rho, cp, mu, k = (
        float(f(t, c.fuel))
        for f in (kerosene.density, kerosene.heat_capacity, kerosene.viscosity, kerosene.conductivity)
    )
    return SimpleNamespace(rho=rho, cp=cp, mu=mu, k=k, pr=mu * cp / k)


def annulus(c, bulk):
    """Gnielinski's coefficient, and the fuel's pressure gradient."""
    inner = c.section_bore + 2 * c.section_wall_thickness
    outer = inner + 2 * c.annulus_gap
    a, d, flux = inner / outer, outer - inner, c.fuel_flow / (pi / 4 * (outer**2 - inner**2))
    re, pr, short = flux * d / bulk.mu, bulk.pr, d / c.section_length
    star = ((1 + a**2) * log(a) + 1 - a**2) / ((1 - a) ** 2 * log(a))
    graetz, fast = min(re, 2300) * pr * short, max(re, 1e4)
    terms = (
        3.66 + 1.2 * a**-0.8,
        1.615 * (1 + 0.14 * a**-0.5) * graetz ** (1 / 3),
        (2 / (1 + 22 * pr)) ** (1 / 6) * sqrt(graetz),
    )
    tube = ht.turbulent_Petukhov_Kirillov_Popov(fast, pr, (1.8 * log10(fast * star) - 1.5) ** -2)
    ends = sum(term**3 for term in terms) ** (1 / 3), tube * (1 + short ** (2 / 3)) * 0.75 * a**-0.17
    return np.interp(re, (2300, 1e4), ends) * bulk.k / d, friction_factor(re * star) * flux**2 / (2 * bulk.rho * d)


def place(c, pressure, enthalpy, t_fuel):
    """What happens at one place along a section."""
    bore, outside = c.section_bore, c.section_bore + 2 * c.section_wall_thickness
    flux, bulk = c.nitrogen_flow / c.sections / (pi / 4 * bore**2), fuel(c, t_fuel)
    liquid, vapour = saturated(pressure, 0), saturated(pressure, 1)
    quality = max((enthalpy - liquid.h) / (vapour.h - liquid.h), 0.0)
    gas = vapour if quality < 1.0001 else nitrogen(CoolProp.HmassP_INPUTS, enthalpy, pressure)
    volume = quality / gas.rho + (1 - quality) / liquid.rho if quality < 1 else 1 / gas.rho
    re, pr = flux * volume * gas.rho * bore / gas.mu, gas.mu * gas.cp / gas.k

    def inside(wall):
        if quality >= 1:
            nusselt = ht.turbulent_Gnielinski(re, pr, friction_factor(re))
            return nusselt * gas.k / bore * sqrt(gas.t / wall)
        film = nitrogen(CoolProp.PT_INPUTS, pressure, (wall + gas.t) / 2)
        latent = vapour.h - liquid.h + 0.4 * film.cp * (wall - gas.t)
        group = 9.81 * film.rho * (liquid.rho - film.rho) * latent * film.k**3 / (film.mu * bore * (wall - gas.t))
        return max(0.62 * group**0.25, ht.turbulent_Dittus_Boelter(re, pr) * gas.k / bore)

    plain, fuel_gradient = annulus(c, bulk)
    steel, inner_wall, outer_wall = ht.R_cylinder(bore, outside, 15.0, 1.0), t_fuel, t_fuel
    for _ in range(5):
        inner = 1 / (pi * bore * inside(inner_wall))
        outer = 1 / (pi * outside * plain * (bulk.pr / fuel(c, outer_wall).pr) ** 0.11)
        heat = (t_fuel - gas.t) / (inner + steel + outer)
        inner_wall, outer_wall = gas.t + heat * inner, t_fuel - heat * outer
    return SimpleNamespace(
        heat=heat,
        conductance=1 / (inner + steel + outer),
        cooling=heat / (c.fuel_flow * bulk.cp),
        wall=outer_wall,
        fuel_gradient=fuel_gradient,
        gradient=friction_factor(re) * flux**2 * volume / (2 * bore),
        momentum=flux**2 * volume,
        boiled=vapour.h,
        gas=gas,
    )


def march(c, inlet, pressure_at):
    flow, z, t = c.nitrogen_flow / c.sections, 0.0, inlet
    enthalpy, friction, rows = saturated(c.nitrogen_storage_pressure, 0).h, 0.0, []
    while True:
        here = place(c, pressure_at(z), enthalpy, t)
        rows.append((z, here.gradient, here.momentum * pressure_at(z), here.wall))
        if z >= c.section_length * (1 - 1e-9):
            return SimpleNamespace(enthalpy=enthalpy, outlet=t, friction=friction, gas=here.gas, rows=np.array(rows).T)
        step = min(c.section_length / CELLS, c.section_length - z, 0.5 * flow * here.gas.cp / here.conductance)
        if enthalpy < here.boiled:
            # Short steps up to the end of boiling, where the wall is coldest and the coefficient jumps.
            step = min(step, max(0.7 * (here.boiled - enthalpy), 300.0) * flow / here.heat)
        half = place(c, pressure_at(z + step / 2), enthalpy + here.heat / flow * step / 2, t - here.cooling * step / 2)
        z, enthalpy, t = z + step, enthalpy + half.heat / flow * step, t - half.cooling * step
        friction += half.fuel_gradient * step


def section(c, inlet):
    """March, find the pressures backwards from the vent, and march again with them."""
    z, pressure = np.array([0.0, c.section_length]), np.full(2, ATMOSPHERE)
    for _ in range(4):
        run = march(c, inlet, lambda at, z=z, pressure=pressure: np.interp(at, z, pressure))
        places, gradient, momentum, _ = run.rows
        before = np.interp(places, z, pressure)
        z, pressure = places, np.full_like(places, ATMOSPHERE)
        drag = gradient * before
        for i in range(len(z) - 2, -1, -1):
            # p + G²·v grows upstream by the friction, and v goes as 1/p.
            impulse, step = pressure[i + 1] + momentum[i + 1] / pressure[i + 1], z[i + 1] - z[i]
            impulse += 0.5 * step * drag[i + 1] / pressure[i + 1]
            pressure[i] = (impulse + sqrt(max(impulse**2 - 4 * (momentum[i] - 0.5 * step * drag[i]), 0.0))) / 2
        if abs(pressure[0] / before[0] - 1) < 0.03:
            break
    run.pressure_drop = pressure[0] - ATMOSPHERE
    return run


def sections(c, tank):
    """The runs along one path of the fuel."""
    runs = [section(c, tank)]
    while c.fuel_path == 1 and len(runs) < c.sections:
        runs.append(section(c, runs[-1].outlet))
    return runs


def recuperative(values):
    """For a well insulated plant in the shade, whose outer coefficient hardly matters."""
    c = SimpleNamespace(**values)
    length, wall = c.sections * c.section_length, c.section_wall_thickness
    jacket = c.section_bore + 4 * wall + 2 * c.annulus_gap
    lagged = jacket + 2 * c.insulation_thickness
    metal = (c.tank_mass + 7900 * pi * wall * (c.section_bore + jacket) * length) * c.metal_heat_capacity
    leak = c.support_conductance + c.tank_area / (c.insulation_thickness / c.insulation_conductivity + 1 / 14)
    leak += 1 / (ht.R_cylinder(jacket, lagged, c.insulation_conductivity, length) + 1 / (14 * pi * lagged * length))

    start, target, stored = (
        c.fuel_start_temperature,
        c.fuel_target_temperature,
        saturated(c.nitrogen_storage_pressure, 0).h,
    )
    paces = []
    for t in np.linspace(start, target, 5):
        runs, bulk = sections(c, t), fuel(c, t)
        taken = c.nitrogen_flow * (np.mean([run.enthalpy for run in runs]) - stored)
        head = c.circuit_pressure_drop + np.mean([run.friction for run in runs])
        pumps = c.sections * c.fuel_flow * head / (c.pump_efficiency * bulk.rho)
        paces.append((c.fuel_mass * bulk.cp + metal) / (taken - pumps - leak * (c.air_temperature - t)))
        if t == start:
            first = runs[0]
    STATE.update(CoolProp.PT_INPUTS, ATMOSPHERE, max(first.gas.t, 77.4))
    speed = c.nitrogen_flow / c.sections / (pi / 4 * c.section_bore**2) / STATE.rhomass()
    return {
        "nitrogen_mass": c.nitrogen_flow * (start - target) * np.dot(paces, [7, 32, 12, 32, 7]) / 90,
        "freezing_margin": min(run.rows[3].min() for run in runs) - c.crystallisation_temperature,
        "nitrogen_pressure_drop": first.pressure_drop,
        "gas_mach": speed / STATE.speed_sound(),
    }
