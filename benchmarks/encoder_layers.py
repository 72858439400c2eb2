"""wav2vec2-base at full size, with random weights, on one thread.

Compares one pass for all layers with a pass for each, and measures a long recording's peak memory.
"""

import argparse
import json
import os
import sys
import tempfile
import time
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import torch
from measuring import measured

from breathline import paths
from breathline.corpora.prepared import Recording, write_shard
from breathline.dsp.signal import Signal
from breathline.features.cache import read_cache
from breathline.features.extractors import wav2vec2

OPTIONS = wav2vec2.Options(weights="untrained", layers=tuple(range(2, 13)))
SCRIPT = Path(__file__).resolve().parents[1] / "workflow_scripts/features.py"


def noise(seconds: float) -> Signal:
    samples = np.random.default_rng(0).standard_normal(round(seconds * 16000), dtype=np.float32)
    return Signal(0.1 * samples, 16000)


def pass_seconds(layers: tuple[int, ...], weights: Path) -> float:
    options = replace(OPTIONS, layers=layers)
    encoder = wav2vec2.load(options, weights)
    start = time.process_time()
    list(wav2vec2.extract(noise(10), options, encoder))
    return time.process_time() - start


def long_recording(minutes: float) -> None:
    """The workflow's own job, on a recording that ends 2 ms into a new chunk."""
    audio = noise(60 * minutes + 0.002)
    write_shard(Path(paths.prepared("long", 0)), [(Recording("long", "s", audio), {"note": ""})])
    job = {"corpus": "long", "shard": 0, "features": "base", "augmentation": paths.CLEAN}
    job |= {"settings": {"extractor": "wav2vec2", **asdict(OPTIONS)}, "changes": None}
    spent_s, peak_mb = measured([sys.executable, str(SCRIPT), "--job", json.dumps(job)])
    frames, _ = read_cache([paths.features("long", "base", paths.CLEAN, 0)])["long"]
    print(
        f"{minutes:g} min: peak {peak_mb / 1e3:.2f} GB, {audio.duration_s / spent_s:.1f} x speed;"
        f" last frame centred {1e3 * (audio.end_s - frames.times[-1]):.1f} ms before the end"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, nargs="*", default=[1, 30])
    args = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = "1"
    torch.set_num_threads(1)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        weights = Path(paths.encoder_weights("base"))
        wav2vec2.write_weights(OPTIONS, weights)
        pass_seconds((1,), weights)
        once = pass_seconds(OPTIONS.layers, weights)
        apart = sum(pass_seconds((layer,), weights) for layer in OPTIONS.layers)
        print(
            f"layers 2-12: one pass {once:.1f} s, a pass each {apart:.1f} s, {apart / once:.1f} x"
        )
        for minutes in args.minutes:
            long_recording(minutes)
