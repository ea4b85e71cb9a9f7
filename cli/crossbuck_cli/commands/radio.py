"""`crossbuck radio`: tools for setting up a radio link."""

import argparse
from pathlib import Path

from crossbuck.files.columns import table
from crossbuck.files.problems import BadInput, Problem
from crossbuck.runtime import store
from crossbuck.site.load import load_site
from crossbuck_cli import options, surveying
from crossbuck_cli.outcome import Outcome
from crossbuck_radio_bridge.xbee.capture import read_capture
from crossbuck_radio_bridge.xbee.frames import Frame, ModemStatus, TransmitStatus
from crossbuck_radio_bridge.xbee.parser import Parser

# These are written in hex, as on a module's label and in its manual.
HEX_DIGITS = {"source": 16, "destination": 16, "network_address": 4, "cluster": 4, "profile": 4}
OWN_COLUMNS = ("type", "name", "payload")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    tools = parser.add_subparsers(metavar="TOOL", required=True)
    summary = "list the XBee API frames in a capture"
    decode = tools.add_parser("decode", help=summary, description=summary)
    decode.add_argument("capture", metavar="FILE", type=Path, help="raw bytes, or hex as text")
    decode.add_argument(
        "--xbee-api",
        type=int,
        choices=(1, 2),
        required=True,
        help="the module's AP setting: 1 is plain and 2 is escaped",
    )
    decode.set_defaults(tool=_decode)
    summary = "test the range between two nodes"
    survey = tools.add_parser("survey", help=summary, description=summary)
    surveying.add_arguments(survey)
    survey.set_defaults(tool=surveying.run)
    summary = "make the key that a site's nodes share"
    key = tools.add_parser("key", help=summary, description=summary)
    options.add_site(key)
    options.add_state(key)
    key.set_defaults(tool=_make_key)
    # A tool's parser takes every word after its name, so each needs its own `--json`.
    for tool in tools.choices.values():
        tool.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> Outcome:
    outcome: Outcome = args.tool(args)
    return outcome


def _make_key(args: argparse.Namespace) -> Outcome:
    path = store.radio_key_file(args.state or store.usual_folder(load_site(args.site)))
    try:
        is_new = store.make_key(path)
    except OSError as error:
        raise BadInput([Problem(f"cannot write it: {error.strerror}", str(path))]) from None
    done = f"Wrote {path}" if is_new else f"{path} exists already, and is left as it is"
    return Outcome(f"{done}. Copy it to every node.", {"file": str(path), "new": is_new})


def _decode(args: argparse.Namespace) -> Outcome:
    capture = read_capture(args.capture)
    parser = Parser(args.xbee_api)
    frames = [_as_data(frame) for frame in parser.feed(capture) + parser.flush()]
    lines = [table(("Type", "Name", "Payload", "Fields"), map(_as_row, frames))] if frames else []
    lines.append(f"{_count(len(frames), 'frame')} in {_count(len(capture), 'byte')}.")
    if parser.skipped_bytes:
        causes = ", ".join(f"{cause}: {count}" for cause, count in parser.ignored.items())
        lines.append(f"Skipped {_count(parser.skipped_bytes, 'byte')} ({causes or 'no frame'}).")
        other = Parser(3 - args.xbee_api)
        if (count := len(other.feed(capture) + other.flush())) > len(frames):
            lines.append(f"With --xbee-api {other.api} it holds {_count(count, 'frame')}.")
    data = {"frames": frames, "skipped_bytes": parser.skipped_bytes, "bad_frames": parser.ignored}
    return Outcome("\n".join(lines), data)


def _as_data(frame: Frame) -> dict[str, object]:
    data: dict[str, object] = {"type": frame.body()[0], "name": frame.NAME, "payload": ""}
    for name, value in vars(frame).items():
        if name in HEX_DIGITS:
            data[name] = f"{value:0{HEX_DIGITS[name]}X}"
        elif name == "command" and value.isalnum():
            data[name] = value.decode()
        else:
            data[name] = value.hex() if isinstance(value, bytes) else value
    if isinstance(frame, TransmitStatus | ModemStatus):
        data["meaning"] = frame.meaning
    return data


def _as_row(data: dict[str, object]) -> tuple[object, ...]:
    fields = ", ".join(f"{name} {value}" for name, value in data.items() if name not in OWN_COLUMNS)
    return f"0x{data['type']:02X}", data["name"], data["payload"] or "-", fields


def _count(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
