"""Whether `analyze` hears real readers the same in a conversation, in blocks and in a short piece.

BREATHLINE_DATA=... python benchmarks/analyze_consistency.py
"""

import os
import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

import breathline
from breathline import Signal, read_audio
from breathline.inference import blocks
from breathline.io.audio import write_audio
from breathline.scoring.events import match_events

RATE_HZ = 16000
TURN_S, TURNS = 15, 6


def analyzed(folder, samples, **options):
    write_audio(folder / "call.wav", Signal(samples, RATE_HZ))
    return breathline.analyze(folder / "call.wav", **options)


def in_turns(folder, readers):
    """Each pair takes turns without a gap, and each goes on where they had stopped."""
    lines = (
        f"SPEAKER call 1 {i * TURN_S} {TURN_S} <NA> <NA> {'AB'[i % 2]} <NA> <NA>\n"
        for i in range(2 * TURNS)
    )
    (folder / "call.rttm").write_text("".join(lines))
    shifts, breaths, misplaced = [], 0, 0
    for pair in zip(readers[::2], readers[1::2], strict=False):
        pair = [samples[: TURNS * TURN_S * RATE_HZ] for samples in pair]
        call = np.stack([samples.reshape(TURNS, -1) for samples in pair], axis=1).ravel()
        found = analyzed(folder, call, turns=folder / "call.rttm")
        for place, (name, samples) in enumerate(zip("AB", pair, strict=True)):
            alone = analyzed(folder, samples).summary["breaths_per_min"]
            shifts.append(found.summary["speakers"][name]["breaths_per_min"] - alone)
            own = found.events[(found.events.speaker == name) & (found.events.kind == "breath")]
            turn = np.c_[own.start_s + 1e-4, own.end_s - 1e-4] // TURN_S
            breaths, misplaced = breaths + len(own), misplaced + (turn % 2 != place).any(1).sum()
    print(
        f"turns: {len(shifts)} readers' rates move by {np.abs(shifts).mean():.1f} a minute on "
        f"average and {np.abs(shifts).max():.1f} at most; {misplaced} of {breaths} breaths reach "
        "into the other's turns"
    )


def in_blocks(folder, readers):
    samples = np.concatenate(readers[:10])
    cut = analyzed(folder, samples).events
    with patch.object(blocks, "STEP_S", 7200):
        whole = analyzed(folder, samples).events
    matched = len(match_events(whole.end_s, cut.end_s, 0.1))
    print(
        f"blocks: in {len(samples) / RATE_HZ / 60:.0f} min, {matched} events agree within 0.1 s, "
        f"of {len(whole)} in one piece and {len(cut)} in blocks"
    )


def in_pieces(folder, readers, length_s=45):
    covered = []
    for samples in readers:
        rate = analyzed(folder, samples).summary["breaths_per_min"]
        for part in np.array_split(samples, len(samples) // (length_s * RATE_HZ)):
            summary = analyzed(folder, part).summary
            covered.append(
                summary["breaths_per_min_low"] <= rate <= summary["breaths_per_min_high"]
            )
    print(f"intervals: {sum(covered)} of {len(covered)} pieces cover their reader's whole rate")


def main():
    data = Path(os.environ["BREATHLINE_DATA"], "read_speech")
    files = pd.read_csv(data / "manifest.csv", dtype=str).groupby("speaker").audio
    readers = [
        np.concatenate([read_audio(data / name, RATE_HZ).samples for name in names])
        for _, names in files
    ]
    with tempfile.TemporaryDirectory() as folder:
        for check in (in_turns, in_blocks, in_pieces):
            check(Path(folder), readers)


if __name__ == "__main__":
    main()
