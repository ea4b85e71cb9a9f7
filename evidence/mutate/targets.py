"""The code that is mutated, and the tests that must notice."""

import pkgutil
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
TESTS = {
    "crossbuck.vital.peers": "tests/station",
    "crossbuck.vital.read_back": "tests/station",
    "crossbuck.vital.saving": "tests/station",
    "crossbuck.vital.station": "tests/station",
    "crossbuck.site.links": "tests/site/test_links.py",
    "crossbuck.site.margins": "tests/site/test_margins.py",
    "crossbuck_detector.plan": "tests/detector/test_boundaries.py",
    "crossbuck_detector.vital": "tests/detector/test_boundaries.py",
    "crossbuck_coordinator.plan": "tests/coordinator",
    "crossbuck_coordinator.vital": "tests/coordinator",
    "crossbuck_barrier.guard_plan": "tests/barrier",
    "crossbuck_barrier.plan": "tests/barrier",
    "crossbuck_barrier.vital": "tests/barrier",
    "crossbuck_train_warning.plan": "tests/train_warning",
    "crossbuck_train_warning.vital": "tests/train_warning",
    "crossbuck_train_stop.plan": "tests/train_stop",
    "crossbuck_train_stop.vital": "tests/train_stop",
    "crossbuck_lever_frame.plan": "tests/lever_frame",
    "crossbuck_lever_frame.vital": "tests/lever_frame",
}
CHECK_EACH_OTHER = (
    "crossbuck_lever_frame.vital.engine",
    "crossbuck_lever_frame.vital.second_opinion",
)
"""They are compared at every move, and with an oracle in tests/locking."""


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
            if module in CHECK_EACH_OTHER:
                continue
            source = Path(str(import_module(module).__file__)).read_text(encoding="utf-8")
            found.append(Target(module, f"{module.replace('.', '/')}.py", source, tests))
    return found
