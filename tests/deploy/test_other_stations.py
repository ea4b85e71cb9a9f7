"""The camera, the lever frame and a cab, as `deploy` writes them, under their access lists."""

import contextlib
import urllib.request

import pytest
import yaml

from crossbuck.site import links, topics, wiring
from crossbuck.site.load import BUNDLED, load_site
from crossbuck_simulator.broker import free_ports
from tests.deploy.bench import Client, deploy, login
from tests.support.waiting import wait_until

pytestmark = pytest.mark.slow


def deployed(bench, name, station, **changes):
    """Starts its broker and the station, and returns a client that hears everything there."""
    data = yaml.safe_load(BUNDLED[name].read_text()) | changes
    data["broker"] = f"mqtt://127.0.0.1:{free_ports(1)[0]}"
    (path := bench.folder / "site.yaml").write_text(yaml.safe_dump(data))
    deploy(path, bench.out)
    [files] = bench.out.glob(f"hosts/*/services/{station}")
    host, [port] = files.parents[1], free_ports(1)
    spy = bench.start_broker(host / "services" / "broker")
    spy = Client(login(files / "login.json")[0], spy)
    bench.start(host, station, "--metrics", str(port))
    return load_site(str(path)), host, spy, port


def said(spy, topic):
    spy.settle()
    return next((each.payload for each in reversed(spy.heard) if each.topic == topic), b"{}")


def scraped(port):
    with (
        contextlib.suppress(OSError),
        urllib.request.urlopen(f"http://127.0.0.1:{port}/metrics") as f,
    ):
        return f.read().decode()
    return ""


@pytest.mark.parametrize(
    ("name", "station", "output", "metric"),
    [
        ("lever-frame", "lever-frame", "lever-2.free", "crossbuck_routes_locked"),
        ("train-stop", "cab-1", "cab-1.brake-off", "crossbuck_cab_braking"),
    ],
)
def test_it_reads_its_inputs_and_drives_its_outputs_and_no_others(
    bench, name, station, output, metric
):
    site, host, spy, port = deployed(bench, name, station)
    module = Client(*login(host / "logins" / f"{station}.io.json"))
    inputs = [pin.name for pin in wiring.pins(site, station) if pin.direction == "in"]
    levels = {pin: int(pin.endswith(("normal", "clear"))) for pin in inputs}

    def answers():
        for pin in levels:
            levels[pin] ^= pin.endswith("restart")
            module.paho.publish(topics.pin(site, pin), levels[pin])
        return said(module, topics.pin(site, output)) == b"1"

    wait_until(answers, f"{output} comes on")
    wait_until(lambda: b'"state"' in said(spy, topics.state(site, station)), "it is heard")
    wait_until(lambda: metric in scraped(port), "it serves its metrics")

    others = [topics.state(site, peer) for peer in links.heard_by(site, station)]
    others.append(topics.pin(site, "home.proceed"))
    Client(*login(host / "services" / station / "login.json")).say(others)
    assert spy.take_topics().isdisjoint(others)


def test_the_camera_says_what_it_cannot_see(bench):
    pytest.importorskip("cv2")
    camera = {"source": f"rtsp://127.0.0.1:{free_ports(1)[0]}/gate"}
    site, _, spy, port = deployed(bench, "lora-camera", "camera", camera=camera)
    for topic in (topics.camera_picture(site), topics.state(site, "camera")):
        wait_until(lambda: b'"verdict":"unknown"' in said(spy, topic), topic)  # noqa: B023
    wait_until(lambda: "crossbuck_camera_verdict" in scraped(port), "it serves its metrics")
