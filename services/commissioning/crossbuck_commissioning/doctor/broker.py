"""The broker, and the stations on it."""

from collections.abc import Iterator

from crossbuck.runtime import logins
from crossbuck.site import links, topics
from crossbuck.site.fields import endpoint
from crossbuck.site.model import Site
from crossbuck.vital.messages import Alarming
from crossbuck_commissioning.doctor.checks import Check, Subject
from crossbuck_commissioning.doctor.computer import Computer
from crossbuck_commissioning.doctor.echo import LOGIN
from crossbuck_commissioning.doctor.listener import BrokerListener

SLOW_S = 0.02
"""A packet that waits for an acknowledgement takes 40 ms."""
MOST_NAMED = 5
START = "start Mosquitto there, or put the right address in the site file or --broker"
MENDS = {
    ("not authorized", "bad user name"): f"{LOGIN}, or set {logins.USER} and {logins.PASSWORD}",
    ("certificate",): f"set {logins.CA_FILE} to the broker's CA, use the host name that is in its "
    "certificate, and look at this computer's date",
    ("ssl", "reset by peer", "eof"): "use mqtts:// for a port with TLS, and mqtt:// for any other",
    ("name or service", "name resolution", "no address"): "look at the host's name, and at DNS",
    ("refused",): START,
}
NO_ANSWER = "look at its host, its port and the network, and use mqtts:// if that port has TLS"
"""A port with TLS hangs up on a plain client, which the MQTT library reports as silence."""
FAULTS = {
    "clash": ("runs twice", "stop one of the two"),
    "other-site": ("runs a different site file", "give both the same file, and restart it"),
    "late": ("is heard late", "look at the load on its computer and on the broker"),
    "silent": ("is not heard", "start it, and look at its log, its broker and its login"),
}


def checks(computer: Computer) -> Iterator[Check]:
    for listener in dict.fromkeys(computer.listeners.values()):
        yield (reached := _reached(listener))
        later = [Subject("broker", name) for name in ("round trip", "retained", "stations")]
        if reached.result != "passed":
            yield from (subject.not_checked("there is no broker to ask") for subject in later)
            continue
        trip, retained, stations = later
        yield _round_trip(trip, listener)
        yield _retained(retained, listener)
        own = next(name for name, its in computer.listeners.items() if its is listener)
        yield from _stations(stations, computer.site, links.node_of(computer.site, own), listener)


def _reached(listener: BrokerListener) -> Check:
    at, subject = endpoint(listener.url), Subject("broker", "connection")
    if not listener.moment.connected:
        cause = listener.connection.trouble or "no answer"
        mends = (mend for words, mend in MENDS.items() if any(w in cause.lower() for w in words))
        return subject.failed(f"{at}: {cause}", next(mends, NO_ANSWER))
    if listener.was_lost:
        return subject.failed(f"{at} dropped the connection", "look at its log and the network")
    user = logins.for_broker(listener.url).user
    login = f"the login {user}" if user else "a client with no login"
    return subject.passed(f"{at} accepts {login}{', and its certificate is good' * at.tls}")


def _round_trip(subject: Subject, listener: BrokerListener) -> Check:
    if not listener.is_trusted:
        mend = f"{LOGIN}, or let this one read state/+ and write {listener.echo.topic}"
        return subject.failed("an echo did not come back, so this login may be deaf", mend)
    detail = f"{listener.echo.round_trip_s * 1000:.1f} ms at best"
    if listener.echo.round_trip_s > SLOW_S:
        mend = "give Mosquitto `set_tcp_nodelay true`, and look at the network and its load"
        return subject.failed(detail, mend)
    return subject.passed(detail)


def _retained(subject: Subject, listener: BrokerListener) -> Check:
    if kept := sorted(listener.retained):
        more = f" and {len(kept) - MOST_NAMED} more" * (len(kept) > MOST_NAMED)
        mend = "stop the sender retaining them, and clear each: mosquitto_pub -r -n -t TOPIC"
        return subject.failed(f"the broker retains {', '.join(kept[:MOST_NAMED])}{more}", mend)
    if not listener.is_trusted:
        return subject.not_checked("this login may not see every topic")
    return subject.passed("nothing is retained on the site's topics")


def _stations(
    subject: Subject, site: Site, node: str | None, listener: BrokerListener
) -> Iterator[Check]:
    """Far ones are left to the radio's check, since a round can outlast the listening."""
    moment = listener.moment
    here = [name for name in site.stations if links.node_of(site, name) == node]
    heard = [name for name in here if topics.state(site, name) in listener.spoke]
    if not heard:
        why = "none is running" if listener.is_trusted else "this login may not hear them"
        yield subject.not_checked(why)
    if live := [name for name in here if moment.health[name] == "live"]:
        yield subject.passed(f"heard, on this site file: {', '.join(live)}")
    for name in here if heard else ():
        station, health = Subject("broker", name), moment.health[name]
        if message := moment.messages.get(name):
            alarms = message.state.alarms if isinstance(message.state, Alarming) else ()
            for alarm in (*message.faults, *alarms):
                if alarm.is_alarm:
                    yield station.failed(alarm.text, alarm.remedy)
        elif name in heard and health in ("silent", "out-of-range"):
            mend = "run the same release everywhere, and let nothing else publish on its topic"
            yield station.failed(f"{name} sends what cannot be read, or has just stopped", mend)
        elif name not in heard and not listener.is_trusted:
            yield station.not_checked("this login may not hear it")
        else:
            fault, mend = FAULTS.get(health, FAULTS["silent"])
            yield station.failed(f"{name} {fault}", mend)
