"""The README and the docs, and the commands that they give."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
CONTENTS = "docs/README.md"
PAGES = {page.name: page for page in sorted((ROOT / "docs").glob("*.md"))}
PAGES |= {"README.md": ROOT / "README.md", CONTENTS: ROOT / CONTENTS}
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)


def commands(page):
    """The lines after a prompt, in its `console` blocks."""
    blocks = (text for kind, text in FENCE.findall(PAGES[page].read_text()) if kind == "console")
    lines = "".join(blocks).replace("\\\n", "").splitlines()
    return [found[1] for line in lines if (found := re.match(r" *\w*\$ +(.*)", line))]


def quoted(page):
    """Whatever stands in backticks, outside the blocks."""
    prose = FENCE.sub("", PAGES[page].read_text())
    return [" ".join(text.split()) for text in re.findall("`([^`]+)`", prose)]
