"""Cameras on loopback, and video files."""

import re
import socket
import struct
import threading
import time
from contextlib import contextmanager, suppress
from fractions import Fraction
from itertools import count
from socketserver import StreamRequestHandler, ThreadingTCPServer
from types import SimpleNamespace

import av
import numpy as np

from crossbuck_camera.vision.pictures import jpeg

RATE_HZ = 25


def grey(level):
    return np.full((48, 64, 3), level, np.uint8)


def write_video(target, pictures, kind=None, between=lambda: None):
    with av.open(target, "w", kind, options={"flush_packets": "1"}) as container:
        stream = container.add_stream("libx264", RATE_HZ, {"tune": "zerolatency", "crf": "12"})
        for number, picture in enumerate(pictures):
            if not number:
                stream.height, stream.width = picture.shape[:2]
            container.mux(stream.encode(av.VideoFrame.from_ndarray(picture, "bgr24")))
            between()
        container.mux(stream.encode())


@contextmanager
def camera(talk):
    """Calls `talk(reader, writer, attempt)` for each connection, and gives the port."""
    attempts = count()

    class Handler(StreamRequestHandler):
        def handle(self):
            self.connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            with suppress(OSError, av.FFmpegError):
                talk(self.rfile, self.wfile, next(attempts))

    with ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server.server_address[1]
        server.shutdown()


def request(reader):
    lines = []
    while line := reader.readline().strip():
        lines.append(line.decode())
    return lines


def answer(reader, writer, kind):
    request(reader)
    writer.write(f"HTTP/1.0 200 OK\r\nContent-Type: {kind}\r\n\r\n".encode())


def motion_jpeg(reader, writer, pictures):
    answer(reader, writer, "multipart/x-mixed-replace; boundary=next")
    for data in map(jpeg, pictures):
        head = f"--next\r\nContent-Type: image/jpeg\r\nContent-Length: {len(data)}\r\n\r\n"
        writer.write(head.encode() + data + b"\r\n")
        time.sleep(1 / RATE_HZ)


def transport_stream(reader, writer, pictures, speed):
    answer(reader, writer, "video/mp2t")
    target = SimpleNamespace(write=writer.write)
    write_video(target, pictures, "mpegts", lambda: time.sleep(1 / RATE_HZ / speed))


def rtsp(reader, writer, pictures):
    """H.264 over RTP, interleaved on the one connection."""
    sdp = "v=0\r\ns=camera\r\nm=video 0 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\na=control:1\r\n"
    while lines := request(reader):
        verb, headers = lines[0].split()[0], dict(line.split(": ", 1) for line in lines[1:])
        body = sdp if verb == "DESCRIBE" else ""
        reply = f"RTSP/1.0 200 OK\r\nCSeq: {headers['CSeq']}\r\nSession: 1\r\n"
        reply += "Transport: RTP/AVP/TCP;unicast;interleaved=0-1\r\n"
        writer.write(f"{reply}Content-Length: {len(body)}\r\n\r\n{body}".encode())
        if verb == "PLAY":
            break

    coder = av.CodecContext.create("libx264", "w")
    coder.height, coder.width, coder.pix_fmt = 48, 64, "yuv420p"
    coder.time_base, coder.options = Fraction(1, RATE_HZ), {"tune": "zerolatency", "threads": "1"}
    numbers, start_s = count(), time.monotonic()
    for n, picture in enumerate(pictures):
        data = b"".join(map(bytes, coder.encode(av.VideoFrame.from_ndarray(picture, "bgr24"))))
        units = re.split(b"\0?\0\0\1", data)[1:]
        for unit in units:
            kind = 96 | (unit is units[-1]) << 7
            packet = (
                struct.pack(">BBHII", 128, kind, next(numbers), n * 90_000 // RATE_HZ, 1) + unit
            )
            writer.write(b"$\0" + len(packet).to_bytes(2) + packet)
        time.sleep(max(0, start_s + (n + 1) / RATE_HZ - time.monotonic()))
