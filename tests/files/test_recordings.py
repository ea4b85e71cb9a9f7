from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossbuck.files import table
from crossbuck.files.problems import BadInput
from crossbuck_detector.recording import read_recording, read_trains

AT_S = datetime(2024, 2, 13, 16, 5, tzinfo=UTC).timestamp()
A, B, C = (f"2024-02-13T16:05:{seconds}Z" for seconds in ("00", "08", "16"))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("csv") / "ground.csv"

    def saved(text):
        path.write_text(text, encoding="utf-8")
        return path

    return saved


def problems(read, path):
    with pytest.raises(BadInput) as refused:
        read(path)
    return [str(problem).removeprefix(f"{path}:") for problem in refused.value.problems]


@pytest.mark.parametrize(
    "text",
    [
        f"time,velocity_mm_s\n{A},1.250\n{B},12",
        f"TIME;Velocity (mm/s)\n{A};1,250\n{B};12",
        f"Zeit\tPegel\n{A}\t1,25\n{B}\t12",
        f'"time", "a"\n"{A}", "1,25"\n"{B}", "1.2e1"',
        f"Survey, Mill Lane\nDate,2024-02-13\n\ntime,a\n{A},1.25\n,\n# moved\n{B},12,,\n",
        f"sep=;\ntime;a\nUTC;[mm/s]\n{A};1.25\n{B};12",
        f"time,a\n{B},12\n{A},1.25",
        f"time,a\n{A},1.25\ntime,a\n{A},1.25\n{B},12",
        f",a,time,note\n0,1.25,{A},wind\n1,12,{B},",
        f"time,sensor_id,velocity,battery\n{A},1,1.25,3.3\n{B},1,12,3.3",
        "Date,Time,a\n2024-02-13,16:05:00,1.25\n2024-02-13,16:05:08,12",
    ],
)
def test_a_recording_reads_the_same_however_it_is_laid_out(saved, text):
    assert read_recording(saved(text)).samples == [(AT_S, (1.25,)), (AT_S + 8, (12,))]


@pytest.mark.parametrize(
    "time",
    [
        "2024-02-13 16:05",
        "2024-02-13T17:05:00.000+01:00",
        "2024-02-13 16:05:00 UTC",
        "20240213T160500Z",
        "2024/2/13 11:05:00 -0500",
        "13/02/2024 16:05:00",
        "13/2/2567 16:05",
        "2567-02-13T16:05:00",
        "๑๓/๒/๒๕๖๗ ๑๖:๐๕",
        "13/02/2024 4:05:00 CH",
        "2/13/24 4:05 PM",
        "13.02.2024 16:05",
        "13-Feb-2024 16:05",
        "Tue, February 13th, 2024 at 4:05 p.m.",
        "1707840300",
        "1707840300000",
    ],
)
def test_a_time_may_be_spelt_in_many_ways(saved, time):
    assert read_recording(saved(f"time;a\n{time};1")).samples == [(AT_S, (1,))]


def test_a_column_named_in_seconds_may_count_from_zero(saved):
    assert read_recording(saved("t_s,a\n0,1\n0.5,2")).samples == [(0, (1,)), (0.5, (2,))]


def test_a_date_that_could_be_read_both_ways_is_never_guessed(saved):
    path = saved("time,a\n01/02/2024 00:00,1")
    [problem] = problems(read_recording, path)
    assert problem.startswith("2: time: '01/02/2024 00:00' could have its day or month first")
    for order, month, day in (("day-first", 2, 1), ("month-first", 1, 2)):
        [sample] = read_recording(path, dates=order).samples
        assert sample.at_s == datetime(2024, month, day, tzinfo=UTC).timestamp()


def test_a_later_date_settles_whether_the_day_comes_first(saved):
    first, second = read_recording(saved("time,a\n2/12/24 16:05,1\n2/13/24 16:05,1")).samples
    assert (first.at_s, second.at_s) == (AT_S - 86_400, AT_S)


def test_two_of_many_sensors_can_be_chosen(saved):
    path = saved(f"time,a,b,c\n{A},1,2,3")
    assert "--column" in problems(read_recording, path)[0]
    assert read_recording(path, ["C", "a"]).samples == [(AT_S, (3, 1))]


def test_every_bad_row_is_named_at_once(saved):
    text = f"time,a\n{A},1\n{A},2\nnoon,nan\n\n{C},-1\n{B},1\n{C},1,5\n2024-02-14 00:00,\n"
    assert problems(read_recording, saved(text)) == [
        "3: time: line 2 has the same time: were the seconds cut off?",
        "4: time: 'noon' is not a date and time, such as 2024-02-01T16:53:15Z",
        "4: a: 'nan' is not a plain number, such as 1234.5",
        "6: a: -1 is negative: record a level, such as the RMS, not the waveform",
        "7: time: this is earlier than line 6: sort the rows, or mend the clock",
        "8: this row has 3 cells for 2 columns: write 1.5 for 1,5",
        "9: a: this is empty: fill it, or delete the row",
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f'time,a\n{A},"1,250"', "2: a: '1,250' could be 1.250 or 1250"),
        (f"time;a\n{A};0,5\n{B};1.250", "3: a: '1.250' could be 1,250 or 1250"),
        ("time,a\n45335.67,1", "2: time: '45335.67' could be seconds or a spreadsheet's days"),
        (f"time,a\n{A},1e999", "2: a: '1e999' is too large"),
        (f"time,west_mm_s,east_mm_s\n{A},1,\n{B},1,", "1: east_mm_s: the whole column is empty"),
        (f"{A},1\n{B},2", "1: there is no header row"),
        ("time,a\n", "1: there are no rows"),
        pytest.param(f'time,a\n{A},"' + "1\n" * 70_000, "2: a cell here is far", id="open quote"),
        pytest.param("time" + ",a" * 100, "1: the file is over the limit of 100", id="wide"),
    ],
)
def test_a_doubtful_recording_is_refused_with_its_cause(saved, text, expected):
    [problem] = problems(read_recording, saved(text))
    assert problem.startswith(expected)


def test_a_flood_of_errors_is_cut_short(saved):
    assert len(problems(read_recording, saved("time,a\n" + f"{A},x\n" * 500))) == 101


def test_too_many_rows_are_refused(saved, monkeypatch):
    monkeypatch.setattr(table, "MOST_ROWS", 2)
    path = saved(f"time,a\n{A},1\n{B},1\n{C},1")
    assert problems(read_recording, path) == ["4: the file is over the limit of 2 rows"]


def test_marked_trains_are_found_by_their_headings(saved):
    path = saved(f"Train;End time;Start time\nore;{B};{A}")
    assert read_trains(path) == {2: (AT_S, AT_S + 8)}


def test_a_train_cannot_end_before_it_starts(saved):
    path = saved(f"start,end\n{B},{A}")
    assert problems(read_trains, path) == ["2: end: the train ends before it starts"]


PIECES = st.sampled_from(
    [*',;\t\n"#- ', "\n", ",", A, B, "time", "date", "1", "1,5", "1e9", "1/2/24 3:04", "²"]
)


@given(st.sampled_from(["", "time,a\n", "t_s;a;b\n"]), st.lists(PIECES).map("".join) | st.text())
def test_any_text_gives_ordered_samples_or_problems_that_name_the_file(saved, header, body):
    path = saved(header + body)
    try:
        times_s = [sample.at_s for sample in read_recording(path).samples]
    except BadInput as error:
        assert {problem.file for problem in error.problems} == {str(path)}
    else:
        assert times_s
        assert times_s == sorted(set(times_s))


@pytest.mark.parametrize("error", ["#REF!", "#N/A", "#NAME?", "########"])
def test_a_spreadsheets_error_is_not_taken_for_a_comment(saved, error):
    [problem] = problems(read_recording, saved(f"time,a\n{A},1\n{error},12\n{C},1"))
    assert problem.startswith(f"3: time: '{error}' is not a date")


def test_a_column_is_found_however_its_accents_were_typed(saved):
    path = saved(f"Giờ,Đo\u0323\u0302 rung,Gió\n{A},1,2")
    assert read_recording(path, ["độ rung"]).samples == [(AT_S, (1,))]
