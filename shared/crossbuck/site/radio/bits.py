"""Writing and reading values that take only the bits they need."""

from collections.abc import Sequence
from typing import TypeVar

from crossbuck.vital.wire import Ignored

T = TypeVar("T")
LONGEST_NUMBER_BITS = 64


class Writer:
    def __init__(self) -> None:
        self._value = 0
        self._length = 0

    def bits(self, value: int, length: int) -> None:
        """The lowest bits of a value."""
        self._value = self._value << length | value & (1 << length) - 1
        self._length += length

    def flag(self, value: object) -> None:
        self.bits(bool(value), 1)

    def choice(self, value: T, choices: Sequence[T]) -> None:
        self.bits(choices.index(value), (len(choices) - 1).bit_length())

    def number(self, value: int) -> None:
        """In Elias's delta code: 0 takes one bit, and a million takes 28."""
        length = (value + 1).bit_length()
        self.bits(length, 2 * length.bit_length() - 1)
        self.bits(value + 1, length - 1)

    def number_or_none(self, value: int | None) -> None:
        self.number(0 if value is None else value + 1)

    def finish(self) -> bytes:
        padding = -self._length % 8
        return (self._value << padding).to_bytes((self._length + padding) // 8)


class Reader:
    """Raises Ignored if the bytes end too soon, or hold what no Writer would write."""

    def __init__(self, data: bytes) -> None:
        self._value = int.from_bytes(data)
        self._left = 8 * len(data)

    def bits(self, length: int) -> int:
        self._left -= length
        if self._left < 0:
            raise Ignored("malformed")
        return self._value >> self._left & (1 << length) - 1

    def flag(self) -> bool:
        return bool(self.bits(1))

    def choice(self, choices: Sequence[T]) -> T:
        index = self.bits((len(choices) - 1).bit_length())
        if index >= len(choices):
            raise Ignored("malformed")
        return choices[index]

    def number(self) -> int:
        zeros = 0
        while not self.bits(1):
            zeros += 1
        length = 1 << zeros | self.bits(zeros)
        if length > LONGEST_NUMBER_BITS:
            raise Ignored("malformed")
        return (1 << length - 1 | self.bits(length - 1)) - 1

    def number_or_none(self) -> int | None:
        number = self.number()
        return number - 1 if number else None
