"""Peak memory of the workflow's own features job, with wav2vec2-base-960h on one thread."""

import argparse
import json
import os
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path

import numpy as np
import soundfile
from measuring import measured

from breathline import paths
from breathline.features.cache import read_cache
from breathline.features.extractors import wav2vec2

SCRIPTS = Path(__file__).resolve().parents[1] / "workflow_scripts"
CORPUS = {"manifest": "manifest.csv", "shards": 1}


def run(script: str, **job: object) -> tuple[float, float]:
    job |= {"corpus": "long", "shard": 0}
    return measured([sys.executable, str(SCRIPTS / f"{script}.py"), "--job", json.dumps(job)])


def long_recording(minutes: int, options: wav2vec2.Options) -> None:
    """Noise that ends 2 ms into a new piece."""
    rng = np.random.default_rng(0)
    with soundfile.SoundFile("long.wav", "w", 16000, 1) as file:
        for samples in [60 * 16000] * minutes + [32]:
            file.write(0.1 * rng.standard_normal(samples))
    Path("manifest.csv").write_text("recording,speaker,audio\nlong,s,long.wav\n")
    run("prepare", settings=CORPUS, source={})
    settings = {"extractor": "wav2vec2", **asdict(options)}
    names = {"features": "base", "augmentation": paths.CLEAN, "changes": None}
    spent_s, peak_mb = run("features", **names, settings=settings, unfiltered=CORPUS)
    frames, _ = read_cache([paths.features("long", "base", paths.CLEAN, 0)])["long"]
    rest_ms = 1e3 * (60 * minutes + 0.002 - frames.times[-1])
    print(
        f"{minutes} min: peak {peak_mb / 1e3:.2f} GB, {60 * minutes / spent_s:.1f} x real time;"
        f" last frame centred {rest_ms:.1f} ms before the end"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, nargs="*", default=[1, 60])
    parser.add_argument("--layers", type=int, nargs="*", default=[4])
    args = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = "1"
    chosen = wav2vec2.Options("facebook/wav2vec2-base-960h", layers=tuple(args.layers))
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        wav2vec2.write_weights(chosen, Path(paths.encoder_weights("base")))
        for length in args.minutes:
            long_recording(length, chosen)
