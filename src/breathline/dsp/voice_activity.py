"""Where Silero VAD hears speech. It teaches the starter model, and is no part of it."""

from functools import cache
from typing import Any

from breathline.dsp.resample import resample
from breathline.dsp.signal import Array, Signal
from breathline.dsp.spans import spans_of
from breathline.dsp.spectra import levelled
from breathline.errors import InputError

_RATE_HZ, _FRAME = 16000, 512
_LIKELY = 0.4
_WORD_GAP_S = 0.1


@cache
def _detector() -> Any:
    try:
        from silero_vad import load_silero_vad
    except ModuleNotFoundError:
        raise InputError(
            'Labelling speech needs silero-vad. Install it: `pip install ".[starter]"`.'
        ) from None
    return load_silero_vad(sequence=True)


def speech_spans(audio: Signal) -> Array:
    """(spans, 2) in seconds."""
    samples = levelled(resample(audio, _RATE_HZ)).samples
    is_speech = _detector().audio_forward(samples, _RATE_HZ) > _LIKELY
    return spans_of(Signal(is_speech, _RATE_HZ / _FRAME, audio.start_s), _WORD_GAP_S)
