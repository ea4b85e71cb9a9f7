"""Each station's plan, as the control table that a signalling engineer checks and signs.

The figures are printed by walking the plan itself, so none can be left out.
"""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, is_dataclass
from typing import Any

from crossbuck.files.columns import table
from crossbuck.runtime.roles import part_of
from crossbuck.site.agreement import fingerprint
from crossbuck.site.model import Site
from crossbuck.site.plans import station_plan

MEANINGS = {
    "fingerprint": "it ignores stations whose site has another",
    "delay_ms": "the longest that the pins can hold up a change",
    "times_edges": "the pins keep the times of their edges",
    "heartbeat_s": "how often it repeats its state",
    "lease_s": "how long a message counts for",
    "standing_s": "an input that is this late to change may be stuck",
    "speed_m_s": "no train is faster",
    "acceleration_m_s2": "no train accelerates harder",
    "braking_m_s2": "every train can brake this hard",
    "walking_m_s": "beams take what is no faster for a herd",
    "approach_locking_s": "the road stays shut this long after a signal is taken back",
    "distance_m": "from the middle of the road",
    "times_trains": "its speeds are trusted",
    "when_on": "the input's level while the output is on",
}
"""Of the figures that several kinds of plan have. Each service explains the rest of its own."""
SIGN_OFF = "Checked against the site by: ______________________   Date: ______________"


def plans(site: Site) -> dict[str, Any]:
    """As plain data, by station."""
    return {
        name: {
            "role": role,
            "messages": _data(station_plan(site, name)),
            "logic": _data(part_of(role, "plan").make_plan(site, name)),
        }
        for name, role in site.stations.items()
    }


def text(site: Site) -> str:
    parts = [f"Control tables of {site.name}, fingerprint {fingerprint(site)}"]
    for name, role in site.stations.items():
        plan, words = part_of(role, "plan").make_plan(site, name), part_of(role, "control_table")
        controls = [
            (what if not place else "", need)
            for what, needs in words.controls(plan)
            for place, need in enumerate(needs)
        ]
        title, meanings = f"{name} ({role})", MEANINGS | words.MEANINGS
        parts += [f"{title}\n{'=' * len(title)}", table(("Control", "Only while"), controls)]
        parts += _sections(name, plan, meanings)
        parts += _sections(f"{name}, messages", station_plan(site, name), meanings)
        parts.append(SIGN_OFF)
    return "\n\n".join(parts)


def _sections(title: str, plan: Any, meanings: Mapping[str, str]) -> Iterator[str]:
    fields = {key: value for key, value in _fields(plan).items() if not is_dataclass(value)}
    figures = [
        (key, _cell(key, value), meanings.get(key.rpartition(".")[2], ""))
        for key, value in _flat(fields).items()
        if not _holds_plans(value)
    ]
    if figures:
        yield f"{title}\n" + table(("Figure", "Value", "Meaning"), figures)
    for key, value in fields.items():
        heading = f"{title}, {key.replace('_', ' ')}"
        if _fields(value) and not _is_small(value):
            yield from _sections(heading, value, meanings)
        elif _holds_plans(value):
            for kind in dict.fromkeys(map(type, value)):
                yield from _rows(heading, [each for each in value if type(each) is kind], meanings)


def _rows(title: str, rows: list[Any], meanings: Mapping[str, str]) -> Iterator[str]:
    if not all(map(_is_small, rows)):
        for row in rows:
            label = row[0] if isinstance(row[0], str) else f"{row[0]} {getattr(row, 'side', '')}"
            yield from _sections(f"{title}: {label}".strip(), row, meanings)
        return
    keys = rows[0]._fields
    cells = [[_cell(key, value) for key, value in _fields(row).items()] for row in rows]
    legend = [f"  {key}: {meanings[key]}" for key in keys if key in meanings]
    yield "\n".join([title, table(keys, cells), *legend])


def _fields(value: Any) -> dict[str, Any]:
    if hasattr(value, "_asdict"):
        return dict(value._asdict())
    return dict(value) if hasattr(value, "model_dump") else {}


def _is_small(plan: Any) -> bool:
    """It has no plans inside it."""
    return not any(_fields(value) or _holds_plans(value) for value in _fields(plan).values())


def _holds_plans(value: Any) -> bool:
    return type(value) is tuple and any(map(_fields, value))


def _flat(fields: dict[str, Any]) -> dict[str, Any]:
    """The figures of a small plan stand among those of the plan that holds it."""
    flat = {}
    for key, value in fields.items():
        if not _fields(value):
            flat[key] = value
        elif _is_small(value):
            flat |= {f"{key}.{inner}": figure for inner, figure in _fields(value).items()}
    return flat


def _cell(key: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        cells = (" ".join(map(str, v)) if isinstance(v, tuple) else _cell("", v) for v in value)
        return ", ".join(cells) or "none"
    if isinstance(value, int | float):
        return f"{round(value, 3):g}" + f" ({value * 3.6:.0f} km/h)" * key.endswith("_m_s")
    return "none" if value is None else str(value)


def _data(value: Any) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        return asdict(value)
    if fields := _fields(value):
        return {key: _data(inner) for key, inner in fields.items()}
    return [_data(each) for each in value] if isinstance(value, tuple) else value
