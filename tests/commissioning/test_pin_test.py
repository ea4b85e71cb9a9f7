"""What the pin test proves, and how it drives. The broker is a real Mosquitto."""

import asyncio
import time
from itertools import pairwise

import pytest
from pymodbus.client import AsyncModbusTcpClient

from crossbuck.files.problems import BadInput
from crossbuck.site import wiring
from crossbuck.site.load import BUNDLED, load_site
from crossbuck.site.model import Site
from crossbuck.site.pins.keys import Pins
from crossbuck_commissioning.pin_test import inputs, outputs
from tests.commissioning.crossing import command, nowhere, saved, site_data
from tests.commissioning.installer import Bench, Installer
from tests.pins.bench import in_a_loop, until
from tests.pins.wires import PATIENT, Modules

pytestmark = pytest.mark.usefixtures("briefly")
BEAT = "barrier.heartbeat"


@pytest.mark.slow
@in_a_loop
async def test_a_sound_barrier_is_proved_one_output_at_a_time(broker, monkeypatch, tmp_path):
    bench = Bench(monkeypatch, tmp_path).with_relays()
    async with Installer(monkeypatch, bench.site, "barrier", broker.url) as installer:
        await installer.confirms()
        for pin in (BEAT, "road.reds-off", "road.amber", "road.bell", "entry.raise"):
            await installer.drives(pin)
            await installer.answers("[yes/no]", "y")
    assert set(installer.results.values()) == {"proved"} and len(installer.results) == 8
    assert installer.guide.results["entry.down"].detail == "it followed entry.raise"
    assert all(len(on - {BEAT}) <= 1 for _, on in bench.history) and not bench.on
    with_amber = [BEAT in on for _, on in bench.history if "road.amber" in on]
    assert set(with_amber) == {True, False}, "the heartbeat must toggle under an output"


@pytest.mark.slow
@in_a_loop
async def test_each_kind_of_miswired_input_is_named(broker, monkeypatch, tmp_path):
    bench = Bench(monkeypatch, tmp_path).with_relays()
    pins = [pin.name for pin in wiring.pins(bench.site, "detector")]
    good, swapped, inverted, joined, stuck = pins[:5]
    bench.set({inverted: False})
    moves = {good: [good], swapped: [pins[7]], inverted: [inverted], joined: [joined, pins[6]]}
    async with Installer(monkeypatch, bench.site, "detector", broker.url, pins[:6]) as installer:
        await installer.confirms()
        for pin in pins[:5]:
            await installer.sees(f"{pin} (input")
            await installer.answers("Ready?", "yes")
            await installer.sees("Break this beam alone")
            if pin == stuck:
                bench.set({stuck: False})  # a spike is no proof
                bench.set({stuck: True})
                await asyncio.sleep(0.2)
                installer.type("")
            else:
                await bench.flick(*moves[pin])
            if pin != good:
                await installer.answers("Try it again?", "no")
        await installer.answers("Ready?", "skip")
    kinds = ["proved", "swapped", "inverted", "joined", "stuck", "skipped"]
    assert installer.results == dict(zip(pins, kinds, strict=False))
    assert pins[7] in installer.guide.results[swapped].detail


@in_a_loop
async def test_limit_switches_that_are_swapped_are_told_apart(broker, monkeypatch, tmp_path):
    bench = Bench(monkeypatch, tmp_path)
    bench.set({"entry.down": True})
    async with Installer(monkeypatch, bench.site, "barrier", broker.url, ["entry.up"]) as installer:
        await installer.confirms()
        await installer.answers("arms are fully up. Ready?", "y")
        await installer.answers("Try it again?", "y")
        await installer.answers("Ready?", "skip")
    assert installer.results == {"entry.up": "swapped"}


@pytest.mark.slow
@in_a_loop
async def test_a_motor_leaves_its_end_first_and_stops_at_the_other(broker, monkeypatch, tmp_path):
    data = site_data("bench") | {"barrier": {"entry": {"drive": "motor", "lower_s": 60}}}
    data["pins"]["addresses"]["entry.lower"] = {"line": 27}
    bench = Bench(monkeypatch, tmp_path, Site.model_validate(data))
    bench.set({"entry.up": True})
    only = "entry.raise", "entry.lower"
    async with Installer(monkeypatch, bench.site, "barrier", broker.url, only) as installer:
        await installer.confirms()
        await installer.drives("entry.lower")
        await until(lambda: "entry.lower" in bench.on)
        bench.set({"entry.up": False, "entry.down": True})
        await installer.answers("[yes/no]", "yes")
        await installer.drives("entry.raise")
        await until(lambda: "entry.raise" in bench.on)
        installer.type("")
        await installer.answers("[yes/no]", "no")
        assert not bench.on
        await installer.answers("What did you see?", "it hummed")
        await installer.answers("Try it again?", "no")
    assert installer.results == {"entry.raise": "not-seen", "entry.lower": "proved"}
    assert "it hummed" in installer.guide.results["entry.raise"].detail
    assert not any(set(only) <= on for _, on in bench.history)


@pytest.mark.slow
@in_a_loop
async def test_a_point_motor_on_modbus_gets_only_its_pulse_and_then_rests(broker, monkeypatch):
    site, modules = load_site("lever-frame"), Modules.on_tcp()
    throws = [pin.name for pin in wiring.pins(site) if pin.pulse_s][:2]
    addresses = {pin: {"coil": n} for n, pin in enumerate(throws)}
    pins = Pins(driver="modbus", modules={"io": modules.settings | PATIENT}, addresses=addresses)
    frame = site.lever_frame.model_copy(update={"rest_s": 0.6})
    site = site.model_copy(update={"pins": pins, "lever_frame": frame})
    changes = [(0, [False, False])]

    class Timed(list):
        def append(self, write):
            if write[2] != changes[-1][1]:
                changes.append((time.monotonic(), write[2]))

    modules.writes = Timed()
    monkeypatch.setattr(
        "crossbuck_commissioning.pin_test.guide.TIMEOUT_S", 0.1
    )  # its inputs are unwired
    await modules.start()
    async with Installer(monkeypatch, site, "lever-frame", broker.url, throws, 30) as installer:
        await installer.confirms()
        for pin in throws:
            await installer.drives(pin)
            await installer.answers("[yes/no]", "yes")
    await modules.stop()
    assert [coils for _, coils in changes[1:]] == [[1, 0], [0, 0], [0, 1], [0, 0]]
    first_s, rest_s, second_s = (b - a for (a, _), (b, _) in pairwise(changes[1:]))
    assert max(first_s, second_s) < 0.5 < rest_s


@in_a_loop
async def test_coils_that_another_master_drives_are_left_alone(broker, monkeypatch):
    modules, pin = Modules.on_tcp(), "entry.raise"
    wires = {"modules": {"io": modules.settings | PATIENT}, "addresses": {pin: {"coil": 3}}}
    site = load_site("rural").model_copy(update={"pins": Pins(driver="modbus", **wires)})
    await modules.start()
    async with AsyncModbusTcpClient("127.0.0.1", port=modules.settings["port"]) as barrier:
        await barrier.write_coils(3, [True])
    async with Installer(monkeypatch, site, "barrier", broker.url, [pin]) as installer:
        await installer.confirms()
    await modules.stop()
    assert "coil 3 of io is on" in installer.guide.stopped and len(modules.writes) == 1


@in_a_loop
async def test_the_installer_is_told_that_a_lost_module_drives_nothing(
    broker, monkeypatch, tmp_path
):
    bench = Bench(monkeypatch, tmp_path)
    bench.board.unplug()
    monkeypatch.setattr("crossbuck_commissioning.pin_test.guide.TIMEOUT_S", 0.1)
    async with Installer(monkeypatch, bench.site, "barrier", broker.url, [BEAT]) as installer:
        await installer.confirms()
        await installer.sees("has no GPIO chip")
        await installer.sees("no output comes on")
        await installer.answers("Drive it for", "skip")


@pytest.mark.parametrize("name", BUNDLED)
def test_every_pin_of_a_bundled_site_has_a_cue_or_a_bounded_stroke(name):
    site = load_site(name)
    pins = [pin for pin in wiring.pins(site) if pin.station not in site.nodes]
    names = {pin.name for pin in pins if pin.direction == "in"}
    for pin in pins:
        if pin.direction == "in":
            cue = inputs.cue_of(site, pin)
            assert not {"0", "1"} & set(cue.rest.replace("lever 1", "").split()), cue
        else:
            stroke = outputs.stroke_of(site, pin, 3)
            assert stroke.on_s == pin.pulse_s if pin.pulse_s else 3 <= stroke.on_s <= 120
            assert stroke.moves.keys() <= names


@pytest.mark.parametrize(
    ("name", "changes", "words", "complaint"),
    [
        ("bench", {}, ["--station", "coordinator"], "These have: detector, barrier"),
        ("bench", {}, ["--station", "barrier", "--pin", "bell"], "has no pin bell"),
        ("rural", {"pins": {"driver": "sim"}}, ["--station", "barrier"], "simulated"),
        ("lora-camera", {}, ["--station", "radio-signal"], "is a radio node"),
    ],
)
@in_a_loop
async def test_what_cannot_be_tested_is_bad_input(tmp_path, name, changes, words, complaint):
    path = saved(tmp_path, site_data(name), **changes)
    with pytest.raises(BadInput, match=complaint):
        await command("pin-test", path, *words, "--broker", nowhere())


@in_a_loop
async def test_a_missing_chip_is_found_before_the_line_is_closed(monkeypatch, tmp_path):
    bench = Bench(monkeypatch, tmp_path)
    words = "pin-test", saved(tmp_path, site_data("bench")), "--station", "barrier"
    bench.board.unplug()
    with pytest.raises(BadInput, match="no GPIO chip"):
        await command(*words, "--broker", nowhere())


@pytest.mark.slow
@in_a_loop
async def test_a_read_back_is_proved_only_by_following_its_output(broker, monkeypatch, tmp_path):
    data = site_data("bench")
    data["barrier"]["proved"] = True
    backs = "road.amber-picked", "road.reds-off-dropped", "road.bell-picked", "entry.raise-dropped"
    data["pins"]["addresses"] |= {pin: {"line": 7 + n} for n, pin in enumerate(backs)}
    bench = Bench(monkeypatch, tmp_path, Site.model_validate(data))
    # The reds' contact is the wrong one, and the bell's has no wire.
    follows = dict(zip(backs, ("road.amber", "road.reds-off"), strict=False))
    bench.on_change = lambda: bench.set({pin: out in bench.on for pin, out in follows.items()})
    driven = "road.reds-off", "road.amber", "road.bell"
    async with Installer(monkeypatch, bench.site, "barrier", broker.url, driven + backs) as person:
        await person.confirms()
        for pin in driven:
            await person.drives(pin)
            await person.answers("[yes/no]", "y")
    assert [person.results[pin] for pin in backs] == ["proved", "stuck", "stuck", "skipped"]
