"""Writes one of each thing that users keep, and reads them all back as plain data.

The release's Python ran this on fixtures/stored, which already held the release's example sites and
scenarios. What it read is in fixtures/stored.json. Never edit either.
"""

import json
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import cv2
import numpy as np

from crossbuck import store, wire
from crossbuck.camera import Sight
from crossbuck.camera_picture import Caption, Shown
from crossbuck.logic import Inputs
from crossbuck.logins import Login, LoginFile
from crossbuck.site import yard
from crossbuck.site.load import load_site
from crossbuck_camera.shelf import Captured, DrawnZone, Shelf
from crossbuck_camera.vision.zone import Zone
from crossbuck_cli.deploy.centre import Member
from crossbuck_coordinator import memory
from crossbuck_lever_frame import route_locks
from crossbuck_monitor.fleet import archive
from crossbuck_monitor.fleet.messages import Batch
from crossbuck_monitor.record.album import Album
from crossbuck_monitor.record.event import Event
from crossbuck_simulator.roles import logic_for
from crossbuck_simulator.scenario import load_scenario
from crossbuck_train_warning import cab

DATE = 1_700_000_000
EMPTY = "0123456789abcdef"
CORNERS = ((2, 2), (60, 2), (60, 44), (2, 44))
SITES = Path(__file__).with_name("fixtures") / "sites"
STATES = {"rural": "coordinator", "lever-frame": "lever-frame", "train-stop": "cab"}


def write(folder):
    baselines = {"west-berth": memory.Baseline(boot=7, net=-4, lapses=1, doubts=2)}
    track = memory.TrackMemory(status="in-doubt", baselines=baselines, suspect=("west",))
    states = {
        "coordinator": memory.Memory(tracks={1: track}, closed_by_hand=True, local_control=True),
        "lever-frame": route_locks.Memory(locked=[yard.routes(load_site("lever-frame"))[0].name]),
        "cab": cab.Memory(late_stops=2, held_by=min(load_site("train-stop").signals)),
        "centre": Member(name="rural", urls=("mqtt://127.0.0.1:1884",), password="an example"),
        "logins": LoginFile(brokers={"mqtt://127.0.0.1:1883": Login(user="barrier")}),
    }
    for name, state in states.items():
        store.save(store.state_file(folder, name), state.model_dump_json().encode())

    picture = np.full((48, 64, 3), 90, np.uint8)
    shelf = Shelf(folder)
    shelf.keep_zone(DrawnZone(corners=CORNERS, size=(64, 48)))
    shelf.keep_empty(EMPTY, Captured(picture, Zone(CORNERS)))
    caption = Caption(boot=1, clock_ms=2, size=(64, 48), sight=Sight(verdict="occupied"))
    Album(folder, 30).keep(0, DATE, Shown(caption, cv2.imencode(".jpg", picture)[1].tobytes()))

    event = Event(seq=1, at=DATE, station="barrier", what="phase", state="amber", passage=1)
    with closing(archive.Archive(folder)) as centre:
        batch = Batch(id=1, record="first", after=0, events=[event])
        centre.commit([archive.Known("rural", "Rural", DATE)], {"rural": "{}"}, {"rural": batch})
    with closing(sqlite3.connect(folder / archive.FILE_NAME)) as database:
        lines = [*database.iterdump(), f"PRAGMA user_version = {archive.VERSION};\n"]
    (folder / "centre.sql").write_text("\n".join(lines))
    (folder / archive.FILE_NAME).unlink()


def read(folder):
    """It writes to the folder, as the product does."""
    found = {}
    for file in sorted([*SITES.glob("*.yaml"), *folder.glob("sites/*.yaml")]):
        site = load_site(str(file))
        found[f"site {file.stem}"] = [wire.fingerprint(site), _given(site)]
    for file in sorted(folder.glob("scenarios/*.yaml")):
        found[f"scenario {file.stem}"] = _given(load_scenario(file)[0])
    for name, station in STATES.items():
        site = load_site(str(SITES / f"{name}.yaml"))
        own = site.cabs[0] if station == "cab" else station
        logic = logic_for(site.stations[own])(site, own, (folder / f"{station}.json").read_bytes())
        found[f"state {station}"] = json.loads(logic.step(0, Inputs()).stored)
    for name, kind in (("centre", Member), ("logins", LoginFile)):
        found[name] = _given(kind.model_validate_json((folder / f"{name}.json").read_bytes()))

    shelf = Shelf(folder)
    [(picture, zone)] = [shelf.empty(each.id) for each in shelf.empties()]
    found["camera"] = [_given(shelf.zone()), picture.shape, int(picture.sum()), zone.points]
    [jpeg] = folder.glob("pictures/*.jpg")
    album = Album(folder, 30)
    album.tend(0, DATE)
    shown = album.find(0, jpeg.stem)
    found["picture"] = [shown.id, _given(shown.caption)]

    with closing(sqlite3.connect(folder / archive.FILE_NAME)) as database:
        database.executescript((folder / "centre.sql").read_text())
    with closing(archive.Archive(folder)) as centre:
        events = [_given(kept.event) for kept in centre.events("rural", 0, 10)]
        found["archive"] = [centre.known, centre.plan("rural"), centre.tally("rural"), events]
    (folder / archive.FILE_NAME).unlink()
    return json.loads(json.dumps(found))


def _given(model):
    return model.model_dump(mode="json", by_alias=True, exclude_unset=True)


if __name__ == "__main__":
    write(Path(sys.argv[1]))
    lines = (f"{json.dumps(k)}:{json.dumps(v)}" for k, v in read(Path(sys.argv[1])).items())
    print("{", ",\n".join(lines), "}", sep="\n")
