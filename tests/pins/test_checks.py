"""What `check` refuses in the pins section, and what it works out from it."""

import pytest
import yaml

from crossbuck.files.problems import BadInput
from crossbuck.site import wiring
from crossbuck.site.load import load_site
from crossbuck.site.model import Site
from crossbuck.site.pin import Pin
from crossbuck.site.pins import checks as pin_checks
from crossbuck.site.pins import notes as pin_notes
from crossbuck.site.pins.keys import Pins
from tests.pins.bench import EXAMPLES, PI, complaints, example, site_with
from tests.pins.trains import HEADS, axle_site
from tests.support.command import crossbuck_json

TCP = {"type": "modbus-tcp", "host": "127.0.0.1"}
QUICK = TCP | {"poll_s": 0.005, "timeout_s": 0.02}
RTU = {"type": "modbus-rtu", "port": "/dev/ttyUSB0"}


def changed(name, addresses=(), modules=()):
    data = example(name)
    for group, changes in (("addresses", addresses), ("modules", modules)):
        merged = data["pins"][group] | dict(changes)
        data["pins"][group] = {key: value for key, value in merged.items() if value}
    return data


def faults(site):
    return [message for _, message in pin_checks.workings(site)]


def test_the_bench_passes_check_and_fits_a_pis_header():
    pins = crossbuck_json("check", EXAMPLES / "bench.yaml")["pins"]
    addresses = {pin["name"]: pin["address"] for pin in pins}
    assert addresses["barrier.heartbeat"] == "pi line 26"
    assert all(2 <= int(address.split()[-1]) <= 27 for address in addresses.values())


def test_every_slip_is_reported_at_once_with_its_line(tmp_path):
    text = (EXAMPLES / "modbus.yaml").read_text(encoding="utf-8")
    for right, wrong in {
        "    road.bell: {module: road, coil: 2}\n": "",
        "entry.up:": "entry.upp:",
        "road, input: 3": "road, input: 0",
        "road, coil: 1": "road, input: 9",
        "signals, coil: 3": "signal, coil: 3",
    }.items():
        text = text.replace(right, wrong)
    (path := tmp_path / "site.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(BadInput) as raised:
        load_site(str(path))
    lines = text.splitlines()
    assert {lines[p.line - 1].split()[0]: p.message for p in raised.value.problems} == {
        "addresses:": "it needs an address: it is an output of barrier",
        "entry.upp:": "there is no such pin: did you mean entry.up?",
        "entry.down:": "road.reds-lit already has input 0 of 192.0.2.11:502 unit 1",
        "road.amber:": "this pin is an output: give it `line` or `coil`",
        "east-home.caution:": "there is no such module: did you mean signals?",
    }


@pytest.mark.parametrize(
    ("name", "addresses", "modules", "expected"),
    [
        ("bench", {"entry.up": {"line": 19}}, {}, "already has line 19"),
        ("bench", {"entry.up": {"line": 9, "input": 1}}, {}, "exactly one of"),
        ("bench", {"entry.up": {"channel": "voltage0"}}, {}, "this pin is an input"),
        ("bench", {"entry.up": {"input": 1}}, {}, "no module has inputs"),
        ("bench", {"entry.up": {"module": "pi", "input": 1}}, {}, "pi is gpio, with no inputs"),
        ("bench", {"entry.up": {"line": 9, "bias": "pull-up"}}, {}, "a cut wire would read as 1"),
        ("bench", {"entry.up": {"line": 9, "scale": 2}}, {}, "only with `register` or `channel`"),
        ("bench", {"road.bell": {"line": 9, "bias": "none"}}, {}, "an output has no bias"),
        ("bench", {"barrier.heartbeat": None}, {}, "a GPIO line keeps its level"),
        ("bench", {"detektor.heartbeat": {"line": 9}}, {}, "did you mean detector.heartbeat?"),
        ("bench", {"west-island.east-clear": {"input": 0}}, {"io": TCP}, "one module for both"),
        ("modbus", {"entry.up": {"input": 9}}, {}, "one of beams, road, signals"),
        ("modbus", {"entry.up": {"module": "road", "input": 2000}}, {}, "within 2000 inputs"),
        ("modbus", {"entry.up": {"module": "signals", "input": 0}}, {}, "one master"),
        ("modbus", {"entry.raise": {"module": "road", "coil": 3, "active_low": True}}, {}, "only"),
        ("modbus", {"entry.up": {"module": "road", "input": 2, "active_low": True}}, {}, "dead"),
        ("modbus", {"train-warning.heartbeat": None}, {}, "its module has no watchdog_s"),
        ("modbus", {}, {"road": TCP}, "barrier.heartbeat: road.reds-off would stay on"),
        ("modbus", {}, {"road": TCP | {"watchdog_s": 2}}, "drop within a lease"),
        ("modbus", {}, {"road": TCP | {"watchdog_s": 0.1}}, "could trip between requests"),
        ("modbus", {}, {"beams": TCP | {"timeout_s": 0.5}}, "lower its timeout_s to 0.229"),
        ("modbus", {}, {"signals": RTU | {"baud": 2400}}, "raise this to 0.409"),
        ("modbus", {}, {"signals": RTU | {"port": "socket://host:1"}}, "this is a path"),
        ("modbus", {}, {"signals": RTU | {"unit": 0}}, "from 1 to 247"),
        (
            "modbus",
            {"west-home.caution": {"module": "more", "coil": 0}},
            {
                "more": RTU | {"unit": 2, "parity": "odd", "poll_s": 0.01},
                "signals": RTU | {"poll_s": 0.01},
            },
            "shares a line with signals",
        ),
        (
            "modbus",
            {"west-home.caution": {"module": "alias", "coil": 9}},
            {"alias": TCP | {"host": "192.0.2.11"}},
            "train-warning would go on feeding",
        ),
    ],
)
def test_a_fault_is_named_and_nothing_else(name, addresses, modules, expected):
    assert complaints(example(name)) == []
    found = complaints(changed(name, addresses, modules))
    assert found and all(expected in each for each in found), found


def test_two_stations_may_have_the_same_line_on_two_computers():
    data = changed("bench", {"entry.up": {"line": 4}})
    assert complaints(data) == []
    note = "detector and barrier each use line 4 of pinctrl-*, so they need computers of their own."
    assert note in pin_notes.notes(Site.model_validate(data))


@pytest.mark.parametrize(
    ("module", "place", "fastest_kmh"),
    [(PI, "line", 200), (PI | {"expander": True}, "line", 32), (QUICK, "input", 17)],
)
def test_an_axle_counter_is_refused_above_what_its_driver_can_see(module, place, fastest_kmh):
    pins = {"modules": {"io": module}, "addresses": {p: {place: n} for n, p in enumerate(HEADS)}}
    assert faults(axle_site(fastest_kmh, pins)) == []
    if fastest_kmh < 200:
        [fault] = faults(axle_site(fastest_kmh + 1, pins))
        assert "a wheel covers both heads" in fault and "use the computer's own GPIO" in fault


@pytest.mark.parametrize(("direction", "need"), [("out", "pulse_s"), ("in", "shortest_s")])
def test_a_pulse_or_a_short_level_needs_a_quick_module(monkeypatch, direction, need):
    pin = Pin("motor.wire", "barrier", direction, "", **{need: 0.05})
    monkeypatch.setattr(wiring, "pins", lambda *_: [pin])
    addresses = {pin.name: {"coil" if direction == "out" else "input": 0}}

    def on(module):
        modules = {"io": module | {"watchdog_s": 0.5}}
        return faults(axle_site(60, {"modules": modules, "addresses": addresses}))

    assert on(QUICK) == []
    [fault] = on(TCP)
    assert "50 ms" in fault and "lower its timeout_s to 0.05" in fault


@pytest.mark.parametrize(
    ("driver", "addresses", "delay_s", "times_edges"),
    [
        ("sim", {"a": {"input": 0}}, 0, True),
        ("mqtt", {"a": {"line": 0}}, 1, False),
        ("gpio", {"a": {"line": 0}}, 0.2705, True),
        ("gpio", {"a": {"line": 0}, "b": {"channel": "voltage0"}}, 0.8, False),
        ("modbus", {"a": {"input": 0}}, 0.2, False),
        ("modbus", {"a": {"input": 0}, "b": {"coil": 0}}, 0.4, False),
    ],
)
def test_the_margins_get_the_worst_of_what_is_used(driver, addresses, delay_s, times_edges):
    modules = {"pi": PI, "io": TCP, "adc": {"type": "iio", "device": "adc", "timeout_s": 0.8}}
    pins = Pins(driver=driver, modules=modules, addresses=addresses)
    assert (pins.delay_s, pins.times_edges) == (pytest.approx(delay_s), times_edges)


def test_a_register_is_written_as_register_in_the_file(tmp_path):
    data = changed("modbus", {"entry.up": {"module": "road", "register": 0}})
    (path := tmp_path / "site.yaml").write_text(yaml.safe_dump(data))
    with pytest.raises(BadInput, match=r"entry\.up\.register: this pin is an input"):
        load_site(str(path))


@pytest.mark.parametrize("place", [{"register": 0}, {"channel": "voltage0"}])
@pytest.mark.parametrize(("least", "is_refused"), [(None, True), (0, True), (3600, False)])
def test_a_geophone_must_be_able_to_tell_a_cut_wire(place, least, is_refused):
    modules = {"io": TCP, "adc": {"type": "iio", "device": "adc"}}
    addresses = {"geo.mm-s": place | {"zero": 4000, "least": least}}
    found = faults(site_with({"modules": modules, "addresses": addresses}))
    assert ["still ground" in fault for fault in found] == [True] * is_refused


def test_a_geophone_on_a_topic_leaves_a_cut_wire_to_its_module():
    [note] = [note for note in pin_notes.notes(site_with({})) if "still ground" in note]
    assert "geo.mm-s" in note
