"""Putting a detector together."""

from crossbuck.runtime.host import Host
from crossbuck.runtime.runner import Runner
from crossbuck_detector.plan import make_logic


def assemble(host: Host, name: str) -> Runner:
    return host.runner(name, make_logic, host.stored(name))
