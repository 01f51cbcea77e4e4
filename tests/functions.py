"""Functions whose answers are known in closed form, as users' models."""

import math

import numpy as np

import thermoq

G_WEIGHTS = (0.0, 1.0, 4.5, 9.0, 99.0, 99.0, 99.0, 99.0)


def plain(*names):
    return dict.fromkeys(names, "")


def uniform(low=0, high=1):
    return {"dist": "uniform", "min": low, "max": high}


def normal(mean=0, sd=1):
    return {"dist": "normal", "mean": mean, "sd": sd}


@thermoq.model(inputs=plain("x1", "x2", "x3"), outputs=plain("y"))
def ishigami(x1: float, x2: float, x3: float) -> float:
    return math.sin(x1) * (1 + 0.1 * x3**4) + 7 * math.sin(x2) ** 2


@thermoq.model(inputs=plain(*(f"x{n}" for n in range(1, 9))), outputs=plain("y"))
def sobol_g(x1, x2, x3, x4, x5, x6, x7, x8):
    product = 1.0
    for x, weight in zip((x1, x2, x3, x4, x5, x6, x7, x8), G_WEIGHTS):  # noqa: B905 - numba's zip has no strict
        product *= (abs(4 * x - 2) + weight) / (1 + weight)
    return product


def product_indices(means, variances):
    """First-order and total indices of a product of independent factors."""
    squares, variances = np.square(means), np.array(variances)
    whole = np.prod(squares + variances) - np.prod(squares)
    first = variances * np.prod(squares) / squares
    return first / whole, variances * np.prod(squares + variances) / (squares + variances) / whole


G_INDICES = product_indices([1] * 8, [1 / (3 * (1 + weight) ** 2) for weight in G_WEIGHTS])
G_STUDY = {"model": sobol_g, "uncertain": {f"x{n}": uniform() for n in range(1, 9)}}


@thermoq.model(inputs=plain("a", "b", "c"), outputs=plain("y", "tiny", "fixed", "stepped", "holed"))
def linear(a: float = 0.0, b: float = 0.0, c: float = 0.0):
    y = a + 2 * b + 3 * c
    return y, y * 1e-20, 4.2, a + (3.0 if b > 0.7 else 0.0) + c, a + c if b < 0.9 else math.nan


@thermoq.model(inputs=plain("x", "z"), outputs=plain("y", "w"))
def identity(x: float = 0.0, z: float = 0.0):
    return x, x + z
