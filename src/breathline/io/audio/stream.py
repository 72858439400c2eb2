"""Decoded audio, block by block, whichever decoder it comes from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from breathline.dsp.signal import Array
from breathline.errors import InputError

BLOCK_FRAMES = 1 << 16


@dataclass(frozen=True)
class Stream:
    format: str
    """The container and the codec, in words."""
    rate: int
    channels: int
    frames: int | None
    """As far as it is known before decoding."""
    lossy: bool
    blocks: Callable[[int], Iterator[Array]]
    """From the given frame on: float32 (frames, channels). To be called once."""
    notes: list[str] = field(default_factory=list)
    """What was wrong with the file. Decoding adds to it."""


def no_samples(path: Path) -> InputError:
    return InputError(f"{path}: has a header but no audio samples. Copy or export it again.")


def cut_off(share: float) -> str:
    return (
        f"is cut off: {share:.1%} of the audio that its header announces is there, and was read. "
        "Copy the file again if you have a whole one."
    )


def skip(blocks: Iterator[Array], frames: int) -> Iterator[Array]:
    for block in blocks:
        if frames < len(block):
            yield block[max(frames, 0) :]
        frames -= len(block)
