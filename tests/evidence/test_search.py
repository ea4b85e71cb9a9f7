import random
from dataclasses import replace

import pytest

from crossbuck.site import checks
from crossbuck.vital.logic import Heard, Inputs
from crossbuck.vital.messages import CoordinatorState
from crossbuck_barrier.vital.logic import Barrier
from crossbuck_coordinator.plan import line_clear
from crossbuck_coordinator.vital.logic import Coordinator
from crossbuck_train_warning.vital.logic import TrainWarning
from evidence.search.__main__ import report
from evidence.search.bounds import FULL, QUICK
from evidence.search.crossing import REAL, Crossing
from evidence.search.explore import Search
from evidence.search.links import only, word
from evidence.search.machine import Machine
from evidence.search.road import Road
from evidence.search.sites import FOUR_ARMS, TICK_S
from evidence.search.world import Nature
from tests.support.planned import planned

pytestmark = pytest.mark.slow
SIGNALLED, HALF_BARRIER = QUICK
OBSTACLE = replace(SIGNALLED, site=FOUR_ARMS, restarts=False, obstacle=True)


@pytest.mark.parametrize("bounds", FULL, ids=lambda bounds: bounds.name)
def test_a_miniature_site_has_the_margins_that_a_real_one_must(bounds):
    assert checks.problems(bounds.site) == []


@pytest.mark.parametrize("bounds", QUICK, ids=lambda bounds: bounds.name)
def test_trains_cross_and_the_road_reopens_and_no_rule_is_broken(bounds):
    result = Search(Crossing(bounds)).run()
    assert result.breach is None, "\n".join(result.trace)
    assert result.states > 10_000
    assert result.on_road > 0 and result.reopened > 0


class NeverCloses(Barrier):
    def _follow_sequence(self, now, permitted, says_lit):
        super()._follow_sequence(now, True, says_lit)


class ForgetsTheCoordinatorsSilence(Barrier):
    last_heard = None

    def step(self, now_s, inputs):
        if "coordinator" in inputs.peers:
            self.last_heard = inputs.peers["coordinator"].state
        peers = {"coordinator": Heard(0, self.last_heard)} if self.last_heard else {}
        return super().step(now_s, Inputs(inputs.levels, peers=peers))


class BlindToObstacles(Barrier):
    def step(self, now_s, inputs):
        levels = {**inputs.levels, "road.zone-clear": 1}
        return super().step(now_s, Inputs(levels, peers=inputs.peers))


class StaysDown(Barrier):
    def _follow_sequence(self, now, permitted, says_lit):
        super()._follow_sequence(now, permitted and self.phase != "down", says_lit)


class OpensUnderATrain(Coordinator):
    def step(self, now_s, inputs):
        step = super().step(now_s, inputs)
        may_open = step.state.road_may_open or step.state.island == "occupied"
        return step._replace(state=step.state.model_copy(update={"road_may_open": may_open}))


class TrustsTheCoordinatorAlone(TrainWarning):
    def step(self, now_s, inputs):
        coordinator = inputs.state_of("coordinator", CoordinatorState)
        clear = bool(coordinator and coordinator.aspects["1-west"] == "proceed")
        return super().step(now_s, inputs)._replace(outputs={"home.proceed": clear})


@pytest.mark.parametrize(
    ("rule", "bounds", "role", "broken"),
    [
        ("warned", HALF_BARRIER, "barrier", NeverCloses),
        ("held-down", HALF_BARRIER, "coordinator", OpensUnderATrain),
        ("proceed-is-earned", SIGNALLED, "train-warning", TrustsTheCoordinatorAlone),
        ("nobody-shut-in", OBSTACLE, "barrier", BlindToObstacles),
        (
            "silence-is-danger",
            replace(HALF_BARRIER, outages=True),
            "barrier",
            ForgetsTheCoordinatorsSilence,
        ),
        ("road-reopens", HALF_BARRIER, "barrier", StaysDown),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_logic_is_found_with_a_trace(rule, bounds, role, broken, capsys):
    assert report([bounds], {**REAL, role: planned(broken)}) == 1
    _, first, *_, verdict = capsys.readouterr().out.splitlines()
    assert first.startswith("  0  train at -132 m, entry arms 0/2 down")
    assert verdict.startswith(f"{rule}: ")


def test_logic_that_reads_a_field_which_the_search_leaves_out_stops_the_search():
    said = word("coordinator", CoordinatorState(road_may_open=True, aspects={}, island="clear"))
    with pytest.raises(AttributeError):
        _ = only(said, "island").heard.state.road_may_open


@pytest.mark.parametrize("seed", range(8))
def test_logic_restored_from_snapshots_behaves_as_it_does_with_a_running_clock(seed):
    dice, site = random.Random(seed), FOUR_ARMS
    bounds = replace(OBSTACLE, trains=SIGNALLED.trains * 4)
    nature, crossing = Nature(bounds), Crossing(bounds)
    machines = {name: Machine(site, name, make) for name, make in REAL.items()}
    logics = {name: make(site, name, line_clear(site)) for name, make in REAL.items()}
    nodes = {name: machine.down(line_clear(site)) for name, machine in machines.items()}
    world, road = nature.start, Road()
    for tick in range(250):
        high = road.high_inputs(nature.zone_is_clear(world))
        for name, machine in machines.items():
            words = [*crossing.scene(world).detected, *(node.said for node in nodes.values())]
            heard = tuple(said if dice.random() < 0.98 else None for said in words)
            (nodes[name],) = machine.after(nodes[name], high, False, *[(w,) for w in heard])
            step = logics[name].step(tick * TICK_S, machine.inputs(high, heard))
            assert word(name, step.state) is nodes[name].said
            assert {pin for pin, on in step.outputs.items() if on} == nodes[name].pins
        pins = nodes["barrier"].pins | nodes["train-warning"].pins
        choices = list(nature.after(world, "home.proceed" in pins))
        world = choices[0] if dice.random() < 0.5 else dice.choice(choices)
        road = road.after(pins)
