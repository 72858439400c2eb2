"""Run a batch's jobs in several processes. One that dies costs only the recording that it had."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from breathline import hardware
from breathline.analysis.job import Outcome, Request, run_job
from breathline.analysis.sources import Source
from breathline.errors import noted
from breathline.inference.model import Models


def in_parallel(
    jobs: Sequence[tuple[Source, str]], request: Request, count: int
) -> Generator[tuple[int, Outcome | float], None, None]:
    """A job's index with the share of it that is done, and in the end with its outcome."""
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    context = multiprocessing.get_context("spawn")  # neither runtime's threads survive a fork
    waiting = list(reversed(range(len(jobs))))
    busy: dict[Any, tuple[Any, int]] = {}

    def started() -> tuple[Any, Any]:
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, request))
        process.start()
        theirs.close()
        return ours, process

    def give(pipe: Any, process: Any) -> None:
        busy[pipe] = process, waiting.pop()
        with suppress(OSError):  # reading from the pipe shows that it has died
            pipe.send(jobs[busy[pipe][1]])

    try:
        while waiting or busy:
            while waiting and len(busy) < count:
                give(*started())
            ready: list[Any] = wait(list(busy))
            for pipe in ready:
                process, index = busy[pipe]
                try:
                    answer = pipe.recv()
                except (EOFError, OSError):
                    _stop(pipe, busy.pop(pipe)[0])
                    answer = _died(jobs[index][0], process.exitcode)
                else:
                    if isinstance(answer, Outcome) and waiting:
                        give(pipe, process)
                    elif isinstance(answer, Outcome):
                        _stop(pipe, busy.pop(pipe)[0])
                yield index, answer
    finally:
        for pipe, (process, _) in busy.items():
            process.terminate()
            _stop(pipe, process)


def _stop(pipe: Any, process: Any) -> None:
    pipe.close()
    process.join()


def _died(source: Source, status: int) -> Outcome:
    return Outcome(
        f"{source.path}: its process ended with status {status}, as when memory runs out. "
        "Run again with --resume and fewer --jobs."
    )


def _serve(pipe: Any, request: Request) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    hardware.keep_freed_memory()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with noted():  # the parent gave them
        models = Models.load(request.models)
    with suppress(EOFError, OSError):
        while True:
            source, name = pipe.recv()
            pipe.send(run_job(source, name, request, models, pipe.send))
    os._exit(0)  # all is written, and tearing the libraries down would keep the parent waiting


def _end_with_parent() -> None:
    """A killed run must not go on writing beside the one that resumes it."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
