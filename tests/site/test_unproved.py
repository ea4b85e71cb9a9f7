from crossbuck.site import unproved, wiring
from crossbuck.site.load import BUNDLED, load_site
from tests.support.scenarios import EXAMPLES

PROVED = load_site(str(EXAMPLES / "proved.yaml"))


def test_each_output_that_is_not_read_back_is_listed_under_its_key():
    assert unproved.unproved(load_site("lever-frame")) == [
        ("signals.distant.proved", ("distant.proceed",)),
        ("signals.home.proved", ("home.proceed", "home.caution")),
        ("barrier.proved", ("road.reds-off", "road.amber", "road.bell", "entry.raise")),
        ("lever_frame.proved", ("signal-3.proceed", "signal-4.proceed", "signal-6.proceed")),
    ]


def test_the_note_names_only_what_is_left():
    barrier = PROVED.barrier.model_copy(update={"proved": False})
    [note] = unproved.notes(PROVED.model_copy(update={"barrier": barrier}))
    assert "barrier.proved: true" in note and "signals" not in note


def test_the_proved_example_reads_back_every_output():
    pins = wiring.pins(PROVED)
    outputs = {pin.name for pin in pins if pin.direction == "out"}
    assert {pin.reads_back for pin in pins if pin.reads_back} == outputs
    assert list(unproved.notes(PROVED)) == []


def test_a_bundled_site_shows_the_keys_and_sets_none():
    for name, path in BUNDLED.items():
        assert "# proved: true" in path.read_text(encoding="utf-8")
        assert not any(pin.reads_back for pin in wiring.pins(load_site(name)))
