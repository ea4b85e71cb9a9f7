"""The link to the centre, on a real Mosquitto with TLS, and how `Connection` logs in."""

import asyncio
import json
import shutil

import pytest

from crossbuck.runtime import logins
from crossbuck.runtime.mqtt import Connection
from crossbuck_deployment.certificates import Authority
from crossbuck_simulator.broker import free_ports
from tests.deploy.bench import Client, deploy, login, site_file
from tests.support.command import crossbuck

ENDINGS = ["up/1/status", "down/receipt", "state/coordinator", "request", "pin/entry/raise"]
TOPICS = [f"crossbuck/{site}/{ending}" for site in ("quarry", "mill") for ending in ENDINGS]


@pytest.fixture
def url(bench):
    url = f"mqtts://localhost:{free_ports(1)[0]}"
    for name in ("quarry", "mill"):
        deploy(site_file(bench.folder, name, centre=url), bench.out)
    return url


def start(bench):
    return bench.start_broker(bench.out / "centre" / "services" / "broker")


def monitor_file(bench, site):
    return bench.out / "hosts" / f"{site}.radio-gate" / "services" / "monitor" / "login.json"


def account_of(bench, site):
    return login(monitor_file(bench, site), "mqtts")[1]


def attempt(url, caplog):
    """What a connection logs first."""

    async def main():
        running = asyncio.create_task(Connection(url, "test", [], lambda *_: None).run())
        async with asyncio.timeout(30):
            while not (said := [r for r in caplog.records if r.name == "crossbuck.mqtt"]):  # noqa: ASYNC110
                await asyncio.sleep(0.01)
        running.cancel()
        await asyncio.wait([running])
        return said[0].getMessage()

    caplog.clear()
    caplog.set_level("INFO")
    return asyncio.run(main())


def test_the_link_carries_reports_up_and_only_a_sites_own_receipts_down(bench, url):
    quarry_account = account_of(bench, "quarry")
    spy = Client(url, quarry_account | start(bench))
    quarry, mill = Client(url, quarry_account), Client(url, account_of(bench, "mill"))
    centre = Client(*login(bench.out / "centre" / "services" / "centre" / "login.json", "mqtts"))

    quarry.say(TOPICS)
    assert spy.take_topics() == centre.take_topics() == {"crossbuck/quarry/up/1/status"}
    assert mill.take_topics() == set()
    centre.say(TOPICS)
    assert spy.take_topics() == {"crossbuck/quarry/down/receipt", "crossbuck/mill/down/receipt"}
    spy.say(TOPICS)
    assert quarry.take_topics() == {"crossbuck/quarry/down/receipt"}
    assert mill.take_topics() == {"crossbuck/mill/down/receipt"}


def test_the_centre_refuses_plain_text_strangers_and_a_site_that_was_removed(bench, url):
    quarry, mill = account_of(bench, "quarry"), account_of(bench, "mill")
    shutil.rmtree(bench.out / "secrets" / "sites" / "mill")
    deploy(bench.folder / "quarry.yaml", bench.out)
    start(bench)
    assert Client(url, quarry).verdict == "Success"
    assert Client(url, mill).verdict == "Not authorized"
    assert Client(url, {"ca": quarry["ca"]}).verdict == "Not authorized"
    assert Client(url, {key: quarry[key] for key in ("user", "password")}).verdict is None


def test_a_connection_checks_the_authority_and_the_host_name(bench, url, caplog, monkeypatch):
    account, settings = account_of(bench, "quarry"), bench.out / "centre/services/broker"
    port = url.rpartition(":")[2]
    with (settings / "mosquitto.conf").open("a") as file:
        file.write(f"listener {port} 127.0.0.2\ncertfile server.crt\nkeyfile server.key\n")
    start(bench)
    monkeypatch.setenv(logins.LOGIN_FILE, str(monitor_file(bench, "quarry")))
    said = [attempt(url, caplog)]
    # The file's password is for the address that it lists, and goes to no other.
    said.append(attempt(f"mqtts://127.0.0.1:{port}", caplog))
    monkeypatch.setenv(logins.CA_FILE, str(settings / "ca.crt"))
    said.append(attempt(f"mqtts://127.0.0.1:{port}", caplog))

    monkeypatch.delenv(logins.LOGIN_FILE)
    monkeypatch.setenv(logins.USER, account["user"])
    monkeypatch.setenv(logins.PASSWORD, account["password"])
    said += [attempt(url, caplog), attempt(f"mqtts://127.0.0.2:{port}", caplog)]
    (bench.folder / "other.crt").write_text(Authority(bench.folder / "other").certificate())
    monkeypatch.setenv(logins.CA_FILE, str(bench.folder / "other.crt"))
    said.append(attempt(url, caplog))

    expected = [
        "connected",
        "verify failed",
        "authorized",
        "connected",
        "mismatch",
        "verify failed",
    ]
    for words, text in zip(expected, said, strict=True):
        assert words in text and account["password"] not in text


def test_a_broker_of_the_railways_own_gets_a_list_of_accounts(tmp_path):
    ca = Authority(tmp_path / "theirs").certificate()
    (tmp_path / "ca.pem").write_text((tmp_path / "theirs" / "ca.key").read_text() + ca)
    cluster = [f"mqtts://127.0.0.{number}" for number in (1, 2, 3)]
    deploy(site_file(tmp_path, centre=cluster), tmp_path, "--centre-ca", tmp_path / "ca.pem")
    _, monitor = login(tmp_path / "hosts/quarry.radio-gate/services/monitor/login.json", "mqtts")
    accounts = json.loads((tmp_path / "centre" / "logins" / "accounts.json").read_text())
    assert monitor["ca"] == ca
    assert accounts[1] == {
        "user": "quarry",
        "password": monitor["password"],
        "reads": ["crossbuck/quarry/down/#"],
        "writes": ["crossbuck/quarry/up/#"],
    }
    assert [path.name for path in (tmp_path / "centre" / "services").iterdir()] == ["centre"]


def test_a_bad_login_file_is_named_and_never_quoted(tmp_path, monkeypatch):
    path = tmp_path / "login.json"
    path.write_text('{"brokers": {"mqtt://127.0.0.1": {"pasword": "hunter2"}}}')
    monkeypatch.setenv(logins.LOGIN_FILE, str(path))
    done = crossbuck("run", site_file(tmp_path), "--state", tmp_path)
    assert done.returncode == 2 and f"{path}: a login file looks like" in done.stderr
    assert "hunter2" not in done.stderr + done.stdout
