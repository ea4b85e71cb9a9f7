"""The camera's station as `crossbuck run` makes it, on a real broker."""

import argparse
import asyncio
import contextlib
import logging
import threading

import pytest

from crossbuck.files.problems import BadInput
from crossbuck.runtime import store, watchdog
from crossbuck.runtime.clock import Clock
from crossbuck.runtime.mqtt import Connection
from crossbuck.runtime.pins import sim
from crossbuck.site import topics
from crossbuck.site.load import find_site, load_site
from crossbuck.vital import wire
from crossbuck.vital.names import SIGHT_PIN
from crossbuck_camera import extra, picture_message, pin_driver, setup_requests
from crossbuck_camera import station as real_camera
from crossbuck_camera.vision import model
from crossbuck_camera.vision.pictures import jpeg
from crossbuck_camera.vital.sight import Sight, level_of
from crossbuck_cli.hardware import host_of
from crossbuck_monitor.camera.link import CameraLink, broker_apart
from crossbuck_simulator import painted_camera
from crossbuck_simulator.broker import free_ports
from tests.camera.bench import KEY, RedSpotter, empty, stalled
from tests.record.bench import until


def station(folder, broker="mqtt://127.0.0.1:1", field=None, **camera):
    site = load_site("lora-camera")
    settings = {"source": str(folder), "frozen_s": 0.3} | camera
    site = site.model_copy(update={"camera": site.camera.model_copy(update=settings)})
    args = argparse.Namespace(
        site="site.yaml", state=folder, broker=broker, field=field, speed=None
    )
    return site, (painted_camera if field else real_camera).assemble(host_of(site, args), "camera")


class Listener:
    def __init__(self, site, broker):
        self.messages, self.pictures = [], []
        heard = [topics.state(site, "camera"), topics.camera_picture(site)]
        self.connection = Connection(broker, "test", heard, self._hear)

    def _hear(self, topic, payload, retained):
        if "/state/" in topic:
            self.messages.append(wire.decode(payload))
        else:
            self.pictures.append(payload)

    async def hears(self, verdict, cause=None):
        self.messages.clear()
        wanted = verdict, cause
        await until(lambda: wanted in [(m.state.verdict, m.state.cause) for m in self.messages])


@contextlib.asynccontextmanager
async def running(*works):
    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(work) for work in works]
        yield
        for task in tasks:
            task.cancel()


@pytest.mark.slow
def test_it_judges_a_folder_and_outlives_a_hung_model(broker, tmp_path, monkeypatch):
    spotter, may_answer, view = RedSpotter(), threading.Event(), [empty]
    spotter.find = lambda picture: may_answer.wait() and []
    monkeypatch.setattr(model, "Model", lambda *_: spotter)
    (references := tmp_path / "empty").mkdir()
    (references / "noon.jpg").write_bytes(jpeg(empty()))
    (tray := tmp_path / "tray").mkdir()
    settings = {"source": str(tray), "empty": str(references), "model": "any.onnx"}
    may_answer.set()
    site, service = station(tmp_path, broker.url, **settings)
    listener = Listener(site, broker.url)

    async def drop_pictures():
        while True:
            (tray / "now.jpg").write_bytes(jpeg(view[0]()))
            await asyncio.sleep(0.1)

    async def watch():
        async with running(service.run(), listener.connection.run(), drop_pictures()):
            await listener.hears("clear")
            may_answer.clear()
            await listener.hears("unknown", "no-picture")
            view[0] = stalled
            may_answer.set()
            await listener.hears("occupied")
            await until(lambda: b'"occupied"' in listener.pictures[-1])

    asyncio.run(watch())
    caption, small = picture_message.decode(listener.pictures[-1])
    assert caption.size == (640, 360) and small
    assert [box.in_zone for box in caption.sight.boxes] == [True]


def test_a_hung_vision_thread_starves_systemds_watchdog(broker, tmp_path, monkeypatch, caplog):
    told, may_look = [], threading.Event()
    monkeypatch.setenv("WATCHDOG_USEC", "40000")
    monkeypatch.delenv("WATCHDOG_PID", raising=False)
    monkeypatch.setattr(watchdog, "_notify", told.append)
    monkeypatch.setattr(pin_driver, "HUNG_S", 0.5)
    monkeypatch.setattr(pin_driver, "HANG_CHECK_S", 0.02)
    monkeypatch.setattr(pin_driver.CameraPins, "_look", lambda _: may_look.wait() and None)
    site, service = station(tmp_path, broker.url)
    listener = Listener(site, broker.url)

    async def turns(count):
        listener.messages.clear()
        await until(lambda: len(listener.messages) >= count)

    async def watch():
        async with running(service.run(), listener.connection.run(), watchdog.SYSTEMD.run()):
            await until(lambda: "has hung" in caplog.text)
            await turns(2)
            told.clear()
            await turns(3)
            fed_while_hung = list(told)
            may_look.set()
            await until(lambda: b"WATCHDOG=1" in told)
        return fed_while_hung

    assert asyncio.run(watch()) == []


def test_each_new_failure_of_a_turn_is_logged(broker, tmp_path, monkeypatch, caplog):
    fails = iter([True, True, False, True])
    monkeypatch.setattr(pin_driver.CameraPins, "_attend", lambda _: next(fails, False) and 1 / 0)
    _, service = station(tmp_path, broker.url)

    async def watch():
        async with running(service.run()):
            await until(lambda: caplog.messages.count("the camera's turn failed") == 2)

    asyncio.run(watch())


def test_a_dead_source_is_explained_without_its_password(broker, tmp_path, caplog):
    caplog.set_level(logging.INFO)
    source = f"rtsp://admin:hunter2@127.0.0.1:{free_ports(1)[0]}/live?password=hunter2"
    site, service = station(tmp_path, broker.url, source=source)
    listener = Listener(site, broker.url)

    async def watch():
        async with running(service.run(), listener.connection.run()):
            await until(lambda: any(b"rtsp://127.0.0.1" in each for each in listener.pictures))

    asyncio.run(watch())
    assert picture_message.decode(listener.pictures[-1]).caption.sight.cause == "no-picture"
    assert b"hunter2" not in b"".join(listener.pictures)
    assert "rtsp://127.0.0.1" in caplog.text and "hunter2" not in caplog.text


@pytest.mark.slow
def test_a_monitor_at_another_node_reaches_it_at_its_own_broker(broker, tmp_path):
    site, service = station(tmp_path, broker.url)
    store.save(store.key_file(tmp_path), KEY.encode())
    states, revert = [], setup_requests.CameraOrder(action="revert")
    hub = f"mqtt://127.0.0.1:{free_ports(1)[0]}"
    link = CameraLink(site, hub, broker.url, lambda topic, *_: states.append(topic))

    async def watch():
        async with running(service.run(), link.run()):
            await until(lambda: states and link.latest.live(Clock().now_s()))
            return [(await link.ask(revert, key)).refusal for key in (KEY, "another")]

    assert asyncio.run(watch()) == [None, "That is not this crossing's key."]
    assert set(states) == {topics.state(site, "camera")}


def test_a_monitor_that_cannot_reach_it_says_why(broker, tmp_path):
    site, node = load_site("lora-camera"), "stations: [barrier, camera, detector-island]"
    far = f"127.0.0.1:{free_ports(1)[0]}"
    text = find_site("lora-camera").read_text().replace(node, f"{node}, broker: 'mqtt://{far}'")
    (tmp_path / "site.yaml").write_text(text)
    apart = load_site(str(tmp_path / "site.yaml"))
    near, distant = (CameraLink(s, broker.url, broker_apart(s), print) for s in (site, apart))

    async def watch():
        async with running(near.run()):
            await until(lambda: "does not cross the radio" in near.why_unseen(0).text)

    asyncio.run(watch())
    assert far in distant.why_unseen(0).text
    assert "run a monitor at radio-barrier" in distant.why_unseen(0).remedy


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"model": __file__}, "test_station.py: is not an ONNX model"),
        ({"empty": "nowhere"}, "nowhere: No such file"),
        ({"lines": ("0,0 99,99", "0,99 99,0")}, "site.yaml: camera.lines: the two lines cross"),
        ({"lines": None, "zone": "0,0 5,5 9,9"}, "site.yaml: camera.zone: the zone has no area"),
    ],
)
def test_what_cannot_work_is_bad_input(tmp_path, settings, complaint):
    with pytest.raises(BadInput, match=complaint):
        station(tmp_path, **settings)


def test_without_the_extra_only_a_simulated_camera_runs(broker, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(extra, "find_spec", lambda name: name != "cv2")
    with pytest.raises(BadInput, match=r"pip install 'crossbuck\[camera\]'"):
        station(tmp_path)

    async def stand_in(reader, writer):
        with contextlib.closing(writer), contextlib.suppress(asyncio.CancelledError):
            while True:
                sim.send(writer, [(Clock().now_s(), SIGHT_PIN, level_of(Sight(verdict="clear")))])
                await asyncio.sleep(0.02)

    async def watch():
        async with await asyncio.start_server(stand_in, "127.0.0.1", 0) as field:
            address = field.sockets[0].getsockname()
            site, service = station(tmp_path, broker.url, address, timeout_s=0.3)
            listener = Listener(site, broker.url)
            async with running(service.run(), listener.connection.run()):
                await until(lambda: len(listener.messages) > 3)
                await listener.hears("clear")  # long after the first reading has lapsed

    asyncio.run(watch())
    assert extra.STAND_IN in caplog.messages
