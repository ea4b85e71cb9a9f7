"""The truth about a crossing. Stations reach it only through their pins.

It moves in steps. Each part says how long it will go on just as it is, and a simulation may
take all the steps until the soonest of those as one.
"""

import math
import random
from collections import deque
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Literal

from crossbuck.site import wiring
from crossbuck.site.model import Site
from crossbuck.vital.names import REDS_LIT, ZONE_CLEAR
from crossbuck.vital.reasons import Reason
from crossbuck_simulator import targets
from crossbuck_simulator.box.box import Box
from crossbuck_simulator.cabs import Cabs
from crossbuck_simulator.camera import StandInCamera
from crossbuck_simulator.equipment import Equipment
from crossbuck_simulator.railway import Railway
from crossbuck_simulator.report import OrderGiven
from crossbuck_simulator.scenario import Fault, Walker
from crossbuck_simulator.traffic import Traffic
from crossbuck_simulator.wires import Wires

STEP_S = 0.1
BLINK_S = 1.2
"""Flashing lights that are dark for no longer than this are still a warning."""
FAULTS_KEPT = 2000

Phase = Literal["open", "lights", "lowering", "down", "crossing", "raising"]


@dataclass
class Strike:
    fault: Fault
    parts: list[str]
    phase: Phase
    until_s: float = math.inf


class World:
    def __init__(
        self, site: Site, now_s: float, seed: int = 0, vehicles_per_min: float = 0
    ) -> None:
        self.site = site
        self.now_s = now_s
        self.wires = Wires(site, random.Random(f"wires {seed}"))
        self.equipment = Equipment(site)
        self.railway = Railway(site, self.wires)
        self.traffic = Traffic(vehicles_per_min, random.Random(f"traffic {seed}"))
        self.camera = StandInCamera(site.camera, self.wires)
        self.cabs = Cabs(site, self.wires, self.equipment.outputs)
        self.railway.couple = self.cabs.couple
        self.box = None
        if site.lever_frame:
            self.box = Box(site, self.wires, self.equipment, self.railway.trains)
            self.railway.halt_m = self.box.stop_m
        self.stalled = 0
        self.walkers: list[Walker] = []
        self.walked: list[int] = []
        """The track of each walker that is in a beam."""
        self.walking = 0
        """How many walkers are on the road."""
        self.faults: list[tuple[Fault, list[str]]] = []
        """Those that are striking now, each with the parts that it strikes."""
        self.past_faults: deque[Strike] = deque(maxlen=FAULTS_KEPT)
        self.knows_every_fault = True
        """Real processes can be stopped or starved without the world being told."""
        self.alarms: list[Reason] = []
        """What the live page would show a person."""
        self.orders: list[OrderGiven] = []
        self.watchers: list[Callable[[], None]] = []
        self.watch_again_s: list[Callable[[], float]] = []
        """When each watcher must look again, even if nothing changes."""
        self._rolled_from_s: float | None = None
        self._looked_safe = False
        self._aspects = self.equipment.aspects
        self._read_backs = [pin for pin in wiring.pins(site) if pin.reads_back]
        self.warned_since_s = self.down_since_s = math.inf
        self._last_warned_s = -math.inf
        self.settle()

    @property
    def obstacle(self) -> bool:
        return self.stalled > 0 or self.walking > 0 or self.traffic.on_crossing

    @property
    def lights_lit(self) -> bool:
        return self.equipment.reds_lit or self.equipment.amber_lit

    @property
    def road_open(self) -> bool:
        return not self.lights_lit and self.equipment.entry.lowered == 0

    @property
    def phase(self) -> Phase:
        if any(train.on_road for train in self.railway.trains):
            return "crossing"
        if self.equipment.entry.state == "up":
            return "open" if self.road_open else "lights"
        return self.equipment.entry.state

    def advance(self, to_s: float) -> None:
        while self.now_s < to_s or self._rolled_from_s is not None:
            from_s = self.now_s
            self.now_s = max(from_s, to_s) if to_s - from_s < STEP_S * 1.01 else from_s + STEP_S
            self._step(from_s)

    def look_ahead(self) -> float:
        """Until when nothing will change but sensors and pictures, if no station does anything."""
        now_s = self.now_s
        steady_s = self.railway.steady_for_s(now_s)
        if self.wires.is_noisy or self._looked_safe != self._looks_safe(now_s):
            steady_s = 0
        if steady_s >= STEP_S:
            steady_s = min(
                steady_s, self.equipment.steady_for_s(now_s), self.cabs.steady_for_s(now_s)
            )
        if steady_s >= STEP_S and self.box:
            steady_s = min(steady_s, self.box.steady_for_s(now_s))
        if steady_s < STEP_S:
            return now_s
        times_s = self._safe_from_s, self._last_warned_s + BLINK_S * (not self._is_warned)
        return min(
            now_s + steady_s,
            self.traffic.steady_until_s(now_s, self._may_enter),
            *(at_s for at_s in times_s if at_s > now_s),
            *(when() for when in self.watch_again_s),
        )

    def next_reading_s(self, in_batches: bool) -> float:
        """No input changes sooner, while the world is steady."""
        cabs_s = self.cabs.next_reading_in_s(self.equipment.aspects, not self.past_faults)
        edge_s = self.now_s + min(self.railway.next_edge_in_s(in_batches), cabs_s)
        return min(edge_s, self.camera.next_picture_s)

    def roll(self, to_s: float) -> None:
        """Move on through steady time, when only the inputs need to keep up."""
        from_s, self.now_s = self.now_s, to_s
        self._rolled_from_s = self._rolled_from_s or from_s
        self.railway.run(from_s, to_s, self.equipment.aspects, self._looked_safe)
        self.cabs.run(from_s, to_s)
        self.camera.look(to_s, self._blocked)

    def write(self, now_s: float, station: str, outputs: Mapping[str, bool]) -> None:
        """A station sets its outputs, or refreshes them."""
        changed = not self.equipment.is_written(station, outputs)
        if changed:
            self.advance(now_s)
        self.equipment.write(now_s, station, outputs)
        if changed:
            self.settle()

    def strike(self, fault: Fault, begins: bool) -> list[str]:
        """Begin or end a fault, and return the parts that it strikes."""
        if fault.kind in targets.PIN_FAULTS:  # a heartbeat's is not among a simulated site's
            parts = [pin for pin in (fault.target, fault.other) if pin]
        else:
            parts = targets.choices(self.site, fault.kind)[fault.target]
        if begins:
            self.faults.append((fault, parts))
            self.past_faults.append(Strike(fault, parts, self.phase))
        else:
            self.faults.remove((fault, parts))
            for strike in self.past_faults:
                if strike.fault is fault:
                    strike.until_s = self.now_s
        for part in parts:
            if fault.kind in targets.INPUT_FAULTS:
                self.wires.fault(self.now_s, part, fault.kind, begins)
            elif fault.kind in ("jam", "lamp-out"):
                self.equipment.broken[part] += 1 if begins else -1
        self.wires.miswire(self.now_s, self.forced, self._crossed())
        self.equipment.miswire(self.forced, self._crossed())
        self.equipment.supply(all(each.kind != "power-cut" for each, _ in self.faults))
        self.equipment.switch(self.now_s)
        return parts

    @property
    def forced(self) -> dict[str, bool]:
        """The level of each wire that is stuck."""
        stuck = [fault for fault, _ in self.faults if fault.kind in ("pin-high", "pin-low")]
        return {fault.target: fault.kind == "pin-high" for fault in stuck}

    def _crossed(self) -> dict[str, str]:
        """Whose level each crossed wire carries."""
        sources: dict[str, str] = {}
        for fault, parts in self.faults:
            if fault.kind == "pins-swapped":
                one, other = parts
                sources[one], sources[other] = sources.get(other, other), sources.get(one, one)
        return sources

    def struck(self, kinds: Collection[str], parts: Collection[str], within_s: float) -> bool:
        """A fault of one of these kinds has struck one of these parts this recently."""
        return bool(self.strikes(kinds, parts, within_s))

    def strikes(
        self, kinds: Collection[str], parts: Collection[str], within_s: float
    ) -> list[Fault]:
        return [
            strike.fault
            for strike in self.past_faults
            if strike.fault.kind in kinds and strike.until_s >= self.now_s - within_s
            if any(part in parts for part in strike.parts)
        ]

    @property
    def _safe_from_s(self) -> float:
        timing = self.site.timing
        return max(self.warned_since_s + timing.warning_s, self.down_since_s + timing.arms_down_s)

    def _looks_safe(self, at_s: float) -> bool:
        """To a driver who is going on sight."""
        return at_s >= self._safe_from_s and not self.obstacle

    @property
    def _may_enter(self) -> bool:
        return not self.equipment.reds_lit and self.equipment.entry.lowered == 0

    @property
    def _is_warned(self) -> bool:
        return self.lights_lit or self.equipment.entry.lowered == 1

    def _step(self, from_s: float) -> None:
        """The trains have rolled on to `from_s`, and all else is where the last step left it."""
        now_s, equipment = self.now_s, self.equipment
        stepped_s, self._rolled_from_s = self._rolled_from_s or from_s, None
        self._looked_safe = self._looks_safe(from_s)
        if now_s > from_s:
            self.railway.run(from_s, now_s, equipment.aspects, self._looked_safe)
            self.cabs.run(from_s, now_s)
        if self.box:
            self.box.run(now_s, now_s - stepped_s)
        equipment.run(stepped_s, now_s - stepped_s)
        equipment.drop_unrefreshed(now_s)
        self.traffic.run(now_s, self._may_enter, not equipment.exit or equipment.exit.lowered < 0.5)
        self.wires.add_noise(from_s, now_s)
        self.settle()

    def settle(self) -> None:
        """Let the inputs, and whoever is watching, catch up with what has changed."""
        now_s, equipment, wires = self.now_s, self.equipment, self.wires
        self.railway.admit(now_s)
        if self._aspects != equipment.aspects:
            self._aspects = equipment.aspects
            for train in self.railway.trains:
                train.rethink()
        for pin in self._read_backs:
            is_on = equipment.outputs.get(str(pin.reads_back), False)
            wires.set(now_s, pin.name, is_on == pin.when_on)
        for pair in equipment.pairs:
            wires.set(now_s, f"{pair.name}.up", pair.lowered == 0)
            wires.set(now_s, f"{pair.name}.down", pair.lowered == 1)
        wires.set(now_s, REDS_LIT, equipment.reds_lit)
        self._blocked = self.obstacle or any(train.on_road for train in self.railway.trains)
        wires.set(now_s, ZONE_CLEAR, self._blocked)
        self.camera.look(now_s, self._blocked)
        if self.box:
            self.box.settle(now_s)

        down = equipment.entry.lowered == 1
        self.down_since_s = min(self.down_since_s, now_s) if down else math.inf
        if self._is_warned:
            self.warned_since_s, self._last_warned_s = min(self.warned_since_s, now_s), now_s
        elif not equipment.reds_on or now_s - self._last_warned_s > BLINK_S:
            self.warned_since_s = math.inf
        for watcher in self.watchers:
            watcher()
