"""Short-time features of audio of any length, in level memory."""

from collections.abc import Callable, Iterator

from breathline.dsp.blockwise import blockwise, joined
from breathline.dsp.resample import resample_blocks
from breathline.dsp.signal import Signal
from breathline.dsp.spectra import LEVEL_FRAMES_S, centred_framing, level_db, levelling_gain
from breathline.io import mapped

Features = Signal | Iterator[Signal]
"""Whole for a short recording; in consecutive pieces for a long one."""


def framed(
    audio: Signal,
    compute: Callable[[Signal], Signal],
    rate_hz: float,
    window_s: float = 0.0,
    hop_s: float = 0.0,
    *,
    normalise: bool = False,
    mono: bool = True,
) -> Features:
    """`compute` of the audio at `rate_hz`, levelled if `normalise`.

    Its frames must lie as `centred_framing` puts them. Without a hop, they are samples.
    """
    blocks = resample_blocks((b.mono() if mono else b for b in mapped.blocks_of(audio)), rate_hz)
    if normalise:
        levels = framed(audio, lambda x: level_db(x.mono()), rate_hz, *LEVEL_FRAMES_S, mono=mono)
        gain = levelling_gain(joined(levels))
        blocks = (block.with_samples(block.samples * gain) for block in blocks)
    framing = centred_framing(rate_hz, window_s, hop_s)
    pieces = blockwise(blocks, compute, framing.window, framing.hop)
    return joined(pieces) if audio.samples.size <= mapped.BLOCK_VALUES else pieces
