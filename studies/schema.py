"""The JSON Schema of a study file, for completion in editors."""

from typing import Any

from pydantic import create_model

from thermoq.models.catalogue import MODULES, builtin_model
from thermoq.studies.analyses.catalogue import ANALYSES
from thermoq.studies.study_file import Head


def study_schema() -> dict[str, Any]:
    sections: dict[str, Any] = {
        name: (create_model(name.title(), __base__=module.Section, __doc__=module.Section.__doc__), None)
        for name, module in ANALYSES.items()
    }
    schema = create_model("Study", __base__=Head, __doc__=Head.__doc__, **sections).model_json_schema()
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
