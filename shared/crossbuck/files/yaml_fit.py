"""Fits a YAML tree to a model's types, and remembers the line that each value came from."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from crossbuck.files import units
from crossbuck.files.digits import MAY_BE_THOUSANDS, plain_digits
from crossbuck.files.problems import Key, Problem
from crossbuck.files.text import MOST_PROBLEMS, closest, folded, quoted
from crossbuck.files.yaml_tree import Node

WHOLE = re.compile(r"[-+]?[0-9]{1,30}")
DECIMAL = re.compile(r"[-+]?([0-9]{1,30}(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
DECIMAL_COMMA = re.compile(r"[-+]?[0-9]{1,30},[0-9]+")
TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
MERGE = "<<"

Entry = tuple[Node, Node]


class Fitter:
    """It finds unknown and repeated keys. Judging the values is left to the model."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.problems: list[Problem] = []
        self.lines: dict[Key, int] = {}
        self.unions: set[Key] = set()
        """Where the model has several types to choose from."""
        self._has_decimal_commas = False
        self._dotted: dict[Key, str] = {}
        self._converted: dict[Key, tuple[str, units.UsUnit]] = {}
        """The keys that were written in US units, and how."""

    def doubtful_numbers(self) -> Iterator[Problem]:
        """Whoever writes 0,5 for a half may well write 1.500 for fifteen hundred."""
        for key, text in self._dotted.items() if self._has_decimal_commas else ():
            readings = f"{float(text):g} or {text.replace('.', '')}"
            cause = "in a file with decimal commas"
            yield self.placed(
                key, f"{quoted(text)} could be {readings} {cause}: write one of those"
            )

    def placed(self, key: Key, message: str) -> Problem:
        """A problem at a key's line, or else at that of the nearest key around it."""
        around = (key[:length] for length in range(len(key), 0, -1))
        line = next((self.lines[outer] for outer in around if outer in self.lines), 1)
        for length in range(len(key), 0, -1):
            if converted := self._converted.get(key[:length]):
                written, unit = converted
                has_figures = any(map(str.isdigit, message))
                message += f" (these figures are in {unit.metric})" * has_figures
                key = (*key[: length - 1], written, *key[length:])
        return Problem(message, self.file, line, key)

    def fit(self, node: Node, annotation: Any, key: Key = ()) -> object:
        types = list(alternatives(annotation))
        if len([kind for kind in types if kind is not NoneType]) > 1:
            self.unions.add(key)
        if node.empty and NoneType in types:
            return None
        models = [kind for kind in types if _is_model(kind)]
        mapping = next((get_args(kind) for kind in types if get_origin(kind) is dict), None)
        listed = next((kind for kind in types if get_origin(kind) in (tuple, list)), None)
        # A heading with everything under it commented out is an empty section.
        if models and (node.kind == "mapping" or node.empty):
            return self._model(node, models, key)
        if node.kind == "mapping" or (mapping and node.empty):
            return self._mapping(node, *(mapping or (str, Any)), key=key)
        if node.kind == "list" or (listed and node.empty):
            return self._list(node, get_args(listed), key)
        # A model may take one item in place of a list of them.
        value = _scalar(node, [*types, *alternatives(get_args(listed)[0])] if listed else types)
        if isinstance(value, float):
            self._has_decimal_commas |= "," in node.text
            if MAY_BE_THOUSANDS.fullmatch(node.text):
                self._dotted[key] = node.text
        return value

    def _model(self, node: Node, models: list[type[BaseModel]], key: Key) -> dict[str, object]:
        entries = list(self._entries(node, key))
        fields = {
            field.alias or name: field.annotation
            for model in _tagged(models, entries)
            for name, field in model.model_fields.items()
        }
        us = units.us_keys(fields)
        meanings = {name: name for name in fields} | {other: us[other][0] for other in us}
        known = {folded(name): name for name in meanings}
        unused = set(fields) - {meanings.get(known.get(folded(e[0].text), "")) for e in entries}
        data: dict[str, object] = {}
        for label, value in entries:
            written = known.get(folded(label.text))
            if written is None and len(self.problems) <= MOST_PROBLEMS:
                written = self._unknown(label, meanings, unused, key)
            if written and self._is_first(label, (*key, name := meanings[written])):
                data[name] = self.fit(value, fields[name], (*key, name))
                if written in us:
                    data[name] = us[written][1].convert(data[name])
                    self._converted[*key, name] = written, us[written][1]
        return data

    def _unknown(
        self, label: Node, meanings: Mapping[str, str], unused: set[str], key: Key
    ) -> str | None:
        """Report a key. Its value goes on under the likely name, so one slip is one problem."""
        names = [name for name in meanings if units.may_mean(folded(label.text), name)]
        likely = [name for name in names if meanings[name] in unused]
        meant = closest(label.text, likely) or closest(label.text, names)
        if label.text.isdecimal():
            advice = "if it is the end of a number, write 1.5 for 1,5 and 1500 for 1,500"
        elif ":" in label.text:
            advice = "put a space after the colon"
        elif meant:
            spellings = [name for name in names if meanings[name] == meanings[meant]]
            advice = f"did you mean {' or '.join(spellings)}?"
        else:
            advice = f"the keys here are {', '.join(dict.fromkeys(meanings.values()))}"
        place = (*key, quoted(label.text)[1:-1])
        self.problems.append(Problem(f"unknown key: {advice}", self.file, label.line, place))
        if meant not in likely:
            return None
        unused.remove(meanings[meant])
        return meant

    def _mapping(self, node: Node, names: Any, values: Any, *, key: Key) -> dict[object, object]:
        data: dict[object, object] = {}
        name_types = list(alternatives(names))
        for label, value in self._entries(node, key):
            name = _scalar(label, name_types)
            if not isinstance(name, str | int):
                name = label.text
            if isinstance(name, str):
                name = unicodedata.normalize("NFC", name)
            if self._is_first(label, (*key, name)):
                data[name] = self.fit(value, values, (*key, name))
        return data

    def _list(self, node: Node, item_types: tuple[Any, ...], key: Key) -> list[object]:
        types = [kind for kind in item_types if kind is not Ellipsis] or [Any]
        tight = {
            b.tight for a, b in pairwise(node.children) if a.line == b.line and b.text[:1].isdigit()
        }
        if len(tight) > 1 and float in alternatives(types[0]):
            advice = "write 1.5 for 1,5 and 1500 for 1,500, and a space after each other comma"
            self.problems.append(self.placed(key, f"a comma here could be in a number: {advice}"))
        items = []
        for index, item in enumerate(node.children):
            self.lines[*key, index] = item.line
            items.append(self.fit(item, types[min(index, len(types) - 1)], (*key, index)))
        return items

    def _entries(self, node: Node, key: Key) -> Iterator[Entry]:
        """A mapping's own entries, then those that it takes from others with `<<`."""
        merged: list[Node] = []
        taken = set()
        for label, value in node.pairs:
            if label.kind != "text":
                self.problems.append(Problem("a key is a single word", self.file, label.line, key))
            elif label.text == MERGE:
                merged += value.children if value.kind == "list" else [value]
            else:
                taken.add(folded(label.text))
                yield label, value
        for source in merged:
            if source.kind != "mapping":
                message = f"{MERGE} takes the alias of a section, such as *name"
                self.problems.append(Problem(message, self.file, source.line, key))
            fresh = [e for e in self._entries(source, key) if folded(e[0].text) not in taken]
            taken.update(folded(label.text) for label, _ in fresh)
            yield from fresh

    def _is_first(self, label: Node, key: Key) -> bool:
        if key in self.lines:
            message = f"this is already set on line {self.lines[key]}"
            self.problems.append(Problem(message, self.file, label.line, key))
            return False
        self.lines[key] = label.line
        return True


def alternatives(annotation: Any) -> Iterator[Any]:
    """The plain types that an annotation allows."""
    origin = get_origin(annotation)
    if origin is Annotated:
        yield from alternatives(get_args(annotation)[0])
    elif origin in (Union, UnionType):
        for member in get_args(annotation):
            yield from alternatives(member)
    else:
        yield annotation


def choices(types: Iterable[Any]) -> dict[str, Any]:
    """The values of any `Literal` among some types, by their folded spelling."""
    literals = (kind for kind in types if get_origin(kind) is Literal)
    return {folded(str(value)): value for kind in literals for value in get_args(kind)}


def _is_model(kind: Any) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel)


def _tagged(models: list[type[BaseModel]], entries: list[Entry]) -> list[type[BaseModel]]:
    """The members of a union that a tag such as `type: beam` picks, or all if it picks none."""
    written = {folded(label.text): folded(value.text) for label, value in entries}
    for name, field in models[0].model_fields.items():
        tag = written.get(folded(field.alias or name))
        if tag and all(name in model.model_fields for model in models):
            picked = [m for m in models if tag in choices([m.model_fields[name].annotation])]
            models = picked or models
    return models


def _scalar(node: Node, types: list[Any]) -> object:
    text = node.text.strip()
    literals = choices(types)
    if folded(text) in literals:
        return literals[folded(text)]
    if node.empty:
        return "" if types == [str] and not text else None
    if (bool in types or Any in types) and text.lower() in TRUTHS:
        return TRUTHS[text.lower()]
    if int in types or float in types or (Any in types and node.bare):
        number = plain_digits(text)
        has_comma = DECIMAL_COMMA.fullmatch(number) and not MAY_BE_THOUSANDS.fullmatch(number)
        if has_comma and Any not in types:
            number = number.replace(",", ".")
        if WHOLE.fullmatch(number):
            return int(number)
        if DECIMAL.fullmatch(number):
            return float(number)
    return node.text if "\n" in text else text
