"""A time-distance chart of a run, as SVG, above the states of the road, arms and signals."""

import math
from collections.abc import Iterator
from html import escape
from itertools import pairwise

from crossbuck.site.model import Site
from crossbuck_simulator.recorder import Recorder
from crossbuck_simulator.report import Report
from crossbuck_simulator.train import Train

WIDTH, LEFT, RIGHT, TOP, HEIGHT, ROW = 1100, 150, 30, 50, 440, 20
MOST_SAMPLES = 2000
RED, AMBER, GREEN, GREY, INK = "#c9372c", "#e8a317", "#2e8b57", "#d9dde2", "#222b35"
TRACKS = ("#1f6fb2", "#7a4fb5", "#0f8b8d", "#8a5a2b")
COLOURS = {
    **dict.fromkeys(("warning", "down", "stop", "present"), RED),
    **dict.fromkeys(("lowering", "raising", "caution"), AMBER),
    **dict.fromkeys(("open", "up", "proceed"), GREEN),
    "gone": GREY,
}


class Chart:
    def __init__(self, recorder: Recorder, duration_s: float) -> None:
        self._recorder = recorder
        self._site: Site = recorder.world.site
        self._duration_s = duration_s
        self._reach_m = max(abs(sensor.at_m) for sensor in self._site.sensors.values()) * 1.08
        self._paths: dict[Train, list[tuple[float, float]]] = {}
        self._next_sample_s = 0.0

    def watch(self) -> None:
        t_s = self._recorder.t_s
        if t_s >= self._next_sample_s:
            self._next_sample_s = t_s + self._duration_s / MOST_SAMPLES
            for train in self._recorder.world.railway.trains:
                self._paths.setdefault(train, []).append((t_s, train.west_end_m))

    def next_look_s(self) -> float:
        return self._recorder.began_s + self._next_sample_s

    def svg(self, report: Report) -> str:
        rows = self._rows()
        bottom = TOP + HEIGHT + 10 + ROW * len(rows)
        title = f"{self._site.name}: road shut for {report.road_closed_s:.0f} s"
        parts = [_text(LEFT, 28, title, size=17), *self._line(bottom)]
        for index, (what, name, state) in enumerate(rows):
            parts += self._strip(report, what, name, state, TOP + HEIGHT + 10 + ROW * index)
        parts += self._trains()
        for violation in report.violations:
            x = self._x(violation.t_s)
            parts += [_rule(x, TOP, x, bottom, RED), _text(x + 4, TOP + 12, violation.rule, RED)]
        height = bottom + 40
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" '
            f'font-family="sans-serif"><rect width="{WIDTH}" height="{height}" fill="white"/>\n'
            + "\n".join(parts)
            + "\n</svg>\n"
        )

    def _x(self, t_s: float) -> float:
        return LEFT + (WIDTH - LEFT - RIGHT) * min(1, t_s / self._duration_s)

    def _y(self, at_m: float) -> float:
        return TOP + HEIGHT * min(1, max(0, 0.5 - at_m / self._reach_m / 2))

    def _rows(self) -> list[tuple[str, str, str]]:
        """What each strip follows, and its state at the start."""
        rows = [("road", "road", "open")]
        rows += [("barriers", pair.name, "up") for pair in self._recorder.world.equipment.pairs]
        for name, signal in self._site.signals.items():
            rows.append(("signal", name, "caution" if signal.type == "distant" else "stop"))
        return [*rows, ("obstacle", "obstacle", "gone")]

    def _line(self, bottom: float) -> Iterator[str]:
        for t_s in _ticks(self._duration_s):
            yield _rule(self._x(t_s), TOP, self._x(t_s), bottom, GREY)
            yield _text(self._x(t_s), bottom + 16, f"{t_s:g} s", anchor="middle")
        for away_m in _ticks(self._reach_m * 2)[1:]:
            for side, at_m in (("west", -away_m), ("east", away_m)) * (away_m < self._reach_m):
                yield _text(LEFT - 8, self._y(at_m) + 4, f"{away_m:g} m {side}", anchor="end")
        for sensor in self._site.sensors.values():
            yield _rule(LEFT, self._y(sensor.at_m), WIDTH - RIGHT, self._y(sensor.at_m), GREY)
        yield _text(LEFT - 8, self._y(0) + 4, "the road", anchor="end")
        yield _text(WIDTH - RIGHT, 28, "grey lines: sensors; coloured lines: signals", anchor="end")

    def _strip(self, report: Report, what: str, name: str, first: str, y: float) -> Iterator[str]:
        changes = [(e.t_s, e.state) for e in report.events if (e.what, e.id) == (what, name)]
        yield _text(LEFT - 8, y + 13, f"{name} arms" if what == "barriers" else name, anchor="end")
        for (from_s, state), (to_s, _) in pairwise([(0, first), *changes, (math.inf, "")]):
            left, right, colour = self._x(from_s), self._x(to_s), COLOURS[state]
            yield _rule(left, y + 9, right, y + 9, colour, width=ROW - 3)
            if right - left > 7 * len(state) + 4 and colour != GREY:
                yield _text(left + 3, y + 13, state, INK if colour == AMBER else "white", size=11)
            if what == "road":
                yield _rule(left, self._y(0), right, self._y(0), colour, width=4)
            elif what == "signal":
                signal = self._site.signals[name]
                at = self._y(signal.distance_m * (-1 if signal.side == "west" else 1))
                # Signals at one place on different tracks are drawn side by side.
                at += 3 * (signal.track - 1)
                yield _rule(left, at, right, at, colour, width=2)

    def _trains(self) -> Iterator[str]:
        for train, path in self._paths.items():
            colour = TRACKS[(train.plan.track - 1) % len(TRACKS)]
            outline = path + [(t_s, at_m + train.plan.length_m) for t_s, at_m in reversed(path)]
            points = " ".join(f"{self._x(t_s):.1f},{self._y(at_m):.1f}" for t_s, at_m in outline)
            paint = f'fill="{colour}" fill-opacity=".4" stroke="{colour}"'
            yield f'<polygon points="{points}" {paint}/>'
            t_s, at_m = path[0]
            y = self._y(at_m) + (-6 if at_m > 0 else -14)
            yield _text(self._x(t_s), y, train.plan.id, colour, size=14)


def _ticks(span: float) -> list[float]:
    power = 10 ** math.floor(math.log10(span / 10))
    step = next(power * n for n in (1, 2, 5, 10) if span / (power * n) <= 12)
    return [round(step * n, 6) for n in range(int(span / step) + 1)]


def _rule(x1: float, y1: float, x2: float, y2: float, colour: str, width: float = 1) -> str:
    path = f"M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}"
    return f'<path d="{path}" stroke="{colour}" stroke-width="{width}"/>'


def _text(
    x: float, y: float, words: str, colour: str = INK, size: int = 12, anchor: str = "start"
) -> str:
    style = f'fill="{colour}" font-size="{size}" text-anchor="{anchor}"'
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(words)}</text>'
