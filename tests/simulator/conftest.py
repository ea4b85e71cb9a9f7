import pytest

from crossbuck_barrier.vital.guard import Guard


@pytest.fixture
def no_guard(monkeypatch):
    """The barrier's guard would make up for a sabotaged coordinator."""
    monkeypatch.setattr(Guard, "watch", lambda *_: None)
