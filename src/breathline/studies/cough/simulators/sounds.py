"""Short labelled clips of synthetic coughs and of other sounds, each in a room of its own."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from breathline.corpora import synthetic_sounds
from breathline.dsp.augment import add_noise, reverberate
from breathline.dsp.signal import Signal, padded
from breathline.io.audio import write_audio
from breathline.options import Count, Whole
from breathline.seeds import generator

_CLIP_S = 3


@dataclass(frozen=True)
class Options:
    coughs: Count = 30
    """Clips of one to three coughs."""
    others: Count = 60
    """Clips of knocks, laughter, barks and so on, in turn."""
    seed: Whole = 0
    """Another number gives other clips."""


def write(options: Options, folder: Path) -> list[dict[str, str]]:
    others = list(synthetic_sounds.OTHER_SOUNDS)
    clips = [("cough", number) for number in range(options.coughs)]
    clips += [(others[n % len(others)], n // len(others)) for n in range(options.others)]
    rows = []
    for label, number in clips:
        name = f"{label}_{number:03d}"
        rng = generator(options.seed, name)
        sound = (
            synthetic_sounds.coughing(rng)[0]
            if label == "cough"
            else synthetic_sounds.OTHER_SOUNDS[label](rng)
        )
        lead = round(rng.uniform(0.2, 0.8) * synthetic_sounds.RATE)
        audio = Signal(
            padded(sound, -lead, _CLIP_S * synthetic_sounds.RATE - lead), synthetic_sounds.RATE
        )
        audio = reverberate(audio, rng.uniform(0.1, 0.5), rng.uniform(3, 12), rng)
        samples = add_noise(audio, rng.uniform(15, 40), rng).samples
        peak = 10 ** (rng.uniform(-25, -1) / 20)
        write_audio(
            folder / f"{name}.wav", audio.with_samples(samples * peak / np.abs(samples).max())
        )
        rows.append({"recording": name, "speaker": name, "audio": f"{name}.wav", "label": label})
    return rows
