from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossbuck.files.problems import BadInput
from crossbuck.site.lever_frame.sheet_reading import parse_sheet, read_sheet, sheet_text
from crossbuck.vital.locking_sheet import Condition, Lever, Sheet, Term
from tests.locking.oracle import HEADER, random_sheet, seeds, sheet_of

CLEAN = HEADER + "1,Home,signal,2 3,,\n2,Shunt,signal,,1w3N,3\n3,Loop,points,,,\n"
EXPECTED = Sheet(
    (
        Lever(1, "Home", "signal", released_by=(Term(2), Term(3))),
        Lever(2, "Shunt", "signal", (), (Term(1, (Condition(3, "normal"),)),), (Term(3),)),
        Lever(3, "Loop", "points"),
    )
)
LAYOUTS = {
    "clean": CLEAN,
    "semicolons": CLEAN.replace(",", ";").replace("2 3", "2,3"),
    "tabs": CLEAN.replace(",", "\t").replace("2 3", "2, 3"),
    "quotes": CLEAN.replace("2 3", '"2,3"'),
    "decimals": CLEAN.replace("2 3", "2.3").replace("N,3", "N,3.0").replace("1,H", "1.0,H"),
    "headings": CLEAN.replace(HEADER, "Lever No.,NAME,Kind,Released By,LOCKS,locks (both ways)\n"),
    "case": CLEAN.replace("1w3N", "1 W 3 n").replace("signal", " Signal"),
    "words": CLEAN.replace("1w3N", "(1 when 3 normal)").replace("points,,", "points,-,none"),
    "title": "Mill Lane, locking,,,,\n,,,,,\n" + CLEAN.replace("\n", "\n,,,,,\n\n# note\n"),
    "trailing commas": HEADER + CLEAN.removeprefix(HEADER).replace("\n", ",\n"),
    "short rows": CLEAN.replace("points,,,", "points"),
    "other order": "locks,note,lever,kind,locks_both_ways,name,released_by\n"
    ",red,3,points,,Loop,\n1w3N,,2,signal,3,Shunt,\n,see 1.5,1,signal,,Home,2 3",
}


def problems(text):
    with pytest.raises(BadInput) as refused:
        parse_sheet(text, "sheet.csv")
    return [str(problem).removeprefix("sheet.csv:") for problem in refused.value.problems]


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_a_sheet_reads_the_same_however_it_is_laid_out(text):
    sheet = parse_sheet(text, "sheet.csv")
    assert sheet == EXPECTED
    assert list(sheet.levers) == [1, 2, 3]


@pytest.mark.parametrize(
    ("saved", "encoding", "name"),
    [
        ("ประแจหลีก", "utf-16", "ประแจหลีก"),
        ("ประแจหลีก", "cp874", "ประแจหลีก"),
        ("Tín hiê\u0323u", "cp1258", "Tín hiệu"),
        ("Tín hie\u0323\u0302u", "utf-8-sig", "Tín hiệu"),
        ("Entrée", "cp1252", "Entrée"),
    ],
)
def test_names_survive_any_encoding(tmp_path, saved, encoding, name):
    path = tmp_path / "sheet.csv"
    path.write_bytes(CLEAN.replace("Loop", saved).replace("\n", "\r\n").encode(encoding))
    assert read_sheet(path).levers[3] == Lever(3, name, "points")


@pytest.mark.parametrize("cell", ["1w2Rw3N", "1 w2R w3N", "1 when 2 reversed and 3 normal"])
def test_a_lock_may_have_several_conditions(cell):
    [term] = sheet_of(f",{cell},").levers[1].locks
    assert term == Term(1, (Condition(2, "reversed"), Condition(3, "normal")))


def test_a_decimal_that_lost_its_zero_is_settled_by_the_levers_that_exist():
    text = HEADER + "1,,,,2.3,\n2,,,,,\n30,,,,,\n"
    assert parse_sheet(text, "sheet.csv").levers[1].locks == (Term(2), Term(30))
    assert "could end in 3 or 30" in problems(text + "3,,,,,\n")[0]


@pytest.mark.parametrize(
    "cell", ["2-Mar", "Feb-03", "3. Mär", "2/3/2026", "02.03.2026", "2026-02-03 00:00:00", "46056"]
)
def test_a_cell_that_became_a_date_is_named_as_one(cell):
    [problem] = problems(CLEAN.replace("2 3", cell))
    assert problem.startswith(f"2: released_by: '{cell}'")
    assert "date" in problem


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("2 3", "2,3", "2: this row has 7 cells for 6 columns: put quotes"),
        ("1w3N", "1,3", "3: this row has 7 cells for 6 columns: put quotes"),
        ("1w3N", "1w3", "3: locks: '1w3' cannot be read"),
        ("1w3N", "3 1w3X", "3: locks: '3 1w3X' cannot be read at '1w3x'"),
        ("3,Loop", "1,Loop", "4: lever 1 is already on line 2"),
        ("3,Loop", "0,Loop", "4: lever: '0' is not a lever's number"),
        ("3,Loop", "#REF!,Loop", "4: lever: '#REF!' is not a lever's number"),
        ("3,Loop", "#3,Loop", "4: lever: '#3' is not a lever's number"),
        ("3,Loop", ",Loop", "4: lever: this is empty"),
        ("released_by", "relased by", "1: unknown column 'relased by': did you mean released_by?"),
        ("released_by", "notes", "1: the released_by column is missing"),
        ("name", "Locks", "1: there are two locks columns"),
        ("name", "locks 2", "1: unknown column 'locks 2': locking goes under"),
        (HEADER, "", "1: there is no header row"),
    ],
)
def test_nothing_doubtful_is_read_as_less_locking(old, new, expected):
    [problem] = problems(CLEAN.replace(old, new))
    assert problem.startswith(expected)


def test_a_sheet_has_at_most_200_levers():
    assert len(sheet_of(*[",,"] * 200).levers) == 200
    rows = "".join(f"{number},,,,,\n" for number in range(1, 202))
    assert problems(HEADER + rows) == ["202: the file is over the limit of 200 rows"]


@given(seeds)
def test_a_written_sheet_reads_back_equal(seed):
    sheet = random_sheet(Random(seed))
    assert parse_sheet(sheet_text(sheet), "again") == sheet


def test_a_written_name_stays_text_in_a_spreadsheet():
    sheet = Sheet((Lever(1, '=SUM(1,2) "a"; b', "signal"),))
    assert "\"'=SUM" in sheet_text(sheet)
    assert parse_sheet(sheet_text(sheet), "again") == sheet


@given(st.text("0123 ,;.wWrRnN()&-/\"'#\n\t²๓é", max_size=40), st.integers(0, len(CLEAN)))
def test_any_damage_gives_a_sheet_that_can_be_written_or_problems_that_name_the_file(junk, at):
    try:
        sheet = parse_sheet(CLEAN[:at] + junk + CLEAN[at:], "sheet.csv")
    except BadInput as error:
        assert {problem.file for problem in error.problems} == {"sheet.csv"}
    else:
        assert parse_sheet(sheet_text(sheet), "again") == sheet
