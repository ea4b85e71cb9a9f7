"""The code that is mutated, and the tests that must notice."""

import pkgutil
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
TESTS = {
    "crossbuck.peers": "tests/station",
    "crossbuck.read_back": "tests/station",
    "crossbuck.saving": "tests/station",
    "crossbuck.station": "tests/station",
    "crossbuck.site.links": "tests/site/test_links.py",
    "crossbuck.site.margins": "tests/site/test_margins.py",
    "crossbuck_detector.axles": "tests/detector/test_boundaries.py",
    "crossbuck_detector.beams": "tests/detector/test_boundaries.py",
    "crossbuck_detector.counter": "tests/detector/test_boundaries.py",
    "crossbuck_detector.geophones": "tests/detector/test_boundaries.py",
    "crossbuck_detector.heads": "tests/detector/test_boundaries.py",
    "crossbuck_detector.logic": "tests/detector/test_boundaries.py",
    "crossbuck_coordinator": "tests/coordinator",
    "crossbuck_barrier": "tests/barrier",
    "crossbuck_train_warning": "tests/train_warning",
    "crossbuck_lever_frame": "tests/lever_frame",
}


class Target(NamedTuple):
    module: str
    file: str
    source: str
    tests: str


def targets() -> list[Target]:
    found = []
    for name, tests in TESTS.items():
        inside = pkgutil.walk_packages(getattr(import_module(name), "__path__", []), f"{name}.")
        for module in [info.name for info in inside] or [name]:
            source = Path(str(import_module(module).__file__)).read_text(encoding="utf-8")
            found.append(Target(module, f"{module.replace('.', '/')}.py", source, tests))
    return found
