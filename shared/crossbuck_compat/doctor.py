"""The doctor's checks, which took a `visit`."""

from pathlib import Path

from crossbuck.site.model import Site
from crossbuck_commissioning.doctor import broker, camera, disk, keys, pins, ports, radios
from crossbuck_commissioning.doctor.computer import Computer
from crossbuck_commissioning.doctor.listener import BrokerListener
from crossbuck_compat.arguments import with_old_name

broker_checks = with_old_name(broker.checks, "visit", "computer")
camera_checks = with_old_name(camera.checks, "visit", "computer")
disk_checks = with_old_name(disk.checks, "visit", "computer")
keys_checks = with_old_name(keys.checks, "visit", "computer")
pins_checks = with_old_name(pins.checks, "visit", "computer")
ports_checks = with_old_name(ports.checks, "visit", "computer")
radios_checks = with_old_name(radios.checks, "visit", "computer")
pins_of = with_old_name(pins.of, "visit", "computer")
ports_serial_port = with_old_name(ports.serial_port, "visit", "computer")
ports_serial_ports = with_old_name(ports.serial_ports, "visit", "computer")


class Visit(Computer):
    def __init__(
        self,
        site: Site,
        site_file: str,
        hearings: dict[str, BrokerListener],
        folder: Path,
        page_address: tuple[str, int],
    ) -> None:
        super().__init__(site, site_file, hearings, folder, page_address)

    @property
    def hearings(self) -> dict[str, BrokerListener]:
        return self.listeners
