"""A Bell-Delaware rating as an engineer would script it over `ht` and `fluids`, one case at a time.

It shares nothing with the kernel but the table of the ideal bank and the properties of water.
"""

from math import acos, exp, floor, log, log10, pi, sin, sqrt
from types import SimpleNamespace

import fluids
import ht

from thermoq.models.correlations.bell_delaware import FRICTION_TABLES, HEAT_TABLES
from thermoq.models.properties import water

ANGLES = (30, 90, 45)
HEAT_PITCH = ((1.450, 0.519), (1.187, 0.370), (1.930, 0.500))
FRICTION_PITCH = ((7.00, 0.500), (6.30, 0.378), (6.59, 0.520))
TOLERANCE = 1e-6
SIEDER_TATE = {"mu_heating_coeff": 0.14, "mu_cooling_coeff": 0.14, "property_option": "Viscosity"}


def water_at(temperature: float) -> tuple[float, float, float, float]:
    """Density, heat capacity, viscosity and conductivity."""
    t = temperature
    return water.density(t), water.heat_capacity(t, 5e5), water.viscosity(t), water.conductivity(t)


def ideal_bank(table, pitch_terms, reynolds: float, pitch_ratio: float) -> float:
    factor, exponent = table[min(max(int(log10(reynolds)), 0), 4)]
    return (
        factor * (1.33 / pitch_ratio) ** (pitch_terms[0] / (1 + 0.14 * reynolds ** pitch_terms[1])) * reynolds**exponent
    )


def geometry(c: SimpleNamespace) -> SimpleNamespace:
    layout, shell, tube, spacing = int(c.tube_layout), c.shell_diameter, c.tube_diameter, c.baffle_spacing
    g = SimpleNamespace(layout=layout, pitch=c.tube_pitch or c.pitch_ratio * tube)
    limit = shell - c.bundle_clearance
    centres = limit - tube
    g.tubes = c.tubes or ht.Ntubes_Phadkeb(limit, tube, g.pitch, int(c.tube_passes), ANGLES[layout])
    row_pitch, gap_pitch = g.pitch * (sqrt(0.75), 1, sqrt(0.5))[layout], g.pitch * (1, 1, sqrt(0.5))[layout]
    g.section = spacing * (shell - limit + centres / gap_pitch * (g.pitch - tube))
    at_shell, at_bundle = 2 * acos(1 - 2 * c.baffle_cut), 2 * acos(min(1, shell * (1 - 2 * c.baffle_cut) / centres))
    g.in_window = (at_bundle - sin(at_bundle)) / (2 * pi)
    g.window = shell**2 / 8 * (at_shell - sin(at_shell)) - g.tubes * g.in_window * pi * tube**2 / 4
    g.window_diameter = 4 * g.window / (pi * tube * g.tubes * g.in_window + shell * at_shell / 2)
    g.rows = shell * (1 - 2 * c.baffle_cut) / row_pitch
    g.window_rows = 0.8 * (shell * c.baffle_cut - (shell - centres) / 2) / row_pitch
    g.shell_leak = pi * shell * ht.shell_clearance(DShell=shell) / 2 * (1 - at_shell / (2 * pi))
    g.tube_leak = pi / 4 * ((tube + 0.8e-3) ** 2 - tube**2) * g.tubes * (1 - g.in_window)
    g.bypass = spacing * (shell - limit) / g.section
    g.baffles = floor(c.tube_length / spacing + 1e-9) - 1
    g.ends = (c.tube_length - (g.baffles - 1) * spacing) / 2
    g.bore = tube - 2 * c.tube_wall_thickness
    g.area = c.shells * g.tubes * pi * tube * c.tube_length
    return g


def shell_coefficient(c, g, reynolds: float, prandtl: float, conductivity: float) -> float:
    j = ideal_bank(HEAT_TABLES[g.layout], HEAT_PITCH[g.layout], reynolds, g.pitch / c.tube_diameter)
    laminar = reynolds < 100
    factors = (
        min(ht.baffle_correction_Bell(1 - 2 * g.in_window, method="HEDH"), 1.15)
        * ht.baffle_leakage_Bell(g.shell_leak, g.tube_leak, g.section, method="HEDH")
        * ht.bundle_bypassing_Bell(g.bypass, c.sealing_strips, g.rows, laminar, method="HEDH")
        * ht.unequal_baffle_spacing_Bell(g.baffles, c.baffle_spacing, g.ends, g.ends, laminar)
        * ht.laminar_correction_Bell(reynolds, (g.rows + g.window_rows) * (g.baffles + 1))
    )
    return factors * j * reynolds * prandtl ** (1 / 3) * conductivity / c.tube_diameter


def shell_drop(c, g, reynolds: float, density: float, viscosity: float, at_wall: float) -> float:
    f = ideal_bank(FRICTION_TABLES[g.layout], FRICTION_PITCH[g.layout], reynolds, g.pitch / c.tube_diameter)
    laminar, leak = reynolds < 100, g.shell_leak + g.tube_leak
    ideal = 2 * f * g.rows * (c.hot_flow / g.section) ** 2 / (density * at_wall)
    share = g.shell_leak / leak
    leakage = exp(-1.33 * (1 + share) * (leak / g.section) ** (0.8 - 0.15 * (1 + share)))
    bypass = exp(-(4.5 if laminar else 3.7) * g.bypass * (1 - (2 * c.sealing_strips / g.rows) ** (1 / 3)))
    flux = c.hot_flow / sqrt(g.section * g.window)
    window = (2 + 0.6 * g.window_rows) * flux**2 / (2 * density)
    if laminar:
        narrowness = g.window_rows / (g.pitch - c.tube_diameter) + c.baffle_spacing / g.window_diameter**2
        window = (26 * viscosity * flux * narrowness + flux**2) / density
    ends = 2 * (c.baffle_spacing / g.ends) ** (1.0 if laminar else 1.8) * ideal * (1 + g.window_rows / g.rows) * bypass
    return c.shells * (((g.baffles - 1) * ideal * bypass + g.baffles * window) * leakage + ends)


def solve(c: SimpleNamespace, hot_at=water_at, cold_at=water_at) -> dict[str, float]:
    """The hot fluid is in the shell, and the flow in the tubes is turbulent."""
    g, hot_in, cold_in = geometry(c), c.hot_inlet_temperature, c.cold_inlet_temperature
    ratio, head = c.tube_diameter / g.bore, hot_in - cold_in
    metal = c.tube_diameter * log(ratio) / (2 * c.wall_conductivity)
    tube_flux = c.cold_flow * c.tube_passes / (g.tubes * pi * g.bore**2 / 4)
    hot_out = cold_out = hot_wall = cold_wall = cold_in + head / 2
    hot_mean, cold_mean = hot_in - head / 4, cold_in + head / 4
    for _ in range(100):
        hot_density, hot_c, hot_viscosity, hot_k = hot_at(hot_mean)
        cold_density, cold_c, cold_viscosity, cold_k = cold_at(cold_mean)
        hot_factor = ht.wall_factor(mu=hot_viscosity, mu_wall=hot_at(hot_wall)[2], **SIEDER_TATE)
        cold_factor = ht.wall_factor(mu=cold_viscosity, mu_wall=cold_at(cold_wall)[2], **SIEDER_TATE)
        outer = fluids.Reynolds(
            V=c.hot_flow / (g.section * hot_density), D=c.tube_diameter, rho=hot_density, mu=hot_viscosity
        )
        inner = fluids.Reynolds(V=tube_flux / cold_density, D=g.bore, rho=cold_density, mu=cold_viscosity)
        friction = (0.79 * log(inner) - 1.64) ** -2
        nusselt = ht.turbulent_Gnielinski(inner, fluids.Prandtl(Cp=cold_c, k=cold_k, mu=cold_viscosity), friction)
        hot_film = 1 / (
            hot_factor * shell_coefficient(c, g, outer, fluids.Prandtl(Cp=hot_c, k=hot_k, mu=hot_viscosity), hot_k)
        )
        cold_film = ratio * g.bore / (cold_factor * nusselt * cold_k)
        overall = 1 / (hot_film + c.hot_fouling + metal + ratio * c.cold_fouling + cold_film)
        hot_c, cold_c = hot_at((hot_in + hot_out) / 2)[1], cold_at((cold_in + cold_out) / 2)[1]
        arrangement = (
            {"subtype": "counterflow"} if c.tube_passes == 1 else {"subtype": "S&T", "n_shell_tube": int(c.shells)}
        )
        rated = ht.effectiveness_NTU_method(
            c.hot_flow, c.cold_flow, hot_c, cold_c, Thi=hot_in, Tci=cold_in, UA=overall * g.area, **arrangement
        )
        before = hot_out, cold_out, hot_wall, cold_wall
        hot_out, cold_out = rated["Tho"], rated["Tco"]
        difference = ht.LMTD(hot_in, hot_out, cold_in, cold_out)
        hot_mean = hot_in - (hot_in - hot_out) * (hot_in - cold_out - difference) / (
            hot_in - cold_out - hot_out + cold_in
        )
        cold_mean = hot_mean - difference
        hot_wall, cold_wall = hot_mean - overall * difference * hot_film, cold_mean + overall * difference * cold_film
        if (
            sum(abs(a - b) for a, b in zip(before, (hot_out, cold_out, hot_wall, cold_wall), strict=True))
            < TOLERANCE * head
        ):
            break
    heads = c.shells * c.tube_passes * (friction / cold_factor * c.tube_length / g.bore + 2.5)
    return {
        "duty": rated["Q"],
        "tube_count": g.tubes,
        "overall_coefficient": overall,
        "hot_coefficient": 1 / hot_film,
        "hot_pressure_drop": shell_drop(c, g, outer, hot_density, hot_viscosity, hot_factor),
        "cold_pressure_drop": fluids.dP_from_K(heads, cold_density, tube_flux / cold_density),
    }
