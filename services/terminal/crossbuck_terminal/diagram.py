"""Each track as one line of text, from west to east, and not to scale."""

from itertools import pairwise

from crossbuck_monitor.view import Json
from crossbuck_terminal.text import Row

ROAD = "||"
SENSORS = {"clear": "o", "occupied": "@", "unsure": "!", "failed": "x"}
UNKNOWN = "?"
KEY = "o sensor  @ covered  x failed  || road  > < # train  ? unknown"
LONGEST_SECTION = 14


def tracks(plan: Json, state: Json, width: int) -> list[Row]:
    rows = []
    for track in plan["tracks"]:
        now = state["tracks"][track["number"]]
        status = now["status"].replace("-", " ") if now else "unknown"
        name = f"{track['number']} W "
        line = _line(track["sensors"], now["sections"] if now else (), state, width - len(name) - 2)
        rows.append(Row(f"{name}{line} E"))
        if status != "in order":
            rows.append(Row(f"Track {track['number']} is {status}.", "caution"))
    return [*rows, Row(KEY, "faint")] if width >= len(KEY) else rows


def _line(sensors: list[Json], sections: tuple[str, ...], state: Json, width: int) -> str:
    spare = width - len(sensors) - len(ROAD)
    length = max(1, min(LONGEST_SECTION, spare // max(1, len(sensors) - 1)))
    line = _sensor(sensors[0], state)
    for index, (west, east) in enumerate(pairwise(sensors)):
        occupancy = sections[index] if index < len(sections) else "unknown"
        inward, outward = "><" if east["at_m"] <= 0 else "<>"
        marks = {"clear": "-", "approaching": inward, "departing": outward, "occupied": "#"}
        section = marks.get(occupancy, UNKNOWN) * length
        if west["at_m"] < 0 < east["at_m"]:
            section = section[: length // 2] + ROAD + section[length // 2 :]
        line += section + _sensor(east, state)
    return line


def _sensor(sensor: Json, state: Json) -> str:
    now = state["sensors"][sensor["name"]]
    return SENSORS[now["state"]] if now else UNKNOWN
