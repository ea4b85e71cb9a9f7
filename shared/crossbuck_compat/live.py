"""The demo's and the field's runners, as the commands had them."""

import argparse
import sys

from crossbuck_cli.commands.field import reply
from crossbuck_cli.outcome import Outcome
from crossbuck_cli.reporting import event_line, live_outcome
from crossbuck_simulator import demo
from crossbuck_simulator.field import Field
from crossbuck_simulator.field_server import FieldServer


class Demo(demo.Demo):
    def __init__(self, args: argparse.Namespace) -> None:
        self.args = args
        super().__init__(
            self.say,
            lambda event: self.say(event_line(event)),
            getattr(args, "trains", None),
            getattr(args, "speed", 1),
            getattr(args, "embedded_broker", False),
        )

    def say(self, text: str) -> None:
        print(text, file=sys.stderr if self.args.json else sys.stdout, flush=True)


class Desk(FieldServer):
    def __init__(self, field: Field) -> None:
        super().__init__(field, reply)

    def outcome(self, trouble: str = "") -> Outcome:
        return live_outcome(self.report(), trouble or self.trouble)
