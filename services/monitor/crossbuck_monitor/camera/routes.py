"""The routes that show the camera and set it up."""

from pydantic import Field
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from crossbuck.runtime.ask import NoAnswer
from crossbuck.runtime.clock import Clock
from crossbuck_camera.setup_requests import MAY_OVERRIDE, CameraOrder
from crossbuck_monitor.camera.latest_picture import for_the_page
from crossbuck_monitor.camera.link import CameraLink
from crossbuck_monitor.request_limits import Slots, read_body, while_connected

MOST_REQUESTS = 4


class KeyedCameraOrder(CameraOrder):
    key: str = Field(min_length=1, repr=False)


class CameraRoutes:
    def __init__(self, link: CameraLink) -> None:
        self._link = link
        self._clock = Clock()
        self._requests = Slots(MOST_REQUESTS, "Other requests are waiting. Ask again.")
        self.routes = [
            Route("/api/camera", self._get),
            Route("/api/camera/request", self._ask, methods=["POST"]),
        ]

    async def _get(self, request: Request) -> Response:
        now_s, latest = self._clock.now_s(), self._link.latest
        if not (shown := latest.live(now_s)):
            return JSONResponse({"live": None, "why": self._link.why_unseen(now_s)._asdict()})
        live = for_the_page(shown, request.query_params.get("have"))
        live["age_ms"] = round(latest.age_s(now_s) * 1000)
        return JSONResponse({"live": live, "why": None})

    async def _ask(self, request: Request) -> Response:
        keyed = await read_body(request, KeyedCameraOrder)
        order = CameraOrder(**keyed.model_dump(exclude={"key"}))
        with self._requests.taken():
            try:
                answer = await while_connected(request.receive, self._link.ask(order, keyed.key))
            except NoAnswer as trouble:
                raise HTTPException(504, str(trouble)) from None
        reply = {"accepted": answer.refusal is None, "refusal": answer.refusal}
        return JSONResponse(reply | {"may_override": (answer.refusal or "").endswith(MAY_OVERRIDE)})
