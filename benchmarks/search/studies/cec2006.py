"""Problems of the CEC 2006 session on constrained optimisation (Liang and others, 2006)."""

from math import exp, pi, sin

import thermoq


def plain(names):
    return dict.fromkeys(names.split(), "")


def numbered(count):
    return {f"x{place}": "" for place in range(1, count + 1)}


@thermoq.model(inputs=numbered(13), outputs=plain("f g1 g2 g3 g4 g5 g6 g7 g8 g9"))
def g01(x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13):
    concave = x1 * (1 - x1) + x2 * (1 - x2) + x3 * (1 - x3) + x4 * (1 - x4)
    return (
        5 * concave - (x5 + x6 + x7 + x8 + x9 + x10 + x11 + x12 + x13),
        2 * (x1 + x2) + x10 + x11 - 10,
        2 * (x1 + x3) + x10 + x12 - 10,
        2 * (x2 + x3) + x11 + x12 - 10,
        x10 - 8 * x1,
        x11 - 8 * x2,
        x12 - 8 * x3,
        x10 - 2 * x4 - x5,
        x11 - 2 * x6 - x7,
        x12 - 2 * x8 - x9,
    )


@thermoq.model(inputs=numbered(4), outputs=plain("f gap h1 h2 h3"))
def g05(x1, x2, x3, x4):
    return (
        3 * x1 + 1e-6 * x1**3 + 2 * x2 + 2e-6 / 3 * x2**3,
        x3 - x4,
        894.8 - x1 - 1000 * (sin(x3 + 0.25) + sin(x4 + 0.25)),
        894.8 - x2 + 1000 * (sin(x3 - 0.25) + sin(x3 - x4 - 0.25)),
        1294.8 + 1000 * (sin(x4 - 0.25) + sin(x4 - x3 - 0.25)),
    )


@thermoq.model(inputs=numbered(2), outputs=plain("f outer inner"))
def g06(x1, x2):
    return (x1 - 10) ** 3 + (x2 - 20) ** 3, (x1 - 5) ** 2 + (x2 - 5) ** 2, (x1 - 6) ** 2 + (x2 - 5) ** 2


@thermoq.model(inputs=numbered(2), outputs=plain("f g1 g2"))
def g08(x1, x2):
    waves = sin(2 * pi * x1) ** 3 * sin(2 * pi * x2)
    return -waves / (x1**3 * (x1 + x2)), x1**2 - x2 + 1, 1 - x1 + (x2 - 4) ** 2


@thermoq.model(inputs=numbered(8), outputs=plain("f g1 g2 g3 g4 g5 g6"))
def g10(x1, x2, x3, x4, x5, x6, x7, x8):
    return (
        x1 + x2 + x3,
        (x4 + x6) / 400 - 1,
        (x5 + x7 - x4) / 400 - 1,
        (x8 - x5) / 100 - 1,
        x1 * (100 - x6) + 833.33252 * x4 - 83333.333,
        x2 * (x4 - x7) + 1250 * (x5 - x4),
        x3 * (x5 - x8) + 2500 * (500 - x5),
    )


@thermoq.model(inputs=numbered(5), outputs=plain("f h1 h2 h3"))
def g13(x1, x2, x3, x4, x5):
    return (
        exp(x1 * x2 * x3 * x4 * x5),
        x1**2 + x2**2 + x3**2 + x4**2 + x5**2 - 10,
        x2 * x3 - 5 * x4 * x5,
        x1**3 + x2**3 + 1,
    )


@thermoq.model(inputs=numbered(9), outputs=plain("f g1 g2 g3 g4 g5 g6 g7 g8 g9 g10 g11 g12 g13"))
def g18(x1, x2, x3, x4, x5, x6, x7, x8, x9):
    return (
        -0.5 * (x1 * x4 - x2 * x3 + x3 * x9 - x5 * x9 + x5 * x8 - x6 * x7),
        x3**2 + x4**2 - 1,
        x9**2 - 1,
        x5**2 + x6**2 - 1,
        x1**2 + (x2 - x9) ** 2 - 1,
        (x1 - x5) ** 2 + (x2 - x6) ** 2 - 1,
        (x1 - x7) ** 2 + (x2 - x8) ** 2 - 1,
        (x3 - x5) ** 2 + (x4 - x6) ** 2 - 1,
        (x3 - x7) ** 2 + (x4 - x8) ** 2 - 1,
        x7**2 + (x8 - x9) ** 2 - 1,
        x2 * x3 - x1 * x4,
        -x3 * x9,
        x5 * x9,
        x6 * x7 - x5 * x8,
    )
