"""A new site file, copied from another with its comments."""

import re
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.files.text import MEGABYTE, read_text
from crossbuck.site.fields import LONGEST_NAME
from crossbuck.site.load import companions, find_site, load_site
from crossbuck.site.timing import PRESETS


def write_site(path: Path, source: str, preset: str | None = None) -> str:
    """Returns the new site's name, which comes from its file's."""
    load_site(source)
    # Two crossings with one name would share topics and stored state.
    name = re.sub(r"[^\w-]+", "-", path.stem).strip("-")[:LONGEST_NAME] or "crossing"
    text = read_text(find_site(source), MEGABYTE)
    content = re.sub(r"(?im)^name:.*$", f'name: "{name}"', text, count=1)
    if preset:
        content = _with_preset(content, preset)
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(content)
        for other, data in companions(find_site(source)).items():
            if not (path.parent / other).exists():
                (path.parent / other).write_bytes(data)
    except FileExistsError:
        raise BadInput([Problem("it exists already, and is left as it is", str(path))]) from None
    except OSError as error:
        raise BadInput([Problem(f"cannot write it: {error.strerror}", str(path))]) from None
    return name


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
