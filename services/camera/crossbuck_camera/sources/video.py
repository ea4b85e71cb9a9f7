"""USB cameras, network streams and video files, through FFmpeg."""

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import av
import numpy as np
from av.container import InputContainer

from crossbuck.files.problems import BadInput, Problem
from crossbuck_camera.sources.lag import Lag
from crossbuck_camera.sources.lazy_frames import LazyFrames, SourceFailed
from crossbuck_camera.vision.pictures import MOST_PIXELS, Picture, decode

MOST_LAG_S = 1
"""A later frame is not served."""
HOPELESS_LAG_S = 3
"""A new connection starts from the present."""
SETTLE_S = 0.3
"""Frames that queued while the stream was being opened come in a burst, and are old."""
SNAPSHOT_EVERY_S = 0.2
USUAL_RATE_HZ = 25
LIVE = {"rtsp_transport": "tcp", "analyzeduration": "500000", "allowed_media_types": "video"}
FILE = {"protocol_whitelist": "file"}


def frames(source: str, patience_s: float) -> LazyFrames:
    if source.isdecimal():
        source = f"/dev/video{source}"
    if "://" in source:
        return _live(source, None, patience_s)
    if Path(source).is_char_device():
        return _live(source, "v4l2", patience_s)
    return _paced(Path(source))


def read_video(path: Path) -> Iterator[tuple[float, Picture]]:
    """Each frame of a file with its time from the start, as fast as they are asked for."""
    try:
        for at_s, frame in _timed(path):
            yield at_s, _picture(frame)
    except (av.FFmpegError, SourceFailed) as error:
        reason = getattr(error, "strerror", error)
        raise BadInput([Problem(f"is not a whole picture or video: {reason}", str(path))]) from None


def _timed(path: Path) -> Iterator[tuple[float, av.VideoFrame]]:
    with av.open(f"file:{path}", options=FILE, metadata_errors="ignore") as container:
        stream, first_s = _stream(container), None
        for number, frame in enumerate(container.decode(stream)):
            rate_hz = stream.guessed_rate or USUAL_RATE_HZ
            at_s = float(number / rate_hz) if frame.pts is None else frame.time
            first_s = at_s if first_s is None else first_s
            yield at_s - first_s, frame
        if first_s is None:
            raise SourceFailed("it has no frames")


def _paced(path: Path) -> LazyFrames:
    """Plays once and then falls silent, as a dead camera does."""
    start_s = None
    for at_s, frame in _timed(path):
        start_s = start_s or time.monotonic()
        while (wait_s := start_s + at_s - time.monotonic()) > 0:
            time.sleep(min(wait_s, 0.1))
            yield None
        yield (start_s + at_s, partial(_picture, frame)) if -wait_s <= MOST_LAG_S else None
    while True:
        time.sleep(0.1)
        yield None


def _live(source: str, kind: str | None, patience_s: float) -> LazyFrames:
    while True:
        asked_s = time.monotonic()
        with av.open(
            source, "r", kind, LIVE, timeout=patience_s, metadata_errors="ignore"
        ) as container:
            stream, name = _stream(container), container.format.name
            if name in ("mpjpeg", "mjpeg"):
                yield from _motion_jpeg(container)
            elif name == "image2" or name.endswith("_pipe"):
                # One snapshot a request, or JPEG after JPEG with nothing between them.
                for packet in container.demux(stream):
                    if packet.size:
                        yield asked_s, partial(decode, bytes(packet))
                        asked_s = time.monotonic()
                time.sleep(SNAPSHOT_EVERY_S)
                continue
            elif container.duration:
                # Each new connection would play it again from the start.
                raise SourceFailed("it is a recording, not a live stream")
            else:
                yield from _stamped(container)
        raise SourceFailed("the stream has ended")


def _motion_jpeg(container: InputContainer) -> LazyFrames:
    """It has no timestamps. Only what is taken is decoded, so the reader cannot fall behind."""
    settled_s = time.monotonic() + SETTLE_S
    for packet in container.demux(_stream(container)):
        now_s = time.monotonic()
        yield (now_s, partial(decode, bytes(packet))) if packet.size and now_s > settled_s else None


def _stamped(container: InputContainer) -> LazyFrames:
    lag, settled_s = Lag(), time.monotonic() + SETTLE_S
    for frame in container.decode(_stream(container)):
        now_s = time.monotonic()
        behind_s = 0 if frame.pts is None else lag.behind_s(now_s, frame.time)
        if behind_s > HOPELESS_LAG_S:
            raise SourceFailed("the stream has fallen behind real time")
        # A decoder hides damage with parts of older frames, which could hide an obstacle.
        live = now_s > settled_s and behind_s <= MOST_LAG_S and not frame.is_corrupt
        yield (now_s - behind_s, partial(_picture, frame)) if live else None


def _stream(container: InputContainer) -> av.VideoStream:
    if not container.streams.video:
        raise SourceFailed("it holds no video")
    stream = container.streams.video[0]
    if not stream.codec_context:
        raise SourceFailed("its video is of an unknown kind")
    if stream.width * stream.height > MOST_PIXELS:
        raise SourceFailed(f"it has more than {MOST_PIXELS // 10**6} million pixels")
    return stream


def _picture(frame: av.VideoFrame) -> Picture:
    upright = np.rot90(frame.to_ndarray(format="bgr24"), round(frame.rotation / 90))
    return np.ascontiguousarray(upright, np.uint8)
