"""Writes the parts of the docs that come from the code: `make reference`."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from crossbuck.site import schema as site_schema
from crossbuck.site.model import Site
from crossbuck_simulator.scenario import Scenario

DOCS = Path(__file__).parents[1] / "docs"
SCHEMA = DOCS / "site.schema.json"
MARK = "<!-- The rest of this page is written by `make reference`. -->\n"
PAGES: dict[str, type[BaseModel]] = {"site.md": Site, "simulator.md": Scenario}

Schema = dict[str, Any]


def _values(schema: Schema) -> str:
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        return f"[{name}](#{name.lower()})"
    if choices := schema.get("anyOf") or schema.get("oneOf"):
        return " or ".join(_values(choice) for choice in choices if choice.get("type") != "null")
    if "enum" in schema or "const" in schema:
        return ", ".join(f"`{value}`" for value in schema.get("enum") or [schema["const"]])
    if schema["type"] == "array":
        item = schema.get("items") or schema["prefixItems"][0]
        return f"list of {_values(item)}"
    if schema["type"] == "object":
        return f"map of {_values(schema['additionalProperties'])}"
    return _range(schema) or {"string": "text", "boolean": "boolean"}.get(schema["type"], "number")


def _range(schema: Schema) -> str:
    is_capped = "maximum" in schema or "exclusiveMaximum" in schema
    bounds = {
        "minimum": "" if is_capped else "from ",
        "exclusiveMinimum": "over ",
        "maximum": "to ",
        "exclusiveMaximum": "to under ",
    }
    return " ".join(f"{word}{schema[key]:g}" for key, word in bounds.items() if key in schema)


def _key(key: str, schema: Schema, required: bool) -> str:
    value = schema.get("default")
    if required:
        return f"**`{key}`**"
    if value in (None, "", []) or isinstance(value, dict):
        return f"`{key}`"
    return f"`{key}: " + json.dumps(value).replace('"', "") + "`"


def _rows(part: Schema) -> dict[str, str]:
    rows = {}
    for key, field in part["properties"].items():
        name = _key(key, field, key in part.get("required", ()))
        meaning = re.sub(r"\s+", " ", field.get("description", ""))
        rows[key] = f"| {name} | {_values(field)} | {meaning} |"
    return rows


def _tables(model: type[BaseModel]) -> Iterator[str]:
    """A table for each part. Keys that it shares with an earlier part are only named."""
    whole = model.model_json_schema()
    earlier: dict[str, dict[str, str]] = {}
    for part in (whole, *whole["$defs"].values()):
        rows, text = _rows(part), part["description"]
        if kind := part["properties"].get("type", {}).get("const"):
            text += f" Give **`type: {kind}`**."
            del rows["type"]
        for title, theirs in earlier.items():
            if len(shared := [key for key in rows if rows[key] == theirs.get(key)]) > 1:
                keys = ", ".join(f"`{key}`" for key in shared)
                text += f" As in [{title}](#{title.lower()}): {keys}."
                rows = {key: row for key, row in rows.items() if key not in shared}
        earlier[part["title"]] = rows
        yield f"\n### {part['title']}\n\n{text}"
        if rows:
            yield "\n| Key | Values | Meaning |\n| --- | --- | --- |"
            yield from rows.values()


def page(name: str) -> str:
    by_hand = (DOCS / name).read_text(encoding="utf-8").partition(MARK)[0]
    return by_hand + MARK + "\n".join(_tables(PAGES[name])) + "\n"


if __name__ == "__main__":
    for name in PAGES:
        (DOCS / name).write_text(page(name), encoding="utf-8")
    SCHEMA.write_text(site_schema.text(), encoding="utf-8")
