import pytest

from crossbuck_monitor.fleet import archive_writer, centre, record_sender, uplink
from tests.fleet.bench import Bench


@pytest.fixture
def bench(broker, tmp_path, monkeypatch):
    """Everything is tried again sooner than usual. Leases are as usual."""
    for module, name, seconds in (
        (uplink, "TICK_S", 0.05),
        (uplink, "HEARTBEAT_S", 0.1),
        (record_sender, "POLL_S", 0.01),
        (record_sender, "PATIENCE_S", 0.3),
        (archive_writer, "GATHER_S", 0.005),
        (centre, "LOOKS_APART_S", 0.25),
    ):
        monkeypatch.setattr(module, name, seconds)
    bench = Bench(broker.url, tmp_path)
    yield bench
    bench.close()
