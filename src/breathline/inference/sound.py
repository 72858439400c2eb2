"""What is wrong with the sound of a voice, gathered as the blocks go by."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from breathline.dsp.signal import Array, Signal
from breathline.dsp.spans import covered_s
from breathline.dsp.spectra import level_db, power_spectrogram
from breathline.dsp.suppression import breath_sounds_removed, pause_sounds_db

_QUIET_ROOM_DB = 25.0
_SAMPLE_S = 120.0  # of a block, for the sound of its pauses
_SHORTEST_PIECE_S = 3.0  # less gives no level of speech to hold its pauses against


@dataclass
class Sound:
    is_telephone: bool | None = None
    """Judged by the first minute of speech."""
    pauses_db: list[float] = field(default_factory=list)

    def take(self, audio: Signal, speech_s: Array, joins_s: Sequence[float]) -> None:
        """A block with the spans `speech_s` in it. A pause across a join is none of the voice's."""
        for start_s, end_s in pairwise([audio.start_s, *joins_s, audio.end_s]):
            start_s = max(start_s, speech_s[0, 0] - 1)
            end_s = min(end_s, start_s + _SAMPLE_S)
            spoken_s = np.diff(covered_s(speech_s, np.array([start_s, end_s]))).item()
            if spoken_s >= _SHORTEST_PIECE_S:
                self.pauses_db += pause_sounds_db(level_db(audio.crop(start_s, end_s))).tolist()
        if self.is_telephone is None:
            part = audio.crop(speech_s[0, 0], speech_s[0, 0] + 60)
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
        if breath_sounds_removed(np.array(self.pauses_db)):
            yield (
                "The pauses are nearly silent: a noise gate or a noise suppressor seems to have "
                "removed the sound of breaths. They are then judged by the timing of speech, "
                "less surely."
            )
        if self.is_telephone:
            yield "The audio has only the telephone band, in which breaths are found less surely."
