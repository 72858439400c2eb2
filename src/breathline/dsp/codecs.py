"""Audio after a trip through a lossy codec, with every sound still at its time."""

import io

import numpy as np
import soundfile
from scipy import fft

from breathline.dsp.resample import resample
from breathline.dsp.signal import Signal, padded

_LONGEST_DELAY = 2400  # samples; an MP3 encoder and decoder together add about 1,100


def through_gsm(audio: Signal) -> Signal:
    """Through GSM 06.10 at 8 kHz, as on a mobile call."""
    return _round_trip(audio, 8000, format="WAV", subtype="GSM610")


def through_mp3(audio: Signal, rate: int = 8000, kbit_s: int = 8) -> Signal:
    """Through constant-rate MP3. `rate` is 8000, 11025 or 12000, for 8 to 64 kbit/s."""
    # libsndfile spreads its compression level evenly over the bit rates of the sample rate.
    level = min((64 - kbit_s) / 56, 0.999)
    return _round_trip(audio, rate, format="MP3", compression_level=level, bitrate_mode="CONSTANT")


def _round_trip(audio: Signal, rate: int, **how: object) -> Signal:
    sent = resample(audio, rate).samples
    gain = 0.7 / max(float(np.abs(sent).max(initial=0)), 1e-9)
    file = io.BytesIO()
    soundfile.write(file, padded(sent * gain, 0, len(sent) + _LONGEST_DELAY), rate, **how)
    file.seek(0)
    with soundfile.SoundFile(file) as coded:
        received = coded.read(coded.frames, dtype="float32") / gain
    head = min(len(sent), 4 * rate)
    size = fft.next_fast_len(head + _LONGEST_DELAY, real=True)
    match = fft.irfft(fft.rfft(received[:size], size) * fft.rfft(sent[:head], size).conj(), size)
    delay = int(match[:_LONGEST_DELAY].argmax())
    back = resample(Signal(received[delay:], rate), audio.rate).samples
    return audio.with_samples(padded(back, 0, len(audio)))
