"""Child processes that do not outlive this one."""

import ctypes
import signal
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

PR_SET_PDEATHSIG = 1


def die_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


class ChildProcesses:
    def __init__(self, commands: Mapping[str, list[str]], log_folder: Path) -> None:
        self.commands = commands
        self._log_folder = log_folder
        self.running: dict[str, subprocess.Popen[bytes]] = {}

    def log_file(self, name: str) -> Path:
        return self._log_folder / f"{name}.log"

    def set_condition(self, name: str, down: bool, frozen: bool) -> None:
        if down:
            self._kill(name)
            return
        if name not in self.running:
            self._start(name)
        self.running[name].send_signal(signal.SIGSTOP if frozen else signal.SIGCONT)

    def died(self) -> list[str]:
        """Those that have ended without being told to."""
        return [name for name, child in self.running.items() if child.poll() is not None]

    def kill_all(self) -> None:
        for name in list(self.running):
            self._kill(name)

    def _start(self, name: str) -> None:
        with self.log_file(name).open("wb") as log:
            self.running[name] = subprocess.Popen(
                self.commands[name],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                # Ctrl-C is for the parent, which then ends its children itself.
                start_new_session=True,
                preexec_fn=die_with_parent,
            )

    def _kill(self, name: str) -> None:
        if child := self.running.pop(name, None):
            child.kill()
            child.wait()
