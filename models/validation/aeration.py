"""The figures of the paper on the aeration of a foundry."""

from collections.abc import Iterator

from thermoq.models.validation.comparison import Comparison, one_case, reproduced, wrong

COEFFICIENT = "W/(m²·K)"
KCAL_PER_HOUR = 1.163  # W


def comparisons() -> Iterator[Comparison]:
    yield from _arithmetic()
    yield from _errors()


def _arithmetic() -> Iterator[Comparison]:
    name, ours = "aeration-published", one_case("aeration-published")
    yield reproduced(name, "Convection coefficient", COEFFICIENT, 11.2, ours["convection_coefficient"])
    yield reproduced(name, "Radiation coefficient", COEFFICIENT, 18.2, ours["radiation_coefficient"])
    yield reproduced(name, "Heat by convection", "W", 28_862.4, ours["convective_heat"])
    yield reproduced(name, "Heat by radiation", "W", 46_901.4, ours["radiant_heat"])
    yield reproduced(name, "Heat release", "W", 75_763.8, ours["heat_release"])
    yield reproduced(name, "Wind pressure", "Pa", 21.8, ours["wind_pressure"])
    yield reproduced(name, "Stack pressure", "Pa", 7.84, ours["stack_pressure"])
    yield reproduced(name, "Wind over stack pressure", "", 2.78, ours["wind_pressure"] / ours["stack_pressure"])
    yield reproduced(name, "Pressure difference", "Pa", 29.64, ours["pressure_difference"])
    yield reproduced(name, "Air flow", "m³/h", 3033.5, ours["air_flow"] * 3600, "The paper labels it kg/h.")


def _errors() -> Iterator[Comparison]:
    name, ours = "aeration", one_case("aeration")
    excess = 300 - 42.3
    radiation = KCAL_PER_HOUR * 4 * (5.73**4 - 3.153**4) / excess
    heat = (11.2 + radiation) * excess * 10
    yield wrong(
        name,
        "Radiation coefficient, in the units of C′ = 4",
        "kcal/(m²·h·K)",
        18.2,
        ours["radiation_coefficient"] / KCAL_PER_HOUR,
        radiation / KCAL_PER_HOUR,
        "The paper adds the two fourth powers, where radiation goes by their difference.",
    ).on("tuned")
    yield wrong(
        name,
        "Radiation coefficient",
        COEFFICIENT,
        18.2,
        ours["radiation_coefficient"],
        radiation,
        "C′ is in kcal units, which hides most of the sign's error. Our emissivities are set to give it.",
    ).on("tuned")
    yield wrong(
        name, "Heat release", "W", 75_763.8, ours["heat_release"], heat, "It follows from the radiation coefficient."
    ).on("tuned")
    yield wrong(
        name,
        "Stack pressure",
        "Pa",
        7.84,
        ours["stack_pressure"],
        9.8 * 10 * (353 / 293 - 353 / 315.3),
        "The paper rounds two close densities before it subtracts them.",
    )
    yield wrong(
        name,
        "Mass flow of air",
        "kg/h",
        3033.5,
        ours["air_mass_flow"] * 3600,
        0.3 * heat / (1005 * (42.3 - 20)) * 3600,
        "The paper divides by the density, so its figure is a volume.",
    ).on("tuned")
