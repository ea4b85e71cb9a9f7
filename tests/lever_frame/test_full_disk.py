"""A frame that cannot save its routes."""

import dataclasses

from tests.lever_frame.bench import NONE_LOCKED, SITE, Bench


def fill_disk(bench, saved):
    step = type(bench.logic).step
    bench.logic.step = lambda now_s, inputs: step(
        bench.logic, now_s, dataclasses.replace(inputs, can_store=False)
    )
    assert bench.logic.fall_back(saved) == ()
    bench.set({})


def test_a_lock_that_was_not_saved_is_given_up_until_the_disk_is_mended():
    bench = Bench()
    bench.pull(2)
    assert not bench.logic.may_forget(NONE_LOCKED)
    fill_disk(bench, NONE_LOCKED)
    assert (bench.cleared, bench.state.routes, bench.state.asks) == ([], {}, ())
    assert bench.waits_for(2) == "lever-frame cannot save its state."
    assert bench.logic.may_forget(NONE_LOCKED)
    del bench.logic.step
    bench.set({})
    assert bench.cleared == [2]


def test_a_saved_lock_keeps_its_signal_clear_and_is_freed_only_by_its_timer():
    bench = Bench()
    bench.pull(2)
    saved = bench.last.stored
    bench.pull(3)
    assert not bench.logic.may_forget(saved)
    fill_disk(bench, saved)
    assert bench.cleared == [2]
    bench.pull(3, 2)
    bench.wait(SITE.lever_frame.route_release_s - 5)
    assert 5 not in bench.free
    bench.wait(5)
    assert 5 in bench.free and bench.logic.may_forget(saved)
