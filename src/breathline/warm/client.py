"""Stand in for a job while a server runs it, or become the job if none takes it.

    python -m breathline.warm.client KIND SCRIPT [ARGUMENT ...]

Every job pays for this file's imports, so they are few.
"""

import json
import os
import signal
import socket
import sys
from contextlib import suppress

from breathline.warm import SOCKETS, TAKEN


def run(kind: str, argv: list[str]) -> int:
    with socket.socket(socket.AF_UNIX) as server:
        if _hand_over(server, kind, argv):
            # Ctrl-C reaches the job too, and Snakemake must wait until it has cleaned up.
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            with suppress(OSError):
                if status := server.recv(1):
                    return status[0]
            print(f"{argv[0]}: the process that watched this job was killed.", file=sys.stderr)
            return 1
    os.execv(sys.executable, [sys.executable, *argv])


def _hand_over(server: socket.socket, kind: str, argv: list[str]) -> bool:
    request = {"argv": argv, "environment": dict(os.environ)}
    try:
        server.connect(f"{os.environ[SOCKETS]}/{kind}")
        socket.send_fds(server, [b"\n"], [1, 2])
        server.sendall(json.dumps(request).encode() + b"\n")
        return server.recv(1) == TAKEN
    except (KeyError, OSError):
        return False


if __name__ == "__main__":
    sys.exit(run(sys.argv[1], sys.argv[2:]))
