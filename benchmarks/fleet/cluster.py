"""Sharded centres on a three-node NATS cluster, of which one node is killed."""

import argparse
import asyncio
import logging
import os
import sys
import time

from crossbuck.files.columns import table
from crossbuck_cli.options import between

from .audit import audit
from .recording import record_passage
from .servers import running, until
from .sites import reporting

NODES = 3
SHARDS = 2
BEFORE_S = 10
AFTER_S = 30


async def main(count: int) -> None:
    recordings = [await record_passage(name) for name in ("rural", "double-track")]
    with running() as servers:
        nodes = servers.nats_cluster(NODES)
        urls = [node.mqtt_url for node in nodes]
        await servers.listening()
        # Each centre starts on the node that will be killed, as do a third of the sites.
        centres = servers.centres(SHARDS, urls)
        await servers.listening()

        def listed() -> list[dict[str, object]]:
            return list(centres[0].get("/api/sites")["sites"])

        await until(lambda: not centres[0].get("/api/sites")["troubles"], "the centres connect")
        async with reporting(count, recordings, urls) as sites:
            await until(
                lambda: sum(bool(s["headline"]) for s in listed()) == count, "all are heard"
            )
            await asyncio.sleep(BEFORE_S)
            cut_off = sum(urls[0].endswith(site.uplink.connection.address) for site in sites)
            nodes[0].kill()
            killed_s, due = time.monotonic(), {site: site.last_seq + 1 for site in sites}
            ever_silent: set[object] = set()

            def is_flowing() -> bool:
                ever_silent.update(s["name"] for s in listed() if s["condition"] == "silent")
                return all(site.acknowledged >= seq for site, seq in due.items())

            flowing_s = await until(is_flowing, "every site's events flow again", 1)
            await until(
                lambda: is_flowing() and time.monotonic() > killed_s + AFTER_S, "the end", 1
            )
            checked = await audit(sites, map(servers.state_of, centres))
            shares = [len(centre.get("/api/shard")["sites"]) for centre in centres]
            rows = {
                "Sites in each shard": " and ".join(map(str, shares)),
                "Sites on one centre's page": len(listed()),
                "Sites on the killed node": cut_off,
                "Until a new event from every site is stored, s": f"{flowing_s:.1f}",
                "Sites called silent meanwhile": len(ever_silent),
                "Events recorded": checked.recorded,
                "Events lost": checked.lost,
                "Events stored twice": checked.extra,
                "Machine's load average": f"{os.getloadavg()[0]:.1f}",
            }
    print(table(("Sites", str(count)), list(rows.items())))
    if checked.lost or checked.extra:
        sys.exit("Missed: every event exactly once")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=between(int, 3, 2000), default=1000)
    logging.disable(logging.WARNING)  # every site that is cut off would say so
    asyncio.run(main(parser.parse_args().sites))
