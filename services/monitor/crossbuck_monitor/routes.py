"""The page's routes, over a connection to the broker."""

import asyncio
from pathlib import Path

from pydantic import ConfigDict, Field
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from crossbuck.runtime import metrics
from crossbuck.runtime.ask import NoAnswer, ask
from crossbuck.runtime.clock import Clock
from crossbuck.runtime.mqtt import Connection
from crossbuck.site import topics
from crossbuck.site.model import Site
from crossbuck.vital.requests import Order
from crossbuck_monitor import view
from crossbuck_monitor.camera.link import CameraLink
from crossbuck_monitor.camera.routes import CameraRoutes
from crossbuck_monitor.demo_messages import Control
from crossbuck_monitor.origin_check import OriginCheck
from crossbuck_monitor.record.record import Record
from crossbuck_monitor.record.recorder import Recorder
from crossbuck_monitor.record.routes import RecordRoutes
from crossbuck_monitor.request_limits import Slots, read_body, while_connected
from crossbuck_monitor.stream import EventStream
from crossbuck_monitor.watch import Moment, Watch

PAGE = Path(__file__).parent / "page"
# Not the system's table, which on some machines gives modules a type that browsers refuse.
MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
MOST_ORDERS = 4
PERIOD_S = 0.2
DEMO_PERIOD_S = 0.1
EXAMINE_EVERY_S = 0.1


class KeyedOrder(Order):
    # A misspelt `for_s` or `track` must not quietly become a different order.
    model_config = ConfigDict(extra="forbid")

    key: str = Field(min_length=1, repr=False)


class Routes:
    def __init__(
        self,
        site: Site,
        broker: str,
        *,
        demo: bool,
        speed: float,
        record: Record | None = None,
        camera_broker: str | None = None,
    ) -> None:
        self._site = site
        self._broker = broker
        self._clock = Clock()
        self._watch = Watch(site, demo=demo, speed=speed)
        self.lag = self._watch.lag
        self._record = record
        self._recorder = record and Recorder(self._watch, record, self._clock.now_s(), speed)
        self.plan = view.plan(site, demo=demo, speed=speed)
        # Only this server has these routes, so the centre's copy of the plan names neither.
        self._own_plan = self.plan | {"record": record is not None, "pictures": bool(site.camera)}
        self._orders = Slots(MOST_ORDERS, "Other orders are waiting for an answer. Ask again.")
        heard = self._watch.topics + ([self._recorder.topic] if self._recorder else [])
        self.connection = Connection(broker, "monitor", heard, self._hear)
        self.camera = CameraLink(site, broker, camera_broker, self._hear) if site.camera else None
        if self.camera and self._recorder:
            self.camera.on_picture = self._recorder.see
            self.camera.on_request = self._recorder.hear_camera_request

    def app(self) -> ASGIApp:
        demo = self._watch.demo
        events = EventStream(self._own_plan, self.snapshot, DEMO_PERIOD_S if demo else PERIOD_S)
        routes = [
            _file("/", PAGE / "index.html"),
            *(_file(f"/{p.name}", p) for p in PAGE.iterdir() if p.suffix in MEDIA_TYPES),
            Route("/metrics", self._get_metrics),
            Route("/api/plan", self._get_plan),
            Route("/api/state", self._get_state),
            Route("/api/events", events, methods=["GET"]),
            Route("/api/operate", self._operate, methods=["POST"]),
        ]
        if demo:
            routes.append(Route("/api/demo", self._control, methods=["POST"]))
        if self._record:
            routes += RecordRoutes(self._site.name, self._record).routes
        if self.camera:
            routes += CameraRoutes(self.camera).routes
        handlers = {HTTPException: _refuse, ClientDisconnect: _refuse}
        return OriginCheck(Starlette(routes=routes, exception_handlers=handlers))

    async def keep_record(self) -> None:
        """Look for silences until cancelled. Messages are examined as they come."""
        try:
            while True:
                self._examine()
                await asyncio.sleep(EXAMINE_EVERY_S)
        finally:
            if self._recorder:
                self._recorder.stop(self._clock.now_s())

    def _hear(self, topic: str, payload: bytes, retained: bool) -> None:
        if self._recorder and topic == self._recorder.topic:
            self._recorder.hear_request(self._clock.now_s(), payload, retained)
        else:
            self._watch.hear(self._clock.now_s(), topic, payload, retained)
        self._examine()

    def _examine(self) -> None:
        if self._recorder:
            connected = self.connection.connected.is_set()
            self._recorder.examine(self._clock.now_s(), connected=connected)

    def _moment(self) -> Moment:
        return self._watch.at(self._clock.now_s(), connected=self.connection.connected.is_set())

    def snapshot(self) -> view.Json:
        snapshot = view.snapshot(self._moment())
        if record := self._record:
            snapshot["alarms"] += [alarm._asdict() for alarm in record.alarms]
            snapshot["record"] = {"id": record.id, "seq": record.last_seq}
        return snapshot

    def samples(self) -> list[metrics.Sample]:
        connected = self.connection.connected.is_set()
        is_ok = self._record is not None and self._record.trouble is None
        own = metrics.Sample("record_ok", {"site": self._site.name}, int(is_ok))
        return [*self._watch.samples(self._clock.now_s(), connected=connected), own]

    async def _get_metrics(self, request: Request) -> Response:
        return Response(metrics.render(self.samples()), media_type=metrics.CONTENT_TYPE)

    async def _get_plan(self, request: Request) -> Response:
        return JSONResponse(self._own_plan)

    async def _get_state(self, request: Request) -> Response:
        return JSONResponse(self.snapshot())

    async def _operate(self, request: Request) -> Response:
        keyed = await read_body(request, KeyedOrder)
        order = Order(**keyed.model_dump(exclude={"key"}))
        with self._orders.taken():
            try:
                asking = ask(self._site, self._broker, order, keyed.key)
                answer = await while_connected(request.receive, asking)
            except NoAnswer as trouble:
                raise HTTPException(504, str(trouble)) from None
        return JSONResponse({"accepted": answer.refusal is None, "refusal": answer.refusal})

    async def _control(self, request: Request) -> Response:
        control = await read_body(request, Control)
        stations = [*self._site.stations, *self._site.nodes]
        if control.action in ("kill", "revive") and control.station not in stations:
            raise HTTPException(400, f"The stations are {', '.join(stations)}.")
        track = self._site.tracks.get(control.track)
        if control.action == "train" and not (track and control.side in track.trains_from):
            raise HTTPException(400, f"No trains come from the {control.side} on that track.")
        levers = self._site.lever_frame.levers if self._site.lever_frame else {}
        if control.action in ("pull", "force") and control.lever not in levers:
            raise HTTPException(400, f"This site has no lever {control.lever}.")
        if not self._moment().field:
            raise HTTPException(503, "The simulated field is not heard.")
        self.connection.publish(topics.demo_control(self._site), control.model_dump_json().encode())
        return JSONResponse({"sent": True}, 202)


def _file(url: str, path: Path) -> Route:
    content = path.read_bytes()

    async def get(request: Request) -> Response:
        return Response(content, media_type=MEDIA_TYPES[path.suffix])

    return Route(url, get)


async def _refuse(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)
    return Response(status_code=400)  # the client has gone, and will not read it
