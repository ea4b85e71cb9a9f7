"""The pages about the code say what is so."""

import importlib
import re

from tests.manual.pages import FENCE, PAGES, ROOT


def test_the_example_prints_what_the_page_says(capsys, monkeypatch):
    blocks = dict(FENCE.findall(PAGES["api.md"].read_text()))
    monkeypatch.chdir(ROOT)
    exec(blocks["python"], {})
    assert capsys.readouterr().out == blocks["text"]


def test_every_name_that_is_offered_is_defined_where_the_page_says():
    rows = re.findall(r"(?m)^\| `([\w.]+)` \| (.*?) \|", PAGES["api.md"].read_text())
    assert rows
    for module, names in rows:
        for name in re.findall(r"\w+", names):
            assert getattr(importlib.import_module(module), name).__module__ == module


def test_each_rule_points_at_code_that_is_there():
    links = re.findall(r"\[`(\w+)`\]\(\.\./(\S+?)\)", PAGES["vital.md"].read_text())
    assert links
    for name, file in links:
        assert re.search(rf"(?m)(def |class |^){name}\b", (ROOT / file).read_text()), name
