"""Serial ports, and the page's TCP port. No serial port is opened here."""

import contextlib
import errno
import grp
import http.client
import os
import socket
import stat
from collections.abc import Iterator
from pathlib import Path

from crossbuck.runtime.serial_port import REMOTE
from crossbuck.site import wiring
from crossbuck.site.model import MONITOR
from crossbuck.site.pins.modules import ModbusRtu
from crossbuck.site.power.keys import VeDirect
from crossbuck_commissioning.doctor.checks import Check, Subject
from crossbuck_commissioning.doctor.computer import Computer

PROCESSES = Path("/proc")
CONSOLES = Path("/sys/class/tty/console/active")
STABLE_NAMES = Path("/dev/serial/by-id")
UNSTABLE = ("/dev/ttyUSB", "/dev/ttyACM")
NO_CONSOLE = "turn the serial login off (on a Pi: raspi-config, Interface Options, Serial Port)"
PATIENCE_S = 1


def checks(computer: Computer) -> Iterator[Check]:
    for name in computer.names:
        for path in serial_ports(computer, name):
            yield serial_port(computer, name, path)
            if path.startswith(UNSTABLE) and Path(path).exists():
                yield _unstable(name, Path(path))
    if MONITOR in computer.names:
        yield _page(*computer.page_address)


def serial_ports(computer: Computer, name: str) -> list[str]:
    site = computer.site
    modules = (site.pins.module_of(pin.name) for pin in wiring.pins(site, name))
    paths = [module.port for module in modules if isinstance(module, ModbusRtu)]
    if name in site.nodes:
        paths.append(site.nodes[name].port)
    if name in site.power and isinstance(sensor := site.power[name].sensor, VeDirect):
        paths.append(sensor.port)
    return list(dict.fromkeys(paths))


def serial_port(computer: Computer, name: str, path: str) -> Check:
    subject = Subject("ports", name)
    if path.startswith(REMOTE):
        return subject.not_checked("it is a serial server's, so only its device can be tried")
    try:
        found = Path(path).stat()
    except (OSError, ValueError):
        mend = f"plug it in, or set `port` to one of those in {STABLE_NAMES}"
        return subject.failed(f"{path} does not exist", mend)
    if not stat.S_ISCHR(found.st_mode):
        return subject.failed(f"{path} is not a serial port", f"use one from {STABLE_NAMES}")
    if not os.access(path, os.R_OK | os.W_OK):
        mend = f"sudo usermod -aG {_group(found.st_gid)} $USER, and log in again"
        return subject.failed(f"{path} may not be opened by this user", mend)
    holders = _holders(Path(path).resolve())
    if _is_console(Path(path).resolve()) or any("getty" in each for each in holders):
        return subject.failed(f"{path} is a login console", NO_CONSOLE)
    if len(holders) > computer.is_running(name):
        mend = f"stop whichever is not {name}; for ModemManager, disable its service"
        return subject.failed(f"{path} is held by {', '.join(holders)}", mend)
    if computer.is_running(name):
        return subject.passed(f"{path} is there, and {name} is running")
    whose = "" if os.geteuid() == 0 else " of this user's"
    return subject.passed(f"{path} may be opened, and no process{whose} holds it")


def _group(number: int) -> str:
    try:
        return grp.getgrgid(number).gr_name
    except KeyError:
        return str(number)


def _is_console(device: Path) -> bool:
    """A login runs as root, whose open files are hidden, but the kernel lists its consoles."""
    try:
        return device.name in CONSOLES.read_text().split()
    except OSError:
        return False


def _holders(device: Path) -> list[str]:
    found = []
    for process in PROCESSES.glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if int(process.name) != os.getpid() and device in _open_files(process):
                command = (process / "comm").read_text(errors="replace").strip()
                found.append(f"{command} ({process.name})")
    return found


def _open_files(process: Path) -> Iterator[Path]:
    for link in (process / "fd").iterdir():
        with contextlib.suppress(OSError):
            yield link.readlink()


def _unstable(name: str, path: Path) -> Check:
    stable = [str(link) for link in STABLE_NAMES.glob("*") if link.resolve() == path]
    mend = f"set `port` to {stable[0] if stable else 'its name under /dev/serial'}"
    return Subject("ports", name).failed(f"{path} can change when adapters are replugged", mend)


def _page(host: str, port: int) -> Check:
    subject = Subject("ports", "page")
    try:
        socket.create_server((host, port)).close()
    except OSError as error:
        if error.errno == errno.EADDRINUSE and _is_our_page(host, port):
            return subject.passed(f"a Crossbuck page is served at {host}:{port}")
        mend = "stop what has the port, or give `run` and `doctor` another --listen"
        cause = (error.strerror or "").partition(" (")[0]
        return subject.failed(f"cannot listen on {host}:{port}: {cause}", mend)
    return subject.passed(f"{host}:{port} is free")


def _is_our_page(host: str, port: int) -> bool:
    with contextlib.closing(http.client.HTTPConnection(host, port, timeout=PATIENCE_S)) as page:
        try:
            page.request("GET", "/")
            return b"Crossbuck" in page.getresponse().read(4096)
        except (OSError, http.client.HTTPException):
            return False
