"""Lists what a program or an installer can rely on, as a name and its terms to each line.

fixtures/surface.txt is this file's output, when the release's Python runs it.
"""

import argparse
import ast
import contextlib
import enum
import importlib.util
import inspect
import re
from functools import cache
from pathlib import Path

from crossbuck import topics, wire
from crossbuck.site import wiring
from crossbuck.site.load import load_site
from crossbuck_cli.main import COMMANDS
from crossbuck_monitor.fleet import topics as fleet_topics

PACKAGES = (
    "crossbuck crossbuck_barrier crossbuck_camera crossbuck_cli crossbuck_coordinator "
    "crossbuck_detector crossbuck_lever_frame crossbuck_monitor crossbuck_power "
    "crossbuck_radio_bridge crossbuck_simulator crossbuck_train_warning "
    "crossbuck_commissioning crossbuck_compat crossbuck_deployment crossbuck_terminal "
    "crossbuck_train_stop"
)
STARS = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}


def folder_of(package):
    return Path(importlib.import_module(package).__file__).parent


@cache
def sources():
    """Each module's syntax tree."""
    trees = {}
    for folder in map(folder_of, filter(importlib.util.find_spec, PACKAGES.split())):
        for file in sorted(folder.rglob("*.py")):
            parts = file.relative_to(folder.parent).with_suffix("").parts
            if file.stem != "__main__":
                trees[".".join(parts).removesuffix(".__init__")] = ast.parse(file.read_bytes())
    return trees


def defined_names():
    """Each module's own public names. What it merely imports is no promise."""
    names = {}
    for module, tree in sources().items():
        found = list(getattr(importlib.import_module(module), "__all__", ()))
        for node in tree.body:
            if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
                found.append(node.name)
            elif isinstance(node, ast.Assign | ast.AnnAssign):
                found += [each.id for each in _assigned(node, ast.Name)]
        names[module] = [name for name in found if not name.startswith("_")]
    return names


def _assigned(tree, kind):
    nodes = (node for node in ast.walk(tree) if isinstance(node, kind))
    return [node for node in nodes if isinstance(node.ctx, ast.Store)]


def python(names):
    for module_name, wanted in names.items():
        try:
            module = importlib.import_module(module_name)
        except ModuleNotFoundError:
            continue
        yield f"module {module_name}", ""
        for name in wanted:
            if hasattr(module, name):
                thing = getattr(module, name)
                yield f"python {module_name}:{name}", signature(thing)
                if inspect.isclass(thing):
                    for member, terms in sorted(_members(thing).items()):
                        yield f"python {module_name}:{name}.{member}", terms


def _members(kind):
    names = set(getattr(kind, "model_fields", ()))
    for base in (base for base in kind.__mro__ if base.__module__ in sources()):
        names |= {*vars(base), *inspect.get_annotations(base)}
        names |= _attributes(base)
    public = (name for name in names if not name.startswith(("_", "model_")))
    return {name: signature(getattr(kind, name, None)) for name in public}


@cache
def _attributes(kind):
    """Those that its methods set on `self`."""
    classes = (node for node in sources()[kind.__module__].body if isinstance(node, ast.ClassDef))
    bodies = (node for node in classes if node.name == kind.__name__)
    stored = (each for body in bodies for each in _assigned(body, ast.Attribute))
    return {each.attr for each in stored if getattr(each.value, "id", "") == "self"}


def signature(thing):
    """Such as `(site speed= * folder=)`, where `=` marks an argument that has a default."""
    if isinstance(thing, enum.Enum):
        return repr(thing.value)
    is_ours = str(getattr(thing, "__module__", "")).startswith("crossbuck")
    if not is_ours or isinstance(thing, enum.EnumType):
        return ""
    if not inspect.isclass(thing) and not inspect.isroutine(thing):
        return ""
    if hasattr(thing, "model_rebuild"):
        thing.model_rebuild()  # until a model is built, it takes any argument
    words = []
    with contextlib.suppress(ValueError):  # an exception with no __init__ has no signature
        for each in inspect.signature(thing).parameters.values():
            if each.kind == each.KEYWORD_ONLY and not any(word[0] == "*" for word in words):
                words.append("*")
            default = "" if each.default is each.empty else "="
            words.append(STARS.get(each.kind, "") + each.name + default)
    return "async " * inspect.iscoroutinefunction(thing) + f"({' '.join(words)})"


def commands():
    for name in COMMANDS:
        parser = argparse.ArgumentParser()
        module = importlib.import_module(f"crossbuck_cli.commands.{name.replace('-', '_')}")
        module.add_arguments(parser)
        yield from _arguments(name, parser)


def _arguments(command, parser):
    actions = [action for action in parser._actions if action.dest != "help"]
    needed = [each.option_strings[0] for each in actions if each.required and each.option_strings]
    places = [each for each in actions if not each.option_strings]
    needed += [f"#{place}" for place, each in enumerate(places, 1) if each.required]
    yield f"needs {command}", " ".join(needed)
    for action in actions:
        for flag in action.option_strings or [f"#{places.index(action) + 1}"]:
            yield f"flag {command} {flag}", "switch" if action.nargs == 0 else "value"
            for choice in action.choices or ():
                yield f"flag {command} {flag} {choice}", ""
                if isinstance(action, argparse._SubParsersAction):
                    yield from _arguments(f"{command} {choice}", action.choices[choice])


def mqtt_topics():
    site = load_site("rural")
    for name, make in inspect.getmembers(topics, inspect.isfunction):
        takes = list(inspect.signature(make).parameters.values())
        if takes[0].name == "site" and not name.startswith("_"):
            words = ["a.b" for each in takes[1:] if each.default is each.empty]
            yield f"topic {name}", make(site, *words)
    yield "topic up", fleet_topics.up("rural", "status")
    yield "topic down", fleet_topics.down("rural", "clock")


def routes():
    for module, tree in sources().items():
        server = "centre" if module.startswith("crossbuck_monitor.fleet") else "monitor"
        calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
        for call in calls if module.startswith("crossbuck_monitor") else ():
            if found := re.match(r"Route\('(/[^']*)'", text := ast.unparse(call)):
                yield f"route {server} {'POST' if 'POST' in text else 'GET'} {found[1]}", ""


def sites(files):
    """A released site file must keep its fingerprint, and need no more wires."""
    for file in files:
        site = load_site(str(file))
        yield f"fingerprint {file.stem}", wire.fingerprint(site)
        yield f"fingerprint {file.stem} simulated", wire.fingerprint(site.simulated(5))
        yield from inputs(file.stem, site)


def inputs(name, site):
    wires = sorted(pin.name for pin in wiring.pins(site) if pin.direction == "in")
    yield f"inputs {name}", " ".join(wires)


if __name__ == "__main__":
    bundled = sorted((folder_of("crossbuck") / "site" / "bundled").glob("*.yaml"))
    for part in python(defined_names()), commands(), mqtt_topics(), routes(), sites(bundled):
        for name, terms in part:
            print(f"{name}\t{terms}".rstrip())
