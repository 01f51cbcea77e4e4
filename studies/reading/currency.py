"""`currency`: the money that a study counts in. No rate of exchange is known, so nothing is converted."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from thermoq.models.declaration import Input, Output, Plausible, Preset
from thermoq.models.errors import InputError
from thermoq.models.model import Model
from thermoq.models.units import CURRENCIES, si_unit_of
from thermoq.results.wording import listed

OURS = "USD"
"""Of every price that a built-in model assumes."""

WEAKEST = 1e5
"""More than any currency's units to the dollar."""

Declared = TypeVar("Declared", Input, Output)


def read_currency(typed: str) -> str:
    """Its code, from that or from its sign."""
    code = typed.strip().upper()
    try:
        code = code if code in CURRENCIES else si_unit_of(typed)
    except InputError:
        code = ""
    if code not in CURRENCIES:
        raise InputError(f"is not a currency that thermoq knows. Choose from: {', '.join(sorted(CURRENCIES))}.")
    return code


def priced_in(model: Model, currency: str) -> Model:
    """A user's own model keeps the money that it declares."""
    if currency == OURS or not model.is_builtin:
        return model
    return replace(model, inputs=_relabelled(model.inputs, currency), outputs=_relabelled(model.outputs, currency))


def _relabelled(quantities: Mapping[str, Declared], currency: str) -> dict[str, Declared]:
    def changed(part: Any) -> Any:
        match part:
            case str():
                return part.replace(OURS, currency)
            case Preset(choice, values):
                return Preset(choice, {label: changed(value) for label, value in values.items()})
            case Plausible():
                return replace(part, low=changed(part.low), high=changed(part.high))
        return part

    def relabelled(quantity: Declared) -> Declared:
        parts = ("unit", "shown", *(("default", "plausible") if isinstance(quantity, Input) else ()))
        changes = {name: changed(getattr(quantity, name)) for name in parts}
        if isinstance(quantity, Input):
            # A price's upper limit in dollars would refuse an ordinary one in yen.
            changes["within"] = quantity.bounds[0], quantity.bounds[1] * WEAKEST
        return replace(quantity, **changes)

    return {name: relabelled(q) if OURS in q.unit else q for name, q in quantities.items()}


def unset_prices(model: Model, currency: str, given: Collection[str]) -> list[str]:
    """The warning for a study that leaves some of our prices as they are."""
    if currency == OURS or not model.is_builtin:
        return []
    unset = [
        name if isinstance(price.default, Preset) else f"{name} ({price.show(price.defaults[''])})"
        for name, price in model.base.inputs.items()
        if currency in price.unit and name not in given and any(price.defaults.values())
    ]
    return [
        f"The study counts in {currency}, but does not set {listed(unset)}. Our assumed prices are in dollars, and "
        f"their numbers are used unconverted, so a cost that rests on them is not in {currency}. Set them in [inputs]."
    ] * bool(unset)
