"""What is particular to Modbus, IIO and MQTT, and a station that mixes them."""

import asyncio
import math
import time

import pytest

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins.choose import probe
from crossbuck.runtime.pins.mqtt import MqttPins
from crossbuck.runtime.pins.polled import velocity_mm_s
from crossbuck.site import topics
from crossbuck.site.pins.modules import Address
from tests.pins.bench import PI, Running, in_a_loop, numbered, site_with, until
from tests.pins.trains import HEADS, axle_site, counted, edges
from tests.pins.wires import PATIENT, Gpio, Iio, ModbusRtu, ModbusTcp, Modules


def on_modules(addresses, **modules):
    return site_with({"driver": "modbus", "modules": modules, "addresses": addresses})


@in_a_loop
async def test_two_modules_share_a_serial_line(request):
    async with Gpio(request) as stack:
        line = Modules.on_rtu(stack, units=(1, 7))
        await line.start()
        stack.push_async_callback(line.stop)
        addresses = {
            "entry.up": {"module": "near", "input": 3},
            "entry.down": {"module": "far", "input": 3},
            "entry.raise": {"module": "near", "coil": 0},
            "road.bell": {"module": "far", "coil": 0},
        }
        near = line.settings | PATIENT
        site = on_modules(addresses, near=near, far=near | {"unit": 7})
        async with Running.of(site, "barrier") as running:
            running.outputs = {"road.bell": True}
            await until(lambda: line.coils == {(1, 0): False, (7, 0): True})
            assert running.levels == {"entry.up": 0, "entry.down": 0}
            line.inputs[7, 3] = 1
            await running.reads("entry.down", 1)
            assert running.levels["entry.up"] == 0


@in_a_loop
async def test_one_spoilt_frame_is_repeated_and_fails_nothing(request):
    async with ModbusRtu(request) as wires, wires.running() as running:
        await running.reads("entry.up", 0)
        wires.modules.spoil = 1
        await until(lambda: not wires.modules.spoil)
        await wires.set("entry.up", 1)
        await running.reads("entry.up", 1)
        assert running.values("entry.up") == [0, 1]


@in_a_loop
async def test_a_change_does_not_wait_for_the_poll_or_touch_other_coils(request):
    async with ModbusTcp(request) as wires:
        addresses = {"entry.raise": {"coil": 1}, "road.bell": {"coil": 3}}
        site = on_modules(addresses, io=wires.modules.settings | {"poll_s": 1, "timeout_s": 3})
        site.pins.modules["io"].__dict__.update(poll_s=600, timeout_s=900)
        async with Running.of(site, "barrier") as running:
            for on in (True, False, True):
                running.outputs = {"entry.raise": on}
                await until(lambda on=on: wires.modules.coils == {(1, 1): on, (1, 3): False})


@in_a_loop
async def test_a_stall_in_which_a_level_could_hide_fails_the_inputs(request):
    async with ModbusTcp(request) as wires:
        module = wires.modules.settings | {"poll_s": 0.01, "timeout_s": 0.2}
        site = on_modules({"entry.up": {"input": 0}}, io=module)
        async with Running.of(site, "barrier") as running:
            await running.reads("entry.up", 0)
            time.sleep(0.21)  # noqa: ASYNC251 - this is the stall
            await until(lambda: running.values("entry.up")[:3] == [0, None, 0])


@in_a_loop
async def test_a_probe_names_the_addresses_that_a_module_refuses(request):
    async with ModbusTcp(request) as wires:
        site = on_modules({"entry.raise": {"coil": 40}}, io=wires.modules.settings | PATIENT)
        [trouble] = await probe(site, "barrier", site.broker)
        assert "refuses coils 40 to 40, with exception 2" in trouble.what


@pytest.mark.parametrize(("name", "cause"), [("gone", "does not exist"), ("", "not a serial port")])
@in_a_loop
async def test_a_probe_says_what_is_wrong_with_a_serial_port(tmp_path, name, cause):
    module = {"type": "modbus-rtu", "port": str(tmp_path / name)}
    site = on_modules({"entry.up": {"input": 0}}, io=module)
    [trouble] = await probe(site, "barrier", site.broker)
    assert cause in trouble.what


@in_a_loop
async def test_one_lost_module_drops_the_outputs_on_the_others(request):
    async with Gpio(request) as gpio, ModbusTcp(request) as modbus:
        addresses = numbered("barrier", "input", "line")
        site = on_modules(addresses, pi=PI, io=modbus.modules.settings | PATIENT)
        async with Running.of(site, "barrier") as running:
            running.outputs = {"entry.raise": True}
            await until(lambda: gpio.output("entry.raise"))
            await modbus.lose()
            await running.reads("entry.up", None)
            running.driver.write(running.outputs)
            assert not gpio.output("entry.raise")
            await modbus.restore()
            await until(lambda: gpio.output("entry.raise"))


def test_a_waveform_reads_as_its_rms_about_the_zero():
    wave = [1650 + 100 * math.sin(2 * math.pi * n / 20) for n in range(20)]
    address = Address(channel="voltage0", zero=1650, scale=0.02)
    assert velocity_mm_s(address, wave) == pytest.approx(2 / math.sqrt(2))


@in_a_loop
async def test_a_channels_own_scale_and_offset_count_and_a_cut_wire_fails_it(request):
    async with Iio(request) as wires:
        wires.put(in_voltage0_raw=900, in_voltage0_offset=100, in_voltage0_scale=2)
        wires.module["device"] = "1-0048"
        site = wires.wired(zero=400, least=300, scale=0.001)
        async with Running.of(site, "ground") as running:
            await running.reads("geo.mm-s", pytest.approx(1.6))
            wires.put(in_voltage0_raw=0)
            await running.reads("geo.mm-s", None)


@pytest.mark.parametrize(
    ("device", "channel", "raw", "advice"),
    [
        ("mcp3008", "voltage0", 1, "set `device` to one of ads1015, 1-0048"),
        ("ads1015", "voltage9", 1, "use one of voltage0"),
        ("ads1015", "voltage0", "nan", "does not hold a number"),
    ],
)
@in_a_loop
async def test_a_probe_says_what_a_converter_has(request, device, channel, raw, advice):
    async with Iio(request) as wires:
        wires.module["device"] = device
        wires.put(in_voltage0_raw=raw)
        [trouble] = await probe(site := wires.wired(channel=channel), "ground", site.broker)
        assert advice in str(trouble)


class Stopped(Clock):
    def now_s(self):
        return 0


async def in_one_packet(levels):
    site, readings = axle_site(100, {}), []
    pins = MqttPins(site, "detector", site.broker, Stopped(), print)
    pins._on_reading, pins.is_up = readings.append, True
    for head, clear in [(0, True), (1, True), *levels]:
        pins._on_message(topics.pin(site, HEADS[head]), b"%d" % clear, False)
    return counted(site, readings)


def test_wheels_that_mqtt_delivers_in_one_packet_all_count():
    state = asyncio.run(in_one_packet(edge[1:] for edge in edges(10, 28)))
    assert (state.east, state.west, state.lapses, state.doubts) == (40, 0, 0, 0)


def test_spikes_on_one_head_are_still_noise_over_mqtt():
    state = asyncio.run(in_one_packet([(0, False), (0, True)] * 10))
    assert (state.east, state.west, state.lapses, state.doubts) == (0, 0, 0, 0)


def test_more_edges_than_any_train_could_make_fail_an_mqtt_sensor():
    assert asyncio.run(in_one_packet(edge[1:] for edge in edges(100, 28))).lapses


@in_a_loop
async def test_each_mqtt_input_fails_a_time_out_after_its_own_last_message():
    site, loop, failed = axle_site(100, {"timeout_s": 0.1}), asyncio.get_running_loop(), []
    pins = MqttPins(site, "detector", site.broker, Clock(), print)
    pins.is_up, heard_s = True, {}

    def hear(pin):
        heard_s[pin] = loop.time()
        pins._on_message(topics.pin(site, pin), b"1", False)

    def note(reading):
        if reading.value is None:
            failed.append((reading.pin, loop.time() - heard_s[reading.pin] >= 0.1))

    pins._on_reading = note
    loop.call_later(0.05, hear, HEADS[0])
    hear(HEADS[1])
    hear(HEADS[0])
    await until(lambda: len(failed) == 2)
    hear(HEADS[1])
    await until(lambda: len(failed) == 3)
    assert failed == [(HEADS[1], True), (HEADS[0], True), (HEADS[1], True)]
