"""Run the detectors over a stream of audio, block by block."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from breathline.analysis import speech
from breathline.analysis.blocks import Block, blocks
from breathline.analysis.muted import with_room_sound
from breathline.analysis.sound import Sound
from breathline.analysis.spans import inside, spans_of, union, within
from breathline.analysis.systems import Systems, predict
from breathline.analysis.voices import Voice
from breathline.corpora.settings import Options as Preparation
from breathline.dsp.filters import quick_highpass
from breathline.dsp.signal import Array, Signal, clock, padded, runs
from breathline.errors import InputError

RATE_HZ = Preparation.audio_rate_hz
CURVE_HZ = 25
_AROUND_COUGHS_S = 4.0  # a cough detector needs less of a block's context
_AROUND_SPEECH_S = 3.0  # further from speech, neither the curve nor a breath is used

Progress = Callable[[float], None]
"""Is told the share of the work that is done."""


@dataclass(frozen=True, eq=False)
class Detections:
    """What the detectors say, before it is made into events. Signals run at `CURVE_HZ`."""

    breathing: Signal
    inhalation: Signal | None
    """A probability, from a model that has this output."""
    speech_db: Signal
    """Speech over the noise floor; 0 where nobody speaks."""
    coughs: pd.DataFrame
    """`start_s`, `end_s` and `score`."""


@dataclass(frozen=True, eq=False)
class Listening:
    detections: Detections
    start_s: float
    end_s: float
    loudest: float
    """The size of the loudest samples, a click aside."""
    sounds: list[Sound]
    """Of each voice; or, without turns, one of the whole."""


@dataclass
class _Listener:
    systems: Systems
    voices: Sequence[Voice] | None
    sounds: list[Sound]
    has_inhalation: bool = True
    tracks: list[Array] = field(default_factory=list)
    """Of each block, (3, steps): speech level, breathing and inhalation."""
    coughs: list[pd.DataFrame] = field(default_factory=list)

    def take(self, block: Block) -> None:
        recorded = _padded(block.audio)
        audio = quick_highpass(recorded, Preparation.highpass_hz)  # as a corpus is prepared
        near_s = block.start_s - _AROUND_COUGHS_S, block.end_s + _AROUND_COUGHS_S
        found = _coughs(predict(self.systems.cough, audio.crop(*near_s), recorded.crop(*near_s)))
        middle_s = (found.start_s + found.end_s) / 2
        self.coughs.append(found[(middle_s >= block.start_s) & (middle_s < block.end_s)])
        end_s = block.end_s if self.tracks else max(block.end_s, block.start_s + 1 / CURVE_HZ)
        times = clock(block.start_s, end_s, CURVE_HZ)
        if self.voices is None:
            self.tracks.append(self._hear(audio, recorded, times, self.sounds[0]))
            return
        tracks = np.zeros((3, len(times)), dtype=np.float32)
        for voice, sound in zip(self.voices, self.sounds, strict=True):
            # Each is heard apart, so that another's level and noise floor do not become theirs.
            if (is_own := inside(voice.heard_s, times)).any():
                steps = clock(audio.start_s, max(block.audio.end_s, end_s), CURVE_HZ)
                is_heard = inside(voice.heard_s, steps)
                own = [_padded(_spliced(each, steps, is_heard)) for each in (audio, recorded)]
                places = np.searchsorted(steps[is_heard], times[is_own]) / CURVE_HZ
                joins_s = own[0].start_s + np.cumsum(np.diff(runs(is_heard)))[:-1] / CURVE_HZ
                tracks[:, is_own] = self._hear(own[0], own[1], places, sound, joins_s.tolist())
        self.tracks.append(tracks)

    def _hear(
        self,
        audio: Signal,
        recorded: Signal,
        times: Array,
        sound: Sound,
        joins_s: Sequence[float] = (),
    ) -> Array:
        tracks = np.zeros((3, len(times)), dtype=np.float32)
        speech_db = speech.speech_over_floor_db(audio)
        tracks[0] = speech_db.at(times, hold=True)
        speech_s = spans_of(speech_db.with_samples(speech_db.samples > 0), 0)
        near_s = union(speech_s + np.array([-_AROUND_SPEECH_S, _AROUND_SPEECH_S]))
        wanted_s = within(near_s, np.array([[times[0] - 0.1, times[-1] + 0.1]]))
        if len(wanted_s):
            sound.take(audio, speech_s, joins_s)
            heard = with_room_sound(audio), with_room_sound(recorded)
            folds = list(predict(self.systems.breathing, *heard, wanted_s))
            tracks[1] = _mean(folds, "prediction", times)
            self.has_inhalation &= all("prediction_inhalation" in fold for fold in folds)
            if self.has_inhalation:
                tracks[2] = _mean(folds, "prediction_inhalation", times)
            if not np.isfinite(tracks).all():
                name = self.systems.breathing.name
                raise InputError(f"The model {name} predicts what is not a number. Train it again.")
        return tracks


def listen(
    pieces: Iterator[Signal],
    stated_s: float | None,
    systems: Systems,
    voices: Sequence[Voice] | None = None,
    progress: Progress | None = None,
) -> Listening:
    listener = _Listener(systems, voices, [Sound() for _ in range(len(voices or ()) or 1)])
    start_s, end_s, loudest = np.inf, 0.0, 0.0
    for block in blocks(pieces):
        listener.take(block)
        start_s, end_s = min(start_s, block.start_s), block.end_s
        some = block.audio.samples[:: max(len(block.audio) // 200_000, 1)]
        loudest = max(loudest, float(np.percentile(np.abs(some), 99.99)))
        if progress and stated_s and end_s - start_s < stated_s - 1:
            progress((end_s - start_s) / stated_s)
    if progress:
        progress(1.0)
    speech_db, breathing, inhalation = np.concatenate(listener.tracks, axis=1)
    curve = Signal(breathing, CURVE_HZ, clock(start_s, start_s + 1, CURVE_HZ)[0])
    detections = Detections(
        curve,
        curve.with_samples(inhalation) if listener.has_inhalation else None,
        curve.with_samples(speech_db),
        pd.concat(listener.coughs, ignore_index=True),
    )
    return Listening(detections, start_s, end_s, loudest, listener.sounds)


def _padded(block: Signal) -> Signal:
    """Long enough for every filter and frame."""
    samples, missing = block.samples, round(block.rate / 2) - len(block)
    samples = np.pad(samples, (0, missing)) if missing > 0 else samples
    peak = max(float(samples.max()), -float(samples.min()))
    # Float files may hold integers' ranges, or worse, and their squares would overflow.
    samples = samples / np.float32(peak) if peak > 4 else samples
    return block.with_samples(samples)


def _spliced(audio: Signal, steps_s: Array, is_kept: Array) -> Signal:
    """The audio around the kept steps of the curve, end to end. The first of them is at time 0."""
    width, half_s = round(audio.rate / CURVE_HZ), 0.5 / CURVE_HZ
    edges = audio.index(steps_s[0] - half_s) + width * runs(is_kept)
    parts = [padded(audio.samples, first, last) for first, last in edges]
    return Signal(np.concatenate(parts), audio.rate, -half_s)


def _mean(folds: list[pd.DataFrame], column: str, times_s: Array) -> Array:
    return np.asarray(np.mean([np.interp(times_s, f.time_s, f[column]) for f in folds], axis=0))


def _coughs(folds: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The bursts whose mean score over the folds reaches the mean of their thresholds."""
    columns = ["prediction", "prediction_threshold"]
    bursts = pd.concat(folds).groupby(["start_s", "end_s"], as_index=False)[columns].mean()
    found = bursts[(bursts.prediction >= bursts.prediction_threshold) & (bursts.prediction > 0)]
    # Folds that read different features cut one cough at different times.
    found = found[~(found.start_s < found.end_s.cummax().shift())]
    return found[["start_s", "end_s"]].assign(score=found.prediction)
