"""`crossbuck init`: a site file to start from."""

import argparse
import re
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.files.text import MEGABYTE, read_text
from crossbuck.site.fields import LONGEST_NAME
from crossbuck.site.load import companions, find_site, load_site
from crossbuck.site.timing import PRESETS
from crossbuck_cli.outcome import Outcome


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the file to write")
    parser.add_argument(
        "--from", dest="source", default="rural", metavar="SITE", help="the site to copy (rural)"
    )
    parser.add_argument(
        "--preset", choices=PRESETS, type=str.lower, help="use US or UK practice for its timings"
    )


def run(args: argparse.Namespace) -> Outcome:
    load_site(args.source)
    # Two crossings with one name would share topics and stored state.
    name = re.sub(r"[^\w-]+", "-", args.file.stem).strip("-")[:LONGEST_NAME] or "crossing"
    source = read_text(find_site(args.source), MEGABYTE)
    content = re.sub(r"(?im)^name:.*$", f'name: "{name}"', source, count=1)
    if args.preset:
        content = _with_preset(content, args.preset)
    try:
        with args.file.open("x", encoding="utf-8") as file:
            file.write(content)
        for other, data in companions(find_site(args.source)).items():
            if not (args.file.parent / other).exists():
                (args.file.parent / other).write_bytes(data)
    except FileExistsError:
        raise BadInput(
            [Problem("it exists already, and is left as it is", str(args.file))]
        ) from None
    except OSError as error:
        raise BadInput([Problem(f"cannot write it: {error.strerror}", str(args.file))]) from None
    advice = f"Wrote {args.file}. Edit it, then run: crossbuck check {args.file}"
    return Outcome(advice, {"file": str(args.file), "name": name})


def _with_preset(content: str, preset: str) -> str:
    """Edited as text, so that the comments stay."""
    section = re.search(r"(?im)^timing:[ \t]*(?:#.*)?\n((?:[ \t]+.*\n?)+)", content)
    if section is None:
        if re.search(r"(?im)^timing:", content):
            raise BadInput("--preset needs the timing section written with one key on each line")
        return f"{content.rstrip()}\n\ntiming:\n  preset: {preset}\n"
    lines = section[1].splitlines(keepends=True)
    indent = lines[0].removesuffix(lines[0].lstrip())
    replaced = ("preset", *PRESETS[preset])
    kept = [line for line in lines if line.partition(":")[0].strip().lower() not in replaced]
    body = "".join([f"{indent}preset: {preset}\n", *kept])
    return content[: section.start(1)] + body + content[section.end(1) :]
