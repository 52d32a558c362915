"""The scenario's JSON Schema, widened to the shorthands that a file may use."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from tideward.scenario.schema.scenario import Scenario

PERCENTAGE = {"type": "string", "pattern": r"^\s*[-+]?[0-9.]+\s*%\s*$"}
SHORTHAND = {"type": ["string", "number", "array"]}


class _WithShorthands(GenerateJsonSchema):
    def float_schema(self, schema: Any) -> Any:
        return {"anyOf": [super().float_schema(schema), PERCENTAGE]}

    def function_before_schema(self, schema: Any) -> Any:
        """A section or a list that is tidied before it is checked also takes a bare value."""
        described = super().function_before_schema(schema)
        is_scalar = schema["schema"]["type"] in ("float", "int", "function-before", "lax-or-strict", "json-or-python")
        return described if is_scalar else {"anyOf": [described, SHORTHAND]}


def json_schema() -> str:
    schema = Scenario.model_json_schema(schema_generator=_WithShorthands)
    # A file that extends another need give nothing itself.
    schema.pop("required", None)
    return json.dumps({"$schema": GenerateJsonSchema.schema_dialect, **schema}, indent=1, ensure_ascii=False) + "\n"
