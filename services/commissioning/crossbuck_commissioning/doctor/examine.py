"""Looking at every area at once, so that one which hangs holds up no other."""

import asyncio
from collections.abc import Awaitable, Callable, Iterable

from crossbuck.files.problems import Problem
from crossbuck.runtime import roles, threads
from crossbuck.runtime.host import Host
from crossbuck.site import links
from crossbuck.site.load import findings_in
from crossbuck.site.model import MONITOR, Site
from crossbuck_commissioning.doctor import broker, camera, disk, keys, pins, ports, radios
from crossbuck_commissioning.doctor.checks import Area, Check, Subject
from crossbuck_commissioning.doctor.computer import Computer
from crossbuck_commissioning.doctor.listener import BrokerListener

PATIENCE_S = 10


async def examine(
    host: Host, stations: list[str] | None, page_address: tuple[str, int]
) -> list[Check]:
    """With no `stations`, it looks at all that stands beside the hub."""
    site = host.site
    threads.leave_hung_ones_behind()
    urls = {name: host.broker_of(name) for name in _names(site, stations)}
    by_url = {url: BrokerListener(site, url) for url in urls.values()}
    await asyncio.gather(*(listener.listen() for listener in by_url.values()))
    listeners = {name: by_url[url] for name, url in urls.items()}
    computer = Computer(site, host.site_file, listeners, host.folder, page_address)

    def aside(look: Callable[[Computer], Iterable[Check]]) -> Awaitable[list[Check]]:
        return asyncio.to_thread(lambda: list(look(computer)))

    areas = await asyncio.gather(
        _area("broker", aside(broker.checks)),
        _area("ports", aside(ports.checks)),
        _area("radios", radios.checks(computer)),
        _area("pins", pins.checks(computer)),
        _area("camera", aside(camera.checks)),
        _area("keys", aside(keys.checks)),
        _area("disk", aside(disk.checks)),
    )
    file = Subject("site", "file")
    unsafe = [
        file.failed(f"UNSAFE: {Problem(each.cause, each.file, each.line, each.key)}", each.remedy)
        for each in findings_in(host.site_file, site)
    ]
    sound = file.passed(f"no problems; looking at {', '.join(urls)}")
    return [*(unsafe or [sound]), *(check for area in areas for check in area)]


def _names(site: Site, asked: list[str] | None) -> list[str]:
    if asked:
        return roles.chosen(site, asked)
    names = *site.stations, *site.nodes, *site.power, MONITOR
    return [name for name in names if links.node_of(site, name) == links.hub(site)]


async def _area(area: Area, looking: Awaitable[list[Check]]) -> list[Check]:
    subject = Subject(area, area)
    try:
        checks = await asyncio.wait_for(looking, PATIENCE_S)
    except TimeoutError:
        return [subject.failed(f"no answer in {PATIENCE_S} s", "look for a device that hangs")]
    except OSError as error:
        return [subject.failed(str(error), "run doctor as the stations' user")]
    return checks or [subject.not_applicable("nothing here needs any")]
