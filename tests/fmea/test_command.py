"""`crossbuck fmea`, and the files that it leaves."""

import csv
import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from crossbuck.site.load import load_site
from crossbuck_simulator.fmea import files
from crossbuck_simulator.fmea.analysis import Analysis
from crossbuck_simulator.fmea.rows import Row
from tests.support.command import crossbuck, crossbuck_json

SHORT_LINE = Path(__file__).parents[1] / "processes" / "short-line.yaml"


@pytest.mark.slow
def test_an_unsafe_row_is_in_every_file_and_replays_from_another_folder(tmp_path):
    (tmp_path / "mine.yaml").write_text(SHORT_LINE.read_text())
    (folder := tmp_path / "fmea-results" / "short-line").mkdir(parents=True)
    (folder / "notes.yaml").write_text("my own")
    done = crossbuck("fmea", "mine.yaml", "--only", "entry.raise", "--json", cwd=tmp_path)
    assert done.returncode == 1 and re.search(r"(\d+) of \1 trials", done.stderr)
    found = json.loads(done.stdout)
    outcomes = [(row["fault"], row["outcome"]) for row in found["rows"]]
    assert outcomes == [("pin-high", "unsafe"), ("pin-low", "safe")]

    with (folder / "fmea.csv").open() as table:
        assert [(row["fault"], row["outcome"]) for row in csv.DictReader(table)] == outcomes
    page = (folder / "fmea.html").read_text()
    assert found["fingerprint"] in page and "entry.raise.pin-high.yaml" in page
    assert "Partial" in page and (folder / "notes.yaml").read_text() == "my own"

    unsafe = found["rows"][0]
    replay = crossbuck_json("simulate", tmp_path / unsafe["scenario"], status=1, cwd="/")
    assert unsafe["danger"] in [violation["detail"] for violation in replay["violations"]]


@pytest.mark.slow
def test_it_exits_0_when_no_row_is_unsafe(tmp_path):
    found = crossbuck_json("fmea", SHORT_LINE, "--only", "BELL", "--jobs", 1, "--out", tmp_path)
    assert (len(found["rows"]), found["unsafe"], found["hidden"]) == (2, 0, 2)


def test_an_unknown_target_or_a_folder_that_cannot_be_written_is_refused_at_once(tmp_path):
    done = crossbuck("fmea", "rural", "--only", "nonsense", cwd=tmp_path)
    assert done.returncode == 2 and "entry.down" in done.stderr and not any(tmp_path.iterdir())
    done = crossbuck("fmea", "rural", "--out", SHORT_LINE)
    assert done.returncode == 2 and "cannot write here" in done.stderr


def test_a_users_words_stay_words_in_the_page_and_the_spreadsheet(tmp_path):
    blank = Row(**dict.fromkeys(files.COLUMNS, "") | {"trials": 1})
    row = replace(blank, target="-sum", alarm="=1+1 <script>", alarmed=True, is_proof=False)
    row = replace(row, told_after_s=1, told_within_s=1, unexplained=False)
    site = load_site("rural").model_copy(update={"title": "<script> $title"})
    files.save(Analysis(site, [row]), tmp_path)
    page = (tmp_path / "fmea.html").read_text()
    assert "<script" not in page and page.count("&lt;script&gt;") == 2
    with (tmp_path / "fmea.csv").open() as table:
        (cells,) = csv.DictReader(table)
    assert (cells["target"], cells["alarm"]) == ("'-sum", "'=1+1 <script>")
