"""Each radio node: by its bridge's word if that is running, and else by asking the module."""

from collections.abc import Iterator

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins import choose
from crossbuck.runtime.pins.link import Trouble
from crossbuck.site import links
from crossbuck.site.agreement import fingerprint
from crossbuck.site.radio import routes
from crossbuck.site.radio.keys import XBee
from crossbuck_commissioning.doctor import modules, pins, ports
from crossbuck_commissioning.doctor.checks import Check, Subject
from crossbuck_commissioning.doctor.computer import Computer


async def checks(computer: Computer) -> list[Check]:
    found = []
    for node in computer.site.nodes:
        if node not in computer.names:
            why = f"run doctor at that node, with --station {node}"
            found.append(Subject("radios", node).not_checked(why))
        elif computer.is_running(node):
            found += _by_its_bridge(computer, node)
        else:
            found.append(await _by_asking(computer, node))
    return found


def _by_its_bridge(computer: Computer, node: str) -> Iterator[Check]:
    site, subject = computer.site, Subject("radios", node)
    health = computer.listeners[node].bridges.get(node)
    if not health or health.site != fingerprint(site):
        mend = "give it the same file and release, and restart it"
        yield subject.failed("its bridge runs a different site file or release", mend)
    elif health.trouble:
        yield subject.failed(health.trouble, "mend that; the running bridge keeps trying")
    else:
        yield subject.passed("its bridge is running, and finds the module in order")
        for far in routes.far_ends(site, node):
            link = Subject("radios", f"{node} to {far}")
            if far in health.nodes:
                yield link.passed("heard, so the keys and site files agree")
            elif {node, far} & set(links.cab_nodes(site)):
                yield link.not_checked("the engine is not in range")
            else:
                mend = "look at its bridge, radio.key and site file, then `crossbuck radio survey`"
                yield link.failed(f"{far} is not heard", mend)


async def _by_asking(computer: Computer, node: str) -> Check:
    site, subject, listener = computer.site, Subject("radios", node), computer.listeners[node]
    assert site.radio
    port = ports.serial_port(computer, node, site.nodes[node].port)
    if port.result == "failed":
        return subject.not_checked("its port must be mended first")
    # A local port's lock keeps a bridge safe from this. A serial server has no such lock.
    if port.result != "passed" and not listener.is_trusted:
        return subject.not_checked("its bridge may be running unheard")
    try:
        if isinstance(site.radio, XBee):
            return subject.passed(await modules.xbee(site.radio, node))
        # With M0 and M1 out of reach, the question would go on the air.
        if any(check.result != "passed" for check in await pins.of(computer, node)):
            return subject.not_checked("its pins must be mended first")
        driver = choose.driver_for(site, node, listener.url, Clock(), lambda _: None)
        return subject.passed(await modules.e32(site.radio, node, driver))
    except Trouble as trouble:
        return subject.failed(trouble.what, trouble.mend)
