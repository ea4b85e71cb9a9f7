"""A train passes while junk pours into every station's topic, and the requests'.

The judge needs simulated pins. So a second crossing, with its pins on MQTT, has junk poured into
the barrier's inputs, and is timed from the loss of the arms' proof until its signal is at stop.
"""

import argparse
import asyncio
import json
import random
import socket
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path

import psutil

from benchmarks.stations.footprint import processor_s, resident_mb, stations
from benchmarks.stations.latency import SITE, bring_a_train, open_crossing
from crossbuck.files.columns import table
from crossbuck.site import margins, topics, wiring
from crossbuck.site.fields import endpoint
from crossbuck.site.load import find_site
from crossbuck.vital import wire
from crossbuck.vital.messages import Message
from crossbuck.vital.names import BARRIER, COORDINATOR
from crossbuck_simulator.broker import LOOPBACK
from crossbuck_simulator.live import Live, in_service
from crossbuck_simulator.scenario import LONGEST_RUN_S, Scenario
from crossbuck_simulator.timetable import Timetable

TICK_S = 0.01
PIN_FLOOD_S = 4
CONNECT = b"\x10\x11\x00\x04MQTT\x04\x02\x00\x00\x00\x05flood"


def packet(topic: str, payload: bytes) -> bytes:
    """Built ahead and by hand, since a client library would take a core at this rate."""
    body = len(topic.encode()).to_bytes(2) + topic.encode() + payload
    high, low = divmod(len(body), 128)
    return b"\x30" + bytes([low | 128, high] if high else [low]) + body


def junk(real: Message, chance: random.Random) -> bytes:
    """Noise, JSON, a cut message, a recorded one, and a whole one from another site."""
    whole = wire.encode(real)
    stranger = real.model_copy(update={"site": "00000000", "boot": chance.getrandbits(30)})
    noise = chance.randbytes(chance.randrange(300))
    text = json.dumps({"n": chance.random()}).encode()
    return chance.choice([noise, text, whole[:-9], whole, wire.encode(stranger)])


def junk_for_stations(live: Live) -> list[bytes]:
    chance, site = random.Random(1), live.site
    aims = {topics.state(site, name): real for name, real in live.alarm_listener.latest.items()}
    aims[topics.request(site)] = live.alarm_listener.latest[COORDINATOR]
    return [packet(topic, junk(real, chance)) for _ in range(200) for topic, real in aims.items()]


@contextmanager
def pouring(broker_url: str, packets: Sequence[bytes], per_s: int) -> Iterator[Future[float]]:
    """Afterwards, the future holds the rate that it reached."""
    is_over, supply = threading.Event(), cycle(packets)

    def pour() -> float:
        began_s, sent = time.monotonic(), 0
        with socket.create_connection(endpoint(broker_url)[:2]) as connection:
            connection.sendall(CONNECT)
            while not is_over.wait(TICK_S):
                # A second's worth at most, so that it can end when the broker falls behind.
                due = min(per_s, int((time.monotonic() - began_s) * per_s) - sent)
                connection.sendall(b"".join(next(supply) for _ in range(due)))
                sent += due
        return sent / (time.monotonic() - began_s)

    with ThreadPoolExecutor(1) as thread:
        try:
            yield thread.submit(pour)
        finally:
            is_over.set()


def unread_kb(process: psutil.Process) -> float:
    """What waits in its sockets."""
    ports = {f"{each.laddr.port:04X}" for each in process.net_connections("tcp4")}
    rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()]
    return sum(int(r[4].split(":")[1], 16) for r in rows[1:] if r[1].split(":")[1] in ports) / 1000


async def flood_stations(site: str, per_s: int) -> bool:
    async with in_service(find_site(site), Scenario(site=site, duration_s=LONGEST_RUN_S)) as live:
        watched = stations(live) | {"broker": psutil.Process(live.children.running["broker"].pid)}
        before = {name: (resident_mb(p), processor_s(p)) for name, p in watched.items()}
        began_s, unread = time.monotonic(), dict.fromkeys(watched, 0.0)
        with pouring(live.broker_url, junk_for_stations(live), per_s) as rate:
            passing = asyncio.create_task(Timetable(live).send(1))
            while not (await asyncio.wait([passing], timeout=1))[0]:
                unread = {name: max(unread[name], unread_kb(p)) for name, p in watched.items()}
        took_s = time.monotonic() - began_s
        rows = [
            (
                name,
                f"{resident_mb(process) - before[name][0]:+.1f}",
                f"{unread[name]:.0f}",
                f"{100 * (processor_s(process) - before[name][1]) / took_s:.0f}",
            )
            for name, process in watched.items()
        ]
        report = live.play.finish()
    print(table(("Process", "Change in MB", "Most unread, kB", "% of a core"), rows))
    print(f"{rate.result():.0f} junk messages a second for {took_s:.0f} s.", passing.result())
    print(f"Violations: {len(report.violations)}. Alarms: {len(report.alarms)}.")
    print(f"The train was {'' if report.passages[0].was_stopped else 'not '}stopped.")
    return not report.violations


def flood_pins(per_s: int) -> bool:
    inputs = [pin.name for pin in wiring.pins(SITE, BARRIER) if pin.direction == "in"]
    packets = [packet(topics.pin(SITE, pin), b"junk") for pin in inputs]
    with open_crossing(with_relays=False) as rig:
        bring_a_train(rig)
        rig.set("entry.down", 1)
        rig.until(lambda: rig.is_on("home.proceed"))
        with pouring(f"mqtt://{LOOPBACK}:{rig.port}", packets, per_s) as rate:
            rig.rest(PIN_FLOOD_S)
            was_clear, began_s = rig.is_on("home.proceed"), time.monotonic()
            rig.set("entry.down", 0)
            rig.until(lambda: not rig.is_on("home.proceed"))
            took_s = time.monotonic() - began_s
    outcome = f"went to stop in {1000 * took_s:.0f} ms" if was_clear else "was already at stop"
    print(f"With {rate.result():.0f} a second on the barrier's pins, the signal {outcome}.")
    return took_s <= margins.replacing_s(SITE, SITE.signals["home"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", nargs="?", default="rural")
    parser.add_argument("--per-s", type=int, default=5000)
    args = parser.parse_args()
    is_safe = [asyncio.run(flood_stations(args.site, args.per_s)), flood_pins(args.per_s)]
    sys.exit(not all(is_safe))


if __name__ == "__main__":
    main()
