"""Whether a model gives the same outputs for the same inputs: as in an earlier run, and as earlier in this one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats
from thermoq.models.model import Model
from thermoq.results.wording import listed, percent
from thermoq.studies.execution.pools import Outcome

SAME = 1e-9
"""Relative. Processors of different kinds, and compiled code, may differ in the last digits."""
SPOT_CHECKS = 3
"""With one failed case and one second look, a rerun computes at most five."""
REPEATED_SHARE = 0.01
MOST_REPEATS = 32
"""Enough to see, 99 times in 100, a fault that touches one case in seven."""
NOISE_SHARE = 0.1
MOST_NOISE_REPEATS = 128
"""These give the variance of the noise to about 12 %."""
SECOND_LOOKS = 3
NEGLIGIBLE = 1e-3
"""Of an output's standard deviation. A solver that starts from its last answer differs by less."""
WORTH_A_WARNING = 1e-4
"""Of an output's variance."""


class Interference(Exception):
    """Workers spoil each other's cases, so none of those computed can be trusted. Its text is the cause."""


class Outage(Exception):
    """Cases that once succeeded all fail now, which says nothing of their numbers."""


class Recompute(Protocol):
    def __call__(self, cases: Sequence[bytes], *, alone: bool = False) -> Floats:
        """A row of outputs for each case, computed now and not stored."""


@dataclass(frozen=True)
class Noise:
    sd: Floats
    """Of each output, at equal inputs."""
    repeats: int

    @classmethod
    def between(cls, first: Floats, second: Floats) -> "Noise":
        gaps = (first - second)[np.isfinite(first - second).all(axis=1)]
        return cls(np.sqrt((gaps**2).sum(axis=0) / (2 * max(len(gaps), 1))), max(len(gaps), 1))

    def widest_gap(self) -> Floats:
        """What two evaluations of a case exceed once in five thousand times."""
        from scipy.special import stdtrit

        return np.asarray(stdtrit(self.repeats, 0.9999) * math.sqrt(2) * self.sd)

    def warning(self, model: Model, seen: Floats) -> str | None:
        """`seen` are the outputs of the analysis's cases."""
        shares = self.sd**2 / np.maximum(_spread(seen) ** 2, np.maximum(self.sd**2, np.finfo(float).tiny))
        parts = [
            f"{name} scatters by {output.show(sd, spread=True, digits=2)}, "
            f"which is about {percent(round(share, 2) or share)} of its variance"
            for (name, output), sd, share in zip(model.outputs.items(), self.sd, shares, strict=True)
            if share >= WORTH_A_WARNING
        ]
        if not parts:
            return None
        return (
            f"The model does not repeat itself: equal inputs give different outputs. In {self.repeats} repeated "
            f"case{'s' * (self.repeats > 1)}, {listed(parts)}. That noise widens every spread, counts as an effect of "
            "every input and as interaction, and lets a search pick a lucky case. Seed the model's random numbers, "
            "or make the seed an input."
        )


def unpacked(outcomes: Sequence[Outcome], outputs: int) -> Floats:
    return np.frombuffer(b"".join([outcome.outputs for outcome in outcomes]), "<f8").reshape(len(outcomes), outputs)


def spaced(cases: Sequence[bytes], count: int) -> list[bytes]:
    count = min(count, len(cases))
    return [cases[(2 * place + 1) * len(cases) // (2 * count)] for place in range(count)]


def _differ(first: Floats, second: Floats, allowed: Floats | float = 0.0) -> NDArray[np.bool_]:
    return np.asarray(~np.isclose(first, second, rtol=SAME, atol=allowed, equal_nan=True).all(axis=-1))


def _spread(seen: Floats) -> Floats:
    return np.asarray(np.ma.masked_invalid(seen).std(axis=0).filled(0.0))


def is_unchanged(stored: Mapping[bytes, Outcome], outputs: int, recompute: Recompute, noise: Noise | None) -> bool:
    """Compute a few stored cases again, since a model may depend on things that cannot be seen."""
    usable = [case for case, outcome in stored.items() if not outcome.reason] or [
        case for case, outcome in stored.items() if outcome.timeout is None
    ]
    if not usable:
        return True
    # The cases with the lowest and highest first output lie far apart, where a change is likeliest to show.
    values = unpacked([stored[case] for case in usable], outputs)
    order = np.argsort(values[:, 0], kind="stable")
    places = list(dict.fromkeys(order[np.linspace(0, len(order) - 1, SPOT_CHECKS).astype(int)].tolist()))
    if noise:  # but those of a noisy model are its luckiest draws
        places = np.unique(np.linspace(0, len(order) - 1, SPOT_CHECKS).astype(int)).tolist()
    cases, before = [usable[place] for place in places], values[places]
    now = recompute(cases).copy()
    failing = np.flatnonzero(np.isnan(now).all(axis=1) & np.isfinite(before).any(axis=1))
    if failing.size:  # there may be too few licences for several at once
        now[failing] = recompute([cases[place] for place in failing], alone=True)
        if np.isnan(now).all():
            raise Outage
    changed = np.flatnonzero(_differ(before, now, noise.widest_gap() if noise else 0.0))
    if noise or not changed.size:
        return not changed.size
    # A model that differs from itself too is noisy, and the stored cases are as good as any.
    again = recompute([cases[changed[0]]], alone=True)
    return not _differ(before, now, Noise.between(now[changed[:1]], again).widest_gap()).any()


def find_noise(
    computed: Mapping[bytes, Outcome], outputs: int, recompute: Recompute, *, allowed: float, in_parallel: bool
) -> Noise | None:
    """Compute a few of an analysis's cases again, but no more than `allowed`. None if they are the same."""
    usable = [case for case, outcome in computed.items() if not outcome.reason]
    cases = spaced(usable, int(min(max(REPEATED_SHARE * len(usable), 1), MOST_REPEATS, allowed)))
    if not cases:
        return None
    first, second = unpacked([computed[case] for case in cases], outputs), recompute(cases)
    # A case that fails only this time has met a licence or a disk, and says nothing of its numbers.
    answered = np.isfinite(second).all(axis=1)
    if not (_differ(first, second) & answered).any():
        return None
    allowed -= len(cases)
    if in_parallel:
        negligible = NEGLIGIBLE * _spread(unpacked([computed[case] for case in usable], outputs))
        doubtful = np.flatnonzero(_differ(first, second, negligible) & answered)[: int(min(SECOND_LOOKS, allowed / 2))]
        suspects = [cases[place] for place in doubtful]
        if suspects and not _differ(recompute(suspects, alone=True), recompute(suspects, alone=True), negligible).any():
            raise Interference("a case gave other outputs beside another worker than it gives alone")
    # The second looks are left out of the noise, so that it rests on the same cases at any number of workers.
    wanted = min(max(NOISE_SHARE * len(usable), SECOND_LOOKS), MOST_NOISE_REPEATS, allowed - 2 * SECOND_LOOKS)
    if more := spaced(usable, max(int(wanted) - len(cases), 0)):
        first = np.vstack([first, unpacked([computed[case] for case in more], outputs)])
        second = np.vstack([second, recompute(more)])
    return Noise.between(first, second)
