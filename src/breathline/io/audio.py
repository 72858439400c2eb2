"""Audio files in and out."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from breathline.dsp.resample import resample
from breathline.dsp.signal import Signal
from breathline.errors import InputError
from breathline.io.atomic import atomic
from breathline.io.files import read_head

AUDIO_SUFFIXES = (".wav", ".flac", ".mp3", ".ogg", ".opus", ".m4a", ".webm", ".aiff")


@dataclass(frozen=True)
class AudioFacts:
    rate: float
    channels: int
    clipped_share: float


def read_audio(
    path: Path | str,
    rate: float | None = None,
    channel: int | str | None = None,
    *,
    start_s: float | None = None,
    end_s: float | None = None,
) -> Signal:
    return read_audio_checked(path, rate, channel, start_s=start_s, end_s=end_s)[0]


def read_audio_checked(
    path: Path | str,
    rate: float | None = None,
    channel: int | str | None = None,
    *,
    start_s: float | None = None,
    end_s: float | None = None,
) -> tuple[Signal, AudioFacts]:
    read_head(Path(path))
    try:
        samples, own_rate = soundfile.read(path, dtype="float32", always_2d=True)
    except soundfile.SoundFileError as error:
        raise InputError(f"{path}: is not readable audio ({error}). Export it as WAV.") from None
    facts = AudioFacts(own_rate, samples.shape[1], float(np.mean(np.abs(samples) > 0.999)))
    if channel is None:
        samples = samples.mean(axis=1)
    elif channel != "all":
        samples = samples[:, int({"left": 0, "right": 1}.get(str(channel), channel))]
    return resample(Signal(samples, own_rate).crop(start_s, end_s), rate or own_rate), facts


def write_audio(path: Path | str, signal: Signal) -> None:
    with atomic(path) as partial:
        soundfile.write(partial, signal.samples, round(signal.rate))
