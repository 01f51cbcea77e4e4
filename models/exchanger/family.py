"""What the three exchangers declare alike."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from thermoq.models.drawing import DataTable, SketchMaker, Solved
from thermoq.models.exchanger import data_sheets
from thermoq.models.exchanger.charts import exchanger_charts
from thermoq.models.exchanger.streams import HOT_IS_HOTTER
from thermoq.models.model import Model
from thermoq.models.physics import physical_model

HEADLINE = (
    "duty",
    "area",
    "hot_outlet_temperature",
    "cold_outlet_temperature",
    "hot_pressure_drop",
    "cold_pressure_drop",
    "cost",
)


def exchanger_model(
    name: str,
    physics: Callable[[Any], Any],
    *,
    title: str,
    source: str,
    sketch: SketchMaker,
    construction: Callable[[Solved], DataTable],
    redeclare: Mapping[str, Mapping[str, Any]] | None = None,
) -> Model:
    return physical_model(
        name,
        physics,
        title=title,
        source=source,
        headline=HEADLINE,
        redeclare=redeclare,
        orders=(HOT_IS_HOTTER,),
        charts=exchanger_charts,
        sketch=sketch,
        data_sheet=partial(data_sheets.data_sheet, construction),
    )
