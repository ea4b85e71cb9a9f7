"""A logic's whole state as a value, in which states that must behave alike are equal.

Every step is taken at NOW_S, so any number near that is an instant. To let a tick pass, a snapshot
moves each instant back, but no further than the logic can tell.
"""

from collections.abc import Hashable
from typing import Any

from pydantic import BaseModel

from crossbuck.site import links
from crossbuck.site.model import Site
from crossbuck.vital.logic import Logic
from evidence.search.sites import ARMS, TICK_S

NOW_S = 4096.0
SCRATCH = {"_needs", "seen", "blind", "doubted"}
"""Attributes that each step writes before it reads them. If one does not, the search crashes."""
UNREAD = {"travel"}
"""Estimates that only a pausing barrier acts on, and no miniature site has one."""
PLAIN = {bool, int, float, str, type(None)}
FROZEN = (BaseModel, tuple)
"""Messages, and plans. A plain tuple is taken apart before it gets this far."""
SAME = object()
"""Marks a second reference to an object, which must still be one object when restored."""


def _horizons_s(site: Site) -> dict[str, float]:
    """For each timer, the longest time that is ever measured from it."""
    timing = site.timing
    return {
        "_clear": timing.clear_delay_s,
        "_shut": timing.shut_alarm_s,
        "_negative": timing.lease_s,
        "_still": timing.overdue_s,
        "_locking": timing.approach_locking_s,
        "close_by_s": 0,
        "_phase_began_s": timing.amber_s,
        "_unprotected": timing.lease_s,
        "_false": timing.standing_s,
        "_left_other_end_s": 0,  # only the times of readings are compared with it, and it has none
        "_doubted_until_s": 0,
        "_reds_until_s": 0,
        "_train_unseen": 0,  # it is timed only for a camera
        "_reds": timing.red_s,
        "_down": timing.arms_down_s,
        "_dark": timing.standing_s,
        "_unasked": timing.standing_s,
        "_seen": links.island_news_s(site),
        "_unexplained": links.island_news_s(site) + TICK_S,
        "_started_s": ARMS.lower_s + ARMS.overrun_s,
        # These only raise alarms, which the search leaves out.
        "_disagreeing": 0,
        "_deaf": 0,
        "_obstacle": 0,
        "_zone_unknown": 0,
    }


class Constant:
    """Something that never changes, hashed by identity."""

    def __init__(self, value: object) -> None:
        self.value = value


class Snapshots:
    def __init__(self, site: Site) -> None:
        self._horizons_s = _horizons_s(site)
        self._longest_s = max(site.timing.warning_s, *self._horizons_s.values())
        self._by_text: dict[str, Constant] = {}
        self._by_id: dict[int, Constant] = {}

    def take(self, logic: Logic) -> Hashable:
        return self._take(logic, self._longest_s, {})

    def _take(self, value: Any, horizon_s: float, met: dict[int, int]) -> Hashable:
        kind: Any = type(value)
        if kind is float and NOW_S / 2 < value < 2 * NOW_S:
            return float(max(round(value - TICK_S, 6), NOW_S - horizon_s))
        if kind in PLAIN:
            plain: Hashable = value
            return plain
        if kind in (list, set, tuple):
            items = sorted(value) if kind is set else value
            return kind, tuple([self._take(item, horizon_s, met) for item in items])
        if kind is dict:
            return (
                dict,
                tuple(value),
                tuple([self._take(v, horizon_s, met) for v in value.values()]),
            )
        if id(value) in self._by_id:
            return self._by_id[id(value)]
        if id(value) in met:
            return SAME, met[id(value)]
        if issubclass(kind, FROZEN):
            constant = self._by_text.setdefault(repr(value), Constant(value))
            return self._by_id.setdefault(id(constant.value), constant)
        met[id(value)] = len(met)
        fields = vars(value) | {name: 1.0 for name in UNREAD if name in vars(value)}
        names = tuple([name for name in fields if name not in SCRATCH])
        horizons_s = self._horizons_s
        parts = [self._take(fields[name], horizons_s.get(name, horizon_s), met) for name in names]
        return kind, names, tuple(parts)


def restore(snapshot: Hashable) -> Logic:
    logic: Logic = _restore(snapshot, [])
    return logic


def _restore(snapshot: Any, made: list[object]) -> Any:
    if type(snapshot) is Constant:
        return snapshot.value
    kind = snapshot[0]
    if kind is SAME:
        return made[snapshot[1]]
    is_object = kind not in (list, set, tuple, dict)
    if is_object:
        made.append(restored := object.__new__(kind))
    parts = [part if type(part) in PLAIN else _restore(part, made) for part in snapshot[-1]]
    if is_object:
        vars(restored).update(zip(snapshot[1], parts, strict=True))
        return restored
    return dict(zip(snapshot[1], parts, strict=True)) if kind is dict else kind(parts)
