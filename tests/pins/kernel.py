"""The kernel's side of GPIO, in place of gpiod's C extension. All of gpiod's Python is real."""

import errno
import os
import select
import threading
import time
from collections import deque
from types import SimpleNamespace

from gpiod import ChipInfo, EdgeEvent, LineInfo, _ext
from gpiod.line import Value

from crossbuck.runtime.pins import gpio_chips

MOST_QUEUED = 1024


class LineSettings(SimpleNamespace):
    def __init__(
        self,
        direction,
        edge_detection,
        bias,
        drive,
        active_low,
        debounce_period,
        event_clock,
        output_value,
    ):
        assert event_clock == _ext.CLOCK_MONOTONIC
        self.is_output = direction == _ext.DIRECTION_OUTPUT
        self.has_edges = edge_detection == _ext.EDGE_BOTH
        self.bias, self.active_low, self.output_value = bias, active_low, output_value


class LineConfig:
    def __init__(self):
        self.lines = {}

    def add_line_settings(self, offsets, settings):
        self.lines |= dict.fromkeys(offsets, settings)


class Request:
    def __init__(self, board, lines, consumer, size):
        self.board, self.lines, self.consumer = board, lines, consumer
        self.chip_name, self.offsets = "gpiochip", list(lines)
        self.fd = os.eventfd(0, os.EFD_NONBLOCK)
        self.edges = deque(maxlen=min(size or 16 * len(lines), MOST_QUEUED))
        self.numbers = dict.fromkeys(["all", *lines], 0)
        self.is_dead = False
        self.set_values({n: Value(s.output_value) for n, s in lines.items() if s.is_output})

    def release(self):
        # As on a Pi, the lines keep their levels.
        with self.board.lock:
            if self in self.board.requests:
                self.board.requests.remove(self)
            os.close(self.fd)

    def get_values(self, offsets, values):
        self._check()
        values[:] = [Value(self.board.is_high(n) != self.lines[n].active_low) for n in offsets]

    def set_values(self, values):
        self._check()
        for line, value in values.items():
            assert self.lines[line].is_output
            self.board.levels[line] = (value == Value.ACTIVE) != self.lines[line].active_low

    def read_edge_events(self, max_events):
        self._check()
        with self.board.lock:
            assert self.edges, "a real read would block"
            taken = [self.edges.popleft() for _ in range(min(max_events or 64, len(self.edges)))]
            if not self.edges:
                os.eventfd_read(self.fd)
        return taken

    def stamp(self, line, high, at_ns):
        for counter in ("all", line):
            self.numbers[counter] += 1
        rises = high != self.lines[line].active_low
        kind = _ext.EDGE_EVENT_TYPE_RISING if rises else _ext.EDGE_EVENT_TYPE_FALLING
        return EdgeEvent(kind, at_ns, line, self.numbers["all"], self.numbers[line])

    def queue(self, edge):
        self.edges.append(edge)
        os.eventfd_write(self.fd, 1)

    @property
    def is_drained(self):
        return not select.select([self.fd], [], [], 0)[0]

    def _check(self):
        if self.is_dead:
            raise OSError(errno.ENODEV, os.strerror(errno.ENODEV))


class Board:
    """One chip, and the wires on it."""

    def __init__(self, path, label, lines=28):
        self.path, self.label, self.lines = path, label, lines
        self.levels = {}
        self.requests = []
        self.held = {}
        self.forbidden = False
        self.lock = threading.RLock()
        self.plug()

    def plug(self):
        self.path.touch()

    def unplug(self):
        self.path.unlink()
        while self.requests:
            request = self.requests.pop()
            request.is_dead = True
            os.eventfd_write(request.fd, 1)

    def holder(self, line):
        return next((request for request in self.requests if line in request.lines), None)

    def is_high(self, line):
        return self.levels.get(line, self.holder(line).lines[line].bias == _ext.BIAS_PULL_UP)

    def set(self, line, high, at_ns=None):
        with self.lock:
            request = self.holder(line)
            if request and request.lines[line].has_edges and self.is_high(line) != high:
                request.queue(request.stamp(line, high, at_ns or time.monotonic_ns()))
            self.levels[line] = high


class Chip:
    boards = {}

    def __init__(self, path):
        self.board = self.boards[path]
        if self.board.forbidden:
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))

    def get_info(self):
        return ChipInfo(self.board.path.name, self.board.label, self.board.lines)

    def get_line_name(self, offset):
        return f"GPIO{offset}"

    def get_line_info(self, offset, watch):
        request = self.board.holder(offset)
        consumer = request.consumer if request else self.board.held.get(offset)
        rest = _ext.DIRECTION_INPUT, False, _ext.BIAS_UNKNOWN, _ext.DRIVE_PUSH_PULL, _ext.EDGE_NONE
        return LineInfo(offset, "", bool(consumer), consumer, *rest, _ext.CLOCK_MONOTONIC, False, 0)

    def request_lines(self, line_cfg, consumer, event_buffer_size):
        if any(self.board.holder(line) or line in self.board.held for line in line_cfg.lines):
            raise OSError(errno.EBUSY, os.strerror(errno.EBUSY))
        self.board.requests.append(Request(self.board, line_cfg.lines, consumer, event_buffer_size))
        return self.board.requests[-1]

    def close(self):
        pass


FAKES = Chip, LineConfig, LineSettings, Request


def install(monkeypatch, folder, *labels):
    boards = [Board(folder / f"gpiochip{n}", label) for n, label in enumerate(labels)]
    monkeypatch.setattr(Chip, "boards", {str(board.path.resolve()): board for board in boards})
    monkeypatch.setattr(gpio_chips, "DEVICES", folder)
    for fake in FAKES:
        monkeypatch.setattr(_ext, fake.__name__, fake)
    return boards
