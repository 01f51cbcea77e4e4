"""Two-objective problems: Zitzler, Deb and Thiele's (2000), Binh and Korn's (1997), and Osyczka and Kundu's (1995)."""

from math import cos, pi, sin, sqrt

import thermoq

THIRTY = {f"x{place}": "" for place in range(1, 31)}
TWO = {"f1": "", "f2": ""}


# fmt: off
@thermoq.model(inputs=THIRTY | {"shape": ""}, outputs=TWO)
def zdt(x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14, x15, x16, x17, x18, x19, x20,
        x21, x22, x23, x24, x25, x26, x27, x28, x29, x30, shape: int):
    rest = (x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10 + x11 + x12 + x13 + x14 + x15 + x16 + x17 + x18
            + x19 + x20 + x21 + x22 + x23 + x24 + x25 + x26 + x27 + x28 + x29 + x30)
    g = 1 + 9 * rest / 29
    if shape == 2:
        return x1, g - x1**2 / g
    return x1, g - sqrt(x1 * g) - (x1 * sin(10 * pi * x1) if shape == 3 else 0.0)
# fmt: on


@thermoq.model(inputs={"x": "", "y": ""}, outputs=TWO | {"near": "", "far": ""})
def binh_korn(x, y):
    return 4 * (x**2 + y**2), (x - 5) ** 2 + (y - 5) ** 2, (x - 5) ** 2 + y**2, (x - 8) ** 2 + (y + 3) ** 2


@thermoq.model(inputs=dict(list(THIRTY.items())[:10]), outputs=TWO)
def zdt4(x1, x2, x3, x4, x5, x6, x7, x8, x9, x10):
    g = 91.0
    for x in (x2, x3, x4, x5, x6, x7, x8, x9, x10):
        g += x**2 - 10 * cos(4 * pi * x)
    return x1, g - sqrt(x1 * g)


@thermoq.model(inputs=dict(list(THIRTY.items())[:6]), outputs=TWO | {f"g{place}": "" for place in range(1, 6)})
def osyczka(x1, x2, x3, x4, x5, x6):
    first = -(25 * (x1 - 2) ** 2 + (x2 - 2) ** 2 + (x3 - 1) ** 2 + (x4 - 4) ** 2 + (x5 - 1) ** 2)
    second = x1**2 + x2**2 + x3**2 + x4**2 + x5**2 + x6**2
    return first, second, x1 + x2, x2 - x1, x1 - 3 * x2, (x3 - 3) ** 2 + x4, (x5 - 3) ** 2 + x6
