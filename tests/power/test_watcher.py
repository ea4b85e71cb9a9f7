"""A watcher on a real broker, with a pseudo-terminal or a folder for its sensor."""

import asyncio
import os
from contextlib import asynccontextmanager

import pytest

from crossbuck.runtime import serial_port
from crossbuck.runtime.mqtt import Connection
from crossbuck.runtime.roles import chosen
from crossbuck.runtime.supplies import PowerReport
from crossbuck.site import topics
from crossbuck.site.load import BUNDLED, load_site
from crossbuck_cli.hardware import host_of
from crossbuck_cli.main import parse
from crossbuck_power import sensors, watcher
from crossbuck_power.station import assemble
from tests.power.blocks import block

SUPPLY = """
power:
  hut:
    stations: [coordinator]
    sensor: {%s}
    battery: {capacity_ah: 10, settle_s: 3}
"""


@pytest.fixture(autouse=True)
def quick_seconds(monkeypatch):
    monkeypatch.setattr(watcher, "EVERY_S", 0.02)
    monkeypatch.setattr(watcher, "SAMPLE_LEASE_S", 0.2)
    monkeypatch.setattr(sensors, "POLL_S", 0.02)
    monkeypatch.setattr(serial_port, "CHECK_EVERY_S", 0.02)


class Heard:
    def __init__(self):
        self.report = self.pin = None

    def on_message(self, topic, payload, retained):
        if "/pin/" in topic:
            self.pin = payload
        else:
            self.report = PowerReport.model_validate_json(payload)

    async def until(self, level, pin, meanwhile=lambda: None):
        async with asyncio.timeout(30):
            while not (self.report and (self.report.level, self.pin) == (level, pin)):
                meanwhile()
                await asyncio.sleep(0.01)
        return self.report


@asynccontextmanager
async def watching(broker, folder, sensor, *words):
    path = folder / "site.yaml"
    path.write_text(BUNDLED["rural"].read_text() + SUPPLY % sensor)
    site, heard = load_site(str(path)), Heard()
    [name] = chosen(site, ["power"])
    service = assemble(
        host_of(site, parse(["run", str(path), "--broker", broker.url, *words])), name
    )
    listens_to = [topics.power(site, "hut"), topics.pin(site, "hut.extras")]
    listener = Connection(broker.url, "test", listens_to, heard.on_message)
    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(work.run()) for work in (listener, service)]
        yield heard, service
        for task in tasks:
            task.cancel()


def test_a_charger_is_read_again_after_it_is_unplugged(broker, tmp_path, caplog):
    link = tmp_path / "charger"

    async def plug_in_until(heard, level, pin, millivolts):
        far, near = os.openpty()
        link.symlink_to(os.ttyname(near))
        sent = block(V=millivolts, I=0, PPV=7, IL=500)
        try:
            return await heard.until(level, pin, lambda: os.write(far, sent))
        finally:
            link.unlink()
            os.close(far)
            os.close(near)

    async def story():
        async with watching(broker, tmp_path, f"type: ve-direct, port: {link}") as (heard, _):
            await heard.until("unknown", b"1")
            assert f"hut: the serial port {link} does not exist" in caplog.text
            report = await plug_in_until(heard, "normal", b"1", 12200)
            assert (report.charge, report.load_w, report.solar_w) == (0.5, 6.1, 7)
            await heard.until("unknown", b"1")
            await plug_in_until(heard, "critical", b"0", 11500)

    asyncio.run(story())


def test_a_low_battery_drops_the_extras_pin_until_it_is_charged(broker, tmp_path):
    def set_volts(millivolts):
        (tmp_path / "draft").write_text(f"{millivolts}\n")
        (tmp_path / "draft").replace(tmp_path / "in1_input")

    async def story():
        set_volts(11950)
        async with watching(broker, tmp_path, f"type: hwmon, path: {tmp_path}") as (heard, service):
            await heard.until("low", b"0")
            assert {each.name: each.value for each in service.samples()}["battery_volts"] == 11.95
            set_volts(12600)
            await heard.until("normal", b"1")

    asyncio.run(story())


def test_with_simulated_pins_it_needs_neither_sensor_nor_field(broker, tmp_path):
    sensor = f"type: hwmon, path: {tmp_path}/none"

    async def story():
        async with watching(broker, tmp_path, sensor, "--field", str(broker.port)) as (heard, _):
            return await heard.until("normal", None)

    assert asyncio.run(story()).wh_per_day == 84
