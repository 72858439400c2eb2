"""The sound and the spectrogram of a player, as its page holds them."""

import base64
import io
import json
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
from PIL import Image

from breathline.dsp.signal import Array, Signal
from breathline.dsp.spectra import log_mel
from breathline.errors import InputError, noted
from breathline.io.atomic import write_text
from breathline.io.audio import Decoded

_RATE_HZ = 16000
_TILE_S = 60  # browsers refuse a picture that is an hour wide
_TILES_IN_A_PART = 10
_RANGE_DB = 78.0
_FINE, _COARSE = (64, 0.032, 0.02), (24, 0.1, 0.1)  # bands, window and hop in seconds
_BITS_PER_S = 32_000


def media(decoded: Decoded, with_audio: bool, parts: Path | None) -> tuple[dict[str, Any], str]:
    """What the page needs to draw the spectrogram, and the sound, unless they go into `parts`.

    Without audio the spectrogram is coarse too, since words can be rebuilt from a fine one.
    """
    with noted():  # the first reading has said it all
        (pictures, sound), _ = decoded.excerpt.stream(
            partial(_media, decoded=decoded, with_audio=with_audio, parts=parts), _RATE_HZ
        )
    beside = parts and {"folder": parts.name, "tiles": _TILES_IN_A_PART}
    return pictures | {"parts": beside}, sound


def _encoded(content: bytes) -> str:
    return base64.b64encode(content).decode("ascii")


def _media(
    pieces: Iterator[Signal],
    _: float | None,
    decoded: Decoded,
    with_audio: bool,
    parts: Path | None,
) -> tuple[dict[str, Any], str]:
    gain = np.float32(0.7 / max(decoded.loudest, 1e-3))
    bands, window_s, hop_s = _FINE if with_audio else _COARSE
    tiles, tops_db, count, sound = [], [], 0, io.BytesIO()
    with ExitStack() as stack:
        if parts:
            parts.mkdir(parents=True, exist_ok=True)
        file = stack.enter_context((parts / "sound.mp3").open("wb")) if parts else sound
        mp3 = stack.enter_context(_Mp3(file)) if with_audio else None
        for samples in _minutes(pieces):
            count += len(samples)
            samples = np.clip(samples * gain, -1, 1)
            tile, top_db = _tile(log_mel(Signal(samples, _RATE_HZ), bands, window_s, hop_s).samples)
            tiles.append(tile)
            tops_db.append(top_db)
            if mp3:
                mp3.add(samples)
            if parts and len(tiles) == _TILES_IN_A_PART:
                _write_part(parts, len(tops_db), tiles)
    if parts and tiles:
        _write_part(parts, len(tops_db), tiles)
    if abs(count / _RATE_HZ - (decoded.end_s - decoded.start_s)) > 0.1:
        raise InputError(f"{decoded.excerpt.name}: has changed since it was analysed. Do it again.")
    darker = np.round(255 * (max(tops_db) - np.array(tops_db)) / _RANGE_DB).astype(int).tolist()
    found = {"tileLength": _TILE_S, "hop": hop_s, "bands": bands, "tiles": tiles, "darker": darker}
    return found, _encoded(sound.getvalue())


def _minutes(pieces: Iterator[Signal]) -> Iterator[Array]:
    held, size = [], _TILE_S * _RATE_HZ
    for piece in pieces:
        held.append(piece.samples)
        while sum(map(len, held)) >= size:
            samples = np.concatenate(held)
            held = [samples[size:]]
            yield samples[:size]
    if sum(map(len, held)):
        yield np.concatenate(held)


def _tile(bands_db: Array) -> tuple[str, float]:
    """A grey JPEG, and the level that is white in it. The page brings all to one scale."""
    top_db = max(float(np.percentile(bands_db, 99.8)), 0.0)
    shades = np.clip(1 + (bands_db.T[::-1] - top_db) / _RANGE_DB, 0, 1) * 255
    file = io.BytesIO()
    Image.fromarray(shades.astype(np.uint8)).save(file, "JPEG", quality=70)
    return _encoded(file.getvalue()), top_db


def _write_part(parts: Path, done: int, tiles: list[str]) -> None:
    """As a script, since a page on disk may not read the pixels of a picture on disk."""
    first = done - len(tiles)
    write_text(parts / f"tiles-{first}.js", f"addTiles({first}, {json.dumps(tiles)});\n")
    tiles.clear()


class _Mp3:
    """At a constant bit rate, so that a browser finds a time in it exactly."""

    def __init__(self, file: IO[bytes]) -> None:
        import av

        self._added, self._has_begun = 0, False
        self._spreads_delay = int(av.__version__.partition(".")[0]) >= 19
        self._frame = partial(av.AudioFrame.from_ndarray, format="fltp", layout="mono")
        self._container = av.open(file, "w", format="mp3")
        self._stream: Any = self._container.add_stream(
            "libmp3lame", _RATE_HZ, {"compression_level": "7"}, layout="mono", bit_rate=_BITS_PER_S
        )

    def add(self, samples: Array) -> None:
        frame = self._frame(samples[None])
        frame.sample_rate, frame.pts = _RATE_HZ, self._added
        self._added += len(samples)
        self._write(self._stream.encode(frame))

    def _write(self, packets: list[Any]) -> None:
        """The header takes the encoder's delay from the first packet. PyAV 19 spreads it over two,
        which would play everything 33 ms late.
        """
        if packets and not self._has_begun and self._spreads_delay:
            first = packets[0]
            skipped = first.get_sidedata("skip_samples")
            if skipped.data_size:
                skipped.update((-first.pts).to_bytes(4, "little") + bytes(skipped)[4:])
                first.set_sidedata(skipped)
        self._has_begun |= bool(packets)
        self._container.mux(packets)

    def __enter__(self) -> "_Mp3":
        return self

    def __exit__(self, *_: object) -> None:
        with self._container:
            self._write(self._stream.encode(None))
