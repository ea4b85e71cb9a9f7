"""A program written against the release keeps working."""

from collections import defaultdict
from pathlib import Path

import pytest

from crossbuck import store, topics
from crossbuck.site.load import load_site
from crossbuck.station import Station
from tests.promises import surface

FIXTURES = Path(__file__).with_name("fixtures")
SITES = sorted((FIXTURES / "sites").glob("*.yaml"))
LINES = (FIXTURES / "surface.txt").read_text().splitlines()
RELEASED = dict(line.partition("\t")[::2] for line in LINES)


def released(*kinds):
    return {name: terms for name, terms in RELEASED.items() if name.split()[0] in kinds}


def takes_every_call(old, new):
    """Whether each call that fits the old signature fits the new, with the same meaning."""
    if old.startswith("async") != new.startswith("async") or "(" not in new:
        return False
    old, new = (terms.partition("(")[2].rstrip(")").split() for terms in (old, new))
    places = [word.rstrip("=") for word in old]
    places = places[: next((i for i, word in enumerate(old) if word[0] == "*"), len(old))]
    return (
        [word.rstrip("=") for word in new[: len(places)]] == places
        and all(word in new or f"{word}=" in new for word in old if word != "*")
        and all(word in old or word[-1] == "=" or word[0] == "*" for word in new)
    )


def keeps(name, old, new):
    if name.startswith("needs"):
        return set(new.split()) <= set(old.split())
    if name.startswith("python") and old.endswith(")"):
        return takes_every_call(old, new)
    return old in ("", new)


def breaks(promised, today):
    today = dict(today)
    return [
        f"{name} was `{old}` and is " + (f"`{today[name]}`" if name in today else "gone")
        for name, old in promised.items()
        if name not in today or not keeps(name, old, today[name])
    ]


def python_breaks(only=""):
    promised = {name: terms for name, terms in released("module", "python").items() if only in name}
    names = defaultdict(set)
    for line in promised:
        module, _, name = line.split()[1].partition(":")
        names[module].add(name.partition(".")[0])
    return breaks(promised, surface.python(names))


def test_every_module_name_member_and_signature_is_kept():
    assert python_breaks() == []


def test_every_command_takes_its_flags_and_needs_no_new_one():
    assert breaks(released("flag", "needs"), surface.commands()) == []


def test_every_topic_is_kept():
    assert breaks(released("topic"), surface.mqtt_topics()) == []


def test_every_route_is_kept():
    assert breaks(released("route"), surface.routes()) == []


def test_a_released_site_file_keeps_its_fingerprint_and_its_inputs():
    assert breaks(released("fingerprint", "inputs"), surface.sites(SITES)) == []


def test_no_bundled_site_gains_an_input():
    today = [line for file in SITES for line in surface.inputs(file.stem, load_site(file.stem))]
    assert breaks(released("inputs"), today) == []


def test_a_lost_name_a_lost_member_and_a_new_argument_are_noticed(monkeypatch):
    monkeypatch.delattr(store, "make_key")
    monkeypatch.setattr(store, "save", store.read_key)
    monkeypatch.delattr(Station.__base__, "read")
    assert python_breaks("crossbuck.store:") + python_breaks("crossbuck.station:") == [
        "python crossbuck.store:save was `(path content)` and is `(path)`",
        "python crossbuck.store:make_key was `(path)` and is gone",
        "python crossbuck.station:Station.read was `(self reading)` and is gone",
    ]


def test_a_moved_topic_is_noticed(monkeypatch):
    monkeypatch.setattr(topics, "request", lambda site: "elsewhere")
    assert len(breaks(released("topic"), surface.mqtt_topics())) == 1


def test_a_changed_site_is_noticed(tmp_path):
    changed = tmp_path / "rural.yaml"
    changed.write_text((FIXTURES / "sites" / "half-barrier.yaml").read_text())
    promised = {name: RELEASED[name] for name in ("fingerprint rural", "inputs rural")}
    assert len(breaks(promised, surface.sites([changed]))) == 2


@pytest.mark.parametrize(
    ("new", "is_kept"),
    [
        ("(a b= * c=)", True),
        ("(a= b= d= * e= c=)", True),
        ("(a b= c=)", True),
        ("(a b * c=)", False),
        ("(a d= b= * c=)", False),
        ("(a * b= c=)", False),
        ("(a b= * c= d)", False),
        ("(a b=)", False),
        ("(z b= * c=)", False),
        ("async (a b= * c=)", False),
        ("", False),
    ],
)
def test_a_signature_may_only_grow_by_arguments_with_defaults(new, is_kept):
    assert takes_every_call("(a b= * c=)", new) == is_kept
