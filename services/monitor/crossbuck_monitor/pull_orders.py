"""Which levers to pull, and in what order, to clear a signal from a frame that is all normal."""

from collections.abc import Iterable

from crossbuck_lever_frame.vital.engine import Locking, Position

Stages = list[list[int]]
"""One stage after another. The levers of a stage can be pulled in any order."""


class Locked(Exception):
    def __init__(self, lever: int) -> None:
        self.lever = lever


def pull_order(
    locking: Locking, signal: int, first: Iterable[int] = (), left_normal: Iterable[int] = ()
) -> Stages | None:
    """`first` must be reversed before the signal. None if no way is found by pulling alone."""
    wanted = sorted(first)
    for _ in range(len(wanted) + 1):
        pulled: list[int] = []
        try:
            for lever in (*wanted, signal):
                _pull(locking, _all_normal(locking, pulled), pulled, lever, set(left_normal))
        except Locked as locked:
            # It may be held by one that was pulled too early.
            wanted = [locked.lever, *(lever for lever in wanted if lever != locked.lever)]
        else:
            if pulled[-1] == signal:
                return [*_in_stages(locking, pulled[:-1]), [signal]]
    return None


def _all_normal(locking: Locking, but: Iterable[int]) -> dict[int, Position]:
    normal: dict[int, Position] = dict.fromkeys(locking.sheet.levers, "normal")
    return normal | dict.fromkeys(but, "reversed")


def _pull(
    locking: Locking, at: dict[int, Position], pulled: list[int], lever: int, barred: set[int]
) -> None:
    """Pull a lever, after whatever releases it."""
    if at[lever] == "reversed":
        return
    barred = barred | {lever}
    while refusal := locking.refusal(at, lever):
        if refusal.by in barred or at.get(refusal.by) != "normal":
            raise Locked(lever)
        _pull(locking, at, pulled, refusal.by, barred)
    at[lever] = "reversed"
    pulled.append(lever)


def _in_stages(locking: Locking, pulled: list[int]) -> Stages:
    """A lever joins a stage if neither it nor any lever there has a say over the other."""
    stages: Stages = []
    for lever in pulled:
        if stages and not any(_are_linked(locking, lever, other) for other in stages[-1]):
            stages[-1].append(lever)
        else:
            stages.append([lever])
    return stages


def _are_linked(locking: Locking, one: int, other: int) -> bool:
    return any(
        named == b
        for a, b in ((one, other), (other, one))
        for stop in locking.stops[a, "normal"]
        for named, _ in stop.pattern
    )
