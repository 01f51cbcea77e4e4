"""The figures of the three papers on conditioning fuel."""

from collections.abc import Iterator

import numpy as np

from thermoq.models.validation.comparison import Comparison, columns, consistent, one_case

SPECIFIC = "kg/(kg·K)"
SOYUZ = (0.0098, 0.0100)
POLYURETHANE = 0.027  # W/(m·K), the default insulation


def comparisons() -> Iterator[Comparison]:
    pipes = one_case("recuperative")["specific_nitrogen"]
    yield from _recuperative(pipes)
    yield from _bubbling(pipes)
    yield from _bath()


def _recuperative(default: float) -> Iterator[Comparison]:
    flows, resistances = (grid.ravel() for grid in np.meshgrid(np.linspace(0.3, 0.6, 4), [0.5, 0.75, 1.0]))
    window = columns("recuperative", nitrogen_flow=flows, insulation_thickness=resistances * POLYURETHANE)
    slow = one_case("recuperative", nitrogen_flow="0.15 kg/s")
    yield consistent(
        "recuperative",
        "Least specific nitrogen at 0.3–0.6 kg/s and 0.5–1 m²·K/W",
        SPECIFIC,
        (0.009, 0.0094),
        window["specific_nitrogen"].min(),
        0.05,
        "The sections' size is not printed. Ours was chosen to barely boil 0.3 kg/s, which gives this "
        "figure, so it is no independent test. The paper's best flow is not ours: "
        f"at 0.15 kg/s we get {slow['specific_nitrogen']:.2g}, in {slow['duration'] / 3600:.1f} h.",
    ).on("tuned")
    yield consistent(
        "recuperative",
        "Specific nitrogen of the Soyuz system",
        SPECIFIC,
        SOYUZ,
        default,
        0.12,
        "That system's equipment is not printed. Our default sections stand in for it.",
    ).on("tuned")


def _bubbling(recuperative: float) -> Iterator[Comparison]:
    ours = one_case("bubbling")["specific_nitrogen"]
    assumed = "The tank and the weather are assumed."
    yield consistent("bubbling", "Specific nitrogen, calculated", SPECIFIC, (0.0051, 0.0061), ours, 0.043, assumed)
    yield consistent(
        "bubbling",
        "Specific nitrogen, measured in the field",
        SPECIFIC,
        (0.00485, 0.0052),
        ours,
        0.043,
        f"{assumed} The tolerance is the error that the paper gives for its own model.",
    ).on("measurement")
    yield consistent(
        "bubbling",
        "Nitrogen, as a share of the recuperative scheme's",
        "%",
        50,
        100 * ours / recuperative,
        0.2,
        "The paper says about half. Its own calculated ranges give 54–68 %.",
    ).on("tuned")


def _bath() -> Iterator[Comparison]:
    name, bath = "bath-cooling", one_case("bath-cooling")
    assumed = "The duty and the bath's temperature are printed. The coil, the masses and the losses are assumed."
    saving = 100 * (1 - bath["specific_nitrogen"] / SOYUZ[0])
    yield consistent(
        name, "Nitrogen for 10.5 t from 34 to −29 °C", "kg", 4700, bath["nitrogen_mass"], 0.05, assumed
    ).on("tuned")
    yield consistent(name, "Specific nitrogen", SPECIFIC, 0.0071, bath["specific_nitrogen"], 0.05, "The same case.").on(
        "tuned"
    )
    yield consistent(
        name, "Time for both stages", "h", (0, 6), bath["duration"] / 3600, 0, "The paper gives only a limit."
    ).on("tuned")
    yield consistent(name, "Saving against the Soyuz system", "%", 27, saving, 0.15, "Against the printed 0.0098.").on(
        "tuned"
    )
    yield consistent(
        "coil",
        "Ra·V_a/V_g",
        "",
        (2.5e4, 4.6e5),
        one_case("coil")["rayleigh_group"],
        0.06,
        "The default coil works in the range that was measured. The correlation's C and n are assumed, "
        "and no printed coefficient tests them.",
    ).on("tuned")
