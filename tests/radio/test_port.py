"""The serial port through real pyserial, on pseudo-terminals."""

import asyncio
import errno
import os
import random
import termios
from contextlib import asynccontextmanager, closing

import pytest
import serial

from crossbuck.runtime import serial_port as port_module
from crossbuck.runtime.clock import Clock
from crossbuck.runtime.serial_port import Port
from crossbuck_radio_bridge.e32.driver import E32Modem
from crossbuck_radio_bridge.e32.settings import E32Settings
from crossbuck_radio_bridge.modem import Received
from crossbuck_radio_bridge.xbee.driver import XBeeModem
from crossbuck_simulator.radios.air import Air
from crossbuck_simulator.radios.e32 import EmulatedE32
from crossbuck_simulator.radios.terminals import Terminals
from crossbuck_simulator.radios.xbee import EmulatedXBee

CLOCK = Clock(speed=5)


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(port_module, "CHECK_EVERY_S", 0.02)


@pytest.fixture
def pty(tmp_path):
    """The far end's descriptor, and the path of the near end."""
    far, near = os.openpty()
    (tmp_path / "radio").symlink_to(os.ttyname(near))
    yield far, tmp_path / "radio"
    os.close(far)
    os.close(near)


async def until(condition):
    async with asyncio.timeout(30):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.005)


@asynccontextmanager
async def running(*ports):
    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(port.run()) for port in ports]
        yield
        for task in tasks:
            task.cancel()


def watched(path):
    """A port, and each state that it has been in."""
    states = []
    port = Port(path, 9600, lambda _: None, lambda: states.append((port.is_open, port.trouble)))
    return port, states


def first_trouble(path):
    async def run():
        port, _ = watched(path)
        async with running(port):
            await until(lambda: port.trouble)
        return port.trouble

    return asyncio.run(run())


class Host:
    def __init__(self, terminals, module, path, new_modem):
        self.new_modem, self.modem = new_modem, new_modem()
        self.payloads, self.aux, self.timer = [], None, None
        self.port = Port(path, 9600, self.step, self.on_change)
        self.terminal = terminals.attach(module, path, self.on_aux)

    def on_change(self):
        self.modem = self.new_modem()
        self.step()

    def on_aux(self, level):
        self.aux = level
        self.step()

    def step(self, data=b""):
        if self.timer:
            self.timer.cancel()
        if self.port.is_open:
            step = self.modem.step(CLOCK.now_s(), data, self.aux)
            self.terminal.set_pins(step.pins)
            self.port.write(step.write)
            self.payloads += [event.payload for event in step.events if isinstance(event, Received)]
            delay_s = min(60, CLOCK.real_s_until(step.wake_s))
            self.timer = asyncio.get_running_loop().call_later(delay_s, self.step)

    async def tell(self, other, payload):
        await until(lambda: self.modem.ready and other.modem.ready)
        self.modem.send(CLOCK.now_s(), 1, payload)
        self.step()
        await until(lambda: payload in other.payloads)


@pytest.mark.parametrize(
    ("new_module", "new_modem"),
    [
        (lambda air, at: EmulatedXBee(air, at, at, 1), lambda: XBeeModem(1)),
        (lambda air, at: EmulatedXBee(air, at, at, 2), lambda: XBeeModem(2)),
        (EmulatedE32, lambda: E32Modem(E32Settings(3, 9600, 10))),
    ],
    ids=["xbee-1", "xbee-2", "e32"],
)
def test_a_link_recovers_when_its_adapter_returns_under_another_name(
    tmp_path, new_module, new_modem
):
    payloads = [b"before \x00\x03\x0a\x0d\x11\x13\x7e\xff", b"after"]

    async def run():
        air = Air(random.Random(1), 400)
        with closing(Terminals(air, CLOCK)) as terminals:
            one, other = (
                Host(terminals, new_module(air, at), tmp_path / f"radio{at}", new_modem)
                for at in (0, 1)
            )
            async with running(one.port, other.port):
                await one.tell(other, payloads[0])
                device = other.port.path.readlink()
                # While this is held, the kernel cannot give the same name out again.
                held = os.open(device, os.O_RDONLY | os.O_NOCTTY)
                other.terminal.unplug()
                await until(lambda: "does not exist" in str(other.port.trouble))
                other.port.write(b"dropped")
                other.terminal.plug()
                os.close(held)
                assert other.port.path.readlink() != device
                await one.tell(other, payloads[1])
        return other.payloads

    assert asyncio.run(run()) == payloads


def test_an_unplugged_port_is_read_once_and_closed(tmp_path, monkeypatch):
    far, near = os.openpty()
    (tmp_path / "radio").symlink_to(os.ttyname(near))
    os.close(near)
    reads, read = [], os.read
    monkeypatch.setattr(os, "read", lambda *given: reads.append(given[0]) or read(*given))

    async def run():
        port, states = watched(tmp_path / "radio")
        async with running(port):
            await until(lambda: port.is_open)
            os.close(far)
            await until(lambda: len(states) == 3)
            assert len(reads) == 1
            with pytest.raises(OSError, match="Bad file descriptor"):
                os.fstat(reads[0])
        return states

    opened, unplugged, missing = asyncio.run(run())
    assert opened == (True, None)
    assert unplugged == (False, f"the serial port {tmp_path / 'radio'} was unplugged")
    assert "does not exist" in missing[1]


def test_a_busy_port_says_so_and_opens_once_it_is_free(pty):
    async def run():
        port, states = watched(pty[1])
        with serial.Serial(str(pty[1]), exclusive=True) as rival:
            async with running(port):
                await until(lambda: port.trouble)
                rival.close()
                await until(lambda: port.is_open)
        return states

    busy, opened = asyncio.run(run())
    assert "is busy: another program has it" in busy[1]
    assert opened == (True, None)


def test_a_path_that_is_no_port_says_why(tmp_path):
    (tmp_path / "notes").touch()
    assert f"{tmp_path / 'absent'} does not exist" in first_trouble(tmp_path / "absent")
    assert "is not a serial port" in first_trouble(tmp_path / "notes")
    assert "is not a serial port" in first_trouble(tmp_path)


def test_a_forbidden_port_names_the_group(pty, monkeypatch):
    def refuse(*_):  # file modes would not stop a test that runs as root
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", refuse)
        assert "dialout" in first_trouble(pty[1])


def test_a_port_that_takes_no_data_is_closed_rather_than_waited_for(pty):
    async def run():
        port, states = watched(pty[1])
        async with running(port):
            await until(lambda: port.is_open)
            for _ in range(10_000):
                port.write(bytes(100))
            await until(lambda: len(states) >= 2)
        return states[1]

    assert asyncio.run(run()) == (False, f"the serial port {pty[1]} has stopped taking data")


def test_an_open_port_changes_speed(pty):
    async def run():
        port, _ = watched(pty[1])
        async with running(port):
            await until(lambda: port.is_open)
            port.set_baud(57600)
            return termios.tcgetattr(pty[0])[5]

    assert asyncio.run(run()) == termios.B57600
