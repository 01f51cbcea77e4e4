"""The fuel schemes as a careful user would write them for SciPy: one case at a time, on plain floats.

It shares the property fits with thermoq and nothing else. It steps in time, finds the target as an event,
and solves implicit relations with `brentq`. Tests run it at a tight tolerance, the benchmark at a fair one.
It stops at the target, so it takes no `hold_time`, and it does not check that the equipment can be built.
"""

from collections.abc import Callable, Mapping
from math import exp, expm1, log, log10, pi, sqrt
from types import SimpleNamespace
from typing import Any, NamedTuple

from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from thermoq.models.properties import air, antifreeze, kerosene, nitrogen
from thermoq.models.properties.nitrogen import BOILING_POINT, LATENT_HEAT, LIQUID_DENSITY

GRAVITY, STEFAN_BOLTZMANN, STEEL_DENSITY, STEEL_CONDUCTIVITY = 9.80665, 5.670374419e-8, 7900.0, 15.0
FOREVER = 1e11

Solution = dict[str, float] | None
"""Outputs by their names in thermoq; None if the target is never reached."""


class Accuracy(NamedTuple):
    relative: float
    root: float
    """The tolerance of `brentq`, in kelvin or as a share."""


TIGHT = Accuracy(1e-9, 1e-12)
FAIR = Accuracy(1e-5, 1e-4)


def _fuel(c: Any, t: float) -> tuple[float, float, float, float]:
    t = min(max(t, 200.0), 400.0)  # a wall may lie beyond the data
    return (
        c.fuel_density_multiplier * kerosene.density(t, c.fuel),
        c.fuel_heat_capacity_multiplier * kerosene.heat_capacity(t, c.fuel),
        c.fuel_viscosity_multiplier * float(kerosene.viscosity(t, c.fuel)),
        c.fuel_conductivity_multiplier * kerosene.conductivity(t, c.fuel),
    )


def _fuel_capacity(c: Any, t: float) -> float:
    return c.fuel_mass * c.fuel_heat_capacity_multiplier * kerosene.heat_capacity(t, c.fuel)


def _vapour_pressure(t: float) -> float:
    return 610.94 * exp(17.625 * (t - 273.15) / (t - 30.11))


def _flux_through_insulation(c: Any, own_area: float, tolerance: float) -> Callable[[float], float]:
    """W/m² against the temperature inside, for a vessel whose diameter follows from its area."""
    diameter, outside = sqrt(own_area / (3 * pi)), c.air_temperature
    sun = getattr(c, "solar_flux", 0.0) * getattr(c, "solar_absorptance", 0.0)
    resistance = c.insulation_thickness / c.insulation_conductivity
    vapour = c.relative_humidity * _vapour_pressure(outside)
    lewis = 2.47e6 * 0.622 / (101325.0 * air.heat_capacity(outside))
    free_factor = 0.387 / (1 + (0.559 / 0.71) ** (9 / 16)) ** (8 / 27)
    forced_factor = 0.62 * 0.71 ** (1 / 3) / (1 + (0.4 / 0.71) ** (2 / 3)) ** 0.25

    def gain(surface: float) -> float:
        film = (surface + outside) / 2
        kinematic = air.viscosity(film) / air.density(film)
        rayleigh = GRAVITY * abs(surface - outside) / film * diameter**3 * 0.71 / kinematic**2
        reynolds = c.wind_speed * diameter / kinematic
        free = (0.6 + free_factor * rayleigh ** (1 / 6)) ** 2
        forced = 0.3 + forced_factor * sqrt(reynolds) * (1 + (reynolds / 282_000) ** 0.625) ** 0.8
        convection = (free**4 + forced**4) ** 0.25 * air.conductivity(film) / diameter
        potential = outside - surface + lewis * max(vapour - _vapour_pressure(surface), 0.0)
        radiation = c.surface_emissivity * STEFAN_BOLTZMANN * (outside**4 - surface**4)
        return sun + c.outer_coefficient_multiplier * (convection * potential + radiation)

    def flux(inside: float) -> float:
        if resistance < 1e-6:
            return gain(inside)
        low, high = min(inside, outside) - 1e-3, max(inside, outside) + 1e-3
        while high - inside < resistance * gain(high):
            high += 30.0
        surface = brentq(lambda s: s - inside - resistance * gain(s), low, high, xtol=tolerance * resistance)
        return (surface - inside) / resistance

    return flux


def _event(function: Callable[[float, Any], float], direction: float = 0.0) -> Any:
    function.terminal, function.direction = True, direction  # type: ignore[attr-defined]
    return function


def _solve(rates: Any, state: list[float], events: list[Any], accuracy: Accuracy) -> Any:
    """The time and state at the first event, and the event's place in the list.

    The state is two temperatures and then totals. The last event marks a run that has turned back, and
    gives None, as does a run with no event.
    """
    run = solve_ivp(
        lambda _, y: rates(float(y[0]), float(y[1])),
        (0.0, FOREVER),
        state,
        method="LSODA",
        events=events,
        rtol=accuracy.relative,
        atol=[accuracy.relative] * 2 + [1e6 * accuracy.relative] * (len(state) - 2),
    )
    assert run.status >= 0, run.message
    fired = [place for place, times in enumerate(run.t_events) if times.size]
    return (float(run.t[-1]), run.y[:, -1].tolist(), fired[0]) if fired and fired[0] < len(events) - 1 else None


def _goals(start: float, target: float) -> list[Any]:
    back = start + (30.0 if start > target else -30.0)
    return [_event(lambda _, y: y[0] - target), _event(lambda _, y: y[0] - back)]


def _tube(reynolds: float, prandtl: float, slenderness: float) -> float:
    """The Nusselt number of a straight tube."""
    fast = max(reynolds, 4000.0)
    friction = (0.79 * log(fast) - 1.64) ** -2
    nusselt = friction / 8 * (fast - 1000) * prandtl / (1 + 12.7 * sqrt(friction / 8) * (prandtl ** (2 / 3) - 1))
    if reynolds >= 4000.0:
        return nusselt
    slow, share = min(reynolds, 2300.0), max(reynolds - 2300.0, 0.0) / 1700.0
    graetz = slow * prandtl / slenderness
    laminar = 3.66 + 0.0668 * graetz / (1 + 0.04 * graetz ** (2 / 3))
    return laminar + share * (nusselt - laminar)


def _prandtl(c: Any, t: float) -> float:
    _, heat_capacity, viscosity, conductivity = _fuel(c, t)
    return viscosity * heat_capacity / conductivity


def _annulus(c: Any) -> Callable[[float], tuple[float, float, float]]:
    """The fuel's resistance on the bore's area, its Prandtl number and its pump's heat, against its temperature."""
    outer, hydraulic = c.section_bore + 2 * c.section_wall_thickness, 2 * c.annulus_gap
    a, short = outer / (outer + hydraulic), hydraulic / c.section_length
    mass_flux = c.fuel_flow / (pi / 4 * ((outer + hydraulic) ** 2 - outer**2))
    star = ((1 + a**2) * log(a) + 1 - a**2) / ((1 - a) ** 2 * log(a))
    developed, entrance = 3.66 + 1.2 * a**-0.8, 1.615 * (1 + 0.14 * a**-0.5)
    shape = 0.75 * a**-0.17 * (1 + short ** (2 / 3))

    def film(t: float) -> tuple[float, float, float]:
        density, heat_capacity, viscosity, conductivity = _fuel(c, t)
        reynolds, prandtl = mass_flux * hydraulic / viscosity, viscosity * heat_capacity / conductivity
        slow, fast = min(reynolds, 2300.0), max(reynolds, 1e4)
        friction = (1.8 * log10(fast * star) - 1.5) ** -2
        below = 1.07 + 900 / fast - 0.63 / (1 + 10 * prandtl) + 12.7 * sqrt(friction / 8) * (prandtl ** (2 / 3) - 1)
        nusselt = shape * friction / 8 * fast * prandtl / below
        if reynolds < 1e4:
            graetz = slow * prandtl * short
            laminar = (developed**3 + entrance**3 * graetz + sqrt(2 / (1 + 22 * prandtl)) * graetz**1.5) ** (1 / 3)
            nusselt = laminar + (reynolds - slow) / 7700 * (nusselt - laminar)
            friction = (1.8 * log10(max(reynolds, 4000.0) * star) - 1.5) ** -2
            friction += max(1 - (reynolds - slow) / 1700, 0.0) * (64 / (slow * star) - friction)
        drop = c.circuit_pressure_drop + friction / short * mass_flux**2 / (2 * density)
        resistance = c.section_bore / outer * hydraulic / (c.fuel_coefficient_multiplier * nusselt * conductivity)
        return resistance, prandtl, c.fuel_flow * drop / (c.pump_efficiency * density)

    return film


def _pipe_section(c: Any, tolerance: float) -> Callable[[float], tuple[float, float, float]]:
    """A section's heat, its pump's heat and the fuel's outlet temperature, against the inlet's."""
    bore, flow, length = c.section_bore, c.nitrogen_flow / c.sections, c.section_length
    area, annulus = pi * bore * length, _annulus(c)
    wall = bore * log(1 + 2 * c.section_wall_thickness / bore) / (2 * STEEL_CONDUCTIVITY)
    mu, k = nitrogen.gas_viscosity(BOILING_POINT), nitrogen.gas_conductivity(BOILING_POINT)
    prandtl = mu * nitrogen.gas_heat_capacity(BOILING_POINT) / k
    all_vapour = 0.023 * (4 * flow / (pi * bore * mu)) ** 0.8 * prandtl**0.4 * k / bore
    all_vapour *= c.boiling_coefficient_multiplier
    lightness = nitrogen.gas_density(BOILING_POINT) / LIQUID_DENSITY
    flashed = nitrogen.stored_heat(c.nitrogen_storage_pressure) / LATENT_HEAT

    def bromley(superheat: float) -> float:
        film = BOILING_POINT + superheat / 2
        density, latent = (nitrogen.gas_density(film), LATENT_HEAT + 0.4 * nitrogen.gas_heat_capacity(film) * superheat)
        group = nitrogen.gas_conductivity(film) ** 3 * density * (LIQUID_DENSITY - density) * GRAVITY * latent
        return (
            c.boiling_coefficient_multiplier
            * 0.62
            * (group / (nitrogen.gas_viscosity(film) * bore * superheat)) ** 0.25
        )

    def gas_coefficient(t: float) -> float:
        mu, k, cp = nitrogen.gas_viscosity(t), nitrogen.gas_conductivity(t), nitrogen.gas_heat_capacity(t)
        return c.gas_coefficient_multiplier * k / bore * _tube(4 * flow / (pi * bore * mu), mu * cp / k, length / bore)

    def behind_wall(t: float, cold: float, plain: float, bulk: float, coefficient: float) -> float:
        """The pipe's resistance and the fuel's, with its viscosity at the wall."""
        touched = t - (t - cold) * plain / (plain + wall + 1 / coefficient)
        return wall + plain * (_prandtl(c, touched) / bulk) ** 0.11

    def gas_overall(plain: float, gas: float, fuel: float, behind: float) -> float:
        coefficient = plain
        for _ in range(2):
            coefficient = plain * sqrt(gas / (gas + (fuel - gas) / (1 + coefficient * behind)))
        return 1 / (1 / coefficient + behind)

    typical, saturated = bromley(150.0), gas_coefficient(BOILING_POINT)

    def section(inlet: float) -> tuple[float, float, float]:
        inlet = max(inlet, BOILING_POINT + 1)
        excess, inlet_rate = inlet - BOILING_POINT, _fuel_capacity(c, inlet) / c.fuel_mass * c.fuel_flow

        def boiling(boiled: float) -> tuple[float, float, float, float, float]:
            """The share that the whole area would boil, in the zone that boils this share."""
            mean = inlet - min(flow * boiled * LATENT_HEAT / inlet_rate, excess) / 2
            plain, bulk, pump = annulus(mean)
            drained = bromley((mean - BOILING_POINT) / (1 + typical * (plain + wall)))
            # Bromley's holds until the vapour, which speeds up as the liquid boils, sweeps the wall better.
            low, high = (lightness + x * (1 - lightness) for x in (flashed, flashed + boiled))
            crossing = min(max((drained / all_vapour) ** 1.25, low), high)
            film = ((crossing - low) / drained + 5 * (high**0.2 - crossing**0.2) / all_vapour) / (high - low)
            behind = behind_wall(mean, BOILING_POINT, plain, bulk, 1 / film)
            rate = _fuel_capacity(c, mean) / c.fuel_mass * c.fuel_flow
            able = -rate * excess * expm1(-area / (film + behind) / rate) / (flow * LATENT_HEAT)
            return able, film, behind, rate, pump

        able, film, behind, rate, pump = boiling(1 - flashed)
        if able <= 1 - flashed:
            boiled = brentq(lambda x: boiling(x)[0] - x, 1e-9, 1 - flashed, xtol=tolerance)
            able, _, _, rate, pump = boiling(boiled)
            return flow * LATENT_HEAT * able, pump, inlet - flow * LATENT_HEAT * able / rate
        heat = flow * (1 - flashed) * LATENT_HEAT
        fuel, left = inlet - heat / rate, excess - heat / rate
        gas_area = area - rate * log(excess / left) * (film + behind)

        # One step of Kutta's rule in the number of transfer units.
        rate = _fuel_capacity(c, fuel) / c.fuel_mass * c.fuel_flow
        gas_rate = flow * (nitrogen.heat_taken(BOILING_POINT + max(left, 1.0)) - LATENT_HEAT) / max(left, 1.0)
        both = 1 / gas_rate + 1 / rate

        def after(units: float) -> tuple[float, float, float]:
            passed = -left * expm1(-units) / both
            return passed, BOILING_POINT + passed / gas_rate, fuel - passed / rate

        first = gas_area * both * gas_overall(saturated, BOILING_POINT, fuel, behind)
        _, gas, warm = after(first / 2)
        coefficient = gas_coefficient(gas)
        behind = behind_wall(warm, gas, *annulus(warm)[:2], coefficient)
        middle = gas_area * both * gas_overall(coefficient, gas, warm, behind)
        _, gas, warm = after(max(2 * middle - first, middle))
        last = gas_area * both * gas_overall(gas_coefficient(gas), gas, warm, behind)
        passed, _, outlet = after((first + 4 * middle + last) / 6)
        return heat + passed, pump, outlet

    return section


def recuperative(values: Mapping[str, float], accuracy: Accuracy) -> Solution:
    c = SimpleNamespace(**values)
    count, wall = round(c.sections), c.section_wall_thickness
    section, flux = _pipe_section(c, accuracy.root), _flux_through_insulation(c, c.tank_area, accuracy.root)
    jacket = c.section_bore + 4 * wall + 2 * c.annulus_gap
    steel = STEEL_DENSITY * pi * wall * (c.section_bore + jacket) * c.section_length * count
    metal = (c.tank_mass + steel) * c.metal_heat_capacity
    layer = 2 * c.insulation_thickness
    area = c.tank_area + pi * count * c.section_length * (layer / log(1 + layer / jacket) if layer > 1e-9 else jacket)

    def rates(t: float, _: float) -> list[float]:
        t = min(max(t, 150.0), 400.0)  # a trial step may stray
        heat, pump, outlet = section(t)
        if c.fuel_path == 0:
            heat, pump = count * heat, count * pump
        else:
            for _ in range(count - 1):
                more, more_pump, outlet = section(outlet)
                heat, pump = heat + more, pump + more_pump
        leak = area * flux(t) + c.support_conductance * (c.air_temperature - t)
        return [(leak + pump - heat) / (_fuel_capacity(c, t) + metal), 0.0, leak, pump, heat]

    def unmixed(t: float) -> float:
        fuel = _fuel_capacity(c, (t + c.fuel_start_temperature) / 2) + c.tank_mass * c.metal_heat_capacity
        return fuel * (t - c.fuel_start_temperature) + steel * c.metal_heat_capacity * (
            t - c.equipment_start_temperature
        )

    start, target = c.fuel_start_temperature, c.fuel_target_temperature
    if c.equipment_start_temperature != start:
        start = brentq(unmixed, start, c.equipment_start_temperature, xtol=accuracy.root)
    if start <= target or max(rates(start, 0.0)[0], rates(target, 0.0)[0]) >= 0.0:
        return None
    end = _solve(rates, [start, 0.0, 0.0, 0.0, 0.0], _goals(start, target), accuracy)
    return end and _outputs(end[0], *end[1][2:], nitrogen_mass=c.nitrogen_flow * end[0])


def _outputs(time: float, leaked: float, pumped: float, removed: float, **others: float) -> dict[str, float]:
    heats = {"heat_from_surroundings": leaked, "heat_from_pumps": pumped, "heat_to_nitrogen": removed}
    return {"duration": time, **heats, **others}


def bubbling(values: Mapping[str, float], accuracy: Accuracy) -> Solution:
    c = SimpleNamespace(**values)
    flux, metal = _flux_through_insulation(c, c.tank_area, accuracy.root), c.tank_mass * c.metal_heat_capacity
    start, target = c.fuel_start_temperature, c.fuel_target_temperature
    # A wall with no mass is the limit of a very light one.
    wall_capacity = max(metal, 1e-7 * _fuel_capacity(c, start))

    stored = nitrogen.stored_heat(c.nitrogen_storage_pressure)

    def rates(t: float, wall: float) -> list[float]:
        t, wall = min(max(t, 150.0), 400.0), min(max(wall, 150.0), 600.0)
        density, heat_capacity, viscosity, conductivity = _fuel(c, t)
        buoyancy = GRAVITY * kerosene.expansion(t, c.fuel) * abs(wall - t)
        per_cube = buoyancy * density**2 * heat_capacity / (viscosity * conductivity)
        inward = c.wall_coefficient_multiplier * 0.13 * conductivity * per_cube ** (1 / 3) * c.tank_area * (wall - t)
        leak = c.tank_area * flux(wall) + c.support_conductance * (c.air_temperature - wall)
        taken = c.nitrogen_flow * (nitrogen.heat_taken(t) - stored)
        return [(inward - taken) / (c.fuel_mass * heat_capacity), (leak - inward) / wall_capacity, leak, taken]

    end = _solve(rates, [start, start, 0.0, 0.0], _goals(start, target), accuracy)
    if end is None:
        return None
    time, (_, wall, leaked, removed), _ = end
    used = c.nitrogen_flow * time * (1 + c.degassing_share)
    return _outputs(time, leaked, 0.0, removed, nitrogen_mass=used, heat_from_equipment=metal * (start - wall))


Exchanger = Callable[[float, float], tuple[float, float, float]]
"""The heat from fuel to bath and the heats of the two pumps, against the two temperatures."""


def _viscous(c: Any, film: float, fuel: float, wall: float) -> float:
    """What the fuel's viscosity at the wall adds to its film's resistance."""
    return film * ((_prandtl(c, wall) / _prandtl(c, fuel)) ** 0.14 - 1)


def _coil_area(c: Any) -> tuple[float, float]:
    outer = c.tube_bore + 2 * c.tube_wall_thickness
    return outer, pi * outer * c.coil_length * c.sections


def _inside_coils(c: Any) -> Callable[[float], tuple[float, float, float, float]]:
    """The resistances of the film, and of film and wall, in K/W, the fuel's capacity rate and the pump's heat."""
    bore, (outer, area) = c.tube_bore, _coil_area(c)
    curvature, mass_flux = bore / c.coil_diameter, c.fuel_flow / c.sections / (pi / 4 * bore**2)
    critical, power = 2300 * (1 + 8.6 * curvature**0.45), 0.5 + 0.2903 * curvature**0.194
    slow, fast = 0.08 * (1 + 0.8 * curvature**0.9), 0.023 * (1 + 3.6 * (1 - curvature) * curvature**0.8)
    wall = outer * log(outer / bore) / (2 * STEEL_CONDUCTIVITY)

    def inside(t: float) -> tuple[float, float, float, float]:
        density, heat_capacity, viscosity, conductivity = _fuel(c, t)
        reynolds, root = mass_flux * bore / viscosity, (viscosity * heat_capacity / conductivity) ** (1 / 3)
        laminar, turbulent = (
            3.66 + slow * min(reynolds, critical) ** power * root,
            fast * max(reynolds, 22e3) ** 0.8 * root,
        )
        share = min(max((reynolds - critical) / (22e3 - critical), 0.0), 1.0)
        coefficient = c.fuel_coefficient_multiplier * (laminar + share * (turbulent - laminar)) * conductivity / bore
        friction = max(
            64 / reynolds * (1 + 0.033 * log10(max(reynolds * sqrt(curvature), 1.0)) ** 4),
            0.3164 / reynolds**0.25 + 0.03 * sqrt(curvature),
        )
        drop = c.circuit_pressure_drop + friction * c.coil_length / bore * mass_flux**2 / (2 * density)
        pump = c.fuel_flow * drop / (c.pump_efficiency * density)
        film = outer / (bore * coefficient * area)
        return film, film + wall / area, c.fuel_flow * heat_capacity, pump

    return inside


def _antifreeze(t: float) -> tuple[float, float, float, float]:
    return (
        antifreeze.density(t),
        antifreeze.heat_capacity(t),
        float(antifreeze.viscosity(t)),
        antifreeze.conductivity(t),
    )


def _immersed(c: Any, tolerance: float, factor: float, exponent: float, ratio: float, deckwer: bool) -> Exchanger:
    inside, (outer, area) = _inside_coils(c), _coil_area(c)

    def exchanger(fuel: float, bath: float) -> tuple[float, float, float]:
        film, inner, rate, pump = inside(fuel)
        density, heat_capacity, viscosity, conductivity = _antifreeze(bath)
        kinematic, prandtl = viscosity / density, viscosity * heat_capacity / conductivity
        per_kelvin = GRAVITY * antifreeze.expansion(bath) * outer**3 * prandtl / kinematic**2 * ratio
        most = rate * abs(fuel - bath)
        if most == 0.0:
            return 0.0, pump, 0.0
        if deckwer:
            velocity = most / (nitrogen.heat_taken(bath) * nitrogen.gas_density(bath) * c.bath_cross_section)
            stanton = 0.1 * (velocity**3 / (kinematic * GRAVITY) * prandtl**2) ** -0.25
            strongest, power = (c.bath_coefficient_multiplier * stanton * density * heat_capacity * velocity, 0.25)
        else:
            # α = B·ΔTⁿ and Q = α·F·ΔT, with ΔT eliminated.
            scale = c.bath_coefficient_multiplier * factor * per_kelvin**exponent * conductivity / outer
            strongest, power = ((scale * (most / area) ** exponent) ** (1 / (1 + exponent)), exponent / (1 + exponent))

        def effectiveness(guess: float) -> float:
            return -expm1(-1 / (rate * (inner + 1 / (area * strongest * guess**power))))

        found = brentq(
            lambda guess: effectiveness(guess) / guess - 1.0,
            effectiveness(1.0) ** 2 / 4,
            1.0,
            rtol=tolerance,
            xtol=1e-30,
        )
        whole = inner + 1 / (area * strongest * found**power)
        whole += _viscous(c, film, fuel, bath + found * rate * (fuel - bath) * (whole - film))
        return -expm1(-1 / (rate * whole)) * rate * (fuel - bath), pump, 0.0

    return exchanger


def _shell(c: Any) -> Exchanger:
    inside, (outer, area) = _inside_coils(c), _coil_area(c)

    def exchanger(fuel: float, bath: float) -> tuple[float, float, float]:
        film, inner, rate, pump = inside(fuel)
        density, heat_capacity, viscosity, conductivity = _antifreeze(bath)
        reynolds, prandtl = (
            c.antifreeze_flow / c.shell_flow_area * outer / viscosity,
            viscosity * heat_capacity / conductivity,
        )
        wake = (1 + (reynolds / 282_000) ** 0.625) ** 0.8
        nusselt = 0.3 + 0.62 * sqrt(reynolds) * prandtl ** (1 / 3) / (1 + (0.4 / prandtl) ** (2 / 3)) ** 0.25 * wake
        whole = inner + outer / (area * c.bath_coefficient_multiplier * nusselt * conductivity)
        shell_rate = c.antifreeze_flow * heat_capacity
        least, most = sorted((rate, shell_rate))

        def passed(resistance: float) -> float:
            decay = exp(-(1 - least / most) / (resistance * least))
            return least * (1 - decay) / (1 - least / most * decay) * (fuel - bath)

        wall = min(bath + passed(whole) * (0.5 / shell_rate + whole - film), fuel)
        drag = (
            (1 + 10 * reynolds ** (-2 / 3)) * area / pi * (c.antifreeze_flow / c.shell_flow_area) ** 2 / (2 * density)
        )
        second_pump = (
            c.antifreeze_flow * (c.antifreeze_pressure_drop + drag / c.shell_flow_area) / (c.pump_efficiency * density)
        )
        return passed(whole + _viscous(c, film, fuel, wall)), pump, second_pump

    return exchanger


def _bath(c: Any, accuracy: Accuracy, exchanger: Exchanger, supply: float, taken: Callable[[float], float]) -> Solution:
    start, target, setting = c.fuel_start_temperature, c.fuel_target_temperature, c.bath_temperature
    if (target - setting) * (start - target) <= 0.0:
        return None
    tank_flux, bath_flux = (_flux_through_insulation(c, area, accuracy.root) for area in (c.tank_area, c.bath_area))
    bath_area = c.bath_area + getattr(c, "shell_area", 0.0)
    coils = (
        STEEL_DENSITY * pi * (c.tube_bore + c.tube_wall_thickness) * c.tube_wall_thickness * c.coil_length * c.sections
    )
    economiser, exhaust = getattr(c, "economiser_effectiveness", 0.0), nitrogen.gas_heat_capacity(260.0)
    plates = -8 * log(1 - economiser) * supply * exhaust / 100
    vessel = (c.bath_metal_mass + coils + plates + getattr(c, "shell_mass", 0.0)) * c.metal_heat_capacity
    held_leak = bath_area * bath_flux(setting)

    tank, sunlight = (
        c.tank_mass * c.metal_heat_capacity,
        getattr(c, "solar_flux", 0.0) * getattr(c, "solar_absorptance", 0.0),
    )

    def tank_leak(t: float) -> float:
        return c.tank_area * tank_flux(t) + c.support_conductance * (c.air_temperature - t)

    def bath_capacity(t: float) -> float:
        return c.antifreeze_mass * antifreeze.heat_capacity(t) + vessel

    def preparing(bath: float, _: float) -> list[float]:
        bath = min(max(bath, 180.0), 400.0)
        leak, removed = bath_area * bath_flux(bath), supply * taken(bath)
        return [(leak - removed) / bath_capacity(bath), 0.0, leak, 0.0, removed, supply]

    def pumping(fuel: float, bath: float, held: bool) -> list[float]:
        fuel, bath = min(max(fuel, 180.0), 400.0), min(max(bath, 180.0), 400.0)
        heat, pump, second_pump = exchanger(fuel, bath)
        leak = tank_leak(fuel)
        bath_leak = held_leak if held else bath_area * bath_flux(bath)
        load, precooled = heat + second_pump + bath_leak, 0.0
        if economiser and fuel != bath:
            rate = _fuel_capacity(c, fuel) / c.fuel_mass * c.fuel_flow
            relief = heat / (rate * (fuel - bath))
            flow = load / (taken(bath) + relief * economiser * exhaust * (fuel - bath)) if held else supply
            precooled = economiser * min(flow * exhaust, rate) * (fuel - bath)
            heat, load = heat - relief * precooled, load - relief * precooled
        removed = load if held else supply * taken(bath)
        warming = (leak + pump - heat - precooled) / (_fuel_capacity(c, fuel) + tank)
        drift = (load - removed) / bath_capacity(bath)
        return [warming, drift, leak + bath_leak, pump + second_pump, removed + precooled, removed / taken(bath)]

    def demand(fuel: float) -> float:
        return pumping(fuel, setting, True)[-1]

    if pumping(target, setting, True)[0] * (start - target) >= 0.0:
        return None
    begin, ready = c.equipment_start_temperature, (0.0, [0.0] * 6)
    if begin != setting:
        if min((begin - setting) * (start - target), preparing(setting, 0.0)[0] * (target - start)) <= 0.0:
            return None
        ready = _solve(preparing, [begin, 0.0, 0.0, 0.0, 0.0, 0.0], _goals(begin, setting), accuracy)

    # The fuel waits, under the outer coefficient of its start. At the air's temperature, one beside it serves.
    probe = start + 1e-3 if abs(c.air_temperature - start) < 1e-4 else start
    resistance, flux = c.insulation_thickness / c.insulation_conductivity, tank_flux(probe)
    outer = (flux - sunlight) / (c.air_temperature - probe - resistance * flux)
    conductance = c.tank_area / (resistance + 1 / outer) + c.support_conductance
    waited = -tank_leak(start) / conductance * expm1(-conductance * ready[0] / (_fuel_capacity(c, start) + tank))
    if (start + waited - target) * (start - target) <= 0.0:
        return None
    leaked = ready[1][2] + (_fuel_capacity(c, start + waited / 2) + tank) * waited
    start += waited
    time, state, held = ready[0], [start, setting, leaked, *ready[1][3:]], demand(start) <= supply
    arrival, retreat = _goals(start, target)
    sense = 1.0 if target > start else -1.0
    runs_short = _event(lambda _, y: demand(float(y[0])) - supply, 1.0)
    recovers = _event(lambda t, y: sense * (y[1] - setting) if t > 0.0 else -1.0, 1.0)
    while True:
        events = [arrival, runs_short if held else recovers, retreat]
        end = _solve(lambda fuel, bath, held=held: pumping(fuel, bath, held), state, events, accuracy)
        if end is None:
            return None
        time, state, held = time + end[0], end[1], not held
        if end[2] == 0:
            return _outputs(time, *state[2:5], supply=state[5], bath_preparation_time=ready[0])


def _cooled(c: Any, accuracy: Accuracy, exchanger: Exchanger) -> Solution:
    stored = nitrogen.stored_heat(c.nitrogen_storage_pressure)
    solution = _bath(c, accuracy, exchanger, c.nitrogen_flow, lambda t: nitrogen.heat_taken(t) - stored)
    return solution and {"nitrogen_mass": solution.pop("supply"), **solution}


def bath_cooling(values: Mapping[str, float], accuracy: Accuracy) -> Solution:
    c = SimpleNamespace(**values)
    correlation = (c.correlation_factor, c.correlation_exponent, c.antifreeze_gas_ratio, c.bath_correlation == 1)
    return _cooled(c, accuracy, _immersed(c, accuracy.root, *correlation))


def two_loop(values: Mapping[str, float], accuracy: Accuracy) -> Solution:
    c = SimpleNamespace(**values)
    return _cooled(c, accuracy, _shell(c))


def bath_heating(values: Mapping[str, float], accuracy: Accuracy) -> Solution:
    c = SimpleNamespace(**values)
    solution = _bath(c, accuracy, _immersed(c, accuracy.root, 0.53, 0.25, 1.0, False), c.heater_power, lambda _: -1.0)
    if solution is None:
        return None
    del solution["heat_to_nitrogen"]
    heater = solution.pop("supply")
    return {"electric_energy": heater + solution["heat_from_pumps"], "heat_from_heater": heater, **solution}


SCHEMES = {
    "recuperative": recuperative,
    "bubbling": bubbling,
    "bath-cooling": bath_cooling,
    "bath-heating": bath_heating,
    "two-loop": two_loop,
}
