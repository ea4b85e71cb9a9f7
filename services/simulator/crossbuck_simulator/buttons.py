"""The demo's side of the live page: it shows the field, and does what the buttons ask."""

import asyncio
import itertools

from pydantic import ValidationError

from crossbuck.runtime.mqtt import Connection
from crossbuck.site import topics
from crossbuck.site.model import Site
from crossbuck.vital.names import Side, opposite
from crossbuck_monitor.demo_messages import Control, Driver, FieldView, TrainView
from crossbuck_simulator.field import Field, outage
from crossbuck_simulator.scenario import Fault, TrainPlan

VIEWS_PER_REAL_S = 10
MOST_WAITING = 5
LARGEST_CONTROL_BYTES = 1024
TRAIN_LENGTH_M = 100


def usual_train(
    site: Site, name: str, track: int, side: Side, driver: Driver = "alert"
) -> TrainPlan:
    plan = {"id": name, "track": track, "from": side, "length_m": TRAIN_LENGTH_M}
    return TrainPlan.model_validate(plan | {"speed_kmh": site.line.speed_kmh, "driver": driver})


class Buttons:
    def __init__(self, field: Field) -> None:
        self._field = field
        self._names = (f"page-{number}" for number in itertools.count(1))
        self._stalled = False
        self._faults: dict[str, Fault] = {}

    async def run(self) -> None:
        site = self._field.site
        controls = [topics.demo_control(site)]
        connection = Connection(self._field.broker_url, "buttons", controls, self._on_message)
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(connection.run())
            while True:
                connection.publish(topics.demo_field(site), self._view().model_dump_json().encode())
                await asyncio.sleep(1 / VIEWS_PER_REAL_S)

    def _on_message(self, topic: str, payload: bytes, retained: bool) -> None:
        if retained or len(payload) > LARGEST_CONTROL_BYTES:
            return
        try:
            control = Control.model_validate_json(payload)
        except ValidationError:
            return
        self._press(control)
        self._field.world.settle()

    def _press(self, control: Control) -> None:
        site, railway = self._field.site, self._field.world.railway
        box = self._field.world.box
        match control.action:
            case "train" if control.track in site.tracks:
                welcome = control.side in site.tracks[control.track].trains_from
                if welcome and len(railway.waiting[control.track]) < MOST_WAITING:
                    name = next(self._names)
                    railway.send(
                        usual_train(site, name, control.track, control.side, control.driver)
                    )
            case "wake":
                for train in railway.trains:
                    train.wake()
            case "pull" | "force" if box and control.lever in box.frame.levers:
                box.is_automatic = False
                self._field.play.move_lever(control.lever, force=control.action == "force")
            case "automatic" | "manual" if box:
                box.is_automatic = control.action == "automatic"
                box.signaller.rests_until_s = self._field.world.now_s
            case "stall" | "tow":
                was_stalled, self._stalled = self._stalled, control.action == "stall"
                self._field.play.stall(self._stalled - was_stalled)
            case "jam" | "unjam":
                jam = Fault(at_s=0, kind="jam", target="entry")
                self._switch(jam, on=control.action == "jam")
            case "kill" | "revive" if control.station in (*site.stations, *site.nodes):
                if self._field.owns_stations:
                    self._switch(outage(control.station), on=control.action == "kill")

    def _switch(self, fault: Fault, on: bool) -> None:
        play, name = self._field.play, f"{fault.kind} {fault.target}"
        if on and name not in self._faults:
            self._faults[name] = fault.model_copy(update={"at_s": play.recorder.t_s})
            play.strike(self._faults[name], begins=True)
        elif not on and name in self._faults:
            play.strike(self._faults.pop(name), begins=False)

    def _view(self) -> FieldView:
        field = self._field
        world, equipment = field.world, field.world.equipment
        trains = [
            TrainView(
                id=train.plan.id,
                track=train.plan.track,
                west_end_m=train.west_end_m,
                east_end_m=train.west_end_m + train.plan.length_m,
                heading=opposite(train.side),
                speed_kmh=train.speed_m_s * 3.6,
                driver=train.plan.driver,
                cab=train.cab,
            )
            for train in world.railway.trains
        ]
        return FieldView(
            t_s=field.play.recorder.t_s,
            trains=tuple(trains),
            arms={pair.name: pair.lowered for pair in equipment.pairs},
            lights="red" if equipment.reds_lit else "amber" if equipment.amber_lit else "off",
            aspects=dict(equipment.aspects),
            obstacle=world.obstacle,
            jammed=equipment.broken["entry"] > 0,
            killed=field.stopped(),
            can_kill=field.owns_stations,
            violations=tuple(v.detail for v in field.play.recorder.report.violations[-5:]),
            yard=world.box.view() if world.box else None,
        )
