"""`crossbuck doctor`: what stands between a site file and a working crossing."""

import argparse
import asyncio
import logging
import shutil
from collections import Counter
from collections.abc import Awaitable, Callable, Iterable, Iterator
from dataclasses import asdict

from crossbuck.files.problems import Problem
from crossbuck.runtime import logins, roles, store, threads
from crossbuck.site import links
from crossbuck.site.load import findings_in, load_site
from crossbuck.site.model import MONITOR, Site
from crossbuck_cli import hardware, options
from crossbuck_cli.outcome import ALL_WELL, SAFETY_FINDING, Outcome
from crossbuck_commissioning.doctor import broker, camera, disk, keys, pins, ports, radios
from crossbuck_commissioning.doctor.checks import Area, Check, Result, Subject
from crossbuck_commissioning.doctor.hearing import Hearing
from crossbuck_commissioning.doctor.visit import Visit
from crossbuck_terminal.text import harmless, wrapped

PATIENCE_S = 10
WORDS: dict[Result, str] = {
    "passed": "ok",
    "failed": "FAILED",
    "not-checked": "not checked",
    "not-applicable": "none",
}
MARGIN = " " * 15


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_site(parser)
    parser.add_argument(
        "--station",
        action="append",
        metavar="NAME",
        help="what runs on this computer, as for `run`; the default is all that is not far away",
    )
    options.add_broker(parser)
    options.add_state(parser)
    parser.add_argument(
        "--listen",
        type=options.address,
        default="8080",
        metavar="[HOST:]PORT",
        help="the page's address (8080)",
    )


def run(args: argparse.Namespace) -> Outcome:
    logging.disable(logging.CRITICAL)
    site = load_site(args.site)
    logins.check()
    checks = asyncio.run(_examine(site, args))
    counts = Counter(check.result for check in checks)
    total = ", ".join(f"{counts[r]} {r.replace('-', ' ')}" for r in list(WORDS)[:3])
    text = "\n".join([*_lines(checks), "", f"{total}."])
    data = {"version": 1, "site": site.name, "checks": [asdict(check) for check in checks]}
    return Outcome(text, data, SAFETY_FINDING if counts["failed"] else ALL_WELL)


def _names(site: Site, asked: list[str] | None) -> list[str]:
    if asked:
        return roles.chosen(site, asked)
    names = *site.stations, *site.nodes, *site.power, MONITOR
    return [name for name in names if links.node_of(site, name) == links.hub(site)]


async def _examine(site: Site, args: argparse.Namespace) -> list[Check]:
    threads.leave_hung_ones_behind()
    urls = {
        name: hardware.host_of(site, args).broker_of(name) for name in _names(site, args.station)
    }
    by_url = {url: Hearing(site, url) for url in urls.values()}
    await asyncio.gather(*(hearing.listen() for hearing in by_url.values()))
    hearings = {name: by_url[url] for name, url in urls.items()}
    visit = Visit(site, args.site, hearings, args.state or store.usual_folder(site), args.listen)

    def aside(look: Callable[[Visit], Iterable[Check]]) -> Awaitable[list[Check]]:
        return asyncio.to_thread(lambda: list(look(visit)))

    areas = await asyncio.gather(
        _area("broker", aside(broker.checks)),
        _area("ports", aside(ports.checks)),
        _area("radios", radios.checks(visit)),
        _area("pins", pins.checks(visit)),
        _area("camera", aside(camera.checks)),
        _area("keys", aside(keys.checks)),
        _area("disk", aside(disk.checks)),
    )
    file = Subject("site", "file")
    unsafe = [
        file.failed(f"UNSAFE: {Problem(each.cause, each.file, each.line, each.key)}", each.remedy)
        for each in findings_in(args.site, site)
    ]
    sound = file.passed(f"no problems; looking at {', '.join(urls)}")
    return [*(unsafe or [sound]), *(check for area in areas for check in area)]


async def _area(area: Area, looking: Awaitable[list[Check]]) -> list[Check]:
    subject = Subject(area, area)
    try:
        checks = await asyncio.wait_for(looking, PATIENCE_S)
    except TimeoutError:
        return [subject.failed(f"no answer in {PATIENCE_S} s", "look for a device that hangs")]
    except OSError as error:
        return [subject.failed(str(error), "run doctor as the stations' user")]
    return checks or [subject.not_applicable("nothing here needs any")]


def _lines(checks: list[Check]) -> Iterator[str]:
    width = max(20, shutil.get_terminal_size((1000, 24)).columns - len(MARGIN))
    for area in dict.fromkeys(check.area for check in checks):
        yield area.capitalize()
        for check in (check for check in checks if check.area == area):
            lead = f"  {WORDS[check.result]}"
            named = check.detail if check.name == area else f"{check.name}: {check.detail}"
            for text in filter(None, (named, check.mend and f"To mend: {check.mend}")):
                for line in wrapped(harmless(text), width):
                    yield lead.ljust(len(MARGIN)) + line
                    lead = ""
