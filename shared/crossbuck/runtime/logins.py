"""How a process proves itself to a broker, and knows the broker. No error quotes a secret."""

import os
import ssl
from functools import lru_cache
from pathlib import Path
from typing import Literal
from urllib.parse import unquote, urlsplit

from pydantic import Field, ValidationError

from crossbuck.files.problems import BadInput, Problem
from crossbuck.site.fields import BrokerUrl, Settings, endpoint

LOGIN_FILE = "CROSSBUCK_LOGIN_FILE"
USER = "CROSSBUCK_MQTT_USER"
PASSWORD = "CROSSBUCK_MQTT_PASSWORD"
CA_FILE = "CROSSBUCK_MQTT_CA_FILE"
LARGEST_FILE_BYTES = 1 << 20
LONGEST_WORD = 4096


class Login(Settings):
    user: str | None = Field(None, max_length=LONGEST_WORD)
    password: str | None = Field(None, max_length=LONGEST_WORD, repr=False)
    ca: str | None = Field(None, repr=False)
    """The certificates to trust, as PEM. With none, those that the system trusts."""


class LoginFile(Settings):
    version: Literal[1] = 1
    brokers: dict[BrokerUrl, Login]
    """By address, so that one broker is never shown the password for another."""


def for_broker(url: str) -> Login:
    """From the login file if it lists the broker, else from the address or the environment."""
    for listed, login in _from_file().items():
        if endpoint(listed) == endpoint(url):
            return login
    login, parts = _from_environment(), urlsplit(url)
    if not parts.username:
        return login
    password = unquote(parts.password) if parts.password else login.password
    return login.model_copy(update={"user": unquote(parts.username), "password": password})


def check() -> None:
    """Lets a command refuse at once what a connection would only log and try again."""
    for login in (*_from_file().values(), _from_environment()):
        if login.ca:
            tls_context(login.ca)


@lru_cache(maxsize=8)
def tls_context(ca: str | None) -> ssl.SSLContext:
    """It checks the broker's certificate and its host name. Nothing turns either check off."""
    try:
        return ssl.create_default_context(cadata=ca)
    except (ssl.SSLError, TypeError, ValueError):
        raise BadInput("the CA given for a broker is not a certificate in PEM") from None


def _from_file() -> dict[str, Login]:
    if not (path := os.environ.get(LOGIN_FILE)):
        return {}
    try:
        return LoginFile.model_validate_json(_read(path)).brokers
    except ValidationError:
        # Pydantic's own words would quote the file.
        shape = '{"brokers": {"mqtt://HOST:PORT": {"user": "...", "password": "..."}}}'
        raise BadInput([Problem(f"a login file looks like {shape}", path)]) from None


def _from_environment() -> Login:
    ca = None
    if path := os.environ.get(CA_FILE):
        # An empty file must not come to mean that the system's certificates will do.
        ca = _read(path).decode("ascii", errors="ignore") or "\n"
    try:
        return Login(user=os.environ.get(USER) or None, password=os.environ.get(PASSWORD), ca=ca)
    except ValidationError:
        raise BadInput(f"{USER} and {PASSWORD} hold up to {LONGEST_WORD} characters") from None


def _read(path: str) -> bytes:
    try:
        with Path(path).open("rb") as file:
            return file.read(LARGEST_FILE_BYTES)
    except OSError as error:
        raise BadInput([Problem(f"cannot read it: {error.strerror}", path)]) from None
