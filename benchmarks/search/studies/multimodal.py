"""Michalewicz's 120 narrow dips in a plain, and Hartmann's function, whose second-best basin deceives evolutions."""

from math import exp, pi, sin

import numpy as np

import thermoq

DEPTHS = np.array([1.0, 1.2, 3.0, 3.2])
STEEPNESS = np.array(
    [[10, 3, 17, 3.5, 1.7, 8], [0.05, 10, 17, 0.1, 8, 14], [3, 3.5, 1.7, 10, 17, 8], [17, 8, 0.05, 10, 0.1, 14]]
)
CENTRES = 1e-4 * np.array(
    [
        [1312, 1696, 5569, 124, 8283, 5886],
        [2329, 4135, 8307, 3736, 1004, 9991],
        [2348, 1451, 3522, 2883, 3047, 6650],
        [4047, 8828, 8732, 5743, 1091, 381],
    ]
)


def dip(x, place):
    return -sin(x) * sin(place * x**2 / pi) ** 20


@thermoq.model(inputs={f"x{place}": "" for place in range(1, 6)}, outputs={"f": ""})
def michalewicz(x1, x2, x3, x4, x5):
    return dip(x1, 1) + dip(x2, 2) + dip(x3, 3) + dip(x4, 4) + dip(x5, 5)


@thermoq.model(inputs={f"x{place}": "" for place in range(1, 7)}, outputs={"f": ""})
def hartmann(x1, x2, x3, x4, x5, x6):
    x, total = (x1, x2, x3, x4, x5, x6), 0.0
    for basin in range(4):
        distance = 0.0
        for place in range(6):
            distance += STEEPNESS[basin, place] * (x[place] - CENTRES[basin, place]) ** 2
        total -= DEPTHS[basin] * exp(-distance)
    return total
