"""The GPIO driver, over the real gpiod and a stand-in for the kernel."""

import ast
import asyncio
import inspect
import time
from pathlib import Path

import gpiod
import pytest

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins import gpio
from crossbuck.runtime.pins.choose import driver_for, probe
from crossbuck.runtime.runner import Runner
from crossbuck.vital import wire
from crossbuck_detector.vital.logic import Detector
from tests.pins import kernel
from tests.pins.bench import PI, Running, in_a_loop, numbered, site_with, stop, until
from tests.pins.trains import HEADS, axle_site, counted, edges
from tests.support.planned import planned, station_of

ON_GPIO = {"modules": {"pi": PI}, "addresses": {pin: {"line": n} for n, pin in enumerate(HEADS)}}


@pytest.fixture
def board(monkeypatch, tmp_path):
    _, board = kernel.install(monkeypatch, tmp_path, "gpio-brcmstb@107d508500", "pinctrl-rp1")
    board.levels = {0: True, 1: True}
    return board


def barrier(chip="pinctrl-*", **changes):
    addresses = numbered("barrier", "line", "line") | changes
    modules = {"pi": PI | {"chip": chip}}
    return site_with({"driver": "gpio", "modules": modules, "addresses": addresses})


def test_the_stand_in_has_the_signatures_of_the_real_extension():
    stubs = ast.parse(Path(gpiod.__file__).with_name("_ext.pyi").read_text())
    real = {
        (kind.name, method.name): [argument.arg for argument in method.args.args]
        for kind in stubs.body
        if isinstance(kind, ast.ClassDef)
        for method in kind.body
    }
    faked = {
        (fake.__name__, name): list(inspect.signature(method).parameters)
        for fake in kernel.FAKES
        for name, method in vars(fake).items()
        if inspect.isfunction(method) and (fake.__name__, name) in real
    }
    assert len(faked) == 13
    assert faked == {key: real[key] for key in faked}


@pytest.mark.slow
@in_a_loop
async def test_a_running_detector_counts_every_wheel_at_line_speed(board, broker, tmp_path):
    site, clock = axle_site(200, ON_GPIO), Clock()
    station = station_of(site, "detector", planned(Detector), lambda: 1)
    pins = driver_for(site, "detector", broker.url, clock, station.ignore)
    runner = Runner(site, station, broker.url, pins, clock, tmp_path / "state")

    def pass_over():
        began_ns = time.monotonic_ns()
        for at_s, head, clear in edges(12, site.line.speed_m_s):
            at_ns = began_ns + round(at_s * 1e9)
            time.sleep(max(0, at_ns - time.monotonic_ns()) / 1e9)
            board.set(head, clear, at_ns)

    def said():
        return wire.decode(runner._said).state.sensors["axles"]

    task = asyncio.create_task(runner.run())
    await until(lambda: board.requests)
    await asyncio.to_thread(pass_over)
    await until(lambda: said().east >= 48)
    await stop(task)
    assert (said().east, said().west, said().lapses, said().doubts) == (48, 0, 0, 0)
    assert said().speed_m_s == pytest.approx(site.line.speed_m_s, rel=0.01)


async def all_at_once(board, site, cars):
    """A whole train passes while the process is stalled."""
    async with Running.of(site, "detector") as running:
        await running.reads(HEADS[1], 1)
        began_ns = time.monotonic_ns()
        for at_s, head, clear in edges(cars, site.line.speed_m_s):
            board.set(head, clear, began_ns + round(at_s * 1e9))
        await until(lambda: len(running.readings) > 2 and board.requests[0].is_drained)
        await running.reads(HEADS[1], 1)
        return counted(site, running.readings)


@pytest.mark.parametrize("speed_kmh", [60, 100, 200])
@in_a_loop
async def test_wheels_that_wait_in_the_kernel_keep_their_count_and_speed(board, speed_kmh):
    state = await all_at_once(board, axle_site(speed_kmh, ON_GPIO), cars=64)
    assert (state.east, state.west, state.lapses, state.doubts) == (256, 0, 0, 0)
    assert state.speed_m_s == pytest.approx(speed_kmh / 3.6, rel=0.001)


@in_a_loop
async def test_an_overflowing_queue_is_a_lapse_and_not_a_wrong_count(board):
    state = await all_at_once(board, axle_site(100, ON_GPIO), cars=65)
    assert (state.lapses, state.failed) == (1, False)


@pytest.mark.parametrize(("arrives", "values"), [(True, [1, 0]), (False, [1, None, 0])])
@in_a_loop
async def test_an_edge_out_of_turn_is_put_in_order_or_else_lost(board, arrives, values):
    async with Running.of(axle_site(100, ON_GPIO), "detector") as running:
        await running.reads(HEADS[1], 1)
        [request] = board.requests
        first = request.stamp(0, False, time.monotonic_ns())
        board.levels[0] = False
        board.set(1, False)
        if arrives:
            request.queue(first)
        await running.reads(HEADS[1], 0)
        assert [running.values(head) for head in HEADS] == [values, values]
        assert [reading.pin for reading in running.readings[-2:]] == list(HEADS)
        board.set(0, True)
        await running.reads(HEADS[0], 1)


@in_a_loop
async def test_a_chip_that_dies_in_silence_fails_its_inputs(board):
    async with Running.of(axle_site(100, ON_GPIO), "detector") as running:
        await running.reads(HEADS[1], 1)
        board.requests[0].is_dead = True
        await until(lambda: all(None in running.values(head) for head in HEADS))


@pytest.mark.parametrize("neighbour_chatters", [False, True])
@in_a_loop
async def test_a_level_that_changes_with_no_edge_fails_the_inputs(board, neighbour_chatters):
    def has_failed():
        if neighbour_chatters:
            board.set(1, not board.levels[1])
        return None in running.values(HEADS[0])

    async with Running.of(axle_site(100, ON_GPIO), "detector") as running:
        await running.reads(HEADS[1], 1)
        board.levels[0] = False
        await until(has_failed)
        await running.reads(HEADS[0], 0)
        assert running.values(HEADS[0]) == [1, None, 0]


@in_a_loop
async def test_a_level_that_is_read_just_before_its_edge_fails_nothing(board, monkeypatch):
    monkeypatch.setattr(gpio, "RECHECK_S", 0.001)
    async with Running.of(axle_site(100, ON_GPIO), "detector") as running:
        await running.reads(HEADS[1], 1)
        [request] = board.requests
        get_values = request.get_values

        def racing(offsets, values):
            board.set(0, not board.levels[0])
            get_values(offsets, values)

        request.get_values = racing
        await until(lambda: len(running.readings) > 10)
        assert None not in running.values(HEADS[0])


@in_a_loop
async def test_stamps_follow_the_stations_clock_across_a_suspend(board):
    class Slept(Clock):
        def now_s(self):
            return super().now_s() + 3600

    site = axle_site(100, ON_GPIO)
    async with Running(driver_for(site, "detector", site.broker, Slept(), print)) as running:
        await running.reads(HEADS[0], 1)
        board.set(0, False)
        await running.reads(HEADS[0], 0)
    assert running.readings[-1].at_s == pytest.approx(Slept().now_s(), abs=30)


@in_a_loop
async def test_a_cut_wire_reads_0_and_active_low_turns_both_ways_over(board):
    low = {"active_low": True}
    site = barrier(**{"entry.up": {"line": 20} | low, "entry.raise": {"line": 21} | low})
    async with Running.of(site, "barrier") as running:
        await running.reads("entry.up", 0)
        assert running.levels["entry.down"] == 0
        assert board.levels[21] is True
        board.set(20, False)
        await running.reads("entry.up", 1)
        running.outputs = {"entry.raise": True}
        await until(lambda: board.levels[21] is False)
    assert (board.levels[21], board.requests) == (True, [])


@in_a_loop
async def test_a_probe_names_each_line_that_cannot_be_had(board):
    board.held[20] = "w1-gpio"
    site = barrier(**{"entry.up": {"line": 20}, "entry.down": {"line": 28}})
    assert [str(trouble) for trouble in await probe(site, "barrier", site.broker)] == [
        "line 20, for entry.up, is held by w1-gpio: "
        "stop that program or overlay, or use another line",
        "pinctrl-rp1 has no line 28 for entry.down: use one from 0 to 27",
    ]


@in_a_loop
async def test_a_probe_does_not_mind_the_stations_own_hold(board):
    site = barrier()
    async with Running.of(site, "barrier") as running:
        await running.reads("entry.up", 0)
        assert await probe(site, "barrier", site.broker) == []


@pytest.mark.parametrize(
    ("chip", "forbidden", "advice"),
    [
        ("pinctrl-bcm2711", False, "set `chip` to one of gpio-brcmstb@107d508500, pinctrl-rp1"),
        ("*", False, "2 GPIO chips are labelled *"),
        ("pinctrl-rp1", True, "add the user to its group"),
    ],
)
@in_a_loop
async def test_a_chip_that_is_not_found_says_why(board, chip, forbidden, advice):
    board.forbidden = forbidden
    [trouble] = await probe(site := barrier(chip), "barrier", site.broker)
    assert advice in str(trouble)


@in_a_loop
async def test_a_second_name_for_a_chip_is_not_a_second_chip(board, tmp_path):
    (tmp_path / "gpiochip4").symlink_to(board.path)
    assert await probe(site := barrier(), "barrier", site.broker) == []
