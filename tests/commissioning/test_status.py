"""`crossbuck status`: what it shows, and what it does to a terminal."""

import asyncio
import contextlib
import os
import signal
import termios

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossbuck.site import topics
from crossbuck.site.load import BUNDLED, load_site
from crossbuck.vital.messages import CabState, CameraState, TrackState
from crossbuck.vital.reasons import Reason, Why
from crossbuck_terminal import screen, text
from crossbuck_terminal.follower import Follower
from crossbuck_terminal.panels import panels
from tests.commissioning.crossing import command, nowhere, publishing, speaking
from tests.monitor.quiet_crossing import payload, quiet_field, quiet_states
from tests.pins.bench import in_a_loop, until
from tests.support.command import CROSSBUCK


class Viewer:
    """A follower in virtual time, with no broker."""

    def __init__(self, name, **changes):
        self.site, self.t_s = load_site(name), 0
        self.follower = Follower(self.site, nowhere(), None)
        self.follower.clock.now_s = lambda: self.t_s
        self.follower.connection.connected.set()
        states = quiet_states(self.site)
        for station, change in changes.items():
            is_new = station not in states
            states[station] = change if is_new else states[station].model_copy(update=change)
        for station, state in states.items():
            said = payload(self.site, station, state)
            self.follower.hear(topics.state(self.site, station), said, False)

    def lines(self, width=200):
        shown = panels(self.follower.plan, self.follower.snapshot(), text.room(width))
        return [row.text for row in text.laid_out(shown, width)]

    def __contains__(self, words):
        return words in "\n".join(self.lines())


@pytest.mark.parametrize("name", BUNDLED)
def test_every_site_fits_any_width_and_shows_nothing_stale(name):
    viewer = Viewer(name)
    assert "ROAD OPEN" in viewer and "o--" in viewer
    for width in (1, 12, 30, 44, 80):
        assert max(map(text.columns, viewer.lines(width))) <= width
    viewer.t_s = 30
    assert "ROAD STATE UNKNOWN" in viewer
    for stale in ("ROAD OPEN", "o--", "Live:", " stop.", "Zone clear", "Normal:"):
        assert stale not in viewer


def test_a_train_is_drawn_heading_the_way_that_it_goes():
    sections = "clear", "departing", "occupied", "clear", "approaching"
    tracks = {1: TrackState(status="in-doubt", sections=sections)}
    lines = Viewer("double-track", coordinator={"tracks": tracks}).lines(30)
    assert "1 W o---o<<<o#||##o---o<<<o E" in lines and "Track 1 is in doubt." in lines
    assert "2 W o???o???o?||??o???o???o E" in lines


def test_a_site_shows_only_the_panels_that_it_has():
    assert not any(word in Viewer("rural") for word in ("Camera", "Levers", "Cabs", "Radio"))
    blind = CameraState(verdict="unknown", cause="no-picture").model_dump()
    assert "Zone unknown: no picture" in Viewer("lora-camera", camera=blind)
    assert "Normal: 1 2 3" in Viewer("lever-frame")
    cab = load_site("train-stop").cabs[0]
    state = CabState(mode="slowing", signal="home", speed_kmh=21, to_signal_m=80)
    assert "21 km/h, home not heard, 80 m to go" in Viewer("train-stop", **{cab: state})


def test_an_alarm_has_its_remedy_and_cannot_steer_the_terminal():
    alarm = Reason(Why.CLASH, "\x1b]0;x\x07\x9b2J\r\nROAD\u202e")
    lines = Viewer("rural", barrier={"alarms": (alarm,)}).lines()
    assert any("ROAD?" in line and alarm.remedy in line for line in lines)
    assert all(line.isprintable() for line in lines)


@given(st.text(), st.integers(2, 90))
def test_any_text_is_kept_within_its_width(words, width):
    lines = list(text.wrapped(text.harmless(words), width))
    assert all(text.columns(line) <= width for line in lines)
    assert "".join("".join(lines).split()) == "".join(text.harmless(words).split())
    assert not any(c < " " or "\x7f" <= c <= "\x9f" for c in "".join(lines))


@in_a_loop
async def test_a_fast_demo_is_recognised_by_its_field(broker):
    demo = load_site("rural").simulated(2.5)
    field = {topics.demo_field(demo): quiet_field(demo).model_dump_json().encode()}
    words = "status", "rural", "--broker", broker.url, "--once"
    async with speaking(broker.url, demo):
        outcome = await command(*words)
        assert outcome.status == 1 and outcome.data["stations"]["barrier"]["health"] == "other-site"
        async with publishing(broker.url, lambda: field):
            outcome = await command(*words)
    assert outcome.status == 0 and outcome.data["road"]["state"] == "open"
    assert "demo at speed 2.5" in outcome.text and "\x1b" not in outcome.text


@pytest.mark.slow
@in_a_loop
async def test_the_terminal_is_given_back_as_it_was(broker):
    async def watch(ending, **environment):
        (ours, its), shown = os.openpty(), bytearray()
        before = termios.tcgetattr(its)
        asyncio.get_running_loop().add_reader(ours, lambda: shown.extend(os.read(ours, 1 << 16)))
        process = await asyncio.create_subprocess_exec(
            *(*CROSSBUCK, "status", "rural", "--broker", broker.url),
            **dict.fromkeys(("stdin", "stdout", "stderr"), its),
            env=os.environ | {"TERM": "xterm"} | environment,
        )
        try:
            await until(lambda: b"ROAD OPEN" in shown, 60)
            os.write(ours, ending) if isinstance(ending, bytes) else process.send_signal(ending)
            assert await process.wait() == 0
            await until(lambda: environment or shown.endswith(screen.LEAVE.encode()))
            assert termios.tcgetattr(its) == before
        finally:
            with contextlib.suppress(ProcessLookupError):
                process.kill()
            asyncio.get_running_loop().remove_reader(ours)
            for end in (ours, its):
                os.close(end)
        return bytes(shown)

    async with speaking(broker.url, load_site("rural")):
        quit_, _, plain = await asyncio.gather(
            watch(b"q"), watch(signal.SIGTERM), watch(signal.SIGINT, NO_COLOR="1")
        )
    assert quit_.startswith(screen.ENTER.encode()) and b"\x1b" not in plain
