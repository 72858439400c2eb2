"""What every workflow script shares: its arguments, its log, and how it fails."""

import argparse
import gc
import logging
import os
import shlex
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, TextIO

from breathline import hardware, paths
from breathline.errors import InputError, TrainingError, word_warnings_plainly
from breathline.job_types import Job
from breathline.jobs import folder_lock, progress
from breathline.jobs.argument import as_argument, from_argument
from breathline.plugins import own_files
from breathline.seeds import digest

_QUIET_S = 15.0


def run(main: Callable[[Any], None], description: str | None) -> None:
    """Call `main` with the job given on the command line.

    With `--log`, as under Snakemake, output goes to that file, and a failure leaves its message in
    `paths.FAILURES` for the workflow to print once. Without it, exceptions reach the debugger.
    """
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--job", type=from_argument, required=True, help="JSON, or @FILE of it")
    parser.add_argument("--log", type=Path, help="file for all output")
    parser.add_argument("--device", default="auto", help="auto, cpu, cuda, cuda:1, mps")
    args = parser.parse_args()
    os.environ.setdefault("NUMBA_NUM_THREADS", str(hardware.threads()))
    # Importing torch makes a million objects that the collector would otherwise scan over and over.
    gc.set_threshold(200_000, 20, 20)
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    logging.getLogger("breathline").setLevel(logging.INFO)
    word_warnings_plainly()
    own_files.allow(*args.job.get("own_files", ()))
    with hardware.using_device(args.device):
        if args.log is None:
            main(args.job)
        else:
            _logged(main, args.job, args.log)


def _logged(main: Callable[[Any], None], job: Job, log: Path) -> None:
    folder_lock.announce()
    start_s, start_cpu_s = time.monotonic(), time.process_time()
    console = os.fdopen(os.dup(2), "w", buffering=1)
    try:
        _redirect(log, job, console)
        main(job)
    except Exception as error:
        if own_files.mistake(error) or not isinstance(error, InputError | TrainingError):
            traceback.print_exc()
        _fail(_explained(error, log), console)
    if not hardware.has_chosen_a_device():
        logging.getLogger("breathline").info("device: cpu")
    took = time.monotonic() - start_s, time.process_time() - start_cpu_s
    logging.getLogger("breathline").info("finished in %.2f s, with %.2f s of processor time", *took)
    gc.freeze()  # spares the interpreter a last collection on its way out


def _explained(error: Exception, log: Path) -> str:
    if isinstance(error, MemoryError):
        return f"Out of memory ({log}). Lower `batch_size`, or run fewer jobs."
    if fault := hardware.gpu_fault(error):
        return fault
    if mistake := own_files.mistake(error):
        return f"{mistake}\nDetails: {log}"
    if isinstance(error, InputError | TrainingError):
        return str(error)
    if isinstance(error, OSError):
        where = error.filename or "A file"
        return f"{where}: {error.strerror or error}. Check free space and permissions."
    message = f"Unexpected {type(error).__name__}: {error}. Details: {log}"
    if files := own_files.loaded():
        message += f"\nCheck what {' and '.join(files)} returns against breathline.contracts."
    return message


def _redirect(log: Path, job: Job, console: TextIO) -> None:
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("w", encoding="utf-8") as file:
        by_hand = shlex.join([sys.executable, sys.argv[0], "--job", as_argument(job)])
        print(f"To run this job by hand:\n{by_hand}\n", file=file, flush=True)
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    name = log.with_suffix("").as_posix().removeprefix("results/logs/")
    logging.getLogger("breathline").addHandler(_Progress(console, name))


class _Progress(logging.Handler):
    """Repeats warnings on the terminal, and progress every so often."""

    def __init__(self, console: TextIO, name: str) -> None:
        super().__init__()
        self._console, self._job, self._last_s = console, name, time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        is_due = time.monotonic() - self._last_s > _QUIET_S and not os.getenv(progress.VARIABLE)
        if record.levelno >= logging.WARNING or is_due:
            print(f"{self._job}: {record.getMessage()}", file=self._console)
            self._last_s = time.monotonic()


def _fail(message: str, console: TextIO) -> None:
    try:
        Path(paths.FAILURES).mkdir(parents=True, exist_ok=True)
        Path(paths.FAILURES, digest(message)).write_text(message, encoding="utf-8")
        print(f"error: {message}", file=sys.stderr, flush=True)
    except OSError:  # the disk is full
        print(f"error: {message}", file=console)
    sys.exit(1)
