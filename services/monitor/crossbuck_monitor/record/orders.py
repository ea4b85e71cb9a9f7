"""Operators' orders, matched with a station's answers. No key or signature is kept."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from crossbuck.vital.messages import Answer
from crossbuck.vital.requests import Order, Request
from crossbuck_camera.setup_requests import CameraRequest
from crossbuck_monitor.record.facts import Fact

REMEMBERED = 64
UNHEARD = "(not heard by the monitor)"


@dataclass
class _Asked:
    words: str
    give_up_s: float | None
    answered: bool = False


class Orders:
    def __init__(self, patience_s: float) -> None:
        self._patience_s = patience_s
        self._asked: dict[str, _Asked] = {}

    def ask(self, now_s: float, request: Request | CameraRequest) -> Fact:
        words = (
            _words(request.order) if isinstance(request, Request) else request.camera_order.words
        )
        if request.id in self._asked:
            # A station keeps its first answer, which says nothing about this copy.
            return Fact("order", words, "repeated")
        self._remember(request.id, _Asked(words, now_s + self._patience_s))
        return Fact("order", words, "asked")

    def answer(self, answers: Iterable[Answer], *, are_old: bool) -> Iterator[Fact]:
        """`are_old` is for the first message heard, whose answers an earlier run has recorded."""
        for answer in answers:
            asked = self._asked.get(answer.id)
            asked = asked or self._remember(answer.id, _Asked(UNHEARD, None, answered=are_old))
            if not asked.answered:
                asked.answered, asked.give_up_s = True, None
                state = "accepted" if answer.refusal is None else "refused"
                yield Fact("order", asked.words, state, answer.refusal or "")

    def overdue(self, now_s: float) -> Iterator[Fact]:
        for asked in self._asked.values():
            if asked.give_up_s is not None and now_s >= asked.give_up_s:
                asked.give_up_s = None
                yield Fact("order", asked.words, "unanswered")

    def _remember(self, request_id: str, asked: _Asked) -> _Asked:
        self._asked[request_id] = asked
        if len(self._asked) > REMEMBERED:
            del self._asked[next(iter(self._asked))]
        return asked


def _words(order: Order) -> str:
    track = "" if order.track is None else f" track {order.track}"
    duration = f" for {order.for_s:g} s" if order.for_s else ""
    return f"{order.action}{track}{duration}"
