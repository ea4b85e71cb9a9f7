"""The figures, against the world's truth and from real processes."""

import asyncio
import math
import socket

import pytest

from crossbuck.runtime.metrics import LoopLag, Sample
from crossbuck.runtime.metrics.crossing import CrossingTimes
from crossbuck.runtime.metrics.exporter import export
from crossbuck.runtime.metrics.lag import EVERY_S
from crossbuck.site.load import load_site
from crossbuck.vital import wire
from crossbuck_simulator.virtual import Simulation
from tests.support.scenarios import fault, scenario, train


def measure(name, duration_s, **lists):
    site = load_site(name)
    simulation, times = Simulation(site, scenario(name, duration_s, **lists)), CrossingTimes(site)
    hear = simulation.alarm_listener.hear

    def overhear(now_s, payload):
        times.see(now_s, wire.decode(payload).state)
        return hear(now_s, payload)

    simulation.alarm_listener.hear = overhear
    simulation.run(duration_s)
    samples = times.samples(simulation.now_s)
    found = {(s.name, *list(s.labels.values())[1:]): s.value for s in samples}
    return {key if key[1:] else key[0]: v for key, v in found.items()}, simulation.play.finish()


@pytest.mark.parametrize("name", ["rural", "double-track", "half-barrier"])
def test_warning_closure_and_travel_match_the_world(name):
    found, report = measure(name, 200, trains=[train()])
    # The island begins a little before the road.
    assert 0 < report.passages[0].warning_s - found["warning_seconds"] < 1
    assert found["road_closed_seconds_total"] == pytest.approx(report.road_closed_s, abs=0.2)
    assert found["arm_travel_seconds", "entry", "down"] == pytest.approx(8, abs=0.2)
    assert found["arm_travel_seconds", "entry", "up"] == pytest.approx(8, abs=0.2)
    counts = [found[f"{count}_total"] for count in ("trains", "closures", "short_warnings")]
    assert (counts, found["closure_seconds"]) == ([1, 1, 0], 0)


def test_a_slow_arm_shows_in_its_travel():
    found, _ = measure("rural", 60, trains=[train()], faults=[fault("jam", "entry", 20, 3)])
    assert found["arm_travel_seconds", "entry", "down"] == pytest.approx(11, abs=0.2)


def test_a_sleeping_driver_who_sets_back_counts_as_a_short_warning():
    moves = [{"at_m": 180, "stop_s": 30, "then": "reverse"}]
    found, report = measure("rural", 150, trains=[train(driver="asleep", moves=moves)])
    assert report.passages[1].warning_s < 27
    assert (found["trains_total"], found["short_warnings_total"]) == (2, 1)


def test_a_warning_whose_start_was_not_seen_is_unknown_and_not_short():
    found, _ = measure("rural", 200, trains=[train()], faults=[fault("restart", "barrier", 2, 55)])
    assert math.isnan(found["warning_seconds"])
    assert (found["trains_total"], found["short_warnings_total"]) == (1, 0)


def test_a_blocked_loop_shows_as_lag():
    async def main():
        lag, loop = LoopLag(), asyncio.get_running_loop()
        running = asyncio.create_task(lag.run())
        await asyncio.sleep(0)
        time = loop.time
        loop.time = lambda: time() + 5
        await asyncio.sleep(0.01)
        running.cancel()
        return lag.seconds

    assert asyncio.run(main()) >= 5 - EVERY_S


def test_the_exporter_answers_only_for_metrics_and_outlives_rubbish():
    async def ask(port, request):
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        writer.write(request)
        try:
            return await reader.read()
        except ConnectionResetError:
            return b""
        finally:
            writer.close()

    async def main():
        listener = socket.create_server(("127.0.0.1", 0))
        samples = [Sample("trains_total", {"site": 'a"b'}, 3)]
        serving = asyncio.create_task(export(listener, lambda: samples))
        requests = b"x" * 10_000, b"GET /other HTTP/1.1\r\n\r\n", b"GET /metrics HTTP/1.1\r\n\r\n"
        answers = [await ask(listener.getsockname()[1], request) for request in requests]
        serving.cancel()
        return answers

    rubbish, other, metrics = asyncio.run(main())
    assert rubbish == b"" and other.startswith(b"HTTP/1.0 404")
    assert metrics.endswith(b'crossbuck_trains_total{site="a\\"b"} 3.0\n')
