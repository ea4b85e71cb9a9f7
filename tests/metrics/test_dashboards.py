"""Every panel's query, against a real Prometheus that scrapes a real demo."""

import json
import math
import re
import signal
import subprocess
from contextlib import ExitStack, suppress
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

import pytest

from crossbuck.site.load import load_site
from crossbuck.vital.messages import CabState
from crossbuck_simulator.broker import free_ports, is_listening
from tests.monitor.bench import Bench
from tests.support.command import CROSSBUCK
from tests.support.waiting import wait_until
from tools import dashboards

OWN_SITES = {"camera": "lora-camera", "lever-frame": "lever-frame", "train-stop": "train-stop"}
"""The dashboards that only a site with that station can fill."""
VARIABLES = {"$site": "zigbee-chain", "$__rate_interval": "1m", "$__range": "1m"}


@pytest.mark.parametrize("name", dashboards.DASHBOARDS)
def test_the_provisioned_dashboards_are_up_to_date(name):
    assert (dashboards.FOLDER / f"{name}.json").read_text() == dashboards.dashboard(name)


def start(stack, command, log):
    output = stack.enter_context(log.open("w"))
    process = subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT)
    stack.callback(process.wait)
    stack.callback(process.send_signal, signal.SIGINT)


def has_data(port, query):
    query = re.sub(r"\$\w+", lambda name: VARIABLES[name[0]], query)
    with urlopen(f"http://127.0.0.1:{port}/api/v1/query?{urlencode({'query': query})}") as answer:
        return any(math.isfinite(float(r["value"][1])) for r in json.load(answer)["data"]["result"])


def queries_of(name):
    panels = json.loads((dashboards.FOLDER / f"{name}.json").read_text())["panels"]
    return {target["expr"] for panel in panels for target in panel["targets"]}


def start_prometheus(stack, folder, port, scraped):
    targets = [f"127.0.0.1:{each}" for each in scraped]
    scrape = {"job_name": "crossbuck", "static_configs": [{"targets": targets}]}
    settings = folder / "prometheus.yml"
    settings.write_text(
        json.dumps({"global": {"scrape_interval": "1s"}, "scrape_configs": [scrape]})
    )
    flags = f"--config.file={settings}", f"--storage.tsdb.path={folder / 'data'}"
    prometheus = ["prometheus", f"--web.listen-address=127.0.0.1:{port}", *flags]
    start(stack, prometheus, folder / "prometheus.log")


@pytest.mark.slow
def test_the_camera_frame_and_cab_panels_have_data(needs_prometheus, broker, tmp_path):
    """From real monitors, which hear stand-in stations."""
    [port] = free_ports(1)
    with ExitStack() as stack:
        benches = [Bench(load_site(site), broker.url, demo=False) for site in OWN_SITES.values()]
        for bench in benches:
            stack.callback(bench.close)
        benches[-1].add("cab-1", CabState(mode="slowing", signal="home", to_signal_m=400))
        start_prometheus(stack, tmp_path, port, [bench.port for bench in benches])
        wait_until(lambda: is_listening(port), "Prometheus is up")
        wait_until(lambda: is_ready(port), "Prometheus is ready")
        for name, site in OWN_SITES.items():
            for query in (each.replace("$site", site) for each in queries_of(name)):
                wait_until(lambda: has_data(port, query), f"{query} has data", 30)  # noqa: B023
        for bench in benches:
            text = bench.fetch("/metrics").content.encode()
            assert subprocess.run(["promtool", "check", "metrics"], input=text).returncode == 0


def is_ready(port):
    with suppress(HTTPError), urlopen(f"http://127.0.0.1:{port}/-/ready"):
        return True


@pytest.mark.slow
def test_every_panel_has_data(needs_prometheus, tmp_path):
    page, port = free_ports(2)
    queries = set().union(*map(queries_of, dashboards.DASHBOARDS.keys() - OWN_SITES.keys()))
    assert len(queries) > 30

    with ExitStack() as stack:
        demo = [*CROSSBUCK, "demo", "zigbee-chain", "--speed", "4", "--listen", str(page)]
        start(stack, demo, log := tmp_path / "demo.log")
        start_prometheus(stack, tmp_path, port, [page])
        wait_until(lambda: "#key=" in log.read_text() and is_listening(port), "both are up", 90)

        def fetch(path, body=None):
            headers = {"content-type": "application/json"}
            with urlopen(Request(f"http://127.0.0.1:{page}/{path}", body, headers)) as answer:
                return answer.read()

        def is_open():
            state = json.loads(fetch("api/state"))
            return state["field"] and state["road"]["state"] == "open"

        wait_until(is_open, "the page shows the road open")
        fetch("api/demo", b'{"action": "train"}')
        wait_until(lambda: "train page-1: on crossing" in log.read_text(), "the train arrives")
        for query in sorted(queries):
            wait_until(lambda: has_data(port, query), f"{query} has data", 30)  # noqa: B023

        lint = subprocess.run(["promtool", "check", "metrics"], input=fetch("metrics"))
        assert lint.returncode == 0
