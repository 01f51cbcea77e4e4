"""Michalewicz's function of five inputs: 120 narrow dips in a plain."""

from math import pi, sin

import thermoq


def dip(x, place):
    return -sin(x) * sin(place * x**2 / pi) ** 20


@thermoq.model(inputs={f"x{place}": "" for place in range(1, 6)}, outputs={"f": ""})
def michalewicz(x1, x2, x3, x4, x5):
    return dip(x1, 1) + dip(x2, 2) + dip(x3, 3) + dip(x4, 4) + dip(x5, 5)
