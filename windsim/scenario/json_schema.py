"""The JSON Schema that editors use to complete and check a scenario file."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from windsim.scenario.schema import Scenario

_BOUNDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}


def json_schema(policy_params: Mapping[str, type[BaseModel]]) -> dict[str, Any]:
    """The schema of a file as people write it, with the parameters of each policy type."""
    schema = Scenario.model_json_schema()
    definitions = schema["$defs"]
    entry = definitions["PolicyEntry"]
    entry["properties"]["preset"] = {"type": "string", "description": "A preset to start from."}
    entry["anyOf"] = [{"required": [key]} for key in (entry.pop("required")[0], "preset")]
    entry["allOf"] = [
        _parameters_of(name, params, list(entry["properties"]), definitions)
        for name, params in policy_params.items()
    ]
    policies = schema["properties"]["policies"]
    policies["additionalProperties"] = {
        "anyOf": [policies["additionalProperties"], {"type": "string"}]
    }
    _name_bounds(schema)
    # A file that extends another may leave out any key, at any depth, so only its keys are checked.
    extends = {"type": "string", "description": "A scenario to lay this one over."}
    schema["properties"] = {"extends": extends, **schema["properties"]}
    whole = {key: schema.pop(key) for key in ("required", "properties")}
    outline = {
        key: {"description": value.get("description", "")}
        for key, value in whole["properties"].items()
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "properties": outline | {"extends": extends},
        "if": {"required": ["extends"]},
        "else": whole,
    }


def _parameters_of(
    name: str, params: type[BaseModel], shared: list[str], definitions: dict[str, Any]
) -> dict[str, Any]:
    own = params.model_json_schema()
    definitions.update(own.get("$defs", {}))
    return {
        "if": {"properties": {"type": {"const": name}}, "required": ["type"]},
        "then": {
            "properties": dict.fromkeys(shared, True) | own["properties"],
            "additionalProperties": False,
        },
    }


def _name_bounds(schema: Any) -> None:
    """Pydantic leaves a bound that follows a validator under its own name, which editors ignore."""
    if isinstance(schema, dict):
        if schema.get("type") == "integer":
            schema.update({new: schema.pop(old) for old, new in _BOUNDS.items() if old in schema})
        schema = list(schema.values())
    for part in schema if isinstance(schema, list) else ():
        _name_bounds(part)
