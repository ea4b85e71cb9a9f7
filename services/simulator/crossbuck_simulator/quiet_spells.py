"""When a simulation may leave heartbeats out, and when it must take them up again."""

import math
from bisect import bisect

from crossbuck.site.model import Site
from crossbuck.site.radio.budget import budget
from crossbuck_simulator import targets
from crossbuck_simulator.scenario import Fault

LEASES_TO_SETTLE = 3
LEASES_TO_WARM_UP = 2
ROUNDS_TO_WARM_UP = 6
"""By then each radio link has proved itself both ways, and its leases run as they always do."""


class QuietSpells:
    def __init__(self, site: Site) -> None:
        self._site = site
        self.warm_up_s = LEASES_TO_WARM_UP * site.timing.lease_s
        self._settle_s = LEASES_TO_SETTLE * site.timing.lease_s
        if site.radio:
            self.warm_up_s += ROUNDS_TO_WARM_UP * budget(site).round_s
            self._settle_s += site.radio.lease_s
        self._stirs_s: list[float] = []

    def expect(self, at_s: float) -> None:
        """Something will happen to the messages then."""
        self._stirs_s.insert(bisect(self._stirs_s, at_s), at_s)

    def stirs(self, fault: Fault) -> bool:
        """Its beginning and its end need every message."""
        if fault.kind in targets.PIN_FAULTS:
            return fault.target.rpartition(".")[0] in self._site.nodes
        return fault.kind in (*targets.OUTAGES, *targets.LINK_FAULTS, "disk-full")

    def forbids(self, fault: Fault) -> bool:
        """So does all the time between, unless it simply cuts some wired stations off."""
        is_total = fault.kind in ("loss", "corrupt") and fault.rate == 1
        is_plain = (is_total or fault.kind in targets.OUTAGES) and not self._site.radio
        return self.stirs(fault) and not is_plain

    def ends_s(self, now_s: float) -> float:
        """When a quiet spell that began now would have to end, which may be already."""
        index = bisect(self._stirs_s, now_s)
        if index and now_s < self._stirs_s[index - 1] + self._settle_s:
            return -math.inf
        return self._stirs_s[index] - self.warm_up_s if index < len(self._stirs_s) else math.inf
