"""The routes that read the record."""

import asyncio
import re
from collections.abc import AsyncIterator, Awaitable, Callable
from functools import partial
from typing import TypeVar

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Route

from crossbuck_camera.picture_message import Shown
from crossbuck_monitor.camera.latest_picture import for_the_page
from crossbuck_monitor.record import export, passages
from crossbuck_monitor.record.event import LARGEST_NUMBER, Event
from crossbuck_monitor.record.reader import Reader
from crossbuck_monitor.record.record import Record, Unavailable
from crossbuck_monitor.request_limits import Slots

T = TypeVar("T")

PASSAGES_LISTED = 8
LATEST_EVENTS = 100
LONGEST_TIMELINE = 1000
MOST_READERS = 16
PATIENCE_S = 5


class RecordRoutes:
    def __init__(self, site_name: str, record: Record) -> None:
        self._site_name = site_name
        self._record = record
        self._readers = Slots(MOST_READERS, "The record is busy. Ask again.")
        self.routes = [
            Route("/api/record/passages", self._get_passages),
            Route("/api/record/events", self._get_events),
            Route("/api/record/events.csv", self._get_csv),
            Route("/api/record/pictures/{name}.jpg", self._get_jpeg),
            Route("/api/record/pictures/{name}", self._get_picture),
        ]

    async def _get_passages(self, request: Request) -> Response:
        before = _number(request, "before") or LARGEST_NUMBER
        found = await self._read(partial(passages.recent, count=PASSAGES_LISTED + 1, before=before))
        listed = [each.model_dump() for each in found[:PASSAGES_LISTED]]
        return JSONResponse({"passages": listed, "more": len(found) > PASSAGES_LISTED})

    async def _get_events(self, request: Request) -> Response:
        if passage := _number(request, "passage"):
            found = await self._first(LONGEST_TIMELINE + 1, passage)
        else:
            found = await self._read(lambda reader: reader.latest(LATEST_EVENTS))
        listed = [event.model_dump() for event in found[:LONGEST_TIMELINE]]
        return JSONResponse({"events": listed, "more": len(found) > LONGEST_TIMELINE})

    async def _get_csv(self, request: Request) -> Response:
        passage = _number(request, "passage")
        name = f"{self._site_name}-passage-{passage}" if passage else f"{self._site_name}-events"
        return StreamingResponse(
            self._csv(await self._first(export.PAGE, passage), passage),
            media_type="text/csv",
            headers={"content-disposition": f'attachment; filename="{name}.csv"'},
        )

    async def _get_picture(self, request: Request) -> Response:
        return JSONResponse(for_the_page(await self._picture(request)))

    async def _get_jpeg(self, request: Request) -> Response:
        return Response((await self._picture(request)).jpeg, media_type="image/jpeg")

    async def _picture(self, request: Request) -> Shown:
        finding = partial(self._record.pictures.find, request.path_params["name"])
        if not (shown := await self._wait_for(finding)):
            raise HTTPException(404, "This picture is no longer kept.")
        return shown

    async def _csv(self, events: list[Event], passage: int | None) -> AsyncIterator[str]:
        yield export.heading()
        while events:
            yield export.lines(events)
            # A failure here breaks the connection, so that half an export never looks whole.
            after = partial(Reader.after, seq=events[-1].seq, limit=export.PAGE, passage=passage)
            events = await self._record.read(after)

    async def _first(self, count: int, passage: int | None) -> list[Event]:
        events = await self._read(lambda reader: reader.after(0, count, passage))
        if passage and not events:
            raise HTTPException(404, f"The record has no passage {passage}.")
        return events

    async def _read(self, query: Callable[[Reader], T]) -> T:
        return await self._wait_for(partial(self._record.read, query))

    async def _wait_for(self, reading: Callable[[], Awaitable[T]]) -> T:
        try:
            with self._readers.taken():
                return await asyncio.wait_for(reading(), PATIENCE_S)
        except Unavailable as trouble:
            raise HTTPException(503, str(trouble)) from None
        except TimeoutError:
            raise HTTPException(503, "The record's disk does not answer.") from None
        except OSError as error:
            raise HTTPException(503, f"The record cannot be read: {error.strerror}.") from None


def _number(request: Request, name: str) -> int | None:
    text = request.query_params.get(name)
    if text is not None and not re.fullmatch("[1-9][0-9]{0,17}", text):
        raise HTTPException(400, f"`{name}` must be a passage's number.")
    return int(text) if text else None
