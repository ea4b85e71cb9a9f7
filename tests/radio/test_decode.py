import pytest

from crossbuck.files.problems import BadInput
from crossbuck_radio_bridge.xbee import frames
from crossbuck_radio_bridge.xbee.capture import MOST_BYTES, read_capture
from tests.support.command import crossbuck, crossbuck_json

FRAME = frames.Receive(0x0013A20000000001, 0x1234, 1, b"a|b #\x7e\x00")
WIRE = frames.encode(FRAME, 2)
COMMENTED = f"# Prüfung 1\r\n; noted\r\n{WIRE.hex(' ')}  // one frame\r\n"
HALVES = [(0, WIRE[:16]), (16, WIRE[16:])]


@pytest.fixture
def saved(tmp_path):
    def save(data):
        path = tmp_path / "capture"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    return save


@pytest.mark.parametrize(
    "data",
    [
        WIRE,
        WIRE.hex(),
        WIRE.hex("\n").upper(),
        WIRE.hex(":"),
        WIRE.hex("-"),
        " ".join(f"{byte:X}" for byte in WIRE),
        "{" + ", ".join(f"0x{byte:02X}" for byte in WIRE) + "};",
        "".join(f"\\x{byte:02x}" for byte in WIRE),
        "".join(f"{at:08x}: {half.hex(' ', -2):39}  ~..ab|#\n" for at, half in HALVES),
        "".join(f"{at:08x}  {half.hex(' '):48}  |~.a|b|\n" for at, half in HALVES) + "0000001a\n",
        *(
            COMMENTED.encode(encoding)
            for encoding in ("utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
    ],
    ids=lambda data: repr(data[:12]),
)
def test_a_capture_reads_the_same_however_it_was_saved(saved, data):
    assert read_capture(saved(data)) == WIRE


@pytest.mark.parametrize("before", [b"\xff\xfe", b"\xef\xbb\xbf", b"PK\x03\x04", b"boot ok\r\n"])
def test_raw_bytes_that_begin_like_something_else_are_still_raw(saved, before):
    assert read_capture(saved(before + WIRE)) == before + WIRE


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("", "the capture is empty"),
        ("# nothing yet\n", "the capture is empty"),
        ("7E 00\n7E 0G\n", ":2: '0G' is not whole bytes in hex"),
        ("7E0", ":1: '7E0' is not whole bytes in hex"),
        (bytes(MOST_BYTES + 1), "over the limit of 2 MB"),
    ],
    ids=["empty", "comment", "letter", "odd", "large"],
)
def test_a_bad_capture_is_refused_with_its_cause(saved, data, words):
    with pytest.raises(BadInput, match=words):
        read_capture(saved(data))


def test_the_published_capture_is_listed(reference_data):
    capture = reference_data / "xbee" / "frames.txt"
    found = crossbuck_json("radio", "decode", capture, "--xbee-api", 2)
    assert [frame["type"] for frame in found["frames"]] == [0x10, 0x8B, 0x8B, 0x90, 0x90]
    assert [len(frame["payload"]) for frame in found["frames"]] == [28, 0, 0, 28, 28]
    assert found["skipped_bytes"] == 0


def test_fields_and_damage_are_listed(saved):
    others = [frames.AtResponse(1, b"DB", 0, b"\x42"), frames.Unknown(0xA1, b"\x01")]
    capture = b"\x7e\x00\xff\x90" + b"".join(frames.encode(f, 1) for f in (FRAME, *others))
    found = crossbuck_json("radio", "decode", saved(capture), "--xbee-api", 1)
    receive, response, unknown = found["frames"]
    assert (receive["source"], receive["payload"]) == ("0013A20000000001", FRAME.payload.hex())
    assert (response["command"], response["value"], unknown["type"]) == ("DB", "42", 0xA1)
    assert (found["skipped_bytes"], found["bad_frames"]) == (4, {"truncated": 1})


def test_the_wrong_mode_suggests_the_right_one(saved):
    done = crossbuck("radio", "decode", saved(WIRE), "--xbee-api", 1)
    assert "With --xbee-api 2 it holds 1 frame." in done.stdout


def test_a_missing_file_is_bad_input(tmp_path):
    found = crossbuck_json("radio", "decode", tmp_path / "absent", "--xbee-api", 2, status=2)
    assert found["problems"][0]["message"] == "no such file"
