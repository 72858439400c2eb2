"""Build a demo target from nothing, with and without `warm_start`, and say where the time goes.

Work is the processor time that the jobs' logs report, less the imports within it. Start-up is all
the rest: imports, interpreters, forks, and Snakemake itself. Python times imports by the clock, so
run this on an idle machine.
"""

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


def children_cpu_s() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def imports_s(text: str) -> dict[str, float]:
    seconds: dict[str, float] = defaultdict(float)
    for microseconds, package in re.findall(r"import time: +(\d+) \| +\d+ \| +(\w+)", text):
        seconds[package] += int(microseconds) / 1e6
    return seconds


def build(target: str, cores: str, warm_start: bool) -> tuple[float, dict[str, bytes]]:
    """Prints the profile. Returns the seconds that it took, and the tables."""
    words = ["-s", str(SNAKEFILE), "--config", f"warm_start={warm_start}", "-j", cores, target]
    with tempfile.TemporaryDirectory() as folder:
        start_s, start_cpu_s = time.monotonic(), children_cpu_s()
        done = subprocess.run(
            [sys.executable, "-m", "snakemake", *words],
            cwd=folder,
            env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"},
            capture_output=True,
            text=True,
            check=True,
        )
        wall_s, cpu_s = time.monotonic() - start_s, children_cpu_s() - start_cpu_s
        logs = "".join(path.read_text() for path in Path(folder).glob("results/logs/**/*.log"))
        tables = {path.name: path.read_bytes() for path in Path(folder).glob("results/tables/*")}
    jobs_s = [float(s) for s in re.findall(r"with ([\d.]+) s of processor time", logs)]
    work_s = sum(jobs_s) - sum(imports_s(logs).values())
    # A job's first imports are reported on the terminal, and its later ones in its log.
    by_package = imports_s(done.stderr + logs)
    largest = sorted(by_package, key=by_package.__getitem__, reverse=True)[:5]
    print(f"warm_start: {warm_start}")
    print(f"  {len(jobs_s)} jobs in {wall_s / 60:.1f} min, {cpu_s / 60:.1f} min of processor time")
    print(f"  start-up {1 - work_s / cpu_s:.0%}, imports {sum(by_package.values()) / cpu_s:.0%}")
    print(
        "  " + ", ".join(f"{name} {by_package[name] / cpu_s:.1%}" for name in largest), flush=True
    )
    return wall_s, tables


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", nargs="?", default="all")
    parser.add_argument("--cores", default="2")
    args = parser.parse_args()
    warm_s, warm_tables = build(args.target, args.cores, True)
    cold_s, cold_tables = build(args.target, args.cores, False)
    same = sum(table == cold_tables.get(name) for name, table in warm_tables.items())
    print(f"{cold_s / warm_s:.2f} times as fast; {same} of {len(cold_tables)} tables are identical")
