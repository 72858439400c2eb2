"""One line of progress on the terminal, in place of Snakemake's account of every job."""

import logging
import sys
import time
from collections.abc import Callable

from breathline.snakemake_internals import progress_of

VARIABLE = "BREATHLINE_PROGRESS"
_STEPS = 10  # lines, where the output is a file and cannot be written over


class ProgressLine(logging.Filter):
    """For Snakemake's handler of the terminal. Warnings and errors pass; its log stays whole."""

    def __init__(self, is_dry_run: Callable[[], bool]) -> None:
        super().__init__()
        self._is_dry_run = is_dry_run  # whose account of the jobs is all that it has to give
        self._start_s, self._step = time.monotonic(), -1

    def filter(self, record: logging.LogRecord) -> bool:
        if self._is_dry_run():
            return True
        if counts := progress_of(record):
            self._show(*counts)
        return record.levelno >= logging.WARNING or "Nothing to be done" in str(record.msg)

    def _show(self, done: int, total: int) -> None:
        minutes, seconds = divmod(int(time.monotonic() - self._start_s), 60)
        line = f"{done} of {total} jobs done, in {minutes}:{seconds:02d}"
        step = done * _STEPS // total
        if sys.stderr.isatty():
            # The cursor waits at the start of the line, which a longer message then covers.
            print(line, end="\n" if done == total else "\r", file=sys.stderr, flush=True)
        elif step > self._step:
            print(line, file=sys.stderr, flush=True)
        self._step = step
