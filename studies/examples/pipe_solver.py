"""Stands in for a program that knows nothing of thermoq: it reads a deck, and writes a report as Fortran would."""

import math
import sys
from pathlib import Path

OUTER_COEFFICIENT = 10.0  # W/(m²·K)


def main(deck: Path) -> None:
    cards = [[float(word) for word in line.split()[:2]] for line in deck.read_text().splitlines()]
    (diameter, length), (thickness, conductivity), (steam, air) = cards
    inner, outer = diameter / 1000, (diameter + 2 * thickness) / 1000
    lagging = math.log(outer / inner) / (2 * math.pi * conductivity * length)
    surface = 1 / (OUTER_COEFFICIENT * math.pi * outer * length)
    loss = (steam - air) / (lagging + surface)
    report = {
        "HEAT LOSS, KW": loss / 1000,
        "SURFACE, C": air + loss * surface,
        "VOLUME, M3": math.pi / 4 * (outer**2 - inner**2) * length,
    }
    lines = (f" {label:16}{f'{value:.14E}'.replace('E', 'D')}\n" for label, value in report.items())
    deck.with_suffix(".out").write_text("".join(lines))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
