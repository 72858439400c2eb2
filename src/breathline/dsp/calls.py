"""What a call does to speech at 16 kHz: real noise suppressors, and Opus. Sounds keep their time.

The suppressors' packages come with `pip install "breathline[starter]"`.
"""

import ctypes
import io
from collections.abc import Callable
from importlib import import_module
from types import ModuleType

import av
import numpy as np
import soundfile

from breathline.dsp.resample import resample
from breathline.dsp.signal import Array, Signal, padded
from breathline.errors import InputError

RATE_HZ = 16000
_PEAK = 16000  # of 16-bit samples


def _library(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ImportError as error:
        raise InputError(
            f'A noise suppressor is missing ({error}). Run: pip install "breathline[starter]"'
        ) from None


def _by_frames(audio: Signal, delay_s: float, process: Callable[[Array], Array]) -> Signal:
    """Through a streaming suppressor, which takes 10 ms at a time and answers `delay_s` late."""
    gain = _PEAK / max(float(np.abs(audio.samples).max(initial=0)), 1e-9)
    size, delay = round(audio.rate / 100), round(delay_s * audio.rate)
    frames = padded(audio.samples * gain, 0, (len(audio) + delay) // size * size + size)
    heard = np.concatenate([process(frame) for frame in frames.reshape(-1, size)])
    return audio.with_samples((heard[delay : delay + len(audio)] / gain).astype(np.float32))


def _as_bytes(frame: Array) -> bytes:
    return frame.round().astype("<i2").tobytes()


def through_webrtc(audio: Signal, level: int = 3) -> Signal:
    """WebRTC's suppressor, at a `level` from 1 to 4."""
    state = _library("webrtc_noise_gain").AudioProcessor(0, level)
    return _by_frames(
        audio, 0.006, lambda frame: np.frombuffer(state.Process10ms(_as_bytes(frame)).audio, "<i2")
    )


def through_speex(audio: Signal, depth_db: int = 30) -> Signal:
    """Speex's suppressor. No starter model is trained through it, so that it can test them."""
    state = _library("pyspeex_noise").AudioProcessor(0, -depth_db)
    return _by_frames(
        audio, 0.01, lambda frame: np.frombuffer(state.process_10ms(_as_bytes(frame)), "<i2")
    )


def through_rnnoise(audio: Signal) -> Signal:
    rnnoise = _library("pyrnnoise.rnnoise")
    state = rnnoise.create()

    def process(frame: Array) -> Array:
        pointer = frame.ctypes.data_as(ctypes.POINTER(ctypes.c_float))
        rnnoise.lib.rnnoise_process_frame(state, pointer, pointer)
        return frame

    try:
        heard = _by_frames(resample(audio, rnnoise.SAMPLE_RATE), 0.02, process)
    finally:
        rnnoise.destroy(state)
    return audio.with_samples(padded(resample(heard, audio.rate).samples, 0, len(audio)))


def through_spectral_gate(audio: Signal, stationary: bool = True, share: float = 1.0) -> Signal:
    """The `noisereduce` package, which takes away this `share` of what it holds to be noise."""
    # Its running mean of digital silence is 0, and it divides by that.
    dither = np.random.default_rng(0).normal(0, 1e-7, len(audio)).astype(np.float32)
    heard = _library("noisereduce").reduce_noise(
        audio.samples + dither,
        round(audio.rate),
        stationary=stationary,
        prop_decrease=share,
        n_fft=512,
        padding=4000,
    )
    return audio.with_samples(np.asarray(heard, np.float32))


def through_opus(audio: Signal, kbit_s: int = 16) -> Signal:
    gain = 0.7 / max(float(np.abs(audio.samples).max(initial=0)), 1e-9)
    file, samples = io.BytesIO(), (audio.samples * gain).astype(np.float32)
    with av.open(file, "w", "ogg") as container:
        options = {"application": "voip", "compression_level": "1"}
        stream = container.add_stream(
            "libopus", RATE_HZ, options, layout="mono", format="flt", bit_rate=1000 * kbit_s
        )
        assert isinstance(stream, av.AudioStream)
        frame = av.AudioFrame.from_ndarray(samples[None], "flt", "mono")
        frame.sample_rate, frame.pts = RATE_HZ, 0
        container.mux([*stream.encode(frame), *stream.encode(None)])
    file.seek(0)
    heard, rate = soundfile.read(file, dtype="float32")
    back = resample(Signal(heard / np.float32(gain), rate), audio.rate)
    return audio.with_samples(padded(back.samples, 0, len(audio)))
