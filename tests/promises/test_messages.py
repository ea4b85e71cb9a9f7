"""The release can read whatever a station says today."""

import json
from pathlib import Path

import jsonschema
import pytest

from crossbuck.vital import messages, newer_reasons, wire
from crossbuck.vital.reasons import WORDING, Reason, Why, Wording
from tests.station.bench import message

RELEASED = json.loads((Path(__file__).with_name("fixtures") / "message.schema.json").read_bytes())
"""The release's `Message.model_json_schema()`, without titles and descriptions."""
READER = jsonschema.Draft202012Validator(RELEASED)
OLD_WORDS = RELEASED["$defs"]["Why"]["enum"]


def saying_everywhere(reason):
    held, alarms = {"held_because": {"home": reason}}, {"alarms": (reason,)}
    lever = messages.LeverState(position="normal", locked=reason, waiting=reason)
    states = [
        messages.CoordinatorState(
            road_may_open=False, aspects={}, island="clear", shut_because=(reason,), **held | alarms
        ),
        messages.BarrierState(protected=False, phase="open", entry="up", **alarms),
        messages.TrainWarningState(aspects={}, **held),
        messages.CameraState(verdict="clear", **alarms),
        messages.LeverFrameState(levers={1: lever}, **alarms),
        messages.CabState(mode="stopped", **alarms),
    ]
    return [message(1, faults=(reason,)).model_copy(update={"state": each}) for each in states]


def test_the_release_parses_every_reason_and_today_gets_it_back_whole():
    for why in Why:
        for said in saying_everywhere(Reason(why, "a [b:c]\n{d} é")):
            payload = wire.encode(said)
            READER.validate(json.loads(payload))
            assert wire.decode(payload) == said


def test_the_release_could_not_parse_a_newer_reason_that_was_not_wrapped():
    said = json.loads(wire.encode(message(1))) | {"faults": [[Why.PINS_DIFFER, "a and b"]]}
    assert not READER.is_valid(said)


def test_an_old_reason_travels_as_it_always_did():
    assert set(OLD_WORDS) == newer_reasons.VERSION_1
    for word in OLD_WORDS:
        payload = wire.encode(message(1, faults=(Reason(Why(word), "x"),)))
        assert json.loads(payload)["faults"] == [[word, "x"]]


@pytest.mark.parametrize("remedy", ["Mend it.", ""])
def test_the_release_shows_a_newer_reasons_words_and_alarms_only_for_an_alarm(monkeypatch, remedy):
    monkeypatch.setitem(WORDING, Why.PINS_DIFFER, Wording("{} is bent.", remedy))
    reason = Reason(Why.PINS_DIFFER, "Arm 1")
    shown = newer_reasons.wrap(reason)
    assert f"Arm 1 is bent. {remedy}".strip() in shown.text
    assert shown.is_alarm == bool(remedy)
    assert newer_reasons.unwrap(shown) == reason


def test_a_reason_from_a_later_release_keeps_its_words():
    later = Reason(Why.SILENT, newer_reasons.ALARM[1].format("It is bent.") + " [bent:arm]")
    assert wire.decode(wire.encode(message(1, faults=(later,)))).faults == (later,)


def choices(schema):
    """Each closed set of words in a schema, by its place."""
    if isinstance(schema, dict | list):
        for key, inner in schema.items() if isinstance(schema, dict) else enumerate(schema):
            if key in ("enum", "const"):
                yield (), {inner} if key == "const" else set(inner)
            yield from (((key, *place), words) for place, words in choices(inner))


def test_no_other_closed_set_of_words_has_changed():
    released, today = dict(choices(RELEASED)), dict(choices(messages.Message.model_json_schema()))
    del released["$defs", "Why"]
    assert {place: today.get(place) for place in released} == released
