"""Bounds on one HTTP request: its body, how many run at once, and how long it outlives a page."""

import asyncio
from collections.abc import Coroutine, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.types import Receive

T = TypeVar("T")
M = TypeVar("M", bound=BaseModel)

LARGEST_BODY_BYTES = 2048
BODY_TIMEOUT_S = 5


class Slots:
    """Refuses work beyond a limit, rather than queueing it."""

    def __init__(self, count: int, refusal: str) -> None:
        self._free = count
        self._refusal = refusal

    @contextmanager
    def taken(self) -> Iterator[None]:
        if not self._free:
            raise HTTPException(503, self._refusal)
        self._free -= 1
        try:
            yield
        finally:
            self._free += 1


async def read_body(request: Request, model: type[M]) -> M:
    # A form on another website cannot send this type.
    if request.headers.get("content-type", "").partition(";")[0].strip() != "application/json":
        raise HTTPException(415, "Send application/json.")
    body = b""
    try:
        async with asyncio.timeout(BODY_TIMEOUT_S):
            async for chunk in request.stream():
                body += chunk
                if len(body) > LARGEST_BODY_BYTES:
                    raise HTTPException(413, f"Send at most {LARGEST_BODY_BYTES} bytes.")
        return model.model_validate_json(body)
    except TimeoutError:
        raise HTTPException(408, "The request took too long to arrive.") from None
    except ValidationError as error:
        # Pydantic's own summary quotes the input, which may hold the key.
        problems = [": ".join([*map(str, e["loc"]), e["msg"]]) for e in error.errors()]
        raise HTTPException(400, "; ".join(problems)) from None


async def while_connected(receive: Receive, work: Coroutine[Any, Any, T]) -> T:
    """Do the work, but drop it as soon as nobody is left to hear the result."""

    async def disconnection() -> None:
        while (await receive())["type"] != "http.disconnect":
            pass

    working, leaving = asyncio.create_task(work), asyncio.create_task(disconnection())
    try:
        await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ClientDisconnect
        return working.result()
    finally:
        working.cancel()
        leaving.cancel()
        await asyncio.wait([working, leaving])
