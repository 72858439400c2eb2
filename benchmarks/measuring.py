"""Processor time and peak memory of a command."""

import subprocess
import sys
from pathlib import Path

# A small process stands between, as a child's peak would otherwise start from its parent's.
_BETWEEN = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
peak_bytes = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(used.ru_utime + used.ru_stime, peak_bytes / 1e6)
"""


def measured(command: list[str], folder: Path | None = None) -> tuple[float, float]:
    """Seconds and megabytes."""
    printed = subprocess.check_output([sys.executable, "-c", _BETWEEN, *command], cwd=folder)
    seconds, megabytes = map(float, printed.split())
    return seconds, megabytes
