"""What every driver promises."""

import asyncio

import pytest

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins.choose import probe
from crossbuck.runtime.runner import Runner
from crossbuck_barrier.vital.logic import Barrier
from tests.pins.bench import in_a_loop, stop, until
from tests.pins.wires import Gpio, Iio, ModbusRtu, ModbusTcp, Mqtt, Sim
from tests.support.planned import planned, station_of

DIGITAL = [Sim, Mqtt, Gpio, ModbusTcp, ModbusRtu]
ANALOGUE = [Sim, Mqtt, Iio, ModbusTcp, ModbusRtu]
INPUTS = [(kind, "barrier", "entry.up", 1) for kind in DIGITAL]
INPUTS += [(kind, "ground", "geo.mm-s", 2.5) for kind in ANALOGUE]
PERMIT = {"road.reds-off": True, "entry.raise": True, "road.bell": False}

each_digital = pytest.mark.parametrize("kind", DIGITAL)
each_input = pytest.mark.parametrize(("kind", "station", "pin", "value"), INPUTS)


def with_lease(wires, lease_s):
    """A long one, where its lapse must not be what drops the outputs."""
    timing = wires.site.timing.model_copy(update={"lease_s": lease_s})
    wires.site = wires.site.model_copy(update={"timing": timing})
    return wires


async def permit(wires, running):
    running.outputs = PERMIT
    await until(lambda: all(wires.output(pin) == on for pin, on in PERMIT.items()))


async def dropped(wires):
    await until(lambda: not any(map(wires.output, PERMIT)))


@each_input
@in_a_loop
async def test_an_input_gives_its_level_and_then_each_change(kind, station, pin, value, request):
    async with kind(request) as wires:
        await wires.set(pin, value)
        began_s = Clock().now_s()
        async with wires.running(station) as running:
            for level in (value, 0, value):
                await wires.set(pin, level)
                await running.reads(pin, pytest.approx(level))
            values, times_s = running.values(pin), [each.at_s for each in running.readings]
    assert values[0] == values[-1] == pytest.approx(value)
    assert len(values) == 3 or kind is Iio  # whose window can span a change
    times_s = [began_s, *times_s, Clock().now_s()]
    assert times_s == sorted(times_s)


@each_input
@in_a_loop
async def test_a_lost_module_fails_its_inputs_until_it_is_back(kind, station, pin, value, request):
    async with kind(request) as wires, wires.running(station) as running:
        await wires.set(pin, value)
        await running.reads(pin, pytest.approx(value))
        await wires.lose()
        await running.reads(pin, None)
        assert set(running.levels.values()) == {None}
        await wires.restore()
        await running.reads(pin, pytest.approx(value))


@each_digital
@in_a_loop
async def test_outputs_drop_when_the_driver_is_stopped(kind, request):
    async with kind(request) as wires, with_lease(wires, 600).running() as running:
        await permit(wires, running)
        await stop(running.task)
        await dropped(wires)


@each_digital
@in_a_loop
async def test_outputs_drop_when_they_are_not_repeated(kind, request):
    async with kind(request) as wires, with_lease(wires, 0.2).running() as running:
        await permit(wires, running)
        running.outputs = None
        await dropped(wires)


@each_digital
@in_a_loop
async def test_outputs_drop_when_the_logic_raises(kind, request, tmp_path):
    class Faulty(Barrier):
        def step(self, now_s, inputs):
            if inputs.is_on("entry.down"):
                raise ZeroDivisionError
            return super().step(now_s, inputs)._replace(outputs=PERMIT)

    async with kind(request) as wires:
        site = with_lease(wires, 600).site
        station = station_of(site, "barrier", planned(Faulty), lambda: 1)
        broker = request.getfixturevalue("broker").url
        runner = Runner(site, station, broker, wires.running().driver, Clock(), tmp_path / "state")
        task = asyncio.create_task(runner.run())
        await until(lambda: wires.output("entry.raise"))
        await wires.set("entry.down", 1)
        with pytest.raises(ExceptionGroup) as raised:
            await task
        assert raised.group_contains(ZeroDivisionError)
        await dropped(wires)


@pytest.mark.parametrize("kind", [Gpio, ModbusTcp, ModbusRtu])
@in_a_loop
async def test_a_module_that_comes_back_is_not_given_an_old_permission(kind, request):
    async with kind(request) as wires, with_lease(wires, 600).running() as running:
        await permit(wires, running)
        await running.reads("entry.up", 0)
        await wires.lose()
        await running.reads("entry.up", None)
        running.outputs = None
        await wires.restore()
        await dropped(wires)


@pytest.mark.parametrize("kind", [Mqtt, Gpio, Iio, ModbusTcp, ModbusRtu])
@in_a_loop
async def test_a_probe_finds_a_lost_module_and_drives_nothing(kind, request, monkeypatch):
    station = "ground" if kind is Iio else "barrier"
    async with kind(request) as wires:
        pins = wires.site.pins.model_copy(update={"timeout_s": 0.5})
        site = wires.site.model_copy(update={"pins": pins})
        assert await probe(site, station, site.broker) == []
        assert kind is Iio or wires.output("entry.raise") is None
        await wires.lose()
        monkeypatch.setattr("crossbuck.runtime.pins.mqtt.TIMEOUT_S", 0.1)
        [trouble] = await probe(site, station, site.broker)
        assert trouble.what and trouble.mend
        await wires.restore()
