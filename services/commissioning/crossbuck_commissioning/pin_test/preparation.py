"""What is settled before a test begins: which pins, and whether their chips are here."""

from crossbuck.files.problems import BadInput, Problem
from crossbuck.runtime.pins.link import Trouble
from crossbuck.site import wiring
from crossbuck.site.model import Site
from crossbuck.site.pin import Pin
from crossbuck.site.pins.modules import Gpio


def choose_pins(site: Site, site_file: str, station: str, only: list[str] | None) -> list[Pin]:
    if site.pins.driver == "sim":
        raise BadInput([Problem("its pins are simulated, so it has no wires", site_file)])
    if station in site.nodes:
        raise BadInput(f"{station} is a radio node: `crossbuck doctor` tries its module")
    pins = wiring.pins(site, station)
    if not pins:
        wired = dict.fromkeys(p.station for p in wiring.pins(site) if p.station not in site.nodes)
        raise BadInput(f"{station} has no pins at {site.name}. These have: {', '.join(wired)}")
    names = [pin.name for pin in pins]
    if unknown := [name for name in only or () if name not in names]:
        raise BadInput(f"{station} has no pin {unknown[0]}. It has: {', '.join(names)}")
    return [pin for pin in pins if pin.name in (only or names)]


def find_chips(site: Site, station: str) -> None:
    """Before anyone closes a line for it. Unlike asking a Modbus module, this disturbs nothing."""
    modules = (site.pins.module_of(pin.name) for pin in wiring.pins(site, station))
    for label in {module.chip for module in modules if isinstance(module, Gpio)}:
        from crossbuck.runtime.pins.gpio_chips import find_chip  # only Linux has gpiod

        try:
            find_chip(label).close()
        except Trouble as trouble:
            raise BadInput(str(trouble)) from None
