"""The stations' inputs, as the wires carry them: faults and all."""

import random
from collections import Counter
from collections.abc import Mapping

from crossbuck.site import wiring
from crossbuck.site.lever_frame import pins as frame_pins
from crossbuck.site.model import Site
from crossbuck.vital.logic import Reading
from crossbuck.vital.names import CAMERA, SIGHT_PIN, ZONE_CLEAR
from crossbuck_simulator.sensor_kinds import kind_of

SPIKES_PER_S = 3
USUAL_BOUNCE_S = 0.005
FULL_SCALE = 1000
"""What a geophone's input reads when its wire is at the supply."""


class Wires:
    def __init__(self, site: Site, chance: random.Random) -> None:
        self._chance = chance
        self._station = {p.name: p.station for p in wiring.pins(site) if p.direction == "in"}
        self._senses: dict[str, tuple[float, float]] = {ZONE_CLEAR: (1, 0)}
        """What a sensor's pin carries with nothing there, and with something there."""
        if site.camera:
            self._station[SIGHT_PIN] = CAMERA
        for name in site.lever_frame.circuits if site.lever_frame else ():
            self._senses[frame_pins.circuit(name)] = 1, 0
        self._bounce_s: dict[str, float] = {}
        self._wheel_heads: list[str] = []
        for name, sensor in site.sensors.items():
            kind, heads = kind_of(sensor), wiring.head_pins(name, sensor)
            self._senses |= dict.fromkeys(heads, kind.levels)
            if kind.bounce_s is not None:
                self._bounce_s |= dict.fromkeys(heads, kind.bounce_s)
            self._wheel_heads += heads * kind.counts_wheels
        self._truth = dict.fromkeys(self._station, False)
        self._stuck: dict[str, list[bool]] = {}
        self._trains_at: Counter[str] = Counter()
        self._bouncing: Counter[str] = Counter()
        self._numbers: dict[str, float] = {}
        self._forced: Mapping[str, bool] = {}
        self._crossed: Mapping[str, str] = {}
        self.lying: set[str] = set()
        """The inputs that do not carry the truth now."""
        self.have_lied: set[str] = set()
        """The same, at any time since the judge last emptied this."""
        self.levels = {pin: self._level(pin) for pin in self._station}
        self._unread: list[Reading] = []
        self.tape: list[Reading] | None = None
        """Give it a list, and every reading is added to it as it is taken."""

    def set(self, at_s: float, pin: str, active: bool) -> None:
        """A sensor senses something or not, or a proving contact is made or not."""
        if self._truth.get(pin, active) != active:
            self._truth[pin] = active
            self._carry(at_s, pin)

    def put(self, at_s: float, pin: str, level: float) -> None:
        """A reader gives a number."""
        self._numbers[pin] = level
        if pin in self._forced or pin in self._crossed:
            self._carry(at_s, pin)
        else:
            self.levels[pin] = level
            self._unread.append(Reading(at_s, pin, level))

    def miswire(self, at_s: float, forced: Mapping[str, bool], crossed: Mapping[str, str]) -> None:
        """From now these are stuck, and those carry another's level. Outputs are passed over."""
        before = [*self._forced, *self._crossed]
        self._forced, self._crossed = forced, crossed
        for pin in (*before, *forced, *crossed):
            if pin in self._station and not pin.endswith(".aux"):
                self._carry(at_s, pin)

    @property
    def is_noisy(self) -> bool:
        return bool(self._bouncing)

    def is_stuck(self, pin: str) -> bool:
        return bool(self._stuck.get(pin))

    def has_a_wheel_on(self) -> bool:
        """Some head is covered that would soon take it for stuck."""
        return any(map(self._trains_at.get, self._wheel_heads))

    def cover(self, at_s: float, pin: str, begins: bool) -> None:
        """One train's effect on a head begins or ends. Two can shake a geophone at once."""
        self._trains_at[pin] += 1 if begins else -1
        self.set(at_s, pin, self._trains_at[pin] > 0)

    def fault(self, at_s: float, pin: str, kind: str, begins: bool) -> None:
        if kind == "bounce":
            self._bouncing += Counter({pin: 1 if begins else -1})
            return
        stuck = self._stuck.setdefault(pin, [])
        (stuck.append if begins else stuck.remove)(kind == "stuck-on")
        if pin != SIGHT_PIN:
            self._carry(at_s, pin)

    def add_noise(self, from_s: float, to_s: float) -> None:
        for pin in self._bouncing:
            quiet = not any(reading.pin == pin for reading in self._unread)
            if quiet and self._chance.random() < SPIKES_PER_S * (to_s - from_s):
                level, both = self.levels[pin], sum(self._senses.get(pin, (0, 1)))
                self._bounce((from_s + to_s) / 2, pin, level, both - level)

    def all_levels(self, at_s: float, station: str) -> list[Reading]:
        pins = [pin for pin, owner in self._station.items() if owner == station]
        return [Reading(at_s, pin, self.levels[pin]) for pin in pins]

    def take_readings(self) -> dict[str, list[Reading]]:
        """Each station's changes since the last call, in order."""
        readings: dict[str, list[Reading]] = {}
        if self._unread:
            for reading in sorted(self._unread, key=lambda reading: reading.at_s):
                readings.setdefault(self._station[reading.pin], []).append(reading)
            if self.tape is not None:
                self.tape += self._unread
            self._unread.clear()
        return readings

    def _level(self, pin: str) -> float:
        if pin in self._forced:
            is_geophone = max(self._senses.get(pin, (1,))) != 1
            return self._forced[pin] * (FULL_SCALE if is_geophone else 1)
        pin = self._crossed.get(pin, pin)
        return self._level_for(pin, (self._stuck.get(pin) or [self._truth[pin]])[-1])

    def _level_for(self, pin: str, active: bool) -> float:
        return self._numbers.get(pin, self._senses.get(pin, (0, 1))[active])

    def _carry(self, at_s: float, pin: str) -> None:
        self._carry_one(at_s, pin)
        for other, source in self._crossed.items():
            if source == pin:
                self._carry_one(at_s, other)

    def _carry_one(self, at_s: float, pin: str) -> None:
        was, self.levels[pin] = self.levels[pin], self._level(pin)
        if self.levels[pin] == self._level_for(pin, self._truth[pin]):
            self.lying.discard(pin)
        else:
            self.lying.add(pin)
            self.have_lied.add(pin)
        if self.levels[pin] != was:
            self._unread.append(Reading(at_s, pin, self.levels[pin]))
            if pin in self._bouncing:
                self._bounce(at_s, pin, self.levels[pin], was)

    def _bounce(self, at_s: float, pin: str, level: float, other: float) -> None:
        for_s = self._bounce_s.get(pin, USUAL_BOUNCE_S) * self._chance.random()
        self._unread += [Reading(at_s + for_s / 2, pin, other), Reading(at_s + for_s, pin, level)]
