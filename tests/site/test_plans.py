"""Each logic rests on a frozen plan, and `check --plans` shows all of it."""

from dataclasses import is_dataclass
from importlib.resources import files

import pytest

from crossbuck.runtime.roles import part_of
from crossbuck.site.load import BUNDLED, load_site
from crossbuck.site.plans import station_plan
from crossbuck.vital.messages import Frozen
from crossbuck_commissioning import control_tables
from tests.support.command import crossbuck_json

MOST_LINES = 3500
CORE = "", "_detector", "_coordinator", "_barrier", "_train_warning"


def figures(plan, key=""):
    if is_dataclass(plan):
        assert plan.__dataclass_params__.frozen
    elif isinstance(plan, Frozen) or hasattr(plan, "_fields"):
        for name, value in plan if isinstance(plan, Frozen) else plan._asdict().items():
            yield from figures(value, name)
    elif isinstance(plan, tuple):
        for each in plan:
            yield from figures(each, key)
    else:
        yield key, plan


@pytest.mark.parametrize("name", BUNDLED)
def test_every_figure_of_every_plan_is_plain_printed_and_explained(name):
    site = load_site(name)
    sheets = control_tables.text(site).split(control_tables.SIGN_OFF)
    for (station, role), sheet in zip(site.stations.items(), sheets[:-1], strict=True):
        plans = station_plan(site, station), part_of(role, "plan").make_plan(site, station)
        meanings = control_tables.MEANINGS | part_of(role, "control_table").MEANINGS
        assert hash(plans), "nothing in a plan can be changed"
        for key, value in figures(plans):
            assert isinstance(value, str | int | float | None) and key in sheet
            if isinstance(value, bool) or key.endswith(("_s", "_m", "_s2")):
                assert meanings[key] in sheet
            if isinstance(value, str | float):
                assert (value if isinstance(value, str) else f"{round(value, 3):g}") in sheet


def test_the_control_table_says_what_a_signal_and_a_route_need():
    text = " ".join(control_tables.text(load_site("lever-frame")).split())
    assert "the barrier is heard to report protection the frame is heard to clear lever" in text
    assert "has been pulled afresh points" in text


def test_check_gives_the_plans_as_data():
    plans = crossbuck_json("check", "rural", "--plans")["plans"]
    assert list(plans) == list(load_site("rural").stations)
    [track] = plans["coordinator"]["logic"]["tracks"]
    assert track["approaches"][0]["sections"][0]["to_road_m"] == 950 - 3 - 4 / 2 - 8 / 2


def test_the_vital_core_can_be_read_in_one_sitting():
    sources = [file for each in CORE for file in files(f"crossbuck{each}.vital").rglob("*.py")]
    assert sum(len(file.read_bytes().splitlines()) for file in sources) < MOST_LINES
