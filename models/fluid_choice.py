"""An input that chooses a fluid, and how a study's own fluids join its choices."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from thermoq.models.declaration import Input, Preset
from thermoq.models.model import Model
from thermoq.models.properties.fluid import Fluid

ANY_TEMPERATURE = (1.0, 2000.0)
"""K: the valid range of an input whose real limits are those of the fluid, which the kernel checks."""


@dataclass(frozen=True, kw_only=True)
class FluidChoice(Input):
    """The kernel is handed the chosen `Fluid`."""

    liquids_only: bool = False
    sets: tuple[tuple[str, str], ...] = ()
    """The inputs whose defaults follow the fluid, each with the field of `Fluid` that gives it."""
    frees: tuple[str, ...] = ()
    """The temperatures whose valid range is that of the built-in fluids, until a study brings its own."""
    settles: tuple[str, ...] = ()
    """The inputs whose plausible range is about the built-in fluids, and so lapses if a study may choose its own."""
    own: tuple[int, ...] = ()
    """The places among the choices of the fluids that the study has brought."""


def fluid_choice(meaning: str, fluids: Mapping[str, Fluid], **declared: Any) -> FluidChoice:
    return FluidChoice("", meaning, choices=tuple(fluids), records=tuple(fluids.values()), **declared)


def fluid_choices(model: Model) -> dict[str, FluidChoice]:
    return {name: declared for name, declared in model.inputs.items() if isinstance(declared, FluidChoice)}


def with_fluids(model: Model, fluids: Mapping[str, Fluid]) -> Model:
    """The model with these among its choices. One that has the name of a built-in fluid takes its place."""
    inputs = dict(model.inputs)
    for name, choice in fluid_choices(model).items() if fluids else ():
        labels = {label.casefold(): label for label in choice.choices or ()}
        own = {labels.get(label.casefold(), label): fluid for label, fluid in fluids.items()}
        every = dict(zip(choice.choices or (), choice.records, strict=True)) | own
        places = tuple(place for place, label in enumerate(every) if label in own)
        inputs[name] = replace(choice, choices=tuple(every), records=tuple(every.values()), own=places)
        for freed in (freed for freed in choice.frees if freed in inputs):
            inputs[freed] = replace(inputs[freed], within=ANY_TEMPERATURE)
        for follower, field in choice.sets:
            if follower in inputs and isinstance(preset := inputs[follower].default, Preset):
                low = inputs[follower].bounds[0]
                values = {label: max(low, getattr(fluid, field)) for label, fluid in own.items()}
                inputs[follower] = replace(inputs[follower], default=Preset(name, {**preset.values, **values}))
    return replace(model, inputs=inputs)


def without_lapsed_ranges(model: Model, chosen: Mapping[str, Collection[float]]) -> Model:
    """Less the plausible ranges that describe a built-in fluid, where the study's own is among those `chosen`."""
    inputs = dict(model.inputs)
    for name, choice in fluid_choices(model).items():
        if set(choice.own) & set(chosen.get(name, choice.defaults.values())):
            inputs |= {n: replace(inputs[n], plausible=None) for n in choice.settles if n in inputs}
    return replace(model, inputs=inputs) if fluid_choices(model) else model
