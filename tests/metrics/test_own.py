"""A station's own metrics are worked out after its turn, and lose nothing by that."""

import asyncio
import time

from crossbuck.runtime.metrics import lag
from crossbuck.runtime.metrics.crossing import CrossingTimes
from crossbuck.runtime.metrics.own import MOST_NOTES, NOTES_AT_ONCE, OwnMetrics
from crossbuck.site.load import load_site
from crossbuck.vital.messages import BarrierState
from tests.pins.bench import in_a_loop, stop, until
from tests.support.planned import station_of

SITE = load_site("rural")
OPEN = BarrierState(protected=False, phase="open", entry="up")
SHUT = BarrierState(protected=True, phase="down", entry="down")


def barrier():
    return station_of(SITE, "barrier", lambda *_: None, lambda: 1)


@in_a_loop
async def test_a_note_is_only_worked_on_in_a_later_pass_of_the_loop(monkeypatch):
    seen, metrics = [], OwnMetrics(SITE, barrier())
    monkeypatch.setattr(CrossingTimes, "see", lambda _, now_s, state: seen.append(now_s))
    for now_s in range(NOTES_AT_ONCE):
        metrics.note(now_s, OPEN)
    assert seen == []
    await asyncio.sleep(0)
    assert seen == list(range(NOTES_AT_ONCE))


@in_a_loop
async def test_no_note_is_lost_however_seldom_the_metrics_are_read():
    metrics, closures = OwnMetrics(SITE, barrier()), MOST_NOTES + 1
    for now_s in range(closures):
        metrics.note(now_s, SHUT)
        metrics.note(now_s + 0.25, OPEN)
        await asyncio.sleep(0)
    found = {each.name: each.value for each in metrics.samples(closures, None, is_up=True)}
    assert (found["closures_total"], found["road_closed_seconds_total"]) == (closures, closures / 4)


@in_a_loop
async def test_a_blocked_loop_shows_in_the_stations_messages(monkeypatch):
    monkeypatch.setattr(lag, "EVERY_S", 0.01)
    task = asyncio.create_task(OwnMetrics(SITE, station := barrier()).run())
    asyncio.get_running_loop().call_soon(time.sleep, 0.11)
    await until(lambda: station.lag_ms >= 100)
    await stop(task)
