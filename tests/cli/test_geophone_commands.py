from datetime import datetime

import pytest

from crossbuck.site.sensors.geophones import Geophones
from crossbuck_detector.playback import Sample, Span, find_trains, usual_interval_s
from crossbuck_detector.recording import read_recording, read_trains
from tests.support.command import crossbuck, crossbuck_json

BOTH_TRAINS = [
    {"start": "2024-02-13T10:10:00Z", "end": "2024-02-13T10:12:00Z", "peak_mm_s": 20},
    {"start": "2024-02-13T10:14:00Z", "end": "2024-02-13T10:15:00Z", "peak_mm_s": 8},
]


@pytest.fixture
def ground(tmp_path):
    """An hour with two trains, and a lorry that shakes one geophone only."""
    levels = {10: "20,25", 11: "22,20", 14: "8,9", 40: "30,0.2"}
    rows = [
        f"2024-02-13T10:{minute:02}:00Z,{levels.get(minute, '0.2,0.3')}" for minute in range(60)
    ]
    (tmp_path / "ground.csv").write_text("\n".join(["time,west,east", *rows]))
    return tmp_path / "ground.csv"


def marked(ground, *spans):
    rows = [f"2024-02-13 {start},2024-02-13 {end}" for start, end in spans]
    ground.with_name("trains.csv").write_text("\n".join(["start,end", *rows]))
    return ground.with_name("trains.csv")


def span(train):
    return Span(*(datetime.fromisoformat(train[end]).timestamp() for end in ("start", "end")))


def test_detect_lists_what_both_geophones_felt(ground):
    assert crossbuck_json("detect", ground, "--threshold", 4)["trains"] == BOTH_TRAINS


def test_a_longer_gap_joins_two_trains(ground):
    done = crossbuck("detect", ground, "--threshold", 4, "--gap", 121)
    assert done.stdout.splitlines() == [
        "2024-02-13T10:10:00Z to 2024-02-13T10:15:00Z  peak 20 mm/s",
        "1 train above 4 mm/s in west and east.",
    ]


def test_detect_says_when_it_has_estimated_the_threshold(ground):
    found = crossbuck_json("detect", ground)
    assert (found["trains"], found["threshold_estimated"]) == (BOTH_TRAINS, True)


def test_impossible_options_are_named_together(ground):
    found = crossbuck_json("detect", ground, "--threshold", "nan", "--gap", -1, status=2)
    assert [problem["key"] for problem in found["problems"]] == ["--threshold", "--gap"]


def test_calibrate_halves_the_weakest_train_that_was_recorded(ground):
    trains = marked(ground, ("10:09", "10:12"), ("10:13", "10:16"), ("15:00", "15:05"))
    found = crossbuck_json("calibrate", ground, "--trains", trains)
    assert (found["threshold_mm_s"], found["trains_found"], found["unmarked"]) == (4, 2, [])
    assert "line 4 is left out" in found["cautions"][0]


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (("10:30", "10:35"), "trains.csv:2: this train reaches 0.2 mm/s, too near the background"),
        (("15:00", "15:05"), "trains.csv: no train falls in the recording"),
    ],
)
def test_calibrate_refuses_trains_that_the_recording_does_not_show(ground, times, cause):
    done = crossbuck("calibrate", ground, "--trains", marked(ground, times))
    assert done.returncode == 2
    assert cause in done.stderr


def test_calibrate_names_the_errors_in_both_files(ground):
    trains = marked(ground, ("10:12", "10:09"))
    ground.write_text("time,a\n2024-02-13 10:00,1\n2024-02-13 10:01,loud")
    found = crossbuck_json("calibrate", ground, "--trains", trains, status=2)
    places = [(problem["file"], problem["line"]) for problem in found["problems"]]
    assert places == [(str(ground), 3), (str(trains), 2)]


@pytest.fixture(scope="module")
def surveyed(reference_data):
    """Each real site's recording, marked trains and calibrated threshold."""
    sites = []
    for trains in sorted((reference_data / "geophone").glob("site?-trains.csv")):
        path = trains.with_name(trains.name.replace("-trains", ""))
        threshold = crossbuck_json("calibrate", path, "--trains", trains)["threshold_mm_s"]
        sites.append((path, list(read_trains(trains).values()), threshold))
    return sites


def test_every_real_train_is_found_with_few_other_detections(surveyed):
    found = others = 0
    for path, trains, threshold in surveyed:
        listed = crossbuck_json("detect", path, "--threshold", threshold)["trains"]
        detected = [span(train) for train in listed]
        found += sum(any(map(train.overlaps, detected)) for train in trains)
        others += sum(not any(map(detection.overlaps, trains)) for detection in detected)
    assert found == 34
    assert others <= 3


def test_real_trains_are_still_found_at_half_their_strength(surveyed):
    found = 0
    for path, trains, threshold in surveyed:
        weaker = [Sample(at_s, (mm_s / 2,)) for at_s, (mm_s,) in read_recording(path).samples]
        sensor = Geophones(type="geophones", at_m=0, heads=1, threshold_mm_s=threshold)
        detected = find_trains(weaker, sensor, usual_interval_s(weaker))
        found += sum(any(map(train.overlaps, detected)) for train in trains)
    assert found == 34
