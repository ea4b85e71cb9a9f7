"""Picture-to-verdict time against bare onnxruntime inference, and memory over a long watch."""

import argparse
import time
from collections.abc import Callable, Sequence
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from statistics import mean, quantiles

import psutil

from crossbuck.files.columns import table
from crossbuck.files.problems import BadInput
from crossbuck.site.camera.keys import corners
from crossbuck_camera.vision.classifier import Classifier
from crossbuck_camera.vision.model import Model
from crossbuck_camera.vision.pictures import Picture, is_still, read_folder, read_picture, resized
from crossbuck_camera.vision.zone import Zone

DATA = Path(__file__).parents[2] / "shared" / "data" / "camera"
ZONE = "95,420 545,135 703,232 703,262 400,479 130,479"
SCALES = (1, 2, 3)
THREADS = (1, 2)
SIZES_PX = (256, 320, 416, 640)
WARM_FRAMES = 500


def took_ms(work: Callable[[], object]) -> tuple[float, float]:
    """Processor time and elapsed time."""
    cpu_s, wall_s = time.process_time(), time.perf_counter()
    work()
    return 1000 * (time.process_time() - cpu_s), 1000 * (time.perf_counter() - wall_s)


def without_a_model(zone: Zone, empties: list[Picture], pictures: list[Picture]) -> str:
    rows = []
    for scale in SCALES:
        width, height = pictures[0].shape[1] * scale, pictures[0].shape[0] * scale
        scaled = Zone([(x * scale, y * scale) for x, y in zone.points])
        classifier = Classifier(scaled, [resized(empty, width, height) for empty in empties])
        large = (resized(picture, width, height) for picture in pictures)
        cpu_ms = [
            took_ms(partial(classifier.watch, n, picture))[0] for n, picture in enumerate(large)
        ]
        slow_ms = quantiles(cpu_ms, n=20)[-1]
        rows.append((f"{width} x {height}", f"{mean(cpu_ms):.1f}", f"{slow_ms:.1f}"))
    return table(("No model", "Mean CPU ms", "95th centile"), rows)


def variants(file: Path) -> list[tuple[int, Model]]:
    """Most exports take one input size only."""
    models = [(threads, Model(file, threads=threads)) for threads in THREADS]
    for size_px in set(SIZES_PX) - {max(models[0][1].size)}:
        try:
            models.append((1, Model(file, size_px=size_px)))
        except BadInput:
            continue
    return models


def with_models(
    zone: Zone, empties: list[Picture], pictures: list[Picture], files: Sequence[Path]
) -> str:
    rows = []
    for file in files:
        for threads, model in variants(file):
            classifier = Classifier(zone, empties, model)
            bare: list[tuple[float, float]] = []
            whole: list[tuple[float, float]] = []
            for n, picture in enumerate(pictures):
                bare.append(took_ms(partial(model.infer, model.prepare(picture)[0])))
                whole.append(took_ms(partial(classifier.watch, n, picture)))
            cells = []
            for clock in (0, 1):
                bare_ms, whole_ms = (mean(t[clock] for t in times) for times in (bare, whole))
                cells += [f"{bare_ms:.1f}", f"{whole_ms:.1f}", f"{whole_ms / bare_ms:.2f}"]
            rows.append((file.name, max(model.size), threads, *cells))
    clocks = [(f"Bare {clock} ms", f"Verdict {clock} ms", "Ratio") for clock in ("CPU", "wall")]
    return table(("Model", "Input px", "Threads", *clocks[0], *clocks[1]), rows)


def memory(classifier: Classifier, pictures: list[Picture], frames: int) -> str:
    resident_mb = []
    for n, picture in enumerate(islice(cycle(pictures), WARM_FRAMES + frames + 1)):
        classifier.watch(n, picture.copy())
        if n in (WARM_FRAMES, WARM_FRAMES + frames):
            resident_mb.append(psutil.Process().memory_info().rss / 2**20)
    return f"Resident memory grew by {resident_mb[-1] - resident_mb[0]:.1f} MB in {frames} frames."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pictures", type=Path, default=DATA / "frames")
    parser.add_argument("--empty", type=Path, default=DATA / "frames" / "empty")
    parser.add_argument("--zone", default=ZONE)
    parser.add_argument("--models", type=Path, nargs="*", default=sorted(DATA.glob("models/*")))
    parser.add_argument("--frames", type=int, default=10_000, help="for the memory figure")
    parser.add_argument("--memory-with-model", action="store_true", help="which takes minutes")
    args = parser.parse_args()
    zone, empties = Zone(corners(args.zone)), read_folder(args.empty)
    pictures = [read_picture(file) for file in sorted(args.pictures.rglob("*")) if is_still(file)]
    print(without_a_model(zone, empties, pictures), end="\n\n", flush=True)
    print(with_models(zone, empties, pictures, args.models), end="\n\n", flush=True)
    model = Model(args.models[-1]) if args.memory_with_model else None
    print(memory(Classifier(zone, empties, model), pictures, args.frames))


if __name__ == "__main__":
    try:
        main()
    except BadInput as error:
        raise SystemExit(str(error)) from None
