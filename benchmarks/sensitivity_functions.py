"""Published test functions of sensitivity analysis, with uniform inputs, and their exact indices.

They are from Surjanovic and Bingham's Virtual Library of Simulation Experiments. Each takes floats or arrays.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

import thermoq
from tests.functions import G_INDICES, plain, uniform


def ishigami(x1, x2, x3):
    return np.sin(x1) * (1 + 0.1 * x3**4) + 7 * np.sin(x2) ** 2


def sobol_g(x1, x2, x3, x4, x5, x6, x7, x8):
    strong = abs(4 * x1 - 2) * (abs(4 * x2 - 2) + 1) / 2 * (abs(4 * x3 - 2) + 4.5) / 5.5 * (abs(4 * x4 - 2) + 9) / 10
    weak = (abs(4 * x5 - 2) + 99) * (abs(4 * x6 - 2) + 99) * (abs(4 * x7 - 2) + 99) * (abs(4 * x8 - 2) + 99)
    return strong * weak / 100**4


def borehole(rw, r, tu, hu, tl, hl, length, kw):
    log = np.log(r / rw)
    return 2 * np.pi * tu * (hu - hl) / (log * (1 + 2 * length * tu / (log * rw**2 * kw) + tu / tl))


def wing_weight(sw, wfw, aspect, sweep, q, taper, tc, nz, wdg, wp):
    cosine = np.cos(sweep * np.pi / 180)
    shape = (aspect / cosine**2) ** 0.6 * taper**0.04 * (100 * tc / cosine) ** -0.3
    return 0.036 * sw**0.758 * wfw**0.0035 * shape * q**0.006 * (nz * wdg) ** 0.49 + sw * wp


def piston(mass, area, v0, k, p0, ta, t0):
    force, gas = p0 * area + 19.62 * mass - k * v0 / area, p0 * v0 / t0 * ta
    volume = area / (2 * k) * (np.sqrt(force**2 + 4 * k * gas) - force)
    return 2 * np.pi * np.sqrt(mass / (k + area**2 * gas / volume**2))


def otl_circuit(rb1, rb2, rf, rc1, rc2, beta):
    base, gain = 12 * rb2 / (rb1 + rb2), beta * (rc2 + 9)
    return ((base + 0.74) * gain + 11.35 * rf + 0.74 * rf * gain / rc1) / (gain + rf)


@dataclass(frozen=True)
class Function:
    name: str
    function: Callable
    low: list[float]
    high: list[float]
    nodes: list[int] | None = None
    """Of the Gauss rule for each input. Only Sobol's G, whose indices have a closed form, has none."""

    @cached_property
    def study(self):
        names = list(inspect.signature(self.function).parameters)
        model = thermoq.model(inputs=plain(*names), outputs=plain("y"))(self.function)
        return {"model": model, "uncertain": dict(zip(names, map(uniform, self.low, self.high), strict=True))}

    @cached_property
    def indices(self):
        """First-order, then total."""
        if self.nodes is None:
            return np.array(G_INDICES)
        points, weights = zip(*map(np.polynomial.legendre.leggauss, self.nodes), strict=True)
        axes = [low + (high - low) * (x + 1) / 2 for x, low, high in zip(points, self.low, self.high, strict=True)]
        y, weight = self.function(*np.ix_(*axes)), np.ones(())
        for part in weights:
            weight = np.multiply.outer(weight, part / 2)
        y -= (weight * y).sum()
        weighted, places = weight * y, range(y.ndim)

        def variance_of_mean(over):
            return (weighted.sum(axis=over) ** 2 / weight.sum(axis=over)).sum() / (weighted * y).sum()

        first = [variance_of_mean(tuple(other for other in places if other != place)) for place in places]
        return np.array([first, [1 - variance_of_mean(place) for place in places]])


FUNCTIONS = (
    Function("Ishigami", ishigami, [-np.pi] * 3, [np.pi] * 3, [30] * 3),
    Function("Sobol's G", sobol_g, [0] * 8, [1] * 8),
    Function(
        "Borehole",
        borehole,
        [0.05, 100, 63070, 990, 63.1, 700, 1120, 9855],
        [0.15, 50000, 115600, 1110, 116, 820, 1680, 12045],
        [8, 40, 4, 2, 4, 2, 6, 4],
    ),
    Function(
        "Wing weight",
        wing_weight,
        [150, 220, 6, -10, 16, 0.5, 0.08, 2.5, 1700, 0.025],
        [200, 300, 10, 10, 45, 1, 0.18, 6, 2500, 0.08],
        [4, 3, 4, 5, 4, 4, 6, 6, 4, 2],
    ),
    Function(
        "Piston",
        piston,
        [30, 0.005, 0.002, 1000, 90000, 290, 340],
        [60, 0.02, 0.01, 5000, 110000, 296, 360],
        [6, 16, 14, 12, 4, 3, 3],
    ),
    Function("OTL circuit", otl_circuit, [50, 25, 0.5, 1.2, 0.25, 50], [150, 70, 3, 2.5, 1.2, 300], [8] * 6),
)
