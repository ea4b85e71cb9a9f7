"""The trains that are coming by one side of one track.

What enters a section from the outside is inbound, and what enters from the road's side is not.
A train that never reaches the berth is released only behind a signal held at stop: first it is
overdue, then approach locking runs, and then the road may open until anything moves.

Animals break beams too. So what beams count is believed only if a train could have done it.
"""

import math
from dataclasses import dataclass

from crossbuck.vital.logic import Now, Stopwatch
from crossbuck.vital.messages import SensorState
from crossbuck.vital.names import opposite
from crossbuck_coordinator.vital.closing import may_wait_s
from crossbuck_coordinator.vital.plan import ApproachPlan, CoordinatorPlan

SPEEDING = 1.1


@dataclass
class Section:
    sensor: str
    """At its outer end."""
    entered: int | None = None
    """That sensor's last inward count, or None if it has not been heard yet."""
    inbound: int = 0
    released: int = 0
    close_by_s: float = math.inf
    left: int = 0
    """That sensor's last outward count."""
    soonest_s: float = -math.inf
    """When its first train could reach the next sensor, if beams counted it in."""
    expected_s: float = -math.inf
    """When its last train would have, at half the speed that it came in with."""

    @property
    def has_train(self) -> bool:
        return self.inbound > self.released


class Approach:
    def __init__(self, plan: CoordinatorPlan, way: ApproachPlan, is_suspect: bool = False) -> None:
        self.plan, self.way = plan, way
        self.sections = [Section(section.sensor) for section in way.sections]
        self.due = False
        """The road must be shut for a train here."""
        self.withdrawn = False
        """The signal has been taken back, and approach locking is running."""
        self.is_suspect = is_suspect
        self.misled_at: str | None = None
        """A sensor that has just counted a train away, when no train could have done so."""
        self.is_awaited = False
        """A train seemed to turn back, but a running herd looks the same, so it may yet come."""
        self._awaited_until_s = -math.inf
        self._moved = False
        self._still = Stopwatch()
        self._locking = Stopwatch()

    @property
    def has_phantom(self) -> bool:
        return any(section.released for section in self.sections)

    def wants_signal(self, island_occupied: bool) -> bool:
        if not self.due or self.withdrawn:
            return False
        if self.is_suspect or any(s.has_train for s in self.sections[: self.way.berth]):
            return True
        # A train past the berth has surely passed the signal only once it reaches the island.
        # A train stop heeds the signal even then, and may be following the one that is there.
        is_done = island_occupied and not self.plan.has_train_stop
        return self.sections[self.way.berth].has_train and not is_done

    def count(
        self, now: Now, sensors: dict[str, SensorState], holding: list[int], prompt: bool
    ) -> None:
        """Take what each section holds. News is `prompt` unless it follows a silence."""
        self.misled_at = None
        for index, (section, holds) in enumerate(zip(self.sections, holding, strict=True)):
            sensor = sensors[section.sensor]
            entered: int = getattr(sensor, opposite(self.way.side))
            # After a restart, nothing says which way a train is going.
            new = holds if section.entered is None else entered - section.entered
            inbound = max(0, min(section.inbound + new, holds))
            if new > 0 or inbound != section.inbound:
                self._moved = True
                # Counts have no names, so what is left may not be what was released.
                if section.released:
                    section.released, section.close_by_s = 0, now.s
            if self.way.sections[index].has_beams and sensor.speed_m_s:
                self._check_beams(now, index, sensors, inbound - section.inbound, prompt)
            section.entered, section.inbound = entered, inbound

            is_strike_in = section is self.sections[0]
            if is_strike_in and sensor.unsure:
                section.close_by_s = now.s
            elif not section.has_train:
                section.close_by_s = math.inf
            elif new > 0:
                # Once the road is shut for a train, later sensors do not open it again.
                may_wait = prompt and (is_strike_in or not self.due)
                # If it was leaving and has set back, its new front may be anywhere.
                may_wait &= inbound == holds
                wait_s = may_wait_s(self.plan, self.way.sections[index], sensor.speed_m_s)
                section.close_by_s = min(section.close_by_s, now.s + may_wait * wait_s)

    def _check_beams(
        self, now: Now, index: int, sensors: dict[str, SensorState], gained: int, prompt: bool
    ) -> None:
        section, fixed = self.sections[index], self.way.sections[index]
        sensor = sensors[section.sensor]
        left, section.left = section.left, getattr(sensor, self.way.side)
        speed_m_s, line = sensor.speed_m_s or 0, self.plan.line
        if section.entered is None:
            return  # after a restart, a train that is leaving is taken as inbound too
        if gained > 0:
            if not section.inbound:
                late_s = self.plan.reaction_s if prompt else math.inf
                section.soonest_s = now.s + fixed.running_s - late_s
            slowly_s = fixed.running_s * 2 * line.speed_m_s / speed_m_s
            section.expected_s = now.s + min(slowly_s, self.plan.shut_alarm_s)
        elif gained < 0 and section.left > left:
            self._awaited_until_s = max(self._awaited_until_s, section.expected_s)
            if speed_m_s <= line.walking_m_s and not sensor.occupied:
                self.misled_at = section.sensor
        elif gained < 0 and now.s < section.soonest_s:
            # Only something that is over line speed could be this early.
            is_speeding = (sensors[fixed.onward].speed_m_s or 0) > SPEEDING * line.speed_m_s
            self.misled_at = self.misled_at if is_speeding else fixed.onward

    def suspect(self) -> None:
        """Something passed the strike-in that could not be counted."""
        self.is_suspect = self._moved = True

    def forget(self) -> None:
        """The counts mean nothing for now."""
        self.sections = [Section(section.sensor) for section in self.sections]
        self.due = self.withdrawn = self.is_suspect = False
        self._awaited_until_s = -math.inf

    def decide(self, now: Now, early_s: float, held: bool, may_release: bool) -> None:
        """Decide whether a train is due, taking any that will be within `early_s` as due now."""
        # No train overtakes, so the one that is nearest the road sets the time.
        leader = next((s for s in reversed(self.sections) if s.has_train), None)
        self.due = self.is_suspect
        if leader and now.reached(leader.close_by_s - early_s):
            leader.close_by_s = -math.inf
            self.due = True

        if self._moved:
            self._still, self._moved = Stopwatch(), False
        short_of_berth = not any(s.inbound for s in self.sections[self.way.waiting :])
        releasable = self.due and self.way.home is not None and short_of_berth
        overdue = self._still.held(now, releasable, self.plan.overdue_s)
        self.withdrawn = overdue or (releasable and held)
        if self._locking.held(now, self.withdrawn and may_release, self.plan.approach_locking_s):
            for section in self.sections:
                section.released, section.close_by_s = section.inbound, math.inf
            self.due = self.withdrawn = self.is_suspect = False
            self._still, self._locking = Stopwatch(), Stopwatch()
        self.is_awaited = not now.reached(self._awaited_until_s)
