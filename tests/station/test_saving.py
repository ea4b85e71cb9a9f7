"""What the gate lets out while a save is under way, and after one has failed."""

from itertools import count

import pytest

from crossbuck.vital import requests, wire
from crossbuck.vital.logic import Reading, Step
from crossbuck.vital.saving import SaveGate
from crossbuck.vital.station import UNSAVED
from tests.station.bench import KEY, SITE, Witness, saying
from tests.support.planned import station_of


class Keeper(Witness):
    """It stores its last order, gives up `close`, and may forget only what a test lists."""

    forgettable = ()

    def step(self, now_s, inputs):
        self.can_store = inputs.can_store
        outputs = {pin: inputs.is_on(pin) for pin in ("old", "new")}
        return Step(outputs, self.state, self.deadline_s, self.stored)

    def obey(self, now_s, order):
        self.stored, self.state = order.action.encode(), saying("proceed")

    def fall_back(self, saved):
        if self.stored != b"close":
            return []
        self.stored, self.state = saved, saying("stop")
        return ["close"]

    def may_forget(self, saved):
        return saved in (self.stored, *self.forgettable)


class Bench:
    def __init__(self, stored=b"first", is_started=True):
        self.station = station_of(SITE, "coordinator", self._make, lambda: 1, stored, KEY)
        self.gate = SaveGate(self.station)
        self.now_s, self.said, self._ids = 10.0, [], count()
        self.turn()
        if is_started:
            self.save()
            self.set(old=1)

    def _make(self, *arguments):
        self.logic = Keeper(*arguments)
        return self.logic

    def turn(self, after_s=0):
        self.now_s += after_s
        outputs, payload, self.store = self.gate.turn(self.now_s)
        self.on = {pin for pin, on in outputs.items() if on}
        self.message = payload and wire.decode(payload)
        self.said += [self.message] if payload else []

    def set(self, **levels):
        for pin, value in levels.items():
            self.station.read(Reading(self.now_s, pin, value))
        self.turn()

    def order(self, action):
        number = next(self._ids)
        quoted = self.said[-1].model_copy(update={"clock_ms": 9000 + number})
        order = requests.Order(action=action)
        self.station.receive_request(requests.encode(str(number), order, quoted, KEY))
        self.turn()

    def save(self):
        self.gate.note_saved(self.station.stored)
        self.turn()

    def fail(self):
        must_empty = self.gate.note_failed()
        self.turn()
        return must_empty

    @property
    def refusals(self):
        return [answer.refusal for answer in self.message.answers]


def test_a_station_saves_at_its_start_and_says_so_if_it_cannot():
    bench = Bench(is_started=False)
    assert (bench.store, bench.message) == (b"first", None)
    bench.fail()
    assert bench.message.faults == (("not-storing", "coordinator"),)


def test_no_output_comes_on_before_the_first_save():
    station = station_of(SITE, "coordinator", Keeper, lambda: 1, b"first")
    station.read(Reading(10, "new", 1))
    assert not SaveGate(station).turn(10).outputs["new"]


def test_a_state_that_is_saved_holds_no_output_and_costs_no_message():
    bench = Bench()
    bench.logic.may_forget = lambda saved: False
    bench.logic.stored = b"second"
    bench.set(new=1)
    bench.save()
    assert (bench.on, bench.message) == ({"old", "new"}, None)


def test_a_station_that_stores_nothing_waits_for_no_disk():
    bench = Bench(stored=None, is_started=False)
    assert bench.message and not bench.store


def test_an_unchanged_state_is_saved_only_once():
    bench = Bench()
    bench.turn(0.25)
    assert bench.message and not bench.store


def test_an_answer_and_an_output_wait_for_the_save_but_off_does_not():
    bench = Bench()
    bench.order("close")
    assert (bench.store, bench.message, bench.on) == (b"close", None, {"old"})
    bench.set(old=0, new=1)
    bench.turn(0.25)
    assert (bench.store, bench.message, bench.on) == (None, None, set())
    bench.save()
    assert (bench.refusals, bench.on) == ([None], {"new"})
    bench.turn()
    assert not bench.message


def test_the_save_of_an_earlier_state_lets_nothing_out():
    bench = Bench()
    bench.order("open")
    bench.order("close")
    bench.gate.note_saved(b"open")
    bench.turn()
    assert not bench.message
    bench.fail()
    assert bench.store == b"open"


def test_an_order_that_is_given_up_is_refused_and_never_shown():
    bench = Bench()
    bench.order("close")
    bench.order("close")
    bench.fail()
    bench.fail()
    assert bench.refusals == [UNSAVED, UNSAVED]
    assert {message.state.aspects["home"] for message in bench.said} == {"stop"}


@pytest.mark.parametrize("settle", [Bench.save, Bench.fail])
def test_an_answer_that_has_gone_out_is_never_changed(settle):
    bench = Bench()
    bench.logic.obey = lambda *_: None
    bench.order("close")
    bench.logic.stored = b"other"
    bench.set(new=1)
    settle(bench)
    bench.logic.stored = b"close"
    bench.set(new=0)
    bench.fail()
    bench.fail()
    assert bench.refusals == [None]


def test_an_order_that_is_not_given_up_is_confirmed():
    bench = Bench()
    bench.order("open")
    bench.fail()
    assert bench.refusals == [None]


def test_a_failed_save_is_tried_at_each_heartbeat_and_no_oftener_until_it_succeeds():
    bench = Bench()
    bench.order("open")
    bench.fail()
    assert (bench.store, bench.logic.can_store) == (b"open", False)
    bench.fail()
    assert (bench.store, bench.message) == (None, None)
    bench.turn(0.25)
    assert bench.store == b"open" and bench.message.faults
    bench.save()
    assert bench.logic.can_store and not bench.message.faults
    bench.turn(0.25)
    assert not bench.store


@pytest.mark.parametrize(
    ("forgettable", "must_empty", "on"),
    [
        ((), False, {"old"}),
        ((b"first", b""), False, {"old", "new"}),
        ((b"",), True, {"old"}),
    ],
)
def test_outputs_come_on_only_if_a_restart_would_be_safe(forgettable, must_empty, on):
    bench = Bench()
    bench.logic.forgettable = forgettable
    bench.order("open")
    bench.set(new=1)
    assert bench.on == {"old"}
    assert (bench.fail(), bench.on) == (must_empty, on)


def test_once_the_old_file_is_emptied_the_station_goes_on():
    bench = Bench()
    bench.logic.forgettable = (b"",)
    bench.order("open")
    bench.fail()
    bench.gate.note_emptied()
    bench.set(new=1)
    assert (bench.on, bench.fail()) == ({"old", "new"}, False)


def test_a_file_that_was_never_there_is_not_emptied():
    bench = Bench(stored=None, is_started=False)
    bench.logic.forgettable = (b"",)
    bench.order("open")
    assert not bench.fail()


def test_a_logic_that_says_nothing_of_its_memory_may_forget_none_of_it():
    logic = Witness(SITE, "coordinator", b"first")
    assert not logic.may_forget(b"older") and not logic.fall_back(b"older")
