"""A private certificate authority for brokers, worked with the `openssl` command."""

import ipaddress
import os
import secrets
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

from crossbuck.files.problems import BadInput
from crossbuck.runtime import store

AUTHORITY_DAYS = 30 * 365
BROKER_DAYS = 10 * 365
RENEW_WITHIN_S = 2 * 365 * 86400

VALID_FROM = "700101000000Z"
"""A Pi with no clock of its own, and no network, starts in the past."""

SETTINGS = """\
[req]
distinguished_name = name
[name]
[ca]
default_ca = signer
[signer]
database = index
serial = serial
new_certs_dir = .
default_md = sha256
policy = subject
x509_extensions = own
[subject]
commonName = supplied
[own]
"""
AUTHORITY = """\
basicConstraints = critical, CA:TRUE, pathlen:0
keyUsage = critical, keyCertSign, cRLSign
subjectKeyIdentifier = hash
"""
BROKER = """\
basicConstraints = critical, CA:FALSE
keyUsage = critical, digitalSignature
extendedKeyUsage = serverAuth
subjectKeyIdentifier = hash
authorityKeyIdentifier = keyid
subjectAltName = {names}
"""


class Authority:
    def __init__(self, folder: Path) -> None:
        self._folder = folder.absolute()
        self._key_file = self._folder / "ca.key"
        self._certificate = self._folder / "ca.crt"

    def certificate(self) -> str:
        if not self._certificate.exists():
            key = _key(self._key_file)
            signing = ["-selfsign", "-keyfile", str(key), "-days", str(AUTHORITY_DAYS)]
            store.save(self._certificate, _sign(key, "Crossbuck CA", AUTHORITY, signing))
        return self._certificate.read_text()

    def issue(self, name: str, hosts: Iterable[str]) -> tuple[bytes, bytes]:
        """A broker's key and certificate. It is made anew for other hosts, or near its end."""
        self.certificate()
        key = _key(self._folder / f"{name}.key")
        certificate, asked = self._folder / f"{name}.crt", self._folder / f"{name}.extensions"
        extensions = BROKER.format(names=", ".join(sorted(map(_alternative_name, hosts))))
        if not (asked.exists() and asked.read_text() == extensions and _lasts(certificate)):
            signing = ["-cert", str(self._certificate), "-keyfile", str(self._key_file)]
            signing += ["-days", str(BROKER_DAYS)]
            store.save(certificate, _sign(key, "Crossbuck broker", extensions, signing))
            store.save(asked, extensions.encode())
        return key.read_bytes(), certificate.read_bytes()


def _alternative_name(host: str) -> str:
    try:
        return f"IP:{ipaddress.ip_address(host)}"
    except ValueError:
        return f"DNS:{host.encode('idna').decode()}"


def _key(path: Path) -> Path:
    if not path.exists():
        store.save(path, _openssl("ecparam", "-name", "prime256v1", "-genkey", "-noout"))
    return path


def _lasts(certificate: Path) -> bool:
    try:
        _openssl("x509", "-in", str(certificate), "-noout", "-checkend", str(RENEW_WITHIN_S))
    except BadInput:
        return False
    return True


def _sign(key: Path, subject: str, extensions: str, signing: list[str]) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        # Its own settings, so that the system's add nothing.
        settings = Path(folder, "openssl.cnf")
        settings.write_text(SETTINGS + extensions)
        Path(folder, "index").touch()
        Path(folder, "serial").write_text(f"{secrets.randbits(63):016x}\n")
        asking = ["-config", str(settings), "-key", str(key), "-subj", f"/CN={subject}"]
        Path(folder, "request").write_bytes(_openssl("req", "-new", *asking))
        words = ["-config", str(settings), "-in", "request", "-startdate", VALID_FROM, *signing]
        return _openssl("ca", "-batch", "-notext", *words, folder=folder)


def _openssl(*words: str, folder: str | None = None) -> bytes:
    try:
        done = subprocess.run(["openssl", *words], cwd=folder, capture_output=True)
    except FileNotFoundError:
        raise BadInput("making certificates needs the `openssl` command: install it") from None
    if done.returncode:
        raise BadInput(f"openssl {words[0]} failed: {os.fsdecode(done.stderr).strip()}")
    return done.stdout
