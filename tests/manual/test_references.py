"""Whatever the docs name exists: pages, headings, files, tests, commands and their options."""

import contextlib
import functools
import importlib.util
import io
import pkgutil
import re

import pytest

from crossbuck_cli.main import COMMANDS, parse
from crossbuck_compat.table import MOVED
from tests.manual.pages import CONTENTS, FENCE, PAGES, ROOT, quoted

FOLDERS = "benchmarks|cli|deploy|docs|evidence|examples|services|shared|tests|tools"
each_page = pytest.mark.parametrize("page", PAGES)


def anchors(path):
    headings = re.findall("^#+ (.*)", FENCE.sub("", path.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}


@functools.cache
def help_of(*words):
    with contextlib.redirect_stdout(io.StringIO()) as said, pytest.raises(SystemExit):
        parse([*words, "--help"])
    return said.getvalue()


@each_page
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page].read_text()):
        target = PAGES[page].parent / file if file else PAGES[page]
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


@each_page
def test_named_files_tests_and_modules_exist(page):
    for text in quoted(page):
        if found := re.fullmatch(rf"(?:pytest )?((?:{FOLDERS})/[\w./-]+)(?:::(\w+))?", text):
            path, test = ROOT / found[1], found[2]
            assert path.exists(), text
            assert not test or f"def {test}(" in path.read_text(), text
        elif found := re.match(r"python -m (\S+)", text):
            assert importlib.util.find_spec(found[1]), text
        elif re.fullmatch(r"crossbuck(_\w+)?(\.[a-z]\w*)+", text):
            assert pkgutil.resolve_name(text), text
            assert text not in MOVED, f"{text} is an old name"


@each_page
def test_quoted_commands_have_those_options(page):
    for _, command, *rest in (t.split() for t in quoted(page) if t.startswith("crossbuck ")):
        assert command in COMMANDS
        known = help_of(command, *rest[: command == "radio"])
        assert [word for word in rest if word.startswith("--") and word not in known] == []


@pytest.mark.parametrize("page", ["README.md", CONTENTS])
def test_every_command_is_listed(page):
    named = {word for text in quoted(page) for word in text.split()}
    assert set(COMMANDS) - named == set()


def test_the_contents_list_every_page():
    pages, contents = set(PAGES) - {"README.md", CONTENTS}, PAGES[CONTENTS].read_text()
    assert [page for page in pages if f"docs/{page}" not in contents] == []
