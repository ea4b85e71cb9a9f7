"""How a reason travels if version 1 of a message has no word for it.

A reader refuses a whole message for one unknown word. So a newer reason rides in the subject of
an old one: in plain words for a reader that cannot unwrap it, then in brackets for one that can.
"""

import re
from typing import Annotated

from pydantic import AfterValidator, PlainSerializer

from crossbuck.vital.reasons import WORDING, Reason, Why

_VERSION_1_WORDS = (
    "approach-locked arms-jammed awaiting-sweep cab-lost camera-blind circuit-occupied clash "
    "closed-by-hand counts-disagree disturbed in-doubt isolated lever-forced lever-locks "
    "lever-lost lever-normal lever-used lights-dark local-control locking-disagrees "
    "not-protected not-storing no-route no-train obstacle phantom points-failed points-moving "
    "route-locked sensor-failed sensor-unsure shut-too-long signal-ahead signal-not-at-stop "
    "silent too-late-to-stop train-coming train-leaving train-on-crossing zone-unknown"
)
VERSION_1 = frozenset(map(Why, _VERSION_1_WORDS.split()))
"""Never add to these."""
ALARM = Why.SILENT, "a newer station that this release can name. It says: {}"
REMARK = Why.SIGNAL_AHEAD, "from a newer station ({})"
_WRAPPED = re.compile(r"(?:from )?a newer station [^\[]*\[([^:]+):(.*)\]", re.DOTALL)


def wrap(reason: Reason) -> Reason:
    if reason.why in VERSION_1:
        return reason
    carrier, subject = ALARM if reason.is_alarm else REMARK
    words = f"{reason.text} {reason.remedy}".strip().replace("[", "(")
    return Reason(carrier, f"{subject.format(words)} [{reason.why}:{reason.subject}]")


def unwrap(reason: Reason) -> Reason:
    """One from a later release than this stays wrapped."""
    found = _WRAPPED.fullmatch(reason.subject)
    return Reason(Why(found[1]), found[2]) if found and found[1] in WORDING else reason


SentReason = Annotated[Reason, AfterValidator(unwrap), PlainSerializer(wrap, when_used="json")]
