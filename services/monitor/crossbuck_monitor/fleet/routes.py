"""The centre's routes. All of them only read."""

import asyncio
import json
import sqlite3
from collections.abc import AsyncIterator, Sequence
from functools import partial
from pathlib import Path

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.gzip import GZipMiddleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from crossbuck.runtime import metrics
from crossbuck_monitor import routes as site_routes
from crossbuck_monitor.fleet.archive import Archive
from crossbuck_monitor.fleet.centre import Centre
from crossbuck_monitor.fleet.crossing import Crossing
from crossbuck_monitor.fleet.peers import Listing, Peer, merged
from crossbuck_monitor.origin_check import OriginCheck
from crossbuck_monitor.record import export
from crossbuck_monitor.request_limits import Slots
from crossbuck_monitor.stream import MOST_STREAMS, EventStream
from crossbuck_monitor.view import Json

PAGE = Path(__file__).parent / "page"
PERIOD_S = 0.25
MOST_SCRAPES = 3


class Routes:
    def __init__(self, centre: Centre, peers: Sequence[str]) -> None:
        self._centre = centre
        self._peers = [Peer(url) for url in peers]
        self._streams = Slots(MOST_STREAMS, "Too many pages are open.")
        self._scrapes = Slots(MOST_SCRAPES, "Other scrapes are under way.")
        self._files = {
            path.name: path.read_bytes()
            for path in (*site_routes.PAGE.iterdir(), *PAGE.iterdir())
            if path.suffix in site_routes.MEDIA_TYPES and path.name != "index.html"
        }

    def app(self) -> ASGIApp:
        squeeze = [Middleware(GZipMiddleware, compresslevel=1)]
        routes = [
            Route("/", self._get_list_page),
            Route("/metrics", self._get_metrics),
            Route("/api/sites", self._get_sites, middleware=squeeze),
            Route("/api/shard", self._get_shard),
            Route("/site/{name}/", self._get_crossing_page),
            Route("/site/{name}/api/entry", self._get_entry),
            Route("/site/{name}/api/events", self._get_stream),
            Route("/site/{name}/events.csv", self._get_csv),
            Route("/{file}", self._get_file),
        ]
        handlers = {HTTPException: _refuse, sqlite3.Error: _refuse}
        return OriginCheck(Starlette(routes=routes, exception_handlers=handlers))

    def _file(self, name: str) -> Response:
        if name not in self._files:
            raise HTTPException(404)
        return Response(self._files[name], media_type=site_routes.MEDIA_TYPES[Path(name).suffix])

    def _crossing(self, request: Request) -> Crossing:
        if crossing := self._centre.crossings.get(request.path_params["name"]):
            return crossing
        raise HTTPException(404, "This centre knows no such site.")

    def _listing(self) -> Listing:
        centre = self._centre
        return Listing(
            shard=centre.shard,
            troubles=centre.troubles(),
            ignored=centre.ignored,
            sites=[centre.entry(crossing) for crossing in centre.crossings.values()],
        )

    async def _get_file(self, request: Request) -> Response:
        return self._file(request.path_params["file"])

    async def _get_list_page(self, request: Request) -> Response:
        return self._file("fleet.html")

    async def _get_crossing_page(self, request: Request) -> Response:
        self._crossing(request)
        return self._file("crossing.html")

    async def _get_metrics(self, request: Request) -> Response:
        with self._scrapes.taken():
            body = await asyncio.to_thread(metrics.render, self._centre.samples())
        return Response(body, media_type=metrics.CONTENT_TYPE)

    async def _get_shard(self, request: Request) -> Response:
        return Response(self._listing().model_dump_json(), media_type="application/json")

    async def _get_sites(self, request: Request) -> Response:
        listing = await merged(self._listing(), self._peers)
        return Response(listing.model_dump_json(), media_type="application/json")

    async def _get_entry(self, request: Request) -> Response:
        crossing = self._crossing(request)
        tally = await self._centre.writer.ask(lambda archive: archive.tally(crossing.name))
        return JSONResponse({"entry": self._centre.entry(crossing).model_dump(), **tally})

    async def _get_stream(self, request: Request) -> ASGIApp:
        centre, crossing = self._centre, self._crossing(request)
        stored = await centre.writer.ask(lambda archive: archive.plan(crossing.name))
        if not stored:
            raise HTTPException(503, "That site has not sent its plan.")
        plan = json.loads(stored)

        def state() -> Json:
            centre.look_at(crossing)
            return {"snapshot": crossing.snapshot(centre.clock.now_s(), plan)}

        async def stream(scope: Scope, receive: Receive, send: Send) -> None:
            with self._streams.taken():
                await EventStream(plan, state, PERIOD_S)(scope, receive, send)

        return stream

    async def _get_csv(self, request: Request) -> Response:
        name = self._crossing(request).name
        headers = {"content-disposition": 'attachment; filename="events.csv"'}
        return StreamingResponse(self._csv(name), headers=headers, media_type="text/csv")

    async def _csv(self, name: str) -> AsyncIterator[str]:
        yield f"record,{export.heading()}"
        page = partial(Archive.events, site=name, limit=export.PAGE)
        number = 0
        while kept := await self._centre.writer.ask(partial(page, after=number)):
            yield "".join(f'"{each.record}",{export.lines([each.event])}' for each in kept)
            number = kept[-1].number


async def _refuse(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)
    return JSONResponse({"error": f"The centre's events cannot be read: {error}."}, 503)
