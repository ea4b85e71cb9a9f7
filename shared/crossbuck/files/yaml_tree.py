"""YAML as a bounded tree of text, with the line that each part stands on.

No scalar is given a type here. YAML 1.1 would read `no` as false, `1:30` as 90 and `010` as 8;
only the model knows what was meant.
"""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import yaml

from crossbuck.files.problems import BadInput, Problem
from crossbuck.files.text import quoted, refusal, refuse_any

DEEPEST = 20
MOST_VALUES = 50_000
"""Counting keys too, and an alias as everything that it stands for."""

Loader = yaml.CBaseLoader if yaml.__with_libyaml__ else yaml.BaseLoader
STANDARD_TAGS = {f"tag:yaml.org,2002:{n}" for n in ("str", "int", "float", "bool", "map", "seq")}
TOO_DEEP = f"this is nested over the limit of {DEEPEST} levels"
TIGHT = re.compile(r"\d,\d")
NULLS = ("", "~", "null", "Null", "NULL")
HINTS = {
    "mapping values are not allowed": "check the indentation, and quote text that holds ': '",
    "expected ':'": "a setting looks like 'key: value', with a space after the colon",
    "expected key": "check the indentation",
    "expected <block end>": "check the indentation",
    "expected '-'": "check the indentation",
    "expected ',' or '}'": "a ',' or the closing '}' is missing",
    "expected ',' or ']'": "a ',' or the closing ']' is missing",
    "end of stream": "a closing quote is missing",
    "cannot start any token": "put quotes round text that starts with a symbol",
    "nesting depth": TOO_DEEP,
    "escape": "use single quotes round text that holds a backslash",
}


@dataclass
class Node:
    kind: Literal["text", "list", "mapping"]
    line: int
    text: str = ""
    bare: bool = False
    """Written without quotes."""
    tight: bool = False
    """Digits with only a comma between them and the digits before, as the 5 of `[1,5]` has."""
    children: list["Node"] = field(default_factory=list)
    """A list's items, or a mapping's keys and values in turn."""
    size: int = 1
    depth: int = 0

    @property
    def empty(self) -> bool:
        return self.bare and self.text in NULLS

    @property
    def pairs(self) -> list[tuple["Node", "Node"]]:
        if self.kind != "mapping":
            return []
        return list(zip(self.children[::2], self.children[1::2], strict=True))


def parse(path: Path, text: str) -> Node:
    reader = _Reader(path, text)
    try:
        documents = reader.documents()
    except yaml.MarkedYAMLError as error:
        refuse_any(_tabs(path, text))
        raise _syntax_error(path, text, error) from None
    except (yaml.YAMLError, ValueError):
        raise refusal(path, "it holds a character that YAML does not allow") from None
    if not documents:
        raise refusal(path, "the file holds no settings")
    if len(documents) > 1:
        raise refusal(path, "a second document starts here: remove the '---'", documents[1].line)
    return documents[0]


class _Reader:
    """Works from the parser's events, so that it stops the moment that a limit is passed."""

    def __init__(self, path: Path, text: str) -> None:
        self.path = path
        self.text = text
        self.events = yaml.parse(text, Loader)
        self.anchors: dict[str, Node] = {}
        self.values = 0

    def documents(self) -> list[Node]:
        roots = (self.node(e, 0) for e in self.events if isinstance(e, yaml.NodeEvent))
        return [root for root in roots if not root.empty]

    def node(self, event: Any, depth: int) -> Node:
        line, start = event.start_mark.line + 1, event.start_mark.index
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                message = f"the alias {quoted(event.anchor)} needs a finished anchor above it"
                raise refusal(self.path, message, line)
            node = self.anchors[event.anchor]
            self.count(node.size, depth + node.depth, line)
            return node
        if event.tag and event.tag not in STANDARD_TAGS:
            message = f"the tag {quoted(event.tag)} has no meaning here: remove it, or quote it"
            raise refusal(self.path, message, line)
        self.count(1, depth, line)
        if isinstance(event, yaml.ScalarEvent):
            node = Node("text", line, event.value, bare=not (event.style or event.tag))
            node.tight = node.bare and bool(TIGHT.match(self.text, max(start - 2, 0)))
        else:
            node = Node("list" if isinstance(event, yaml.SequenceStartEvent) else "mapping", line)
            while not isinstance(inner := next(self.events), yaml.CollectionEndEvent):
                child = self.node(inner, depth + 1)
                node.children.append(child)
                node.size += child.size
                node.depth = max(node.depth, child.depth + 1)
            if node.kind == "mapping":
                node.children = _rejoined(node.pairs)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def count(self, values: int, depth: int, line: int) -> None:
        self.values += values
        if depth > DEEPEST:
            raise refusal(self.path, TOO_DEEP, line)
        if self.values > MOST_VALUES:
            message = f"the file is over the limit of {MOST_VALUES:,} values, aliases included"
            raise refusal(self.path, message, line)


def _rejoined(pairs: list[tuple[Node, Node]]) -> list[Node]:
    """YAML takes `{a: 1,5}` for `{a: 1, 5: nothing}`. Put such a value together again."""
    children: list[Node] = []
    for label, value in pairs:
        if label.tight and value.empty and children and children[-1].bare:
            children[-1] = replace(children[-1], text=f"{children[-1].text},{label.text}")
        else:
            children += [label, value]
    return children


def _tabs(path: Path, text: str) -> list[Problem]:
    return [
        Problem("this line is indented with a tab: YAML needs spaces", str(path), number)
        for number, line in enumerate(text.split("\n"), 1)
        if re.match(r" *\t", line)
    ]


def _syntax_error(path: Path, text: str, error: yaml.MarkedYAMLError) -> BadInput:
    problem = error.problem or "it cannot be read"
    hint = next((hint for sign, hint in HINTS.items() if sign in problem), problem)
    # The parser notices an unclosed bracket or quote long after the line that opened it.
    unclosed = re.search("flow (mapping|sequence)|quoted|simple key", error.context or "")
    mark = error.context_mark if unclosed else error.problem_mark
    line = min(mark.line, text.rstrip().count("\n")) + 1 if mark else None
    return refusal(path, f"this is not valid YAML: {hint}", line)
