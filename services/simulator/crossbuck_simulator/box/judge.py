"""What a lever frame must do, judged from the levers, blades, lamps and trains alone."""

import math
from collections.abc import Iterator
from itertools import combinations

from crossbuck.site.lever_frame import pins as pins
from crossbuck.vital.locking_sheet import Term
from crossbuck.vital.names import LEVER_FRAME, LIES
from crossbuck_simulator import targets
from crossbuck_simulator.box.box import Box
from crossbuck_simulator.box.route_holding import Promises
from crossbuck_simulator.box.track import Path, crossover
from crossbuck_simulator.timers import Timers
from crossbuck_simulator.world import STEP_S, World

Breach = tuple[str, str]
"""Its subject, such as `points 5` for those of lever 5, and what happened."""
EXACT_S = 0.001


class BoxJudge:
    def __init__(self, world: World, box: Box) -> None:
        site, frame = world.site, box.frame
        self._world = world
        self._box = box
        self._sheet = frame.levers
        self._homes = {s.lever: name for name, s in site.signals.items() if s.type == "home"}
        self._stop_signals = sorted({path.lever for path in box.paths})
        self._stated_s = 2 * site.timing.lease_s + frame.bounce_s + 2 * STEP_S
        lasts_s = frame.route_release_s - self._stated_s
        self._promises = Promises(frame, site.road_width_m / 2, lasts_s)
        self._timers = Timers()
        self._surveyed: object = None
        self._wrong_since_s: dict[Breach, float] = {}
        self._forced_s = math.inf
        self._lies = {lever: box.machinery.lie(lever) for lever in frame.points}
        self._coils: dict[str, tuple[bool, float]] = {}
        self._entry_was = 0.0
        self._was_disordered = False
        self._unsettled_s = self._explains_until_s = -math.inf
        world.watch_again_s.append(self._next_look_s)

    def explains_delay(self, troubled_s: float) -> bool:
        """A route may be waiting for its timer, for a person, or for the train ahead."""
        box, now_s = self._box, self._world.now_s
        last_s = max(
            now_s if self._was_disordered else self._unsettled_s, box.meddled_s, troubled_s
        )
        self._explains_until_s = last_s + box.frame.route_release_s + 60
        follows_another = len(self._world.railway.trains) > 1 and bool(box.occupied)
        return follows_another or now_s < self._explains_until_s

    def _next_look_s(self) -> float:
        is_ahead = self._explains_until_s > self._world.now_s
        return min(self._timers.next_s, self._explains_until_s if is_ahead else math.inf)

    def breaches(self) -> Iterator[Breach]:
        world, box = self._world, self._box
        self._timers.begin(world.now_s)
        # A lever that stays forced is judged by how long ago the frame was last down.
        if box.machinery.forced or self._surveyed != (box.changes, world.equipment.aspects):
            self._surveyed = box.changes, world.equipment.aspects
            yield from self._survey()
        for wrong, since_s in self._wrong_since_s.items():
            if self._timers.passed(since_s + self._stated_s):
                yield wrong
        if self._coils_are_on:
            yield from self._motors()
        lowered = world.equipment.entry.lowered
        # Arms that rise unasked are no fault of the locking. The crossing's own rules judge them.
        are_raised = lowered < self._entry_was and world.equipment.asked.get("entry.raise")
        for path in self._promises.of("road", world.now_s) if are_raised else ():
            yield "road", f"the arms rise with route {path.name} locked"
        self._entry_was = lowered
        self._note_disorder()

    def _survey(self) -> Iterator[Breach]:
        """All that can change only when something in the box does."""
        now_s, earned = self._world.now_s, list(filter(self._is_earned, self._box.paths))
        self._promises.follow(now_s, earned, self._box.legs)
        for one, other in combinations(earned, 2):
            if one.circuits & other.circuits:
                detail = f"routes {one.name} and {other.name} are both signalled"
                yield f"signal {one.lever} {other.lever}", detail
        # The frame has a stated time in which to put each of these right.
        wrongs = *self._signals(earned), *self._distants()
        self._wrong_since_s = {wrong: self._wrong_since_s.get(wrong, now_s) for wrong in wrongs}
        yield from self._points()
        yield from self._motors()

    def _is_clear(self, lever: int) -> bool:
        if lever in self._homes:
            return self._world.equipment.aspects[self._homes[lever]] != "stop"
        return self._box.shows_proceed(lever)

    def _is_earned(self, path: Path) -> bool:
        box, levers = self._box, self._box.machinery.levers
        return (
            self._is_clear(path.lever)
            and levers[path.lever].lie == "reversed"
            and all(box.machinery.lie(n) == levers[n].lie == lie for n, lie in path.lies.items())
            and box.occupied.isdisjoint(path.circuits)
            and not self._has_a_vehicle_in_a_gap(path)
        )

    def _has_a_vehicle_in_a_gap(self, path: Path) -> bool:
        way = path.between(path.signal_m, path.watched_to_m)
        return any(
            vehicle.overlaps(*leg) and not vehicle.from_m < path.signal_m < vehicle.to_m
            for vehicle in self._box.legs
            for leg in way
        )

    def _signals(self, earned: list[Path]) -> Iterator[Breach]:
        machinery, now_s = self._box.machinery, self._world.now_s
        self._forced_s = min(self._forced_s, now_s) if machinery.forced else math.inf
        # A frame that has been down since cannot know that a lever was forced.
        is_forced = machinery.forced and not self._was_out(now_s - self._forced_s + self._stated_s)
        if is_forced and not machinery.outputs.get(pins.BUZZER):
            yield "buzzer", "a lever is forced, and the buzzer is silent"
        clear = set(filter(self._is_clear, self._stop_signals))
        if clear and not is_forced and self._keeps_to_the_sheet():
            clear -= {path.lever for path in earned}
        for lever in sorted(clear):
            yield f"signal {lever}", f"signal {lever} is clear with no route proved"

    def _keeps_to_the_sheet(self) -> bool:
        """A lever in mid-stroke counts as standing at both its ends."""
        lies = {lever: slide.lie for lever, slide in self._box.machinery.levers.items()}

        def applies(term: Term) -> bool:
            return all(lies[each.lever] in (each.end, None) for each in term.when)

        for lever, row in self._sheet.items():
            wrong = [lies[t.lever] != "reversed" for t in row.released_by if applies(t)]
            wrong += [lies[t.lever] != "normal" for t in row.locks if applies(t)]
            wrong += [lies[t.lever] is None for t in row.locks_both_ways if applies(t)]
            if lies[lever] != "normal" and any(wrong):
                return False
        return True

    def _distants(self) -> Iterator[Breach]:
        equipment = self._world.equipment
        for name, signal in self._world.site.signals.items():
            is_off = signal.type == "distant" and equipment.aspects[name] == "proceed"
            terms = self._sheet[signal.lever].released_by if signal.lever else ()
            for ahead in (term.lever for term in terms if is_off and not term.when):
                is_at_stop = ahead in self._stop_signals and not self._is_clear(ahead)
                if is_at_stop and not self._is_dark(ahead):
                    detail = f"{name} is clear with signal {ahead} at stop"
                    yield f"distant {signal.lever} {ahead}", detail

    def _is_dark(self, lever: int) -> bool:
        """Nothing proves a signal's lamp, and a dark one is obeyed as stop."""
        return lever in self._homes and bool(self._world.equipment.broken[self._homes[lever]])

    def _points(self) -> Iterator[Breach]:
        box = self._box
        for lever, was in self._lies.items():
            self._lies[lever] = lie = box.machinery.lie(lever)
            if was is None or lie is not None:
                continue
            subject, ends = f"points {lever}", box.frame.motors(lever).values()
            for leg in box.legs:
                is_on_blades = any(leg.overlaps(end.line, end.at_m, end.at_m) for end in ends)
                if is_on_blades or leg.line == crossover(lever):
                    yield subject, f"points {lever} move under a train"
            for path in self._promises.of(lever, self._world.now_s):
                yield subject, f"points {lever} move with route {path.name} locked"

    @property
    def _coils_are_on(self) -> bool:
        return any(is_on for is_on, _ in self._coils.values())

    def _motors(self) -> Iterator[Breach]:
        """What the frame asks of each. Only virtual time is fine enough to time a pulse."""
        world, frame = self._world, self._box.frame
        for motor in (name for motors in self._box.machinery.motors.values() for name in motors):
            coils = [world.equipment.asked.get(pins.throw(motor, lie), False) for lie in LIES]
            was_on, since_s = self._coils.setdefault(motor, (False, -math.inf))
            lasted_s = world.now_s - since_s
            if any(coils) != was_on:
                self._coils[motor] = any(coils), world.now_s
            if any(coils):
                self._timers.passed(world.now_s)
            if all(coils):
                yield motor, f"both coils of {motor} are on"
            is_long = was_on and lasted_s > frame.pulse_s + EXACT_S
            is_soon = any(coils) and not was_on and lasted_s < frame.rest_s - EXACT_S
            if (
                (is_long or is_soon)
                and world.knows_every_fault
                and not self._was_out(2 * frame.rest_s)
            ):
                yield motor, f"{motor} was {'on' if was_on else 'rested'} for {lasted_s:.2f} s"

    def _was_out(self, within_s: float) -> bool:
        return self._world.struck(targets.OUTAGES, [LEVER_FRAME], within_s)

    def _note_disorder(self) -> None:
        """Anything but one train after another may leave a route to its timer."""
        box, trains = self._box, self._world.railway.trains
        if self._was_disordered:
            self._unsettled_s = self._world.now_s
        is_out = box.shunter is not None and not box.shunter.is_stabled
        is_odd = any(train.has_set_back or train.passed_at_stop for train in trains)
        self._was_disordered = not box.is_automatic or is_out or is_odd
