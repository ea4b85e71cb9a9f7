"""Running several services in one process."""

import asyncio
import gc
import logging
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import count, product
from typing import Protocol

from crossbuck.files.problems import BadInput
from crossbuck.runtime import roles, serving
from crossbuck.runtime.host import Host
from crossbuck.runtime.metrics import Sample
from crossbuck.runtime.metrics.exporter import export
from crossbuck.site import links

log = logging.getLogger(__name__)
LISTEN_AGAIN_S = 1


class Service(Protocol):
    async def run(self) -> None: ...

    def samples(self) -> Iterable[Sample]: ...


Assemble = Callable[[Host, str], Service]


def assemble(host: Host, names: list[str], stand_ins: Mapping[str, Assemble]) -> list[Service]:
    """`stand_ins` take the place of some roles' own ways of being put together."""
    _keep_nodes_apart(host, names)
    known = roles.roles(host.site)
    return [
        (stand_ins.get(role) or roles.part_of(role, "station").assemble)(host, name)
        for name, role in known.items()
        if name in names
    ]


async def run_all(services: list[Service], metrics_at: str | None) -> None:
    gc.freeze()  # or a full collection would walk all that is loaded, in the middle of a turn
    async with asyncio.TaskGroup() as tasks:
        for service in services:
            tasks.create_task(service.run())
        if metrics_at:
            tasks.create_task(_export(metrics_at, services))


def _keep_nodes_apart(host: Host, names: list[str]) -> None:
    for bridge, other in product((name for name in names if name in host.site.nodes), names):
        shared = host.broker_of(bridge) == host.broker_of(other)
        if shared and links.node_of(host.site, other) != bridge:
            raise BadInput(f"{other} does not stand at {bridge}, so it needs another broker")


async def _export(address: str, services: list[Service]) -> None:
    """A port that is taken must not keep a station from its work."""
    for attempt in count():
        try:
            listener = serving.listen(address)
        except BadInput as error:
            if not attempt:
                log.warning("no metrics for now: %s", error)
            await asyncio.sleep(LISTEN_AGAIN_S)
        else:
            await export(listener, partial(_samples, services))


def _samples(services: list[Service]) -> list[Sample]:
    """Stations that share a process each count their own alarms, in one series."""
    merged: dict[tuple[str, ...], Sample] = {}
    for sample in (sample for service in services for sample in service.samples()):
        key = sample.name, *sample.labels.values()
        merged[key] = max(merged.get(key, sample), sample, key=lambda each: each.value)
    return list(merged.values())
