from crossbuck_barrier.plan import arms_plan, make_plan
from tests.barrier.bench import make_site


def test_a_plain_barrier_has_no_pause_and_only_its_outputs():
    plan = make_plan(make_site())
    assert (plan.pause_within, plan.look_again_s) == (0, 0)
    assert plan.outputs == ("road.reds-off", "road.amber", "road.bell", "entry.raise")


def test_a_far_home_may_clear_as_soon_as_the_road_is_proved_shut():
    site = make_site()
    far = {"home": site.signals["home"].model_copy(update={"distance_m": 2000})}
    plan = make_plan(site.model_copy(update={"signals": far}))
    assert (plan.lit_for_s, plan.down_for_s) == (0, 0)


def test_arms_may_have_a_changeover_contact_unless_they_are_said_to_be_proved():
    assert arms_plan("entry", make_site().barrier.entry).may_change_over
