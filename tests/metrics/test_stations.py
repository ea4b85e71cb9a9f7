"""Real stations: their own metrics, and their silence on a flat battery."""

import socket
from pathlib import Path
from urllib.request import urlopen

import pytest

from crossbuck.runtime.supplies import PowerReport, Supplies
from crossbuck.site import topics
from crossbuck.site.load import load_site
from crossbuck_simulator.broker import is_listening
from tests.support.rig import Rig
from tests.support.waiting import wait_until

pytestmark = pytest.mark.slow
SITE = Path(__file__).parents[1] / "processes" / "geophone-line.yaml"


def test_a_critical_battery_shuts_the_road_and_a_charged_one_opens_it(broker, tmp_path):
    site_file = tmp_path / "site.yaml"
    site_file.write_text(SITE.read_text() + "power: {battery: {stations: [detector]}}\n")
    taken = socket.create_server(("127.0.0.1", 0))
    port = taken.getsockname()[1]

    def report(level):
        payload = PowerReport(level=level).model_dump_json()
        rig.client.publish(topics.power(rig.site, "battery"), payload)

    with Rig(site_file, broker, tmp_path) as rig:
        rig.start("detector", "coordinator", "train-warning")
        rig.start("barrier", more=["--metrics", str(port)])
        rig.wait_for_phase("open")
        taken.close()  # the barrier has run without its metrics' port
        report("critical")
        rig.wait_for_phase("down")
        assert rig.messages["coordinator"].state.shut_because == (("silent", "detector"),)
        report("low")
        rig.wait_for_phase("open")

        wait_until(lambda: is_listening(port), "the barrier takes the port")
        with urlopen(f"http://127.0.0.1:{port}/metrics") as answer:
            lines = answer.read().decode().splitlines()
    values = {line.partition("{")[0]: line.rpartition(" ")[2] for line in lines if "{" in line}
    assert float(values["crossbuck_closures_total"]) >= 2  # one at its start
    assert float(values["crossbuck_loop_lag_seconds"]) >= 0


def test_only_a_better_reading_ends_a_flat_battery():
    supplies = Supplies(load_site("lora-camera"), ["power-barrier"])
    [topic], flat = supplies.topics, []
    for at_s, level in enumerate(["unknown", "critical", "unknown", "low"]):
        supplies.hear(100 * at_s, topic, PowerReport(level=level).model_dump_json().encode(), False)
        flat.append(bool(supplies.flat))
    assert flat == [False, True, True, False]
