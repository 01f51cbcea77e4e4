"""Samples a fluid from CoolProp, at one pressure and in one phase. CoolProp is an optional package."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.errors import InputError, recognise, suggest
from thermoq.models.properties.fluid import Terms
from thermoq.models.properties.fluid_fit import Samples, saturation_curve

ROOM_TEMPERATURE = 293.15
HOTTEST = 900.0
"""K. Unless a range is given, the fit ends here: a wider one would be less close."""
CLEAR_OF_SATURATION = 0.01
"""K. On the saturation line itself, CoolProp cannot tell the phase."""
POINTS = 200

_KEYS = {"density": "D", "heat_capacity": "C", "viscosity": "V", "conductivity": "L"}


def _library() -> Any:
    try:
        from CoolProp import CoolProp
    except ImportError:
        raise InputError(
            "needs CoolProp, which is not installed. Get it with: pip install CoolProp. "
            "Or give the properties as a table or as constants."
        ) from None
    return CoolProp


@dataclass(frozen=True)
class CoolPropFluid:
    name: str
    pressure: float

    @classmethod
    def find(cls, typed: str, pressure: float) -> "CoolPropFluid":
        listed = _library().get_global_param_string
        names = listed("FluidsList").split(",")
        names += [f"INCOMP::{name}" for name in listed("incompressible_list_pure").split(",")]
        fluid = cls(recognise(typed, names), pressure)
        if "REFPROP" in typed.upper() or fluid._ask("Tmin") is None:
            mixture = 'A solution is written as "INCOMP::MEG[0.3]".'
            raise InputError(f'names "{typed[:60]}", which CoolProp does not know. {suggest(typed, names)} {mixture}')
        return fluid

    def _ask(self, key: str, *state: str | float) -> float | None:
        with suppress(ValueError, TypeError, RuntimeError):
            value = float(_library().PropsSI(key, *state, self.name))
            return value if np.isfinite(value) else None
        return None

    def _saturated(self, pressure: float, gas: bool) -> float | None:
        return self._ask("T", "P", pressure, "Q", float(gas))

    @cached_property
    def freezing_point(self) -> float:
        """Zero if CoolProp has none."""
        return self._ask("T_freeze", "T", ROOM_TEMPERATURE, "P", self.pressure) or self._ask("Ttriple") or 0.0

    def is_gas_at(self, temperature: float | None) -> bool:
        """At room temperature, if none is given."""
        temperature = temperature or ROOM_TEMPERATURE
        if boiling_point := self._saturated(self.pressure, gas=False):
            return boiling_point < temperature
        critical = self._ask("Tcrit")
        return critical is not None and (critical < temperature or self.pressure < (self._ask("ptriple") or 0))

    def saturation(self, gas: bool) -> Terms | None:
        """None above the critical pressure, and for a liquid whose boiling point CoolProp does not give."""
        here = self._saturated(self.pressure, gas)
        points = [(p, t) for p in self.pressure * np.geomspace(0.1, 10, 12) if (t := self._saturated(p, gas))]
        if here is None or len(points) < 2:
            return None
        pressures, temperatures = np.array(points).T
        return saturation_curve(pressures, temperatures, self.pressure, here)

    def span(self, gas: bool) -> tuple[float, float]:
        """The temperatures at which it has this phase."""
        low, high = max(self._ask("Tmin") or 0.0, self.freezing_point), self._ask("Tmax") or HOTTEST
        boundary = self._saturated(self.pressure, gas)
        if boundary is None:
            return low, high
        return (max(low, boundary + CLEAR_OF_SATURATION), high) if gas else (low, boundary - CLEAR_OF_SATURATION)

    def sample(self, span: tuple[float, float], constants: Mapping[str, float]) -> Samples:
        """Over the longest stretch of the span in which CoolProp has every property that is not a constant."""
        temperatures = np.linspace(*span, POINTS)
        columns = {
            name: np.full(POINTS, constants[name]) if name in constants else self._column(key, temperatures)
            for name, key in _KEYS.items()
        }
        if lacking := [name for name, column in columns.items() if not (column > 0).any()]:
            raise InputError(
                f"has no {' or '.join(lacking)} in CoolProp at this pressure. "
                "Give what it lacks as a constant beside coolprop, or use a table."
            )
        known = np.flatnonzero(np.all([column > 0 for column in columns.values()], axis=0))
        stretch = max(np.split(known, np.flatnonzero(np.diff(known) > 1) + 1), key=len)
        if len(stretch) < POINTS // 20:
            raise InputError("has almost no range of temperature in CoolProp at this pressure. Give it min and max.")
        return Samples(temperatures, columns).part(slice(stretch[0], stretch[-1] + 1))

    def _column(self, key: str, temperatures: Iterable[float]) -> Floats:
        return np.array([self._ask(key, "T", at, "P", self.pressure) or np.nan for at in temperatures])
