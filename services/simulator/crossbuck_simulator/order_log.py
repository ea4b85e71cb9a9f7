"""The orders that a live crossing is given, by anyone, and what became of each."""

from collections.abc import Iterable

from crossbuck.vital import requests
from crossbuck.vital.messages import Answer
from crossbuck.vital.wire import Ignored
from crossbuck_simulator.report import NO_ANSWER, OrderGiven

MOST_ORDERS = 200


class OrderLog:
    def __init__(self, orders: list[OrderGiven], key: str) -> None:
        """`orders` is the world's list, which the judge reads."""
        self._orders = orders
        self._key = key
        self._by_id: dict[str, OrderGiven] = {}

    def expect(self, request_id: str, record: OrderGiven) -> None:
        """This request is in the list already."""
        self._by_id[request_id] = record
        if len(self._by_id) > MOST_ORDERS:
            del self._by_id[next(iter(self._by_id))]

    def overhear(self, t_s: float, payload: bytes) -> None:
        try:
            request = requests.decode(payload)
        except Ignored:
            return
        if request.id in self._by_id or not request.is_signed_with(self._key):
            return
        order = request.order
        record = OrderGiven(t_s, order.action, order.track, NO_ANSWER, order.for_s)
        self.expect(request.id, record)
        self._orders.append(record)
        if len(self._orders) > MOST_ORDERS:
            del self._orders[self._first_spent()]

    def note(self, answers: Iterable[Answer]) -> None:
        for answer in answers:
            record = self._by_id.get(answer.id)
            if record and record.refusal == NO_ANSWER:
                record.refusal = answer.refusal

    def _first_spent(self) -> int:
        """The oldest order that was refused, or that a later one has replaced."""
        latest = {(o.action, o.track): o for o in self._orders if o.refusal is None}
        for index, order in enumerate(self._orders):
            standing = latest.get((order.action, order.track), order)
            if not order.may_be_obeyed or standing.t_s > order.t_s:
                return index
        return 0
