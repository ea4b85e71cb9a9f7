"""What `crossbuck camera` has to say."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import get_args

from crossbuck.files.columns import table
from crossbuck.vital.messages import Verdict
from crossbuck_camera.offline.files import Judged
from crossbuck_cli.outcome import ALL_WELL, SAFETY_FINDING, Outcome

VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
ADVICE = {
    "no-reference": "Nothing is clear without other pictures of the empty crossing (--empty) "
    "that are of the same size, and neither dark nor covered.",
    "no-zone": "The zone reaches beyond the picture. Give it in pixels from the top left.",
}


def outcome(frames: Sequence[Judged]) -> Outcome:
    labels = [label for label in ("occupied", "clear") if any(f.label == label for f in frames)]
    score = {label: _counts([f for f in frames if f.label == label]) for label in labels}
    missed = [f for f in frames if f.label == "occupied" and f.sight.verdict == "clear"]
    counts = _counts(frames)
    listed = [frame for frame in frames if frame.label != frame.sight.verdict]
    parts = [table(("Picture", "Verdict", "Why"), _rows(listed))] if listed else []
    if score:
        rows = ((label, *score[label].values()) for label in score)
        parts.append(table(("Known to be", *(f"Called {v}" for v in VERDICTS)), rows))
    else:
        parts.append(", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS) + ".")
    parts += [text for cause, text in ADVICE.items() if any(f.sight.cause == cause for f in frames)]
    if missed:
        parts.append(f"UNSAFE: {len(missed)} of the occupied pictures passed for clear.")
    data = {"frames": [_as_data(frame) for frame in frames], "counts": counts, "score": score}
    return Outcome("\n\n".join(parts), data, SAFETY_FINDING if missed else ALL_WELL)


def _counts(frames: Sequence[Judged]) -> dict[str, int]:
    counts = Counter(frame.sight.verdict for frame in frames)
    return {verdict: counts[verdict] for verdict in VERDICTS}


def _rows(frames: Sequence[Judged]) -> Iterator[tuple[str, str, str]]:
    """A video gets a row for each stretch with one verdict."""
    for _, group in groupby(frames, lambda f: (f.file, f.label, f.sight.verdict, f.sight.cause)):
        stretch = list(group)
        first, last = stretch[0], stretch[-1]
        name = str(first.file)
        if first.place and last.place:
            name += f" {first.place[1]:.2f} to {last.place[1]:.2f} s"
        seen = {box.label for frame in stretch for box in frame.sight.boxes if box.in_zone}
        why = [first.problem or first.sight.cause or ", ".join(sorted(seen))]
        why += [f"(known to be {first.label})"] if first.label else []
        yield name, first.sight.verdict, " ".join(why).strip()


def _as_data(frame: Judged) -> dict[str, object]:
    evidence = frame.evidence and round(frame.evidence, 2)
    data = {"file": str(frame.file), **frame.sight.model_dump(), "evidence": evidence}
    if frame.place:
        data |= {"frame": frame.place[0], "time_s": round(frame.place[1], 3)}
    extras = {"label": frame.label, "problem": frame.problem}
    return data | {key: value for key, value in extras.items() if value}
