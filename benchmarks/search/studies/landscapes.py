"""Smooth functions with several optima, from Dixon and Szegő's set."""

from math import cos, pi

import numpy as np

import thermoq

HEIGHTS = np.array([1.0, 1.2, 3.0, 3.2])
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


@thermoq.model(inputs={"x": "", "y": ""}, outputs={"value": ""})
def branin(x, y):
    return (y - 5.1 / (4 * pi**2) * x**2 + 5 / pi * x - 6) ** 2 + 10 * (1 - 1 / (8 * pi)) * cos(x) + 10


@thermoq.model(inputs=dict.fromkeys("abcdef", ""), outputs={"value": ""})
def hartmann(a, b, c, d, e, f):
    return -(HEIGHTS * np.exp(-(STEEPNESS * (np.array([a, b, c, d, e, f]) - CENTRES) ** 2).sum(axis=1))).sum()
