"""How rightly the breath detectors count, beside NeuroKit2 and a second human marker.

    BREATHLINE_DATA=... python benchmarks/breath_accuracy.py

The default detector was developed on every second patient of marked_belts, from the first on.
"""

import os
import sys
from pathlib import Path

import neurokit2
import numpy as np
import pandas as pd
from scipy.signal import resample_poly

from breathline import Signal, breath_events, read_belt
from breathline.dsp.filters import lowpass, standardised
from breathline.scoring.events import match_events
from breathline.scoring.intervals import with_intervals

TOLERANCE_S = 0.6


def with_neurokit(belt):
    clean = neurokit2.rsp_clean(belt.samples, sampling_rate=belt.rate)
    return neurokit2.rsp_findpeaks(clean, sampling_rate=belt.rate)["RSP_Peaks"] / belt.rate


METHODS = {
    "adaptive": lambda belt: breath_events(belt).end_s.to_numpy(),
    "ampd": lambda belt: breath_events(belt, "ampd").end_s.to_numpy(),
    "NeuroKit2": with_neurokit,
}


def mean_with_interval(values):
    """With its 95 % interval over patients."""
    mean, low, high = with_intervals(values.to_frame(), lambda total: total / len(values)).squeeze()
    return f"{mean:.3f} ({low:.3f} to {high:.3f})"


def marked_belts(folder):
    rows = []
    for number, files in enumerate(pd.read_csv(folder / "index.csv").itertuples()):
        belt, marks = read_belt(folder / files.belt), pd.read_csv(folder / files.peaks)
        true_s, second_s = (marks.peak_s[marks.marker == marker] for marker in (1, 2))
        found = {name: method(belt) for name, method in METHODS.items()}
        for name, found_s in (found | {"second marker": second_s}).items():
            matched = len(match_events(true_s, found_s, TOLERANCE_S))
            rows.append(
                {
                    "patients": "held out" if number % 2 else "development",
                    "method": name,
                    "breaths": len(true_s),
                    "f1": 2 * matched / (len(true_s) + len(found_s)),
                    "mae": abs(len(found_s) - len(true_s)) * 60 / belt.duration_s,
                }
            )
    scores = pd.DataFrame(rows)
    groups = pd.concat([scores, scores.assign(patients="all")]).groupby(["patients", "method"])
    summary = groups.agg(
        count=("f1", "size"),
        breaths=("breaths", "sum"),
        f1=("f1", mean_with_interval),
        rate_mae=("mae", mean_with_interval),
    )
    print(f"Against the first marker, within {TOLERANCE_S} s\n{summary.to_string()}")


def noisy_sawtooth(per_minute, breaths, rng):
    """Periods and depths vary by 30 %. Noise below 3 Hz has half the standard deviation."""
    periods_s = 60 / per_minute * rng.uniform(0.7, 1.3, breaths)
    troughs_s = 1 + np.append(0, periods_s.cumsum())
    corners_s = np.sort(np.r_[0, troughs_s, troughs_s[:-1] + min(0.6, 15 / per_minute)])
    heights = np.zeros(len(corners_s))
    heights[::2] = 0.2, *rng.uniform(0.7, 1.3, breaths)
    clean = np.interp(np.arange(0, troughs_s[-1], 1 / 25), corners_s, heights)
    noise = lowpass(Signal(rng.standard_normal(len(clean)), 25), 3).samples
    return Signal(standardised(clean) + 0.5 * standardised(noise), 25)


def noisy_sawteeth(breaths=20, signals=100):
    rng, right = np.random.default_rng(0), {}
    for per_minute in (4, 6, 10, 15, 20, 30, 45, 60):
        curves = [noisy_sawtooth(per_minute, breaths, rng) for _ in range(signals)]
        right[per_minute] = {
            name: sum(abs(len(method(curve)) - breaths) <= 0.15 * breaths for curve in curves)
            for name, method in METHODS.items()
        }
    print(f"\nOf {signals} noisy sawteeth at each pace, those counted within 15 %")
    print(pd.DataFrame(right).to_string())


def faster_ending(belt):
    split = len(belt) * 4 // 5
    ending = resample_poly(belt.samples[split:], 2, 5, padtype="line")
    hurried = belt.with_samples(np.r_[belt.samples[:split], ending])
    print("\nBreaths in the last fifth of a belt: as recorded, and played 2.5 times as fast")
    for name, method in METHODS.items():
        print(f"{name:10}", *((method(b) > split / belt.rate).sum() for b in (belt, hurried)))


if __name__ == "__main__":
    if "BREATHLINE_DATA" not in os.environ:
        sys.exit("set BREATHLINE_DATA to the folder that holds marked_belts and belt_files")
    data = Path(os.environ["BREATHLINE_DATA"])
    marked_belts(data / "marked_belts")
    noisy_sawteeth()
    faster_ending(read_belt(data / "belt_files" / "long_drifting.wav"))
