"""Each station's chips, modules and topics. No output is driven."""

import asyncio
from collections.abc import Iterator
from pathlib import Path

from crossbuck.runtime.pins import choose
from crossbuck.site import wiring
from crossbuck.site.pin import Pin
from crossbuck.site.pins.modules import Gpio, Modbus
from crossbuck.vital.messages import DetectorState
from crossbuck_commissioning.doctor.checks import Check, Subject
from crossbuck_commissioning.doctor.computer import Computer

KERNEL_MODULES = Path("/sys/module")
MOST_NAMED = 3


async def checks(computer: Computer) -> list[Check]:
    if computer.site.pins.driver == "sim":
        return [Subject("pins", "pins").not_applicable("they are simulated")]
    if any(listener.is_demo for listener in computer.listeners.values()):
        return [Subject("pins", "pins").not_checked("this broker is a demo's, which has no wires")]
    found = await asyncio.gather(*(of(computer, name) for name in computer.names))
    return [*(check for each in found for check in each), *_released_lines(computer)]


async def of(computer: Computer, name: str) -> list[Check]:
    site, subject, listener = computer.site, Subject("pins", name), computer.listeners[name]
    if not (pins := wiring.pins(site, name)):
        return []
    modules = [site.pins.module_of(pin.name) for pin in pins]
    if computer.is_running(name) and any(isinstance(module, Modbus) for module in modules):
        return [_by_its_station(computer, name)]
    has_topics = any(site.pins.is_topic(pin.name) for pin in pins)
    if has_topics and not any(modules) and not site.pins.broker and not listener.moment.connected:
        return [subject.not_checked("there is no broker to ask")]
    by_mend: dict[str, list[str]] = {}
    for trouble in await choose.probe(site, name, listener.url):
        if not (name in site.nodes and trouble.what.endswith("/aux")):  # it may be left unwired
            by_mend.setdefault(trouble.mend, []).append(trouble.what)
    found = [subject.failed(_listed(whats), mend) for mend, whats in by_mend.items()]
    # An output's topic takes a message whether or not a module listens.
    unseen = [pin for pin in pins if pin.direction == "out" and site.pins.is_topic(pin.name)]
    if unseen == pins and name not in site.nodes and not found:
        return [subject.not_checked("only `pin-test` shows if a module obeys its outputs' topics")]
    return found or [subject.passed(_reached(pins, len(unseen)))]


def _listed(whats: list[str]) -> str:
    more = [f"and {len(whats) - MOST_NAMED} more like it"] * (len(whats) > MOST_NAMED)
    return "; ".join(whats[:MOST_NAMED] + more)


def _reached(pins: list[Pin], unseen: int) -> str:
    inputs = sum(pin.direction == "in" for pin in pins)
    counts = {"input": inputs, "output": len(pins) - inputs - unseen}
    reached = " and ".join(f"{n} {kind}{'s' * (n > 1)}" for kind, n in counts.items() if n)
    return f"{reached or 'its broker'} can be reached; `pin-test` proves the wires"


def _by_its_station(computer: Computer, name: str) -> Check:
    """A second master could feed a module's watchdog, or take its only connection."""
    subject = Subject("pins", name)
    state = computer.listeners[name].moment.state_of(name, DetectorState)
    if not state:
        return subject.not_checked("it is running, and its Modbus modules take one master")
    if failed := [sensor for sensor, its in state.sensors.items() if its.failed]:
        return subject.failed(f"it cannot read {', '.join(failed)}", "its log gives the cause")
    return subject.passed("it is running, and reads every sensor")


def _released_lines(computer: Computer) -> Iterator[Check]:
    """Only a Pi's kernel has this setting."""
    site, subject = computer.site, Subject("pins", "released lines")
    outputs = (
        p for name in computer.names for p in wiring.pins(site, name) if p.direction == "out"
    )
    if not any(isinstance(site.pins.module_of(pin.name), Gpio) for pin in outputs):
        return
    files = KERNEL_MODULES.glob("pinctrl_*/parameters/persist_gpio_outputs")
    settings = {file.read_text().strip() for file in files}
    if not settings:
        yield subject.not_checked("this kernel does not say if an output outlasts its process")
    elif "N" in settings:  # a kernel for every Pi has the other boards' driver too
        yield subject.passed("an output's line is let go when its process dies")
    else:
        mend = "add dtparam=strict_gpiod to /boot/firmware/config.txt, and reboot"
        yield subject.failed("an output stays on when its process dies", mend)
