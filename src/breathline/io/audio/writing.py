"""Writing audio files."""

import io
import math
from pathlib import Path

import numpy as np
import soundfile

from breathline.dsp.signal import Signal
from breathline.errors import InputError
from breathline.io.atomic import atomic
from breathline.io.audio.stream import BLOCK_FRAMES
from breathline.io.files import warn

_WRITTEN = {".wav": "WAV", ".flac": "FLAC", ".aiff": "AIFF", ".ogg": "OGG", ".mp3": "MP3"}


def write_audio(path: Path | str, signal: Signal) -> None:
    """Write WAV, FLAC or AIFF with 16 bits, or OGG or MP3, as the extension says.

    Samples beyond full scale, or NaN, make a WAV file float. Other formats clip, with a warning.
    """
    path = Path(path)
    kind = _WRITTEN.get(path.suffix.lower())
    if kind is None:
        raise InputError(f"{path}: cannot be written. End its name in {', '.join(_WRITTEN)}.")
    rate = round(signal.rate)
    if not math.isclose(rate, signal.rate):
        raise ValueError(f"audio files need a whole number of Hz, not {signal.rate}")
    samples = np.asarray(signal.samples, dtype=np.float32)
    fits = np.abs(samples).max(initial=0) <= 1
    # Encoded in memory first, because libsndfile does not say that a disk is full.
    encoded = io.BytesIO()
    if kind == "WAV" and not fits:
        from scipy.io import wavfile  # libsndfile would stamp a float file with the time of day

        wavfile.write(encoded, rate, samples)
    else:
        if not fits:
            warn(path, "samples beyond full scale were clipped. A WAV file would keep them.")
            samples = np.clip(np.nan_to_num(samples), -1, 1)
        channels = samples.shape[1] if samples.ndim > 1 else 1
        with soundfile.SoundFile(encoded, "w", rate, channels, format=kind) as file:
            for start in range(0, len(samples), BLOCK_FRAMES):
                file.write(samples[start : start + BLOCK_FRAMES])
    with atomic(path) as partial:
        partial.write_bytes(encoded.getbuffer())
