"""A container's health check: `python -m crossbuck_deployment.probe HOST PORT`.

It loads next to nothing, since it runs beside stations that must keep time.
"""

import socket
import sys

PATIENCE_S = 3


def trouble(host: str, port: int) -> str | None:
    try:
        with socket.create_connection((host, port), PATIENCE_S) as connection:
            connection.sendall(b"GET /metrics HTTP/1.0\r\nHost: localhost\r\n\r\n")
            status = connection.makefile("rb").read().partition(b"\r\n")[0]
    except OSError as error:
        return str(error)
    return None if status.split()[1:2] == [b"200"] else f"it answered {status[:80]!r}"


if __name__ == "__main__":
    sys.exit(trouble(sys.argv[1], int(sys.argv[2])))
