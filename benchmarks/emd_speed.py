"""Time breathline.emd beside PyEMD and the `emd` package, at equal sifts, and compare the IMFs.

    BREATHLINE_DATA=... python benchmarks/emd_speed.py

The breaths are the labelled ones in `labelled_breaths`: 0.6 s around each, resampled to 48 kHz.
White noise, which has the most extrema, is the hardest case.
"""

import os
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import soundfile
import soxr
from PyEMD import EMD

from breathline.dsp.emd import emd, emd_many

RATE, LENGTH, IMFS, SIFTS = 48_000, 28_800, 9, 10
INNER = slice(LENGTH // 10, -LENGTH // 10)


def real_breaths(folder):
    for labels in sorted(folder.glob("*_*.txt")):
        for line in labels.read_text().splitlines():
            samples, rate = soundfile.read(labels.with_suffix(".flac"))
            middle_s = np.mean([float(cell) for cell in line.split()[:2]])
            first = max(round(middle_s * RATE) - LENGTH // 2, 0)
            yield soxr.resample(samples, rate, RATE)[first : first + LENGTH]


def with_pyemd(x):
    # Its absolute thresholds would stop it early on quiet breaths, with less work done.
    return EMD(FIXE=SIFTS, range_thr=0, total_power_thr=0).emd(x, max_imf=IMFS)


def with_emd_package(x):
    from emd.sift import sift

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return sift(x, max_imfs=IMFS, imf_opts={"stop_method": "fixed", "max_iters": SIFTS}).T


def compare(title, signals):
    methods = {"breathline": emd, "PyEMD": with_pyemd, "emd package": with_emd_package}
    cpu_s = {name: [] for name in methods}
    lowest_r = dict.fromkeys(methods, 1.0)
    for method in methods.values():
        method(signals[0][:4000])
    for x in signals:
        imfs = {}
        for name, method in methods.items():
            start = time.process_time()
            imfs[name] = method(x)
            cpu_s[name].append(time.process_time() - start)
        for name in methods:
            for ours, theirs in zip(imfs[name][:4], imfs["PyEMD"][:4], strict=True):
                lowest_r[name] = min(lowest_r[name], np.corrcoef(ours[INNER], theirs[INNER])[0, 1])
    print(f"\n{title} ({len(signals)})")
    print(f"{'':12} {'CPU ms each':>12} {'x PyEMD':>8} {'lowest r with PyEMD, IMFs 1-4':>31}")
    for name, times in cpu_s.items():
        ratio = sum(cpu_s["PyEMD"]) / sum(times)
        print(f"{name:12} {1000 * np.mean(times):12.1f} {ratio:8.1f} {lowest_r[name]:31.6f}")


def compare_threads(signals):
    wall_s = {1: [], 2: []}
    for _ in range(15):
        for threads, times in wall_s.items():
            start = time.perf_counter()
            emd_many(signals, threads)
            times.append(time.perf_counter() - start)
    one, two = (1000 * min(times) / len(signals) for times in wall_s.values())
    print(
        f"\nwall ms per breath, best of 15: one thread {one:.1f}, two {two:.1f} ({one / two:.2f}x)"
    )


if __name__ == "__main__":
    if "BREATHLINE_DATA" not in os.environ:
        sys.exit("set BREATHLINE_DATA to the folder that holds labelled_breaths")
    breaths = list(real_breaths(Path(os.environ["BREATHLINE_DATA"]) / "labelled_breaths"))
    compare("real breaths", breaths)
    compare("white noise", list(np.random.default_rng(0).standard_normal((5, LENGTH))))
    compare_threads(breaths)
