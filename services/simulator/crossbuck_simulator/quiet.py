"""A station that can leave out its heartbeats, since nearly all of them change nothing.

While no fault strikes the messages, its leases are taken as renewed and only changes of state are
passed on. Before the next such fault it takes up its heartbeats again, in step with where they
would have been, and goes back to the real leases once those are running.
"""

import contextlib
import math
from collections.abc import Callable
from functools import partial

from crossbuck.runtime.roles import MakeLogic
from crossbuck.site.model import Site
from crossbuck.site.plans import station_plan
from crossbuck.vital.logic import Heard, Step
from crossbuck.vital.messages import Message
from crossbuck.vital.peers import Peers
from crossbuck.vital.reasons import Reason
from crossbuck.vital.station import Station, Turn
from crossbuck.vital.wire import Ignored
from crossbuck_simulator.rogue import permit_all


class RenewedPeers(Peers):
    """Whoever was fresh stays so. The real leases are kept up underneath, as far as they can be."""

    def __init__(self, real: Peers, now_s: float) -> None:
        self.real = real
        self.echo = real.echo
        self._fresh = real.fresh(now_s)

    def take(self, station: str, heard: Heard) -> bool:
        is_news = station in self._fresh
        if is_news:
            self._fresh = self._fresh | {station: heard}
        return is_news

    def hear(self, now_s: float, message: Message) -> bool:
        with contextlib.suppress(Ignored):
            self.real.hear(now_s, message)
        heard = Heard(message.boot, message.state)
        return self._fresh.get(message.station) != heard and self.take(message.station, heard)

    def fresh(self, now_s: float) -> dict[str, Heard]:
        return self._fresh

    def clashing(self, now_s: float) -> list[str]:
        return []

    def differing(self, now_s: float) -> list[str]:
        return []

    def next_change_s(self, now_s: float) -> float:
        return math.inf


class QuietStation(Station):
    is_quiet = is_rogue = False
    _said_s = 0.0

    def __init__(
        self,
        site: Site,
        name: str,
        make_logic: MakeLogic,
        new_boot: Callable[[], int],
        stored: bytes | None,
        key: str,
    ) -> None:
        self.site = site
        logic = partial(make_logic, site, name)
        super().__init__(station_plan(site, name), logic, new_boot, stored, key)

    @property
    def alarms(self) -> tuple[Reason, ...]:
        return (*self._faults, *getattr(self.state, "alarms", ()))

    def hears(self, now_s: float) -> int:
        """How many of its peers are fresh."""
        return len(self._peers.fresh(now_s))

    def fall_quiet(self, now_s: float) -> None:
        if not isinstance(self._peers, RenewedPeers):
            self._peers = RenewedPeers(self._peers, now_s)
        self.is_quiet, self._heartbeat_s = True, math.inf

    def speak_up(self, now_s: float) -> None:
        every_s = self.site.timing.heartbeat_s
        beats = math.floor((now_s - self._said_s) / every_s) + 1
        self.is_quiet, self._last_turn_s = False, now_s
        self._heartbeat_s = self._said_s + beats * every_s

    def keep_leases(self) -> None:
        if isinstance(self._peers, RenewedPeers):
            self._peers = self._peers.real
            self._note_news()

    def take(self, station: str, heard: Heard) -> bool:
        """A quiet peer's change of state. Say whether it needs a turn."""
        is_news = isinstance(self._peers, RenewedPeers) and self._peers.take(station, heard)
        self._has_news |= is_news
        return is_news

    def turn_rogue(self, is_rogue: bool) -> None:
        self.is_rogue = is_rogue
        self._note_news()

    def turn(self, now_s: float) -> Turn:
        if self.is_quiet:
            self._last_turn_s = now_s
        return super().turn(now_s)

    def heard(self) -> Heard:
        assert self._step
        return Heard(self._boot, self._step.state)

    def spell_out(self, now_s: float) -> bytes:
        """Its message, for a listener that needs the bytes."""
        assert self._step
        payload, self._heartbeat_s = super()._say(now_s, self._step), math.inf
        return payload

    def _think(self, now_s: float) -> Step:
        step = super()._think(now_s)
        if self.is_rogue:
            self._step = step = step._replace(state=permit_all(self.site, step.state))
        return step

    def _say(self, now_s: float, step: Step) -> bytes:
        """While it is quiet, no bytes at all stand for a change of state."""
        self._said_s = now_s
        return b"" if self.is_quiet else super()._say(now_s, step)
