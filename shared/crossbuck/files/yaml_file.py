"""A YAML file read into a model, or everything that is wrong with it."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from crossbuck.files import units, yaml_tree
from crossbuck.files.complaints import complaint
from crossbuck.files.problems import Key, Problem
from crossbuck.files.text import MEGABYTE, closest, folded, read_text, refusal, refuse_any
from crossbuck.files.yaml_fit import WHOLE, Fitter, choices

M = TypeVar("M", bound=BaseModel)

MOST_BYTES = MEGABYTE
MOST_TITLE_LINES = 5
TITLE = re.compile(r"[\w=](?!.*:(\s|$)).{0,200}")


def load(path: Path, model: type[M], check: Callable[[M], Iterable[Problem]] = lambda _: ()) -> M:
    """Raises `BadInput`. `check` looks at a well-formed whole, and names each problem by key."""
    root = _parse(path, model)
    _refuse_newer_version(path, root, model)
    fitter = Fitter(str(path))
    data = fitter.fit(root, model)
    fitter.problems += fitter.doubtful_numbers()
    try:
        value = model.model_validate(data)
    except ValidationError as error:
        refuse_any([*fitter.problems, *_invalid(error.errors(include_url=False), fitter)])
        raise
    # A problem that names its own file, such as a scenario's site, is already placed.
    found = [p if p.file else fitter.placed(p.key, p.message) for p in check(value)]
    refuse_any([*fitter.problems, *found])
    return value


def line_of(path: Path, model: type[BaseModel]) -> Callable[[Key], int | None]:
    """Finds where each key stands in a file that has loaded."""
    fitter = Fitter(str(path))
    fitter.fit(_parse(path, model), model)
    return lambda key: fitter.placed(key, "").line


def _parse(path: Path, model: type[BaseModel]) -> yaml_tree.Node:
    keys = [*model.model_fields, *units.us_keys(model.model_fields)]
    return yaml_tree.parse(path, _untitled(path, read_text(path, MOST_BYTES), keys))


def _untitled(path: Path, text: str, keys: Collection[str]) -> str:
    """Blank a title above the settings, but never a setting that has lost its colon."""
    lines = text.split("\n")
    titles = []
    for index, line in enumerate(lines):
        if TITLE.fullmatch(line):
            titles.append(index)
        elif line.strip() and not line.lstrip().startswith("#"):
            break
    else:
        return text
    for index in titles[:MOST_TITLE_LINES]:
        first, *rest = re.split(r"[\s=:]+", lines[index].strip())
        meant = first if first in keys else _likely(" ".join([first, *rest[:-1]]), keys)
        if meant:
            advice = f"write '{meant}: ...', with a space after the colon, or put # before a title"
            raise refusal(path, f"this could be a setting or a title: {advice}", index + 1)
        lines[index] = ""
    return "\n".join(lines)


def _likely(words: str, keys: Collection[str]) -> str | None:
    return closest(words, [key for key in keys if units.may_mean(folded(words), key)])


def _refuse_newer_version(path: Path, root: yaml_tree.Node, model: type[BaseModel]) -> None:
    """A newer format's keys would each look like a mistake, and hide the real cause."""
    field = model.model_fields.get("version")
    newest = max(choices([field.annotation]).values(), default=None) if field else None
    for label, value in root.pairs:
        numbered = folded(label.text) == "version" and WHOLE.fullmatch(value.text)
        if numbered and isinstance(newest, int) and int(value.text) > newest:
            message = f"this file is in version {value.text} of the format, and this Crossbuck"
            raise refusal(path, f"{message} reads up to version {newest}: upgrade it", label.line)


def _invalid(errors: list[ErrorDetails], fitter: Fitter) -> Iterator[Problem]:
    keys = [_key(error, fitter) for error in errors]
    around_a_fault = {key[:length] for key in keys for length in range(len(key))}
    for key, error in zip(keys, errors, strict=True):
        # Pydantic leaves out the bad items of a list, and then finds the list too short.
        if not (error["type"] == "too_short" and key in around_a_fault):
            yield fitter.placed(key, complaint(error))


def _key(error: ErrorDetails, fitter: Fitter) -> Key:
    """An error's place as the file has it. Pydantic also names the member of each union."""
    key: Key = ()
    in_union = False
    for part in error["loc"]:
        if in_union or part == "[key]":
            in_union = False
        else:
            key = (*key, part)
            in_union = key in fitter.unions
    if error["type"].startswith("union_tag"):
        return (*key, error["ctx"]["discriminator"].split("|")[-1].strip("' "))
    return key
