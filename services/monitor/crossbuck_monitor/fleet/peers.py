"""The other centres' lists, fetched only while someone reads this one's."""

import asyncio
import http.client
import math
from collections.abc import Sequence
from urllib.parse import urlsplit

from pydantic import BaseModel, ValidationError

from crossbuck.runtime.clock import Clock
from crossbuck_monitor.fleet.crossing import Entry
from crossbuck_monitor.fleet.topics import Shard

TIMEOUT_S = 2
REUSE_S = 1
LARGEST_LISTING_BYTES = 16_000_000


class Listing(BaseModel):
    shard: Shard
    troubles: list[str]
    ignored: dict[str, int]
    """How many messages from sites this centre has ignored, by cause."""
    sites: list[Entry]


class Peer:
    def __init__(self, url: str) -> None:
        self.url = url
        self._clock = Clock()
        self._asked_s = -math.inf
        self._asking: asyncio.Task[Listing | None] | None = None
        self._last: list[Entry] = []

    async def listing(self) -> Listing | None:
        now_s = self._clock.now_s()
        if not self._asking or (self._asking.done() and now_s > self._asked_s + REUSE_S):
            self._asking, self._asked_s = asyncio.create_task(asyncio.to_thread(self._fetch)), now_s
        asking, left_s = self._asking, self._asked_s + TIMEOUT_S - now_s
        await asyncio.wait([asking], timeout=max(0, left_s))
        if listing := asking.result() if asking.done() else None:
            self._last = listing.sites
        return listing

    def unknown_entries(self) -> list[Entry]:
        """The sites that it had when it last answered."""
        return [
            Entry(name=entry.name, title=entry.title, condition="unknown", centre=self.url)
            for entry in self._last
        ]

    def _fetch(self) -> Listing | None:
        url = urlsplit(self.url)
        kind = http.client.HTTPSConnection if url.scheme == "https" else http.client.HTTPConnection
        connection = kind(url.netloc, timeout=TIMEOUT_S)
        try:
            connection.request("GET", "/api/shard")
            body = connection.getresponse().read(LARGEST_LISTING_BYTES)
            listing = Listing.model_validate_json(body)
        except (OSError, http.client.HTTPException, ValidationError):
            return None
        finally:
            connection.close()
        for entry in listing.sites:
            entry.centre = self.url
        return listing


async def merged(own: Listing, peers: Sequence[Peer]) -> Listing:
    """Every centre's sites, worst first, with a warning of any that may be missing."""
    troubles, sites, shards = list(own.troubles), list(own.sites), {own.shard}
    listings = await asyncio.gather(*(peer.listing() for peer in peers))
    for peer, listing in zip(peers, listings, strict=True):
        if not listing:
            troubles.append(f"The centre at {peer.url} does not answer.")
            sites += peer.unknown_entries()
        elif listing.shard.of != own.shard.of:
            troubles.append(f"The centre at {peer.url} has a different number of shards.")
        elif listing.shard not in shards:  # so every centre can be given the same peers
            shards.add(listing.shard)
            troubles += [f"At {peer.url}: {trouble}" for trouble in listing.troubles]
            sites += listing.sites
    troubles += [
        f"Nothing is known of the sites of shard {number}/{own.shard.of}."
        for number in range(1, own.shard.of + 1)
        if Shard(number, own.shard.of) not in shards
    ]
    return own.model_copy(update={"troubles": troubles, "sites": sorted(sites, key=Entry.rank)})
