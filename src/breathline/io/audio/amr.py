"""The frames of AMR, the codec of phone calls (RFC 4867).

In a pause a phone sends no speech, only a description of the noise now and then. FFmpeg refuses
such frames, and their time would be lost.
"""

from collections.abc import Iterator

RATES_HZ = {"amrnb": 8000, "amrwb": 16000}
FRAME_S = 0.02

_SPEECH_BYTES = {
    "amrnb": (13, 14, 16, 18, 20, 21, 27, 32),
    "amrwb": (18, 24, 33, 37, 41, 47, 51, 59, 61),
}
"""For each mode, with the byte that names it. The next number is that of a noise description."""
_NOISE_BYTES = 6
_NO_DATA = (14, 15)


def speech_frames(packet: bytes, codec: str) -> Iterator[bytes | None]:
    """Each frame of a packet, or None for one without speech."""
    sizes, start = _SPEECH_BYTES[codec], 0
    while start < len(packet):
        mode = packet[start] >> 3 & 15
        if mode < len(sizes):
            yield packet[start : start + sizes[mode]]
            start += sizes[mode]
        elif mode == len(sizes) or mode in _NO_DATA:
            yield None
            start += 1 if mode in _NO_DATA else _NOISE_BYTES
        else:
            raise ValueError(f"AMR has no frame type {mode}")
