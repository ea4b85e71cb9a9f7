"""docs/bench.md is true: its tables are read from the page, and played on the bench's site."""

import asyncio
import itertools
import re

import pytest

from crossbuck.runtime.roles import logic_for
from crossbuck.runtime.services import assemble
from crossbuck.site import topics, wiring
from crossbuck.site.load import load_site
from crossbuck.vital.logic import Reading
from crossbuck.vital.requests import Order
from crossbuck_cli.hardware import host_of
from crossbuck_cli.main import parse
from crossbuck_coordinator.plan import line_clear
from crossbuck_terminal.follower import Follower
from tests.commissioning.crossing import command, nowhere, running
from tests.commissioning.installer import Bench
from tests.pins.bench import EXAMPLES, in_a_loop, until
from tests.support.planned import station_of

PATH = str(EXAMPLES / "bench.yaml")
SITE = load_site(PATH)
PAGE = (EXAMPLES.parent / "docs" / "bench.md").read_text(encoding="utf-8")
# The 40-pin header from pin 1, as Zephyr's raspberrypi-40pins-header binding draws it.
ODD = "3.3 V,2,3,4,Ground,17,27,22,3.3 V,10,9,11,Ground,0,5,6,13,19,26,Ground"
EVEN = "5 V,5 V,Ground,14,15,18,Ground,23,24,Ground,25,8,7,1,Ground,12,Ground,16,20,21"
HEADER = dict(zip(range(1, 41, 2), ODD.split(","), strict=True))
HEADER |= dict(zip(range(2, 41, 2), EVEN.split(","), strict=True))
FIRST_PULLED_DOWN_AT_BOOT = 9
STEP_S = 0.05


def table(first_heading):
    lines = PAGE[PAGE.index(f"| {first_heading} |") :].partition("\n\n")[0].splitlines()
    return [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines[2:]]


WIRES = table("Header pin")
BUTTONS = {int(part.split()[1]): pin for _, _, pin, part, _ in WIRES if part.startswith("Button")}
TRAIN = [([*map(int, pair.split(","))], shown) for pair, _, shown, _ in table("Pass buttons")]


def moves(first, second):
    """A pass. A button that is pressed reads 0."""
    return [{BUTTONS[button]: level} for level in (False, True) for button in (first, second)]


def headline(follower):
    return follower.snapshot()["road"]["headline"].upper()


def test_the_wiring_table_has_every_line_of_the_site_file():
    listed = sorted((pin, int(line)) for _, line, pin, _, _ in WIRES if pin)
    assert listed == sorted((p.name, SITE.pins.addresses[p.name].line) for p in wiring.pins(SITE))


def test_the_wiring_table_follows_the_headers_numbering():
    assert [HEADER[int(number)] for number, *_ in WIRES] == [line for _, line, *_ in WIRES]


def test_each_output_is_off_while_a_pi_boots():
    outputs = [pin.name for pin in wiring.pins(SITE) if pin.direction == "out"]
    assert min(SITE.pins.addresses[pin].line for pin in outputs) >= FIRST_PULLED_DOWN_AT_BOOT


def test_the_watchdog_is_timed_for_the_sites_heartbeat_and_lease():
    figures = re.search(r"about (\S+) s\..*heartbeat's (\S+) s.*lease of (\S+) s", PAGE).groups()
    pulse_s, heartbeat_s, lease_s = map(float, figures)
    assert SITE.timing.heartbeat_s == heartbeat_s < pulse_s < lease_s == SITE.timing.lease_s


class VirtualBench:
    """The stations and `status` in virtual time, with the page's buttons and relays."""

    def __init__(self):
        self.t_s, self.on, self.seen = 0.0, set(), []
        self.levels = dict.fromkeys(BUTTONS.values(), True)
        self.stored = {"coordinator": line_clear(SITE)}
        self.follower = Follower(SITE, nowhere(), None)
        self.follower.clock.now_s = lambda: self.t_s
        self.follower.connection.connected.set()
        self._boots = itertools.count(1)
        self.start()

    def start(self):
        self.stations = {
            name: station_of(
                SITE, name, logic_for(role), self._boots.__next__, self.stored.get(name)
            )
            for name, role in SITE.stations.items()
        }
        self._read = {}

    def wait(self, for_s):
        for _ in range(round(for_s / STEP_S)):
            self.t_s += STEP_S
            lifted, dark = "entry.raise" in self.on, "road.reds-off" in self.on
            self.levels |= {"entry.up": lifted, "entry.down": not lifted, "road.reds-lit": not dark}
            for name, station in self.stations.items():
                self._turn(name, station)

    def wait_for(self, shown):
        ends_s = self.t_s + 20
        while headline(self.follower) != shown:
            assert self.t_s < ends_s, self.follower.snapshot()["road"]
            self.wait(STEP_S)

    def passes(self, buttons, move_s=0.5):
        for move in moves(*buttons):
            self.levels |= move
            self.wait(move_s)

    def _turn(self, name, station):
        for pin in (pin.name for pin in wiring.pins(SITE, name) if pin.direction == "in"):
            if self._read.get(pin) != self.levels[pin]:
                self._read[pin] = self.levels[pin]
                station.read(Reading(self.t_s, pin, self.levels[pin]))
        turn = station.turn(self.t_s)
        self.stored[name] = turn.store or self.stored.get(name)
        if (
            name == "barrier"
            and (on := {p for p, level in turn.outputs.items() if level}) != self.on
        ):
            self.on = on
            self.seen.append(on)
        if turn.payload:
            self.follower.hear(topics.state(SITE, name), turn.payload, False)
            for other in self.stations.values():
                if other is not station:
                    other.receive(self.t_s, turn.payload)


@pytest.mark.parametrize("from_east", [False, True])
@pytest.mark.parametrize(("move_s", "pause_s"), [(0.1, 0), (0.5, 0), (0.5, 10), (0.6, 3)])
def test_the_first_train_works_at_any_hands_pace(from_east, move_s, pause_s):
    bench = VirtualBench()
    bench.wait_for("ROAD OPEN")
    bench.seen.clear()
    for buttons, shown in TRAIN:
        bench.passes([9 - button if from_east else button for button in buttons], move_s)
        bench.wait_for(shown)
        bench.wait(pause_s)
    bench.wait(5)
    assert bench.seen[:5] == [
        {"road.reds-off", "road.amber", "road.bell", "entry.raise"},
        {"road.bell", "entry.raise"},
        {"road.bell"},
        set(),
        {"entry.raise"},
    ]
    state = bench.follower.snapshot()
    assert bench.on == {"road.reds-off", "entry.raise"} and not state["alarms"]
    assert set(state["tracks"][1]["sections"]) == {"clear"}


def test_a_pass_at_a_herds_pace_opens_the_road_only_after_the_last_row():
    bench = VirtualBench()
    bench.wait_for("ROAD OPEN")
    for buttons, _ in TRAIN:
        bench.passes(buttons, move_s=2)
        assert headline(bench.follower) != "ROAD OPEN" or buttons == TRAIN[0][0]
        bench.wait(3)
    bench.wait_for("ROAD OPEN")


def test_after_a_restart_the_road_opens_with_a_reset_and_a_sweep():
    bench = VirtualBench()
    bench.wait_for("ROAD OPEN")
    bench.start()
    bench.wait(20)
    assert not bench.on
    assert bench.stations["coordinator"]._logic.obey(bench.t_s, Order(action="reset")) is None
    for buttons, _ in TRAIN:
        bench.wait(5)
        assert not bench.on
        bench.passes(buttons)
    bench.wait_for("ROAD OPEN")


@pytest.mark.slow
@in_a_loop
async def test_the_first_train_works_on_the_stand_in_chip(broker, monkeypatch, tmp_path):
    bench = Bench(monkeypatch, tmp_path).with_relays()
    places = "--broker", broker.url, "--state", str(tmp_path / "state")
    args = parse(["run", PATH, "--line-clear", *places])
    stations = [each.run() for each in assemble(host_of(SITE, args), list(SITE.stations), {})]
    follower = Follower(SITE, broker.url, None)
    async with running(follower.connection.run(), *stations):
        await until(lambda: headline(follower) == "ROAD OPEN")
        for buttons, shown in TRAIN:
            for move in moves(*buttons):
                bench.set(move)
                await asyncio.sleep(0.5)  # the page's pace
            await until(lambda shown=shown: headline(follower) == shown)
            assert ("entry.raise" in bench.on) == (shown == "ROAD OPEN")
        outcome = await command("status", PATH, "--broker", broker.url, "--once")
        assert outcome.status == 0 and "ROAD OPEN" in outcome.text
    assert not bench.on
