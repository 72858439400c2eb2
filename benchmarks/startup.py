"""Build a demo target from nothing, and report how much of its processor time is imports."""

import argparse
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

SNAKEFILE = Path(__file__).resolve().parents[1] / "Snakefile"

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", nargs="?", default="all")
    parser.add_argument("--cores", default="2")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        start = time.monotonic()
        done = subprocess.run(
            [sys.executable, "-m", "snakemake", "-s", SNAKEFILE, "-j", args.cores, args.target],
            cwd=folder,
            env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"},
            capture_output=True,
            text=True,
            check=True,
        )
        wall_s = time.monotonic() - start
        # A job's first imports are reported on the terminal, and its later ones in its log.
        logs = [path.read_text() for path in Path(folder).glob("results/logs/**/*.log")]
    import_s: dict[str, float] = defaultdict(float)
    for text in (done.stderr, *logs):
        for microseconds, package in re.findall(r"import time: +(\d+) \| +\d+ \| +(\w+)", text):
            import_s[package] += int(microseconds) / 1e6
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu_s = used.ru_utime + used.ru_stime
    print(f"{len(logs)} jobs in {wall_s / 60:.1f} min, {cpu_s / 60:.1f} min of processor time")
    print(f"imports: {100 * sum(import_s.values()) / cpu_s:.0f} %")
    for package in sorted(import_s, key=import_s.__getitem__, reverse=True)[:8]:
        print(f"  {package:12} {100 * import_s[package] / cpu_s:4.1f} %")
