"""The analysis as one printable page that needs no other file."""

import re
from collections.abc import Callable, Mapping
from html import escape
from importlib.metadata import version
from pathlib import Path
from string import Template

from crossbuck.site import layout, wiring
from crossbuck.site.agreement import fingerprint
from crossbuck_simulator.fmea.analysis import Analysis
from crossbuck_simulator.fmea.modes import modes
from crossbuck_simulator.fmea.passages import TRAIN_LENGTH_M
from crossbuck_simulator.fmea.rows import Row
from crossbuck_simulator.fmea.trials import BRIEF, DURATIONS_S, FLICKER

Columns = Mapping[str, Callable[[Row], str]]


def page(analysis: Analysis) -> str:
    site, rows = analysis.site, analysis.rows
    hidden = sorted(analysis.hidden, key=lambda row: not row.is_proof)
    figures = {
        "faults": len(rows),
        "trials": analysis.trials,
        "unsafe": len(analysis.unsafe),
        "unsafe with no listed cause": sum(row.unexplained for row in rows),
        "hidden": len(hidden),
        "hidden failures of a proof": sum(row.is_proof for row in hidden),
    }
    named: Columns = {"Target": _target, "Fault": _fault}
    unsafe: Columns = {"What happens": _danger, "When": _when, "Alarm": _alarm, "Remedy": _remedy}
    every: Columns = {"Outcome": _outcome, "Trials": lambda row: str(row.trials), "Alarm": _alarm}
    return Template(Path(__file__).with_suffix(".html").read_text(encoding="utf-8")).substitute(
        name=escape(site.name),
        title=escape(site.title or ""),
        facts="".join(f"<dt>{k}</dt><dd>{escape(v)}</dd>" for k, v in _facts(analysis).items()),
        figures="".join(f"<div><b>{n:,}</b>{what}</div>" for what, n in figures.items()),
        unsafe=_table(analysis.unsafe, {**named, **unsafe}),
        hidden=_table(hidden, {**named, "Outcome": _outcome, "Remedy": _remedy}),
        all=_table(rows, {**named, **every}),
        length_m=TRAIN_LENGTH_M,
        brief_s=DURATIONS_S[BRIEF],
        flicker_s=DURATIONS_S[FLICKER],
    )


def _facts(analysis: Analysis) -> dict[str, str]:
    site, tried, every = analysis.site, len(analysis.rows), len(modes(analysis.site))
    kinds = ", ".join(dict.fromkeys(sensor.type for sensor in site.sensors.values()))
    return {
        "Site's fingerprint": fingerprint(site),
        "Software": f"Crossbuck {version('crossbuck')}",
        "Line speed": f"{site.line.speed_kmh:g} km/h",
        "Approaches": ", ".join(way.name for way in layout.approaches(site)),
        "Sensors": f"{len(site.sensors)} ({kinds})",
        "Train signals": ", ".join(site.signals) or "None",
        "Stations": ", ".join(site.stations),
        "Pins": str(len(wiring.pins(site))),
        "Scope": f"Partial: {tried} of its {every} faults" if tried < every else "Every fault",
    }


def _table(rows: list[Row], columns: Columns) -> str:
    if not rows:
        return "<p>None was found.</p>"
    heading = "".join(f"<th>{name}</th>" for name in columns)
    lines = ("".join(f"<td>{cell(row)}</td>" for cell in columns.values()) for row in rows)
    body = "\n".join(f"<tr>{line}</tr>" for line in lines)
    return f'<div class="wide"><table><thead><tr>{heading}</tr></thead>\n{body}</table></div>'


def _noted(text: str, *notes: str) -> str:
    return escape(text) + "".join(f"<small>{escape(note)}</small>" for note in notes if note)


def _target(row: Row) -> str:
    return _noted(row.target, f"with {row.other}" if row.other else "")


def _fault(row: Row) -> str:
    return _noted(row.fault, "failure of a proof" * row.is_proof)


def _outcome(row: Row) -> str:
    return "<strong>unsafe</strong>" if row.is_unsafe else "safe"


def _danger(row: Row) -> str:
    danger = f"{row.danger[:1].upper()}{row.danger[1:]}."
    return _noted(danger, f"Breaks: {', '.join(row.rules)}", Path(row.scenario or "").name)


def _when(row: Row) -> str:
    lists = {"From": row.sides, "Begun": row.phases, "Length": row.durations}
    notes = (f"{label}: {', '.join(words)}" for label, words in lists.items())
    return _noted(f"{row.unsafe_trials} of {row.trials} trials", *notes)


def _alarm(row: Row) -> str:
    if not row.alarmed:
        return "None"
    times = " to ".join(dict.fromkeys(f"{s:g}" for s in (row.told_after_s, row.told_within_s)))
    untold = f"None in {row.untold_trials} of the unsafe trials" if row.untold_trials else ""
    return _noted(row.alarm, f"After {times} s", untold)


def _remedy(row: Row) -> str:
    text = _noted(row.remedy, f"Listed as: {'; '.join(row.causes)}" if row.causes else "")
    return re.sub("`([^`<]+)`", r"<code>\1</code>", text)
