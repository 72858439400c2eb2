"""Breath detection beside pyampd and NeuroKit2, and log-Mel beside librosa.

    BREATHLINE_DATA=... OMP_NUM_THREADS=1 python benchmarks/signal_processing.py

Times are CPU time, the best of at least three runs. Memory is the peak that one more run allocates.
"""

import os
import sys
import time
import tracemalloc
from functools import partial
from pathlib import Path

import librosa
import neurokit2
import numpy as np
from pyampd.ampd import find_peaks
from scipy.optimize import linear_sum_assignment
from scipy.signal import resample_poly

from breathline import Signal, breath_events, read_audio, read_belt
from breathline.dsp.filters import on_clock
from breathline.dsp.spectra import FLOOR, log_mel

AMPD_RATE_HZ = 25  # at the belt's 200 Hz pyampd would need 19 GB
TOLERANCE_S = 0.5


def measure(method):
    """The result, CPU ms and peak MB."""
    cpu_ms = []
    while len(cpu_ms) < 3 or sum(cpu_ms) < 1000:
        start = time.process_time()
        result = method()
        cpu_ms.append(1000 * (time.process_time() - start))
    tracemalloc.start()
    method()
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return result, min(cpu_ms), peak_mb


def paired(first_s, second_s):
    """How many peaks can be matched one to one within the tolerance."""
    near = np.abs(first_s[:, None] - second_s) <= TOLERANCE_S
    return int(near[linear_sum_assignment(near, maximize=True)].sum())


def compare_breaths(belt):
    def with_pyampd(scale):
        slow = resample_poly(belt.samples, AMPD_RATE_HZ, round(belt.rate), padtype="line")
        return find_peaks(slow, scale) / AMPD_RATE_HZ

    def with_neurokit():
        clean = neurokit2.rsp_clean(belt.samples, sampling_rate=belt.rate)
        return neurokit2.rsp_findpeaks(clean, sampling_rate=belt.rate)["RSP_Peaks"] / belt.rate

    methods = {
        "breathline": lambda: breath_events(belt).end_s.to_numpy(),
        "breathline, ampd": lambda: breath_events(belt, "ampd").end_s.to_numpy(),
        "pyampd, scales to 2 s": lambda: with_pyampd(2 * AMPD_RATE_HZ),
        "pyampd, all scales": lambda: with_pyampd(None),
        "NeuroKit2": with_neurokit,
    }
    results = {name: measure(method) for name, method in methods.items()}
    ours, our_ms, _ = results["breathline"]
    print(f"\nBreaths in {belt.duration_s / 60:.1f} min of belt at {belt.rate:g} Hz")
    print(f"{'':22} breaths  shared with breathline  with NeuroKit2  CPU ms  ratio  peak MB")
    for name, (peaks_s, cpu_ms, peak_mb) in results.items():
        print(
            f"{name:22} {len(peaks_s):7} {paired(peaks_s, ours):23} "
            f"{paired(peaks_s, results['NeuroKit2'][0]):15} "
            f"{cpu_ms:7.1f} {cpu_ms / our_ms:6.2f} {peak_mb:8.1f}"
        )


def compare_lengths(belt):
    print(f"\nThe belt at {belt.rate:g} Hz, repeated\n hours  CPU ms  peak MB")
    for copies in (1, 10, 100):
        longer = belt.with_samples(np.tile(belt.samples, copies))
        _, cpu_ms, peak_mb = measure(partial(breath_events, longer))
        print(f"{longer.duration_s / 3600:6.1f} {cpu_ms:7.1f} {peak_mb:8.1f}")


def compare_log_mel(audio):
    def with_librosa():
        power = librosa.feature.melspectrogram(
            y=audio.samples,
            sr=audio.rate,
            n_fft=512,
            hop_length=160,
            win_length=400,
            window=np.hamming(400),
            n_mels=40,
            htk=True,
            norm=None,
        )
        return 10 * np.log10(power.T + FLOOR)

    results = {
        "breathline": measure(lambda: log_mel(audio).samples),
        "librosa": measure(with_librosa),
    }
    ours, our_ms, _ = results["breathline"]
    print(f"\nLog-Mel of {audio.duration_s / 60:.0f} min of speech, {ours.shape}")
    print(f"{'':10} largest difference dB  CPU ms  ratio  peak MB")
    for name, (levels_db, cpu_ms, peak_mb) in results.items():
        difference_db = np.abs(levels_db - ours).max()
        print(
            f"{name:10} {difference_db:21.4f} {cpu_ms:7.0f} {cpu_ms / our_ms:6.2f} {peak_mb:8.1f}"
        )


if __name__ == "__main__":
    if "BREATHLINE_DATA" not in os.environ:
        sys.exit("set BREATHLINE_DATA to the folder that holds belt_files and read_speech")
    data = Path(os.environ["BREATHLINE_DATA"])
    belt = read_belt(data / "belt_files" / "long_drifting.wav")
    prepared = on_clock(belt, 25, cutoff_hz=4)
    compare_breaths(belt)
    compare_breaths(prepared)
    compare_lengths(prepared)
    speech = [
        read_audio(path, 16_000).samples for path in sorted(data.glob("read_speech/*.flac"))[:6]
    ]
    compare_log_mel(Signal(np.concatenate(speech)[: 600 * 16_000], 16_000))
