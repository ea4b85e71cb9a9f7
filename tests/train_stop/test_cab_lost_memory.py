"""A cab whose file is out of date, empty or damaged."""

import pytest

from tests.train_stop.bench import SITE, Bench

FORGOT = (("cab-forgot", "cab-1"),)


@pytest.mark.parametrize("stored", [b"", bytes(60)])
def test_with_a_blank_file_it_is_held_through_restarts_until_a_home_is_clear(stored):
    bench = Bench(from_m=150, stored=Bench(stored=stored).last.stored)
    bench.show(home="stop")
    bench.press()
    assert bench.state.braking and bench.logic.faults == FORGOT
    bench.show(home="proceed")
    bench.press()
    assert not bench.state.braking


def test_any_home_frees_it_but_a_distant_does_not():
    home = SITE.signals["home"]
    others = {
        "distant": home.model_copy(update={"type": "distant", "distance_m": 900}),
        "other": home.model_copy(update={"side": "east"}),
    }
    bench = Bench(SITE.model_copy(update={"signals": SITE.signals | others}), stored=b"")
    bench.show(home="stop", distant="caution", other="stop")
    assert not bench.state.may_restart
    bench.show(home="stop", distant="caution", other="caution")
    assert bench.state.may_restart


def test_the_alarm_ends_at_a_marker():
    bench = Bench(stored=b"")
    bench.show(home="proceed")
    bench.press()
    bench.roll(900, 4)
    assert bench.logic.faults == ()


def test_any_other_damage_alarms_until_the_driver_restarts_it(monkeypatch):
    press = Bench.press
    monkeypatch.setattr(Bench, "press", lambda _: None)
    assert Bench().logic.faults == ()
    bench = Bench(stored=b"{")
    assert bench.logic.faults == FORGOT
    press(bench)
    assert bench.logic.faults == ()


def test_an_approach_or_a_hold_may_be_forgotten_only_for_an_empty_file():
    bench = Bench()
    away = bench.last.stored
    assert bench.logic.may_forget(None) and bench.logic.may_forget(b"{")
    bench.roll(900)
    assert not bench.logic.may_forget(away) and bench.logic.may_forget(bench.last.stored)
    approaching = bench.last.stored
    assert Bench().logic.may_forget(approaching)
    bench.stop_in_the_band()
    held = bench.last.stored
    assert bench.logic.may_forget(held) and bench.logic.may_forget(b"")
    assert Bench().logic.may_forget(held)
    for older in (approaching, held.replace(b'"held_by":"home"', b'"held_by":null')):
        assert not bench.logic.may_forget(older)
