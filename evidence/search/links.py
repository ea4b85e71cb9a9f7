"""What a station can hear from a peer in one tick.

Leases are modelled by what `Peers` guarantees: a station hears nothing at all, or something that
was said within the last lease. A tick is a lease, so that is this tick's word or the last one's.
"""

from dataclasses import dataclass
from functools import cache

from crossbuck.vital.logic import Heard
from crossbuck.vital.messages import State

EXPLANATIONS: dict[str, object] = {
    "shut_because": (),
    "held_because": {},
    "alarms": (),
    "tracks": {},
}
"""The parts of a message that are only for people, and what is left of them here."""


@dataclass(frozen=True, eq=False)
class Word:
    """Equal words are one object, so that hashing is cheap."""

    station: str
    heard: Heard


Link = tuple[Word | None, ...]
"""Each thing that might be heard. None is a lease that has run out."""

_words: dict[tuple[str, int, str], Word] = {}


def word(station: str, state: State, boot: int = 0) -> Word:
    state = state.model_copy(update={k: v for k, v in EXPLANATIONS.items() if k in vars(state)})
    key = station, boot, repr(vars(state))
    return _words.setdefault(key, Word(station, Heard(boot, state)))


@cache
def only(said: Word | None, *fields: str) -> Word | None:
    """A word cut down to what its reader needs. If it reads any more, the search crashes."""
    if said is None:
        return None
    state = said.heard.state.model_copy()
    for field in vars(state).keys() - fields:
        del vars(state)[field]
    return word(said.station, state)


def link(calm: bool, newest: Word | None, older: Word | None = None) -> Link:
    return (newest,) if calm else tuple(dict.fromkeys([newest, older, None]))
