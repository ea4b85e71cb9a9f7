"""The real stations, message encoding and all, run in virtual time."""

import math
import random
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from operator import attrgetter

from crossbuck.runtime.roles import MakeLogic, logic_for
from crossbuck.site.model import Role, Site
from crossbuck.vital import requests
from crossbuck.vital.logic import Heard
from crossbuck.vital.names import COORDINATOR
from crossbuck.vital.reasons import Reason
from crossbuck_simulator.alarm_listener import AlarmListener
from crossbuck_simulator.causes import Case
from crossbuck_simulator.hosts import KEY, OPERATOR, Host, StationHost
from crossbuck_simulator.network import Network
from crossbuck_simulator.play import Play
from crossbuck_simulator.quiet_spells import QuietSpells
from crossbuck_simulator.radios.bridge_host import BridgeHost
from crossbuck_simulator.radios.virtual import Radios
from crossbuck_simulator.report import OrderGiven, Report
from crossbuck_simulator.scenario import Fault, Scenario
from crossbuck_simulator.targets import BROKER
from crossbuck_simulator.world import STEP_S, World

LONGEST_START_S = 600
SAME_MOMENT_S = 1e-6
Logics = Mapping[Role, MakeLogic] | None


def _step_before(at_s: float) -> float:
    """The world's steps fall on whole multiples of their length."""
    return math.floor(at_s / STEP_S + 1e-6) * STEP_S if at_s < math.inf else at_s


class Simulation:
    def __init__(
        self, site: Site, scenario: Scenario, logics: Logics = None, every_message: bool = True
    ) -> None:
        """`logics` puts other logic in a role's place, to see that the judge notices.

        Pass `every_message=False` unless you listen to the messages. The events are the same, and
        it is many times as fast: see `quiet.py`.
        """
        site = site.simulated()
        chance = random.Random(scenario.seed)
        self.now_s = self._next_step_s = self._steady_until_s = 0.0
        self.world = World(site, self.now_s, scenario.seed, scenario.vehicles_per_min)
        self.network = Network(self.world, chance)
        self.alarm_listener = AlarmListener(site)
        self.stations = {
            name: StationHost(site, name, (logics or {}).get(role) or logic_for(role), chance)
            for name, role in site.stations.items()
        }
        self._radios = Radios(self.world, chance, self._publish) if site.radio else None
        self.airwaves = self._radios.airwaves if self._radios else None
        self.bridges = self._radios.bridges if self._radios else {}
        self.hosts: dict[str, Host] = {**self.stations, **self.bridges}
        self._asked: dict[str, OrderGiven] = {}
        self._spells = QuietSpells(site)
        self._quiet_until_s = -math.inf
        self._quiet_since_s: float | None = None
        """While leases are taken as renewed, which goes on until the warming up has ended."""
        self._warm_s = math.inf
        self._advance_all, self._may_fall_quiet = self.world.advance, False
        for host in self.hosts.values():
            host.set_condition(self.world, down=False, frozen=False)
        self._run(LONGEST_START_S, stop=lambda: self.world.road_open and self.world.cabs.are_ready)
        self.play = Play(self.world, self, scenario, partial(rerun, site, logics), self._expect)
        self._advance_all, self._may_fall_quiet = self.play.advance, not every_message

    def run(self, until_s: float, stop: Callable[[], bool] = lambda: False) -> None:
        """Run on to a time in the scenario, or until a condition holds."""
        self._run(self.play.recorder.began_s + until_s, stop)

    def set_condition(self, name: str, down: bool, frozen: bool) -> None:
        if name == BROKER:
            self.network.set_condition(self.world.now_s, down, frozen)
        elif name in self.hosts:
            self.hosts[name].set_condition(self.world, down, frozen)

    def _expect(self, at_s: float, fault: Fault | None) -> None:
        """A fault will begin or end then, or an order will be given."""
        if fault is None or self._spells.stirs(fault):
            self._spells.expect(at_s)
            self._quiet_until_s = min(self._quiet_until_s, at_s - self._spells.warm_up_s)

    def follow_faults(self) -> None:
        for host in self.stations.values():
            host.follow_faults(self.world)
        if self._radios:
            self._radios.follow(self.world)

    def ask(self, order: requests.Order, record: OrderGiven) -> None:
        request_id = str(len(self._asked))
        self._asked[request_id] = record
        payload = requests.encode(request_id, order, self.alarm_listener.latest[COORDINATOR], KEY)
        self.network.send(self.world.now_s, OPERATOR, (COORDINATOR,), payload)

    def _run(self, until_s: float, stop: Callable[[], bool]) -> None:
        hosts, network, radios = list(self.stations.values()), self.network, self._radios
        wake_s = attrgetter("wake_s")
        self._look_again()
        while True:
            host = min(hosts, key=wake_s)
            step_s = min(self._next_step_s, max(until_s, self.now_s))
            next_s = min(host.wake_s, step_s)
            arrival_s = network.next_arrival_s
            if radios and radios.wake_s <= min(next_s, arrival_s):
                self.now_s = max(self.now_s, radios.wake_s)
                radios.run(self.now_s)
            elif arrival_s <= next_s + SAME_MOMENT_S:  # rounding must not decide a tie
                self.now_s = max(self.now_s, arrival_s)
                sender, receivers, payload = network.take_arrival()
                if isinstance(payload, Heard):
                    for name in receivers:
                        self.stations[name].take(self.now_s, sender, payload)
                else:
                    self._deliver(sender, receivers, payload)
            elif host.wake_s <= step_s:
                self.now_s = max(self.now_s, host.wake_s)
                self._turn(host)
            elif self.world.now_s >= until_s or stop():
                return
            else:
                self.now_s = step_s
                self._step_world(until_s, stop)

    def _step_world(self, until_s: float, stop: Callable[[], bool]) -> None:
        now_s, world = self.now_s, self.world
        if now_s < min(self._steady_until_s, until_s) - STEP_S / 2:
            world.roll(now_s)
        else:
            world.alarms = self._alarms()
            self._advance(now_s)
            if self._may_fall_quiet:
                self._follow_quiet_spells()
            self._steady_until_s = now_s
            if self._may_fall_quiet and not stop():
                next_s = min(world.look_ahead(), self.play.next_cue_s, self._next_lapse_s())
                self._steady_until_s = _step_before(max(now_s, next_s) - STEP_S / 100)
        self._pass_readings()
        self._next_step_s = _step_before(now_s) + STEP_S
        if self._steady_until_s > self._next_step_s:
            reading_s = _step_before(world.next_reading_s(self._is_plain()) - STEP_S / 100) + STEP_S
            self._next_step_s = max(self._next_step_s, min(reading_s, self._steady_until_s))

    def _is_plain(self) -> bool:
        """Nothing is wrong, or has left a count that could run out in the middle of a train."""
        if self.world.faults or self.play.judge.allowances.misled.phantoms:
            return False
        is_turning = any(train.has_set_back for train in self.world.railway.trains)
        return self.now_s < self._quiet_until_s and not is_turning

    def _next_lapse_s(self) -> float:
        """When a quiet spell ends. Otherwise, when an output could drop or a peer lapse."""
        if self.now_s < self._quiet_until_s:
            return self._quiet_until_s
        powered_s = self.world.equipment.powered_until_s.values()
        soon_s = self.now_s + self.world.site.timing.lease_s
        return min(soon_s, self._warm_s, self.alarm_listener.next_silence_s(self.now_s), *powered_s)

    def _alarms(self) -> list[Reason]:
        """In a quiet spell, whoever was heard as it began is still heard."""
        return self.alarm_listener.alarms(self._quiet_since_s or self.now_s)

    def _advance(self, to_s: float) -> None:
        before_s = _step_before(to_s - STEP_S / 100)
        if self.world.now_s < before_s - STEP_S / 2:
            self.world.roll(before_s)
        self._advance_all(to_s)

    def _look_again(self) -> None:
        """The world may not be steady any more, so its next step is a whole one."""
        self._steady_until_s = self.now_s
        self._next_step_s = min(self._next_step_s, _step_before(self.now_s) + STEP_S)

    def _follow_quiet_spells(self) -> None:
        now_s, radios = self.now_s, self._radios
        is_reachable = not radios or radios.are_in_range
        if self._quiet_since_s is None:
            until_s = self._spells.ends_s(now_s)
            if until_s > now_s + self._spells.warm_up_s and is_reachable and self._is_settled():
                self._fall_quiet(until_s)
        elif now_s >= self._warm_s:
            self._quiet_since_s, self._warm_s = None, math.inf
            for host in self.stations.values():
                host.keep_leases(now_s)
        elif now_s >= self._quiet_until_s or not is_reachable:
            self._speak_up()

    def _is_settled(self) -> bool:
        if self.network.next_arrival_s < math.inf:
            return False
        if any(self._spells.forbids(fault) for fault, _ in self.world.faults):
            return False
        return not self._radios or all(h.hears_all(self.now_s) for h in self.stations.values())

    def _fall_quiet(self, until_s: float) -> None:
        self._quiet_since_s, self._quiet_until_s = self.now_s, until_s
        for host in self.stations.values():
            host.fall_quiet(self.now_s)
        self.world.equipment.take_as_refreshed(math.inf)
        if self._radios:
            self._radios.set_quiet(self.now_s, True)

    def _speak_up(self) -> None:
        if self._quiet_since_s is not None and self._warm_s == math.inf:
            self._quiet_until_s = -math.inf
            self._warm_s = self.now_s + self._spells.warm_up_s - 3 * STEP_S
            for host in self.stations.values():
                host.speak_up(self.now_s)
            self.world.equipment.take_as_refreshed(self.now_s + self.world.site.timing.lease_s)
            if self._radios:
                self._radios.set_quiet(self.now_s, False)

    def _pass_readings(self) -> None:
        for name, readings in self.world.wires.take_readings().items():
            self.stations[name].read(readings)

    def _publish(self, bridge: BridgeHost, station: str, payload: bytes) -> None:
        self.network.send(self.now_s, station, bridge.audiences[station], payload, bridge.name)

    def _turn(self, host: StationHost) -> None:
        now_s, equipment = self.now_s, self.world.equipment
        outputs, payload = host.turn(now_s)
        if payload:
            self.network.send(now_s, host.name, host.audience, payload)
        elif payload is not None:
            self.network.pass_on(now_s, host.name, host.peers, host.station.heard())
            if readers := host.readers():
                payload = host.station.spell_out(now_s + host.ahead_s)
                self.network.send(now_s, host.name, readers, payload)
        if outputs and not equipment.is_written(host.name, outputs):
            self._advance(now_s)
            self.world.write(now_s, host.name, outputs)
            self._pass_readings()
            self._look_again()
            if host.station.is_quiet:
                equipment.take_as_refreshed(math.inf)
        elif outputs and not host.station.is_quiet:
            equipment.write(now_s, host.name, outputs)

    def _deliver(self, sender: str, receivers: Sequence[str], payload: bytes) -> None:
        now_s = self.now_s
        for name in receivers:
            if name in self.stations:
                self.stations[name].receive(now_s, sender, payload)
            elif self._radios and name != OPERATOR:
                self._radios.receive(now_s, name, sender, payload)
            elif message := self.alarm_listener.hear(now_s, payload):
                for answer in message.answers:
                    self._asked[answer.id].refusal = answer.refusal
                if self._steady_until_s > now_s and self._alarms() != self.world.alarms:
                    self._look_again()


def rerun(site: Site, logics: Logics, scenario: Scenario) -> list[Case]:
    """The violations of a scenario, with no attempt to excuse them."""
    simulation = Simulation(site, scenario, logics, every_message=False)
    simulation.run(scenario.duration_s)
    return simulation.play.judge.cases


def simulate(site: Site, scenario: Scenario, every_message: bool = False) -> Report:
    simulation = Simulation(site, scenario, every_message=every_message)
    simulation.run(scenario.duration_s)
    return simulation.play.finish()
