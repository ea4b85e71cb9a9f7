import codecs
import unicodedata

import pytest

from crossbuck.files.problems import BadInput
from crossbuck.files.text import read_text

TEXT = "title: Passage à niveau, Sept-Îles\nname: sept\n"


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "file").write_bytes(data)
        return read_text(tmp_path / "file", 1000)

    return read


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_text_reads_the_same_however_it_was_saved(read, encoding, newline):
    assert read(TEXT.replace("\n", newline).encode(encoding)) == TEXT


@pytest.mark.parametrize(
    ("saved", "encoding"),
    [
        ("ทางข้ามรถไฟ สถานีเชียงใหม่", "cp874"),
        ("ประแจ 5, สัญญาณเข้าเขตนอก", "cp874"),
        ("น้ำ", "cp874"),
        ("Đươ\u0300ng ngang", "cp1258"),
        ("Ga Ha\u0300 Nô\u0323i", "cp1258"),
        ("Tín hiê\u0323u", "cp1258"),
        ("Può, perciò è così", "cp1252"),
        ("ESTAÇÃO, Þórshöfn, Größe, forêt, 5 °C", "cp1252"),
    ],
)
def test_thai_vietnamese_and_western_code_pages_are_told_apart(read, saved, encoding):
    assert read(saved.encode(encoding)) == unicodedata.normalize("NFC", saved)


def test_a_fence_round_pasted_text_goes_and_lines_keep_their_numbers(read):
    assert read(b"```yaml\na: 1\n```\n") == "\na: 1\n"


def test_invisible_characters_from_a_web_page_do_no_harm(read):
    assert read("a:\n\xa0\xa0b\u200b: 1\n\x1a".encode()) == "a:\n  b: 1\n"


@pytest.mark.parametrize(
    ("data", "line", "cause"),
    [
        ("a: 1\nb: Переезд".encode("cp1251"), 2, "save it as UTF-8"),
        ("a: é\nb: ".encode() + b"\xe9", 2, "save it as UTF-8"),
        ("ШЛАГБАУМ".encode("cp1251"), 1, "save it as UTF-8"),
        ("铁路道口".encode("gbk"), 1, "save it as UTF-8"),
        ("건널목".encode("cp949"), 1, "save it as UTF-8"),
        ("มา".encode() + b"\xe0", 1, "save it as UTF-8"),
        ("Nội ".encode() + b"\xe9", 1, "save it as UTF-8"),
        (codecs.BOM_UTF8 + b"a: \xe9", 1, "save it as UTF-8"),
        (b"a: 1\nb: 2\nc: \x00", 3, "U+0000"),
        (b"PK\x03\x04", None, "workbook"),
        (b" \n", None, "empty"),
        (b"a" * 1001, None, "over the limit"),
    ],
)
def test_what_cannot_be_read_for_sure_is_refused_with_its_cause(read, data, line, cause):
    with pytest.raises(BadInput) as refused:
        read(data)
    [problem] = refused.value.problems
    assert problem.line == line
    assert cause in problem.message


def test_a_missing_file_and_a_folder_are_told_apart(tmp_path):
    with pytest.raises(BadInput, match="absent: no such file"):
        read_text(tmp_path / "absent", 1000)
    with pytest.raises(BadInput, match="a folder, not a file"):
        read_text(tmp_path, 1000)
