"""A scrambled Sobol sequence that can be entered at any point.

It is SciPy's `qmc.Sobol` in natural order. SciPy's must step through every earlier point to reach a block, and takes
longer to import than most studies take to sample.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats

BITS = 32


@cache
def _table() -> list[str]:
    lines = Path(__file__).with_name("sobol_directions.csv").read_text(encoding="ascii").splitlines()
    return [line for line in lines if not line.startswith("#")]


@cache
def direction_numbers(dimension: int) -> tuple[int, ...]:
    """As binary fractions of `BITS` digits, by Sobol's recurrence. Dimensions count from zero."""
    if dimension == 0:
        return tuple(1 << place for place in reversed(range(BITS)))
    polynomial, *first = map(int, _table()[dimension - 1].split(","))
    degree, numbers = len(first), [m << BITS - place for place, m in enumerate(first, 1)]
    while len(numbers) < BITS:
        following = numbers[-degree] >> degree
        for back in range(1, degree + 1):
            following ^= numbers[-back] * (polynomial >> degree - back & 1)
        numbers.append(following)
    return tuple(numbers)


@dataclass(frozen=True)
class SobolSequence:
    directions: NDArray[np.uint32]
    """(dimensions, BITS). A point is the exclusive or of `shift` and the directions that its number's bits pick."""
    shift: NDArray[np.uint32]

    @classmethod
    def scrambled(cls, dimensions: int, rng: np.random.Generator) -> "SobolSequence":
        """By a random lower-triangular matrix and a digital shift for each dimension (Matoušek, 1998)."""
        plain = np.array([direction_numbers(n) for n in range(dimensions)], np.uint32).reshape(dimensions, BITS)
        digits = np.uint32(1) << np.arange(BITS, dtype=np.uint32)
        noise = rng.integers(1 << BITS, size=(dimensions, BITS + 1), dtype=np.uint32)
        # Each digit flips itself, and a random choice of the less significant ones.
        flips = digits | noise[:, 1:] & digits - 1
        picked = np.where(plain[:, :, None] & digits, flips[:, None, :], np.uint32(0))
        return cls(np.bitwise_xor.reduce(picked, axis=2), noise[:, 0])

    def points(self, start: int, count: int) -> Floats:
        """One row for each dimension. Points are moved to the middle of their cell, since 0 maps to infinity."""
        bits = max(count - 1, 0).bit_length()
        runs = [self._run(first, bits) for first in range(start >> bits << bits, start + max(count, 1), 1 << bits)]
        skipped = start % (1 << bits)
        return (np.hstack(runs)[:, skipped : skipped + count] + 0.5) * 0.5**BITS

    def _run(self, first: int, bits: int) -> NDArray[np.uint32]:
        """The 2**bits points from a multiple of that number on."""
        run = np.empty((len(self.shift), 1 << bits), np.uint32)
        picked = [place for place in range(BITS) if first >> place & 1]
        run[:, 0] = self.shift ^ np.bitwise_xor.reduce(self.directions[:, picked], axis=1)
        for place in range(bits):
            np.bitwise_xor(run[:, : 1 << place], self.directions[:, place, None], out=run[:, 1 << place : 2 << place])
        return run
