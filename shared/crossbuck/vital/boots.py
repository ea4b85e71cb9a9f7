"""Telling a repeat from news, and a restart from two stations with one name."""

from crossbuck.vital.messages import Message

REMEMBERED = 8


class Boots:
    """The latest sequence number of each of one station's recent boots."""

    def __init__(self) -> None:
        self._seq_by_boot: dict[int, int] = {}
        """The one that spoke last comes last."""

    def is_repeat(self, message: Message) -> bool:
        last_seq = self._seq_by_boot.get(message.boot)
        return last_seq is not None and message.seq <= last_seq

    def take(self, message: Message) -> bool:
        """Say whether it shows a clash. After a mere restart, the old boot never speaks again."""
        clashes = message.boot in list(self._seq_by_boot)[:-1]
        self._seq_by_boot.pop(message.boot, None)
        self._seq_by_boot[message.boot] = message.seq
        if len(self._seq_by_boot) > REMEMBERED:
            del self._seq_by_boot[next(iter(self._seq_by_boot))]
        return clashes
