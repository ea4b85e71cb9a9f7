"""What 100 and 1,000 crossings cost one Mosquitto, one centre and one Prometheus."""

import asyncio
import os
import re
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from crossbuck.files.columns import table

from .audit import audit
from .recording import Recording, record_passage
from .servers import Server, running, until
from .sites import reporting

COUNTS = 100, 1000
BACKLOG_S = 600
WINDOW_S = 30
PAGE_EVERY_S = 2
MOST_MB = 500
FLAGGED_WITHIN_S = 30

CENTRE_MB = "Centre, peak MB"
FLAGGED = "Dead site on the page, s"
MUST_BE_NONE = "Events lost", "Events stored twice", "Series missing", "Live sites called silent"


def cpu_s(server: Server) -> float:
    fields = Path(f"/proc/{server.process.pid}/stat").read_text().rpartition(")")[2].split()
    user, system = fields[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def peak_mb(server: Server) -> float:
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6


def query(prometheus: Server, expression: str) -> float:
    found = prometheus.get(f"/api/v1/query?query={quote(expression)}")["data"]["result"]
    return float(found[0]["value"][1]) if found else 0


async def measure(count: int, recordings: Sequence[Recording]) -> dict[str, float]:
    with running() as servers:
        mosquitto = servers.mosquitto()
        [centre] = servers.centres(1, [mosquitto.mqtt_url])
        prometheus = servers.prometheus(centre)
        named = {"Centre": centre, "Mosquitto": mosquitto, "Prometheus": prometheus}
        await servers.listening()
        async with reporting(count, recordings, [mosquitto.mqtt_url], BACKLOG_S) as sites:
            dead, *living = sites
            ever_silent: set[str] = set()

            def heard() -> int:
                return sum(bool(s["headline"]) for s in centre.get("/api/sites")["sites"])

            def is_flagged() -> bool:
                listed = centre.get("/api/sites")["sites"]
                ever_silent.update(s["name"] for s in listed if s["condition"] == "silent")
                return dead.name in ever_silent

            due = {site: site.last_seq for site in sites}
            backlog_s = await until(
                lambda: all(s.acknowledged >= seq for s, seq in due.items()), "the backlog is in"
            )
            await until(lambda: heard() == count, "every site is heard", 1)
            began_s, before_s = time.monotonic(), {n: cpu_s(s) for n, s in named.items()}
            sites[dead].cancel()
            is_down = f'count(crossbuck_site_up{{site="{dead.name}"}} == 0 and '
            is_down += "crossbuck_site_heard_timestamp_seconds > 0)"
            on_page_s, in_prometheus_s = await asyncio.gather(
                until(is_flagged, "the page flags the dead site", PAGE_EVERY_S),
                until(lambda: query(prometheus, is_down), "Prometheus flags the dead site", 1),
            )
            while (left_s := began_s + WINDOW_S - time.monotonic()) > 0:
                await asyncio.to_thread(is_flagged)
                await asyncio.sleep(min(left_s, PAGE_EVERY_S))
            window_s = time.monotonic() - began_s
            cpu = {n: 100 * (cpu_s(s) - before_s[n]) / window_s for n, s in named.items()}

            checked = await audit(living, [servers.state_of(centre)])
            sent = sum(len(site.samples()) + 2 for site in living)  # the centre adds two
            of_living = f'count({{site=~"crossing-.+", site!="{dead.name}"}})'
            lag = 'max_over_time(crossbuck_loop_lag_seconds{station="centre"}[5m])'
            missing = sent - query(prometheus, of_living)
            faults = checked.lost, checked.extra, missing, len(ever_silent - {dead.name})
            return {
                "Events recorded": checked.recorded,
                "Series sent": sent,
                **dict(zip(MUST_BE_NONE, faults, strict=True)),
                **{f"{name}, % of a core": share for name, share in cpu.items()},
                **{f"{name}, peak MB": peak_mb(server) for name, server in named.items()},
                "Backlog stored in, s": backlog_s,
                FLAGGED: on_page_s,
                "Dead site in Prometheus, s": in_prometheus_s,
                "Longest scrape, s": query(
                    prometheus, "max_over_time(scrape_duration_seconds[5m])"
                ),
                "Centre's worst loop lag, s": query(prometheus, lag),
                "Machine's load average": os.getloadavg()[0],
            }


async def main() -> None:
    recordings = [await record_passage(name) for name in ("rural", "double-track")]
    few, many = [await measure(count, recordings) for count in COUNTS]
    ratios = {k: many[k] / few[k] for k in few if k.endswith(("core", "MB")) and few[k]}
    shown = {k: f"{ratio:.1f}" for k, ratio in ratios.items()}
    rows = [(k, f"{round(few[k], 2):g}", f"{round(many[k], 2):g}", shown.get(k, "")) for k in few]
    print(table(("Sites", *map(str, COUNTS), "Ratio"), rows))
    missed = [k for k in MUST_BE_NONE if few[k] or many[k]]
    missed += [k for k, ratio in ratios.items() if ratio > COUNTS[1] / COUNTS[0]]
    limits = {CENTRE_MB: MOST_MB, FLAGGED: FLAGGED_WITHIN_S}
    missed += [k for k, most in limits.items() if max(few[k], many[k]) > most]
    if missed:
        sys.exit(f"Missed: {'; '.join(missed)}")


if __name__ == "__main__":
    asyncio.run(main())
