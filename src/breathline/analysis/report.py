"""report.html: a recording's spectrogram, curve, events and sound in one file."""

import io
from collections.abc import Iterator
from typing import Any

import av
import numpy as np
from matplotlib import colormaps
from PIL import Image

from breathline.analysis.findings import Findings
from breathline.analysis.html import encoded, render
from breathline.dsp.signal import Array, Signal
from breathline.dsp.spectra import log_mel

_TILE_S = 60  # browsers refuse a picture that is an hour wide
_RANGE_DB = 78.0
_FINE, _COARSE = (64, 0.032, 0.02), (24, 0.1, 0.1)  # bands, window and hop in seconds
_BITS_PER_S = 32_000


def report_html(analysis: Findings, audio: Signal, with_audio: bool) -> str:
    """Without audio the spectrogram is coarse too, since words can be rebuilt from a fine one."""
    gain = _gain(audio)
    bands, window_s, hop_s = _FINE if with_audio else _COARSE
    data: dict[str, Any] = {
        "start": audio.start_s,
        "end": audio.end_s,
        "curveStart": analysis.breathing.start_s,
        "curveRate": analysis.breathing.rate,
        "curve": np.round(analysis.breathing.samples * 100).astype(int).tolist(),
        "events": analysis.events.to_dict("records"),
        "talk": analysis.talk_s.round(2).tolist(),
        "tileLength": _TILE_S,
        "hop": hop_s,
        "bands": bands,
        "tiles": _tiles(audio, gain, bands, window_s, hop_s),
        "palette": colormaps["magma"](np.arange(256), bytes=True)[:, :3].tolist(),
    }
    sound = encoded(_mp3(audio, gain)) if with_audio else ""
    return render("report.html", summary=analysis.summary, data=data, sound=sound)


def _gain(audio: Signal) -> np.float32:
    """Brings the loudest sounds near full scale. One click does not set it."""
    step = max(len(audio) // 2_000_000, 1)
    return np.float32(0.7 / max(float(np.percentile(np.abs(audio.samples[::step]), 99.99)), 1e-3))


def _minutes(audio: Signal, gain: np.float32) -> Iterator[Array]:
    step = round(_TILE_S * audio.rate)
    for first in range(0, len(audio), step):
        yield np.clip(audio.samples[first : first + step] * gain, -1, 1)


def _tiles(audio: Signal, gain: np.float32, bands: int, window_s: float, hop_s: float) -> list[str]:
    """A grey JPEG of each minute. The page colours it."""
    minutes = [
        log_mel(Signal(samples, audio.rate), bands, window_s, hop_s).samples
        for samples in _minutes(audio, gain)
    ]
    top_db = max(max(float(np.percentile(minute, 99.8)) for minute in minutes), 0.0)
    tiles = []
    for minute in minutes:
        shades = np.clip(1 + (minute.T[::-1] - top_db) / _RANGE_DB, 0, 1) * 255
        file = io.BytesIO()
        Image.fromarray(shades.astype(np.uint8)).save(file, "JPEG", quality=70)
        tiles.append(encoded(file.getvalue()))
    return tiles


def _mp3(audio: Signal, gain: np.float32) -> bytes:
    """At a constant bit rate, so that a browser finds a time in it exactly."""
    file, rate = io.BytesIO(), round(audio.rate)
    with av.open(file, "w", format="mp3") as container:
        stream: Any = container.add_stream(
            "libmp3lame", rate, {"compression_level": "7"}, layout="mono", bit_rate=_BITS_PER_S
        )
        for samples in _minutes(audio, gain):
            frame = av.AudioFrame.from_ndarray(samples[None], format="fltp", layout="mono")
            frame.sample_rate = rate
            container.mux(stream.encode(frame))
        container.mux(stream.encode(None))
    return file.getvalue()
