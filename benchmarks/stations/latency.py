"""From an input's edge to an output, against bare relays over the same hops.

A trial of the stations and a trial of the relays take turns, so both meet the same machine.
"""

import argparse
import socket
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median, quantiles

import paho.mqtt.client as paho
from paho.mqtt.enums import CallbackAPIVersion

from crossbuck.files.columns import table
from crossbuck.site import topics, wiring
from crossbuck.site.load import load_site
from crossbuck.vital.names import AMBER, REDS_LIT, REDS_OFF
from crossbuck_simulator import broker
from crossbuck_simulator.child_processes import ChildProcesses

SITE_FILE = Path(__file__).with_name("quick.yaml")
SITE = load_site(str(SITE_FILE))
REST_S = 0.02
REFRESH_S = 0.3
PATIENCE_S = 60


class Rig:
    """The crossing's wires, in one thread, so that it adds little to either side."""

    def __init__(self, port: int) -> None:
        pins = wiring.pins(SITE)
        self._inputs = {p.name: int(p.name != "entry.down") for p in pins if p.direction == "in"}
        self._heard: dict[str, bytes | bytearray] = {}
        self._refreshed_s = 0.0
        self.port = port
        self._client = client = paho.Client(CallbackAPIVersion.VERSION2)
        client.on_message = lambda _, __, new: self._heard.update({new.topic: new.payload})
        client.connect(broker.LOOPBACK, port)
        connection = client.socket()
        assert isinstance(connection, socket.socket)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        outputs = [topics.pin(SITE, pin.name) for pin in pins if pin.direction == "out"]
        client.subscribe([(topic, 0) for topic in (*outputs, "relay/+/out")])

    def is_on(self, pin: str) -> bool:
        return self._heard.get(topics.pin(SITE, pin)) == b"1"

    def set(self, pin: str, level: int) -> None:
        self._inputs[pin] = level
        self._client.publish(topics.pin(SITE, pin), str(level))

    def until(self, condition: Callable[[], bool]) -> None:
        """Meanwhile the lamps and the arms follow their outputs at once."""
        give_up_s = time.monotonic() + PATIENCE_S
        while not condition():
            if time.monotonic() > give_up_s:
                raise TimeoutError("the stations did not answer")
            if self._inputs[REDS_LIT] == self.is_on(REDS_OFF):
                self.set(REDS_LIT, 1 - self._inputs[REDS_LIT])
            if time.monotonic() > self._refreshed_s + REFRESH_S:
                self._refreshed_s = time.monotonic()
                for pin, level in self._inputs.items():
                    self.set(pin, level)
            self._client.loop(0.002)

    def rest(self, for_s: float = REST_S) -> None:
        until_s = time.monotonic() + for_s
        self.until(lambda: time.monotonic() > until_s)

    def time_s(self, topic: str, payload: bytes, answer: str, wanted: bytes) -> float:
        self.rest()
        began_s = time.perf_counter()
        self._client.publish(topic, payload)
        while self._heard.get(answer) != wanted and time.perf_counter() < began_s + 1:
            self._client.loop(1)
        return time.perf_counter() - began_s

    def time_pin_s(self, pin: str, output: str, wanted: bytes) -> float:
        took_s = self.time_s(topics.pin(SITE, pin), b"0", topics.pin(SITE, output), wanted)
        self._inputs[pin] = 0
        return took_s

    def time_relays_s(self, chain: int) -> float:
        token = b"0" if self._heard.get(f"relay/{chain}/out") == b"1" else b"1"
        return self.time_s(f"relay/{chain}/0", token, f"relay/{chain}/out", token)

    def edges(self, sensor: str, *edges: tuple[str, int]) -> None:
        for head, level in edges:
            self.set(f"{sensor}.{head}-clear", level)
            self.rest(0.003)


def warning_s(rig: Rig) -> float:
    """A train is counted in as it breaks the second beam. Then it runs on through."""
    rig.edges("strike-in", ("west", 0))
    took_s = rig.time_pin_s("strike-in.east-clear", AMBER, b"1")
    for sensor in SITE.sensors:
        rig.edges(sensor, ("west", 0), ("east", 0), ("west", 1), ("east", 1))
    rig.until(lambda: rig.is_on(REDS_OFF) and not rig.is_on(AMBER))
    return took_s


def replacing_s(rig: Rig) -> float:
    rig.set("entry.down", 1)
    rig.until(lambda: rig.is_on("home.proceed"))
    return rig.time_pin_s("entry.down", "home.proceed", b"0")


def row(name: str, rig: Rig, trial: Callable[[Rig], float], chain: int, trials: int) -> list[str]:
    ours, bare = zip(*((trial(rig), rig.time_relays_s(chain)) for _ in range(trials)), strict=True)
    cells = [name]
    for figure in (median, lambda times_s: quantiles(times_s, n=100)[-1]):
        cells += [f"{1000 * figure(ours):.2f}", f"{1000 * figure(bare):.2f}"]
        cells.append(f"{figure(ours) / figure(bare):.2f}")
    return cells


def stations(port: int, folder: Path) -> dict[str, list[str]]:
    run = [sys.executable, "-m", "crossbuck_cli", "run", str(SITE_FILE), "--line-clear"]
    run += ["--state", str(folder), "--broker", f"mqtt://{broker.LOOPBACK}:{port}"]
    return {name: [*run, "--station", name] for name in SITE.stations}


def relays(port: int) -> dict[str, list[str]]:
    found = {}
    for chain in (2, 3):
        hops = [f"relay/{chain}/{hop}" for hop in (*range(chain), "out")]
        for index in range(chain):
            relay = str(Path(__file__).with_name("relay.py"))
            found[f"relay-{chain}-{index}"] = [sys.executable, relay, str(port), *hops[index:][:2]]
    return found


def bring_a_train(rig: Rig) -> None:
    """It stays on the approach, so the signal follows the proof of the arms."""
    rig.edges("strike-in", ("west", 0), ("east", 0), ("west", 1), ("east", 1))
    rig.until(lambda: not rig.is_on("entry.raise"))
    rig.set("entry.up", 0)


@contextmanager
def open_crossing(with_relays: bool) -> Iterator[Rig]:
    mosquitto = broker.find_mosquitto() or sys.exit("This needs Mosquitto.")
    [port] = broker.free_ports(1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        everything = {"broker": broker.command(mosquitto, port, folder), **stations(port, folder)}
        everything |= relays(port) if with_relays else {}
        children = ChildProcesses(everything, folder)
        try:
            for child in everything:
                children.set_condition(child, down=False, frozen=False)
                while not broker.is_listening(port):
                    time.sleep(0.01)
            rig = Rig(port)
            rig.until(lambda: rig.is_on(REDS_OFF))
            yield rig
        finally:
            children.kill_all()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=1000)
    parser.add_argument("--amber-only", action="store_true", help="leave out the slower trials")
    args = parser.parse_args()
    with open_crossing(with_relays=True) as rig:
        rig.rest(3)
        rows = [row("Sensor edge to amber", rig, warning_s, 3, args.trials)]
        if not args.amber_only:
            bring_a_train(rig)
            rows.append(row("Arm proof lost to signal at stop", rig, replacing_s, 2, args.trials))
    print(table(("Path", "Median ms", "Bare", "Ratio", "99th percentile", "Bare", "Ratio"), rows))


if __name__ == "__main__":
    main()
