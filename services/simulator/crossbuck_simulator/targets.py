"""The kinds of fault, and what each can strike at a site."""

from typing import Literal, get_args

from crossbuck.site import wiring
from crossbuck.site.lever_frame import pins as frame_pins
from crossbuck.site.model import RADIO_BRIDGE, Site
from crossbuck.vital.names import (
    BARRIER,
    CAMERA,
    COORDINATOR,
    LEVER_FRAME,
    LIES,
    SIGHT_PIN,
    ZONE_CLEAR,
)
from crossbuck_simulator.limits import node_of

BROKER = "broker"
RADIO = "radio"
ROAD = "road"
SITE = "site"
OBSTACLE_SENSOR = "obstacle-sensor"

Kind = Literal[
    "restart",
    "freeze",
    "loss",
    "delay",
    "duplicate",
    "replay",
    "corrupt",
    "jam",
    "lamp-out",
    "stuck-on",
    "stuck-off",
    "bounce",
    "clock-step",
    "pin-high",
    "pin-low",
    "pins-swapped",
    "power-cut",
    "rogue",
    "disk-full",
]
KINDS: tuple[Kind, ...] = tuple(kind for kind in get_args(Kind) if kind != "clock-step")
"""Those worth trying. A scenario may hold a `clock-step`, but no station reads the date."""
OUTAGES: tuple[Kind, ...] = ("restart", "freeze", "power-cut")
PIN_FAULTS: tuple[Kind, ...] = ("pin-high", "pin-low", "pins-swapped")
STATION_FAULTS: tuple[Kind, ...] = ("rogue", "disk-full")
LINK_FAULTS: tuple[Kind, ...] = ("loss", "delay", "duplicate", "replay", "corrupt")
INPUT_FAULTS: tuple[Kind, ...] = ("stuck-on", "stuck-off", "bounce")


def choices(site: Site, kind: Kind) -> dict[str, list[str]]:
    """Each name that a scenario may give as a target, and the parts that it stands for."""
    if kind in PIN_FAULTS:
        return {pin.name: [pin.name] for pin in wiring.pins(site)}
    if kind == "power-cut":
        return {SITE: [*site.stations, BROKER, *site.nodes, *([RADIO] if site.radio else [])]}
    if kind == "jam":
        arms = ["entry", "exit"] if site.barrier.exit else ["entry"]
        blades = [points(lever) for lever in site.lever_frame.points] if site.lever_frame else []
        found = {BARRIER: arms} | ({LEVER_FRAME: blades} if blades else {})
        return found | {name: [name] for name in (*arms, *blades)}
    if kind == "lamp-out":
        parts = {name: (signal.station, [name]) for name, signal in site.signals.items()}
        return _grouped(site, parts | {ROAD: (BARRIER, [ROAD])})
    if kind in INPUT_FAULTS:
        parts = {n: (s.station, list(wiring.head_pins(n, s))) for n, s in site.sensors.items()}
        heads = {pin: [pin] for _, pins in parts.values() for pin in pins}
        if site.barrier.obstacle_sensor:
            parts[OBSTACLE_SENSOR] = BARRIER, [ZONE_CLEAR]
        if site.camera and kind != "bounce":
            parts[CAMERA] = CAMERA, [SIGHT_PIN]
        return _grouped(site, parts | _frame_inputs(site, kind)) | heads
    found = _grouped(site, {name: (name, [name]) for name in site.stations})
    if kind in STATION_FAULTS:
        return found
    found[BROKER] = [BROKER]
    if site.radio:
        found |= {RADIO: [RADIO], RADIO_BRIDGE: list(site.nodes)} | {n: [n] for n in site.nodes}
        if kind in OUTAGES:
            found |= {module(node): [module(node)] for node in site.nodes}
    return found


def swappable(site: Site, target: str) -> list[str]:
    """The pins that one can be crossed with: inputs with inputs, and outputs with outputs."""
    pins = {pin.name: pin for pin in wiring.pins(site) if pin.station in site.stations}
    one = pins.get(target)
    return [
        name
        for name, pin in pins.items()
        if one and name != target and (pin.direction, pin.analogue) == (one.direction, one.analogue)
    ]


def _frame_inputs(site: Site, kind: Kind) -> dict[str, tuple[str, list[str]]]:
    """Reed switches bounce, and a track circuit fails by showing a train."""
    frame, pins = site.lever_frame, frame_pins
    if frame and kind == "bounce":
        return {f"lever-{n}": (LEVER_FRAME, [pins.reed(n, e) for e in LIES]) for n in frame.levers}
    if frame and kind == "stuck-on":
        return {f"circuit-{name}": (LEVER_FRAME, [pins.circuit(name)]) for name in frame.circuits}
    return {}


def points(lever: int) -> str:
    return f"points-{lever}"


def module(node: str) -> str:
    return f"{node}.module"


def cut_off_by(site: Site, part: str) -> list[str]:
    """The stations that the coordinator cannot talk to while one part passes no message."""
    if part in site.stations:
        return [part]
    if part == BROKER:
        return list(site.stations)
    hub = node_of(site, COORDINATOR)
    struck = [node for node in site.nodes if part in (node, module(node))]
    lost = site.nodes if part == RADIO or hub in struck else struck
    return [name for name in site.stations if (node := node_of(site, name)) != hub and node in lost]


def _grouped(site: Site, parts: dict[str, tuple[str, list[str]]]) -> dict[str, list[str]]:
    """A role or a station stands for everything of the kind that is wired to it."""
    found: dict[str, list[str]] = {}
    for name, (station, members) in parts.items():
        for group in dict.fromkeys((site.stations[station], station, name)):
            found.setdefault(group, []).extend(members)
    return found
