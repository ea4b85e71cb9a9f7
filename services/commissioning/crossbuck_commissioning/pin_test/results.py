"""What became of each pin, and why a test can end early."""

from typing import Literal, NamedTuple


class Stopped(Exception):
    """The test may not begin or go on. It says why, in whole sentences."""


class Result(NamedTuple):
    result: Literal["proved", "failed", "skipped"]
    detail: str
    fault: Literal["swapped", "inverted", "joined", "stuck", "unreadable", "not-seen"] | None = None


SKIPPED = Result("skipped", "the installer skipped it")
NOT_REACHED = Result("skipped", "the test ended first")
