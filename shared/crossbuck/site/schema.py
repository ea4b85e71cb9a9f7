"""The JSON Schema of a site file. It knows each key, but only `check` knows what is safe."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from crossbuck.files import units
from crossbuck.site.model import Site


class _AsWritten(GenerateJsonSchema):
    """A YAML file may say some things more briefly than the model holds them."""

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        return super().str_schema(schema) | {"type": ["string", "number"]}

    def function_before_schema(
        self, schema: core_schema.BeforeValidatorFunctionSchema
    ) -> JsonSchemaValue:
        whole = super().function_before_schema(schema)
        return {"anyOf": [whole, whole["items"]]} if "items" in whole else whole

    def tagged_union_schema(self, schema: core_schema.TaggedUnionSchema) -> JsonSchemaValue:
        return {"anyOf": super().tagged_union_schema(schema)["oneOf"]}

    def model_fields_schema(self, schema: core_schema.ModelFieldsSchema) -> JsonSchemaValue:
        whole = super().model_fields_schema(schema)
        for other, (key, _) in units.us_keys(list(whole["properties"])).items():
            is_list = schema["fields"][key]["schema"]["type"] == "tuple"
            kind = {"type": "array", "items": {"type": "number"}} if is_list else {"type": "number"}
            whole["properties"][other] = kind | {"description": f"In place of `{key}`."}
            rule: JsonSchemaValue = {"not": {"required": [key, other]}}
            if key in whole.get("required", ()):
                whole["required"].remove(key)
                rule = {"oneOf": [{"required": [key]}, {"required": [other]}]}
            whole.setdefault("allOf", []).append(rule)
        return whole

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def whole() -> dict[str, Any]:
    schema = Site.model_json_schema(schema_generator=_AsWritten)
    return {"$schema": _AsWritten.schema_dialect, **schema, "title": "A Crossbuck site file"}


def text() -> str:
    return json.dumps(whole(), indent=1) + "\n"
