"""The building blocks of the files that users write."""

import unicodedata
from typing import Annotated, NamedTuple, TypeVar
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict

LONGEST_NAME = 48
USUAL_PORTS = {"mqtt": 1883, "mqtts": 8883}


class Settings(BaseModel):
    """A part of a user's file. An unknown key is an error, never a silent default."""

    model_config = ConfigDict(
        frozen=True,
        defer_build=True,  # most parts are only ever read as a part of their whole
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
    )


def checked_name(text: str) -> str:
    # Names become parts of topics and file names, so nothing in them may mean anything there.
    text = unicodedata.normalize("NFC", text)
    if not 0 < len(text) <= LONGEST_NAME:
        raise ValueError(f"a name has 1 to {LONGEST_NAME} characters")
    if text[0] == "-" or not all(c in "-_" or unicodedata.category(c)[0] in "LMN" for c in text):
        raise ValueError(f"{text!r} is not a name: use letters, digits, and '-' or '_' after them")
    return text


def broker_url(text: str) -> str:
    try:
        url = urlsplit(text)
        usable = url.scheme in USUAL_PORTS and bool(url.hostname) and url.port != 0
        (url.hostname or "").encode("idna")  # or looking it up would raise the same error
    except ValueError:
        usable = False
    if not usable:
        raise ValueError("a broker's address looks like mqtt://127.0.0.1:1883 or mqtts://HOST")
    return text


def _listed(value: object) -> object:
    """One item may stand for a list of one."""
    return [value] if isinstance(value, str) else value


class Endpoint(NamedTuple):
    host: str
    port: int
    tls: bool

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'mqtts' if self.tls else 'mqtt'}://{host}:{self.port}"


def endpoint(url: str) -> Endpoint:
    """What a checked address leads to."""
    parts = urlsplit(url)
    port = parts.port or USUAL_PORTS[parts.scheme]
    return Endpoint(parts.hostname or "", port, parts.scheme == "mqtts")


T = TypeVar("T")
OneOrMore = Annotated[tuple[T, ...], BeforeValidator(_listed)]
Name = Annotated[str, AfterValidator(checked_name)]
BrokerUrl = Annotated[str, AfterValidator(broker_url)]
