"""The JSON Schema of a study file, for completion in editors."""

from typing import Any

from pydantic import BaseModel, create_model

from thermoq.models.catalogue import MODULES, builtin_model
from thermoq.studies.analyses.catalogue import ANALYSES, analysis
from thermoq.studies.study_file import Head


def _renamed(name: str, shape: type[BaseModel], **fields: Any) -> type[BaseModel]:
    return create_model(name, __base__=shape, __doc__=shape.__doc__, __module__="schema", **fields)


def study_schema() -> dict[str, Any]:
    sections: dict[str, Any] = {
        name: (_renamed(name.title(), module.Section), None)
        for name, module in zip(ANALYSES, map(analysis, ANALYSES), strict=True)
    }
    schema = _renamed("Study", Head, **sections).model_json_schema()
    schema["properties"]["model"]["examples"] = list(MODULES)
    # The built-in models' inputs are offered; any other name may belong to the user's own model.
    meanings = {name: given.meaning for model in MODULES for name, given in builtin_model(model).inputs.items()}
    for table in ("inputs", "design", "uncertain"):
        described = schema["properties"][table]
        schema["$defs"][table] = described["additionalProperties"]
        described["additionalProperties"] = entry = {"$ref": f"#/$defs/{table}"}
        described["properties"] = {name: {**entry, "description": meaning} for name, meaning in meanings.items()}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "anyOf": [{"required": ["model"]}, {"required": ["formulas"]}],
    }
