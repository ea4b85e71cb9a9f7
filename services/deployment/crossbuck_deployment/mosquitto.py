"""A Mosquitto's settings, passwords and access list, made with none of its own tools."""

import base64
import hashlib
import ipaddress
from collections.abc import Iterable, Sequence

from crossbuck.site.fields import Endpoint
from crossbuck_deployment.access import CENTRE, Rights
from crossbuck_deployment.program import Files, Program
from crossbuck_deployment.secret_store import SecretStore

HEALTH = "health.check"
ROUNDS = 101
"""Mosquitto's own figure. The passwords are random, so more would only slow a reconnection."""
SALT_BYTES = 12
EVERY_INTERFACE = ""
LOOPBACK = "127.0.0.1"

SETTINGS = """\
# Written by `crossbuck deploy`. Start Mosquitto in this folder.
allow_anonymous false
password_file passwords
acl_file acl
# A restored message is stale, and a corrupt database would stop the broker starting.
persistence false
set_tcp_nodelay true
max_packet_size 327680
log_dest stderr
"""


def is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True


def is_loopback(host: str) -> bool:
    return host == "localhost" or (is_address(host) and ipaddress.ip_address(host).is_loopback)


def interface(host: str) -> str:
    """A name cannot be bound: on its own computer it often leads to loopback."""
    if is_address(host):
        return host
    return LOOPBACK if is_loopback(host) else EVERY_INTERFACE


def broker(
    name: str,
    listeners: Sequence[Endpoint],
    rights: Sequence[Rights],
    passwords: dict[str, str],
    secrets: SecretStore,
    names: Iterable[str],
) -> Program:
    """Each listener's host is an interface. `names` go in the certificate, if it needs one."""
    passwords = passwords | {HEALTH: secrets.password(HEALTH)}
    # Or one site could fill the centre's broker. An I/O module may need to set the flag.
    settings = SETTINGS + "retain_available false\n" * (CENTRE in passwords)
    files: Files = {
        "mosquitto.conf": (settings + "".join(map(_listener, listeners))).encode(),
        "passwords": "".join(_hashed(user, word) for user, word in passwords.items()).encode(),
        "acl": "\n".join(map(_entry, rights)).encode(),
        # That client takes its options from this file, which keeps them off its command line.
        "mosquitto_sub": _health_options(listeners[0], passwords[HEALTH]).encode(),
    }
    if listeners[0].tls:
        key, certificate = secrets.authority.issue(name, {*names, LOOPBACK})
        ca = secrets.authority.certificate().encode()
        files |= {"server.key": key, "server.crt": certificate, "ca.crt": ca}
    return Program(name, ("mosquitto", "-c", "mosquitto.conf"), files)


def _listener(at: Endpoint) -> str:
    tls = "certfile server.crt\nkeyfile server.key\ntls_version tlsv1.2\n"
    return f"\nlistener {at.port} {at.host}".rstrip() + "\n" + tls * at.tls


def _hashed(user: str, password: str) -> str:
    # The salt is not drawn afresh, so that an unchanged site gives unchanged files.
    salt = hashlib.sha256(f"{user}:{password}".encode()).digest()[:SALT_BYTES]
    digest = hashlib.pbkdf2_hmac("sha512", password.encode(), salt, ROUNDS)
    parts = "$".join(base64.b64encode(part).decode() for part in (salt, digest))
    return f"{user}:$7${ROUNDS}${parts}\n"


def _entry(rights: Rights) -> str:
    lines = [f"user {rights.user}"]
    lines += [f"topic read {topic}" for topic in rights.reads]
    lines += [f"topic write {topic}" for topic in rights.writes]
    return "\n".join(lines) + "\n"


def _health_options(at: Endpoint, password: str) -> str:
    tls = "--cafile ca.crt\n" * at.tls
    return f"-h {at.host or LOOPBACK}\n-p {at.port}\n-u {HEALTH}\n-P {password}\n{tls}"
