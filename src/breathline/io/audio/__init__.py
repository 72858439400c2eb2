"""Audio files in and out."""

from breathline.io.audio.reading import (
    AUDIO_SUFFIXES,
    AudioFacts,
    Decoded,
    Excerpt,
    read_audio,
    read_audio_checked,
    stream_audio,
)
from breathline.io.audio.writing import write_audio

__all__ = [
    "AUDIO_SUFFIXES",
    "AudioFacts",
    "Decoded",
    "Excerpt",
    "read_audio",
    "read_audio_checked",
    "stream_audio",
    "write_audio",
]
