"""What is wrong with the sound of a voice, gathered as the blocks go by."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from breathline.dsp.signal import Array, Signal
from breathline.dsp.spectra import power_spectrogram

_QUIET_ROOM_DB = 25.0


@dataclass
class Sound:
    is_telephone: bool | None = None
    """Judged by the first minute of speech."""

    def take(self, audio: Signal, speech_db: Signal) -> None:
        """A block with speech in it."""
        if self.is_telephone is None:
            first_s = speech_db.times[speech_db.samples > 0][0]
            part = audio.crop(first_s, first_s + 60)
            part = part.with_samples(part.samples / np.abs(part.samples).max())
            power = power_spectrogram(part, hop_s=0.025).samples
            high = power[:, power.shape[1] * 9 // 16 :]
            self.is_telephone = bool(high.sum() < 2e-5 * power.sum())

    def warnings(self, speech_db: Array) -> Iterator[str]:
        """`speech_db` is the voice's level over the noise, and 0 where it does not speak."""
        if not speech_db.any():
            return
        if (over_db := np.percentile(speech_db[speech_db > 0], 75)) < _QUIET_ROOM_DB:
            yield (
                f"Speech is only {over_db:.0f} dB over the noise, which may hide the sound of "
                "breaths. They are then judged by the pauses, less surely."
            )
        if self.is_telephone:
            yield "The audio has only the telephone band, in which breaths are found less surely."
