"""What the commands used to do for themselves, from their parsed arguments."""

import argparse
from collections.abc import Callable, Coroutine

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins.driver import Driver
from crossbuck.site.model import Site
from crossbuck_cli.hardware import host_of
from crossbuck_radio_bridge.rig import Rig
from crossbuck_radio_bridge.station import make_rig
from crossbuck_radio_bridge.transceiver import Transceiver

Work = Callable[[], Coroutine[object, object, None]]


def broker_of(site: Site, station: str, args: argparse.Namespace) -> str:
    return host_of(site, args).broker_of(station)


def pins(
    site: Site, station: str, args: argparse.Namespace, clock: Clock, ignore: Callable[[str], None]
) -> Driver:
    return host_of(site, args).pins(station, clock, ignore)


def rig(
    site: Site, node: str, transceiver: Transceiver, args: argparse.Namespace, clock: Clock
) -> Rig:
    return make_rig(host_of(site, args), node, transceiver, clock)
