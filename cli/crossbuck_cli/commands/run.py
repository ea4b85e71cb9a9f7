"""`crossbuck run`: real stations."""

import argparse
import asyncio
import contextlib
import logging
import secrets
from collections.abc import Callable, Coroutine, Iterable
from functools import partial
from itertools import count, product
from pathlib import Path
from typing import Protocol

from crossbuck import store
from crossbuck.clock import Clock
from crossbuck.metrics import Sample
from crossbuck.metrics.exporter import export
from crossbuck.problems import BadInput, Problem
from crossbuck.runner import Runner
from crossbuck.site import links
from crossbuck.site.load import findings_in
from crossbuck.site.model import COORDINATOR, FASTEST_RADIO, MONITOR, Site
from crossbuck.station import Station
from crossbuck_cli import hardware, options, serving
from crossbuck_cli.outcome import Outcome
from crossbuck_simulator.roles import logic_for

log = logging.getLogger(__name__)
LISTEN_AGAIN_S = 1

Work = Callable[[], Coroutine[object, object, None]]


class Service(Protocol):
    async def run(self) -> None: ...

    def samples(self) -> Iterable[Sample]: ...


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_site(parser)
    parser.add_argument(
        "--station",
        action="append",
        metavar="NAME",
        help="a station, a radio node, a supply, a role, or `monitor`; "
        "the default is every station and supply",
    )
    options.add_broker(parser)
    options.add_state(parser)
    parser.add_argument(
        "--line-clear",
        action="store_true",
        help="at a first start only: you have seen that every track is empty",
    )
    parser.add_argument(
        "--listen", default="8080", metavar="[HOST:]PORT", help="the page's address (8080)"
    )
    parser.add_argument("--metrics", metavar="[HOST:]PORT", help="serve /metrics there")
    hardware.add_arguments(parser)


def run(args: argparse.Namespace) -> Outcome:
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    site = hardware.site_of(args)
    for finding in findings_in(args.site, site):
        log.warning("%s", finding)
    names = hardware.chosen(site, args.station)
    _keep_nodes_apart(site, names, args)
    services = [_station(site, name, args) for name in names if name in site.stations]
    services += [_bridge(site, name, args) for name in names if name in site.nodes]
    services += [_watcher(site, name, args) for name in names if name in site.power]
    works: list[Work] = [service.run for service in services]
    if args.metrics:
        works.append(partial(_export, args.metrics, services))
    if MONITOR in names:
        works.append(_monitor(site, args))
    log.info("running %s of %s", ", ".join(names), site.name)
    serving.until_stopped(_run_all(works))
    return Outcome("", {"stations": names})


def _keep_nodes_apart(site: Site, names: list[str], args: argparse.Namespace) -> None:
    for bridge, other in product((name for name in names if name in site.nodes), names):
        shared = hardware.broker_of(site, bridge, args) == hardware.broker_of(site, other, args)
        if shared and links.node_of(site, other) != bridge:
            raise BadInput(f"{other} does not stand at {bridge}, so it needs another broker")


def _station(site: Site, name: str, args: argparse.Namespace) -> Service:
    if site.stations[name] == "camera":
        from crossbuck_cli import camera_station  # no other station needs it

        return camera_station.service(site, args)
    folder = args.state or store.usual_folder(site)
    state_file = store.state_file(folder, name)
    stored = key = None
    try:
        if name == COORDINATOR:
            key = store.own_key(folder)
            stored = _recall(site, state_file, args.line_clear)
        elif state_file.exists():
            stored = state_file.read_bytes()
    except OSError as error:
        problem = Problem(f"cannot keep state here: {error.strerror}", str(folder))
        raise BadInput([problem]) from None
    make_logic = logic_for(site.stations[name])
    station = Station(site, name, make_logic, lambda: secrets.randbits(31), stored, key)
    clock = Clock(args.speed or 1)
    pins = hardware.pins(site, name, args, clock, station.ignore)
    return Runner(station, hardware.broker_of(site, name, args), pins, clock, state_file)


def _bridge(site: Site, name: str, args: argparse.Namespace) -> Service:
    from crossbuck_radio_bridge.bridge import Bridge  # no other station needs these
    from crossbuck_radio_bridge.runner import BridgeRunner

    key = store.radio_key(args.state or store.usual_folder(site))
    clock = Clock(min(args.speed or 1, FASTEST_RADIO))
    bridge = Bridge(site, name, key, secrets.SystemRandom(), clock.now_s())
    rig = hardware.rig(site, name, bridge.transceiver, args, clock)
    return BridgeRunner(bridge, rig, hardware.broker_of(site, name, args))


def _watcher(site: Site, name: str, args: argparse.Namespace) -> Service:
    from crossbuck_power import sensors  # no other station needs these
    from crossbuck_power.gauge import Gauge
    from crossbuck_power.simulated import SimulatedSupply
    from crossbuck_power.watcher import Watcher

    supply, broker = site.power[name], hardware.broker_of(site, name, args)
    clock = Clock(args.speed or 1)
    if args.field:
        model = SimulatedSupply(supply)
        gauge = Gauge(model.battery)
        return Watcher(site, name, gauge, sensors.simulated(model, gauge, clock), broker, None)
    pins = hardware.pins(site, name, args, clock, lambda _: None)
    return Watcher(site, name, Gauge(supply.battery), sensors.real(supply.sensor), broker, pins)


def _monitor(site: Site, args: argparse.Namespace) -> Work:
    from crossbuck_monitor.server import serve  # a station carries no web server

    listener = serving.listen(args.listen)
    log.info("the page is at %s", serving.page_address(listener))
    broker = hardware.broker_of(site, COORDINATOR, args)
    folder, demo = args.state or store.usual_folder(site), bool(args.field)
    return partial(serve, site, broker, listener, demo=demo, speed=args.speed or 1, folder=folder)


def _recall(site: Site, state_file: Path, line_clear: bool) -> bytes | None:
    from crossbuck_coordinator import memory  # no other station needs it

    if not state_file.exists():
        if not line_clear:
            log.warning("nothing is stored in %s, so each track needs a reset", state_file)
        return memory.line_clear(site) if line_clear else None
    if line_clear:
        log.warning("--line-clear is ignored, because %s exists", state_file)
    stored = state_file.read_bytes()
    if memory.decode(stored) is None:
        log.warning("%s is damaged or from a newer release, so the worst is assumed", state_file)
        # A copy, since with no file at all the next start would be taken for the first.
        with contextlib.suppress(OSError):
            store.save(state_file.with_suffix(".unreadable"), stored)
    return stored


async def _export(address: str, services: list[Service]) -> None:
    """A port that is taken must not keep a station from its work."""
    for attempt in count():
        try:
            listener = serving.listen(address)
        except BadInput as error:
            if not attempt:
                log.warning("no metrics for now: %s", error)
            await asyncio.sleep(LISTEN_AGAIN_S)
        else:
            await export(listener, partial(_samples, services))


def _samples(services: list[Service]) -> list[Sample]:
    """Stations that share a process each count their own alarms, in one series."""
    merged: dict[tuple[str, ...], Sample] = {}
    for sample in (sample for service in services for sample in service.samples()):
        key = sample.name, *sample.labels.values()
        merged[key] = max(merged.get(key, sample), sample, key=lambda each: each.value)
    return list(merged.values())


async def _run_all(works: list[Work]) -> None:
    async with asyncio.TaskGroup() as tasks:
        for work in works:
            tasks.create_task(work())
