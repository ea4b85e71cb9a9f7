"""`crossbuck record`: what a crossing's monitor has recorded."""

import argparse
from pathlib import Path

from crossbuck.files.columns import table
from crossbuck.files.problems import BadInput
from crossbuck.runtime import store
from crossbuck.site.load import load_site
from crossbuck_cli import options
from crossbuck_cli.outcome import Outcome
from crossbuck_monitor.record import export, files, passages
from crossbuck_monitor.record.event import LARGEST_NUMBER, Event
from crossbuck_monitor.record.reader import Reader, reading

MOST_SHOWN = 100_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_site(parser)
    options.add_state(parser)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        "--passage",
        type=options.between(int, 1, LARGEST_NUMBER),
        metavar="N",
        help="show this passage as a timeline",
    )
    choice.add_argument(
        "--events", action="store_true", help="list the latest events, in a passage or not"
    )
    parser.add_argument(
        "--last",
        type=options.between(int, 1, MOST_SHOWN),
        default=20,
        metavar="N",
        help="how many passages or events to list (20)",
    )
    parser.add_argument(
        "--csv", type=Path, metavar="FILE", help="export the passage, or else the whole record"
    )


def run(args: argparse.Namespace) -> Outcome:
    site = load_site(args.site)
    path = files.record_file(args.state or store.usual_folder(site))
    with reading(path) as reader:
        return _read(reader, path, args)


def _read(reader: Reader, path: Path, args: argparse.Namespace) -> Outcome:
    about = {"record": reader.identify()}
    if args.passage and not reader.after(0, 1, args.passage):
        raise BadInput(f"the record has no passage {args.passage}")
    if args.csv:
        count = export.write(reader, path, args.csv, args.passage)
        data = {**about, "csv": str(args.csv), "exported": count}
        return Outcome(f"Wrote {count} events to {args.csv}.", data)
    if args.passage:
        summary = passages.summary(reader, args.passage)
        events = reader.after(0, MOST_SHOWN, args.passage)
        text = f"{_passages([summary])}\n\n{_timeline(events)}"
        listed = [event.model_dump() for event in events]
        return Outcome(text, {**about, "passage": summary.model_dump(), "events": listed})
    if args.events:
        events = reader.latest(args.last)
        return Outcome(_events(events), {**about, "events": [e.model_dump() for e in events]})
    found = passages.recent(reader, args.last)
    text = _passages(found) if found else "No passage is recorded. --events lists what is."
    return Outcome(text, {**about, "passages": [each.model_dump() for each in found]})


def _passages(found: list[passages.Summary]) -> str:
    rows = (
        (
            each.number,
            export.utc(each.at),
            ", ".join(each.trains) or "none counted",
            _seconds(each.warning_s),
            _seconds(each.shut_s),
            each.alarms,
            "" if each.is_whole else "incomplete",
        )
        for each in found
    )
    return table(("Passage", "Began", "Trains", "Warning", "Road shut", "Alarms", ""), rows)


def _timeline(events: list[Event]) -> str:
    rows = ((_seconds(event.into_s).rjust(8), *_words(event)) for event in events)
    return table(("Time".rjust(8), "Station", "What", "State"), rows)


def _events(events: list[Event]) -> str:
    rows = ((e.seq, export.utc(e.at), e.passage or "", *_words(e)) for e in events)
    return table(("Seq", "Time", "Passage", "Station", "What", "State"), rows)


def _words(event: Event) -> tuple[str, str, str]:
    # An alarm's long words go last, where they widen no column.
    if event.what == "alarm":
        return event.station, event.what, f"{event.state}: {event.subject}"
    state = f"{event.state}: {event.detail}" if event.detail else event.state
    return event.station, f"{event.what} {event.subject}", state


def _seconds(seconds: float | None) -> str:
    return "-" if seconds is None else f"{seconds:.1f} s"
