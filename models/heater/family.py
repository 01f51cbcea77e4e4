"""What the three physical heater models declare alike."""

from collections.abc import Callable
from typing import Any

from thermoq.models.declaration import Order
from thermoq.models.heater.charts import heater_charts
from thermoq.models.heater.inputs import SHELL_INSULATION
from thermoq.models.heater.sketch import heater_sketch
from thermoq.models.model import Model
from thermoq.models.physics import physical_model

SOURCE = (
    "Gnielinski; Nusselt and Kern; Kim and Kim, J. Heat Transfer 133, 2011. "
    "The equipment is the PSG-2300-2-8-I of the Petrozavodsk CHP plant."
)


def heater_model(
    name: str, physics: Callable[[Any], Any], *, title: str, headline: tuple[str, ...], orders: tuple[Order, ...] = ()
) -> Model:
    return physical_model(
        name,
        physics,
        title=title,
        source=SOURCE,
        headline=headline,
        redeclare=SHELL_INSULATION,
        orders=orders,
        charts=heater_charts,
        sketch=heater_sketch,
    )
