"""Turn a voice into a whisper, or make it hoarse. Every sound keeps its time."""

import numpy as np
from numpy.random import Generator
from scipy import fft

from breathline.dsp.augment import equalise
from breathline.dsp.signal import Signal, padded

_FRAME_S = 0.024
_SHORTEST_PERIOD_S = 0.0018  # finer detail of a spectrum is its pitch


def whispered(audio: Signal, rng: Generator) -> Signal:
    """Noise with the formants of the voice, and little below the first of them."""
    hop = round(_FRAME_S * audio.rate / 2)
    taper = np.sqrt(np.hanning(2 * hop + 1)[:-1]).astype(np.float32)
    halves = padded(audio.samples, -hop, (len(audio) // hop + 2) * hop).reshape(-1, hop)
    power = np.abs(fft.rfft(np.c_[halves[:-1], halves[1:]] * taper)) ** 2
    cepstrum = fft.irfft(np.log(power + 1e-14))
    kept = round(_SHORTEST_PERIOD_S * audio.rate)
    cepstrum[:, kept:-kept] = 0
    formants = np.exp(fft.rfft(cepstrum).real / 2)
    noise = fft.rfft(rng.standard_normal((len(power), 2 * hop), dtype=np.float32))
    frames = fft.irfft(noise * formants) * taper / np.sqrt(hop)
    air = (frames[:-1, hop:] + frames[1:, :hop]).ravel()[: len(audio)]
    points_hz = np.array([100, rng.uniform(500, 1100), 2000])
    gains_db = -rng.uniform([15, 4, 0], [35, 14, 4])
    return equalise(audio.with_samples(air.astype(np.float32)), points_hz, gains_db)


def hoarse(audio: Signal, rng: Generator) -> Signal:
    """A weak voice whose cycles differ in length and size, with air in it."""
    times_s = audio.times - audio.start_s
    knots_s = np.arange(0, audio.duration_s + 0.02, 1 / rng.uniform(60, 160))
    jitter, shimmer = (np.interp(times_s, knots_s, rng.normal(size=len(knots_s))) for _ in "js")
    rough = np.interp(times_s + rng.uniform(1e-4, 7e-4) * jitter, times_s, audio.samples)
    rough *= np.exp(rng.uniform(0.1, 0.5) * shimmer)
    samples = 10 ** (rng.uniform(-18, -3) / 20) * rough + whispered(audio, rng).samples
    return audio.with_samples(samples.astype(np.float32))
