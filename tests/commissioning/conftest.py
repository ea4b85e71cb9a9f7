import logging

import pytest

from crossbuck.runtime import logins
from crossbuck_commissioning.doctor import listener
from crossbuck_commissioning.pin_test import proof
from crossbuck_terminal import status


@pytest.fixture(autouse=True)
def own_settings(monkeypatch):
    for name in (logins.LOGIN_FILE, logins.USER, logins.PASSWORD, logins.CA_FILE, "NO_COLOR"):
        monkeypatch.delenv(name, raising=False)
    yield
    logging.disable(logging.NOTSET)  # each command turns logging off


@pytest.fixture
def briefly(monkeypatch):
    """The tests' stations speak far more often than real ones."""
    monkeypatch.setattr(listener, "LISTEN_S", 0.4)
    monkeypatch.setattr(status, "SETTLE_S", 0.3)
    monkeypatch.setattr(proof, "QUIET_S", 0.3)
