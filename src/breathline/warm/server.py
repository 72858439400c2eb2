"""Import libraries as jobs come to need them, and fork for each job.

    python -m breathline.warm.server KIND LISTENING_DESCRIPTOR

The server forks a watcher, and the watcher forks the job. So the job is killed with its client, and
its exit status gets through, even while the server is busy importing or has ended.
"""

import gc
import json
import multiprocessing
import os
import runpy
import signal
import socket
import sys
import tempfile
from contextlib import suppress
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from breathline.warm import TAKEN
from breathline.warm.libraries import DESCRIBE, preload

_FORK = multiprocessing.get_context("fork")
_ON_INTERRUPT = signal.getsignal(signal.SIGINT)


def serve(kind: str, listener: socket.socket) -> None:
    """Until standard input ends, which it does with the workflow, however that dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()
    with listener:
        while sys.stdin not in wait([listener, sys.stdin]):  # type: ignore[list-item]
            client, script = listener.accept()[0], ""
            # A client that gets no answer runs its job itself.
            with client, suppress(OSError, ValueError):
                _, streams, _, _ = socket.recv_fds(client, 1, 2)
                try:
                    with client.makefile("rb") as lines:
                        request = json.loads(lines.readline())
                    script = Path(request["argv"][0]).stem
                    if not preload(kind, script):
                        return
                    gc.freeze()  # or each job's collector would touch, and so copy, every page
                    _FORK.Process(target=_watch, args=(listener, client, streams, request)).start()
                finally:
                    for stream in streams:
                        os.close(stream)
            # A network was edited, so it is about to be trained. Planning goes on meanwhile.
            if (kind, script) == ("torch", DESCRIBE) and not preload(kind, "train"):
                return


def _watch(
    listener: socket.socket, client: socket.socket, streams: list[int], request: dict[str, Any]
) -> None:
    listener.close()
    with suppress(OSError):
        job = _FORK.Process(target=_run, args=(client, streams), kwargs=request)
        job.start()
        if client in wait([client, job.sentinel]):
            job.kill()
        job.join()
        status = job.exitcode or 0
        client.sendall(bytes([status if status >= 0 else 128 - status]))


def _run(
    client: socket.socket, streams: list[int], argv: list[str], environment: dict[str, str]
) -> None:
    """Do as `python SCRIPT ARGUMENT ...` would."""
    for number, stream in enumerate(streams, 1):
        os.dup2(stream, number)
        os.close(stream)
    os.environ.update(environment)
    tempfile.tempdir = None
    sys.argv = argv
    sys.path.insert(0, str(Path(argv[0]).resolve().parent))
    signal.signal(signal.SIGINT, _ON_INTERRUPT)
    gc.enable()
    client.sendall(TAKEN)
    runpy.run_path(argv[0], run_name="__main__")


if __name__ == "__main__":
    listening = socket.socket(fileno=int(sys.argv[2]))
    address = Path(listening.getsockname())
    serve(sys.argv[1], listening)
    with suppress(OSError):  # a workflow that was killed cannot; the last server gets the folder
        address.unlink()
        address.parent.rmdir()
