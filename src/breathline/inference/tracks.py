"""Run the models over a stream of audio, block by block."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from breathline.corpora.settings import AudioSettings
from breathline.dsp.filters import highpass, quick_highpass
from breathline.dsp.resample import resample
from breathline.dsp.signal import Array, Signal, clock, loudest_size, padded, runs
from breathline.dsp.spans import inside, spans_of, union, within
from breathline.dsp.spectra import level_db
from breathline.errors import InputError
from breathline.inference.blocks import Block, blocks
from breathline.inference.decisions import find_coughs, near_coughs
from breathline.inference.model import Model, Models
from breathline.inference.muted import first_sound_s, with_room_sound
from breathline.inference.sound import Sound
from breathline.inference.speech import find_music, find_speech
from breathline.measures.timeline import middles_s
from breathline.measures.voices import Voice

CURVE_HZ = 25
_USUAL = AudioSettings()  # for judging the sound
_AROUND_COUGHS_S = 4.0  # a cough detector needs less of a block's context
_AROUND_SPEECH_S = 3.0  # further from speech, neither the curve nor a breath is used
_OUTPUTS = ("", "_inhalation", "_heard", "_speech", "_music")  # of `prediction`, as in `Tracks`

Progress = Callable[[float], None]
"""Is told the share of the work that is done."""


@dataclass(frozen=True, eq=False)
class Tracks:
    """What the models say, before it is made into events. Signals run at `CURVE_HZ`."""

    breathing: Signal
    inhalation: Signal | None
    """A probability, from a model that has this output."""
    heard: Signal
    """The probability that a breath can be heard. The next two are probabilities too."""
    speech: Signal
    music: Signal
    coughs: pd.DataFrame
    """`start_s`, `end_s` and `score`."""
    start_s: float
    end_s: float
    loudest: float = 1.0
    """The size of the loudest samples, a click aside."""
    sounds: Sequence[Sound] = ()
    """Of each voice; or, without turns, one of the whole."""
    first_sound_s: float = 0.0
    """The end of any digital silence with which the recording opens."""
    level_db: Signal | None = None
    near_coughs: pd.DataFrame | None = None
    """As `coughs`, for the bursts that fall just short."""


def reading_rate(models: Models) -> float | None:
    """The rate at which `infer` wants its audio. None is the file's own: resampling twice blurs."""
    return _USUAL.rate_hz if all(m.audio.rate_hz == _USUAL.rate_hz for m in models) else None


def infer(
    pieces: Iterator[Signal],
    stated_s: float | None,
    models: Models,
    voices: Sequence[Voice] | None = None,
    progress: Progress | None = None,
) -> Tracks:
    tracker = _Tracker(models, voices, [Sound() for _ in range(len(voices or ()) or 1)])
    start_s, end_s, loudest, sound_s = np.inf, 0.0, 0.0, np.inf
    for block in blocks(pieces):
        tracker.take(block)
        start_s, end_s = min(start_s, block.start_s), block.end_s
        sound_s = first_sound_s(block.audio) if sound_s == np.inf else sound_s
        loudest = max(loudest, loudest_size(block.audio.samples))
        if progress and stated_s and end_s - start_s < stated_s - 1:
            progress((end_s - start_s) / stated_s)
    if progress:
        progress(1.0)
    breathing, inhalation, *marks = np.concatenate(tracker.tracks, axis=1)
    curve = Signal(breathing, CURVE_HZ, clock(start_s, start_s + 1, CURVE_HZ)[0])
    heard, speech, music = map(curve.with_samples, marks)
    return Tracks(
        curve,
        curve.with_samples(inhalation) if tracker.has_inhalation else None,
        heard,
        speech,
        music,
        pd.concat(tracker.coughs, ignore_index=True),
        start_s,
        end_s,
        loudest,
        tracker.sounds,
        sound_s,
        curve.with_samples(np.concatenate(tracker.levels_db)),
        pd.concat(tracker.near_coughs, ignore_index=True),
    )


_Prepared = dict[AudioSettings, tuple[Signal, Signal]]
"""The same audio as each listener needs it: after its high-pass, and before."""


@dataclass
class _Tracker:
    models: Models
    voices: Sequence[Voice] | None
    sounds: list[Sound]
    has_inhalation: bool = True
    tracks: list[Array] = field(default_factory=list)
    """Of each block, (outputs, steps)."""
    coughs: list[pd.DataFrame] = field(default_factory=list)
    near_coughs: list[pd.DataFrame] = field(default_factory=list)
    levels_db: list[Array] = field(default_factory=list)

    def take(self, block: Block) -> None:
        needed = {_USUAL, *(model.audio for model in self.models)}
        prepared = {settings: _prepared(block.audio, settings) for settings in needed}
        near_s = block.start_s - _AROUND_COUGHS_S, block.end_s + _AROUND_COUGHS_S
        audio, recorded = (each.crop(*near_s) for each in prepared[self.models.cough.audio])
        folds = list(self.models.cough.apply(audio, recorded))
        for kept, find in ((self.coughs, find_coughs), (self.near_coughs, near_coughs)):
            middle_s = middles_s(found := find(folds))
            kept.append(found[(middle_s >= block.start_s) & (middle_s < block.end_s)])
        end_s = block.end_s if self.tracks else max(block.end_s, block.start_s + 1 / CURVE_HZ)
        times = clock(block.start_s, end_s, CURVE_HZ)
        levels = level_db(prepared[_USUAL][0], 1 / CURVE_HZ, 1 / CURVE_HZ)
        self.levels_db.append(levels.at(times, hold=True))
        if self.voices is None:
            self.tracks.append(self._of_voice(prepared, times, self.sounds[0]))
            return
        tracks = np.zeros((len(_OUTPUTS), len(times)), dtype=np.float32)
        for voice, sound in zip(self.voices, self.sounds, strict=True):
            # Each is heard apart, so that another's level and noise floor do not become theirs.
            if (is_own := inside(voice.heard_s, times)).any():
                steps = clock(block.audio.start_s, max(block.audio.end_s, end_s), CURVE_HZ)
                is_heard = inside(voice.heard_s, steps)
                own = {
                    settings: (_spliced(after, steps, is_heard), _spliced(before, steps, is_heard))
                    for settings, (after, before) in prepared.items()
                }
                places = np.searchsorted(steps[is_heard], times[is_own]) / CURVE_HZ
                lengths_s = np.cumsum(np.diff(runs(is_heard)))[:-1] / CURVE_HZ
                joins_s = own[_USUAL][0].start_s + lengths_s
                tracks[:, is_own] = self._of_voice(own, places, sound, joins_s.tolist())
        self.tracks.append(tracks)

    def _of_voice(
        self, prepared: _Prepared, times: Array, sound: Sound, joins_s: Sequence[float] = ()
    ) -> Array:
        usual, model = prepared[_USUAL][0], self.models.breathing
        found = _outputs(self.models.speech, prepared, None)
        speech, music = found["_speech"], found["_music"]
        speech_s = spans_of(speech.with_samples(find_speech(speech, find_music(music, speech))), 0)
        near_s = union(speech_s + np.array([-_AROUND_SPEECH_S, _AROUND_SPEECH_S]))
        wanted_s = within(near_s, np.array([[times[0] - 0.1, times[-1] + 0.1]]))
        if len(wanted_s):
            sound.take(usual, speech_s, joins_s)
            if model is not self.models.speech:
                own = _outputs(model, prepared, wanted_s)
                if model.only_hears:
                    heard = own["_heard"].at(speech.times, hold=True)
                    inhalation = np.maximum(found["_inhalation"].samples, heard)
                    own = {"_heard": own["_heard"], "_inhalation": speech.with_samples(inhalation)}
                self.has_inhalation &= "_inhalation" in own
                found |= {name: own[name] for name in own.keys() - {"_speech", "_music"}}
        return np.array([found[name].at(times, hold=True) for name in _OUTPUTS], np.float32)


def _outputs(model: Model, prepared: _Prepared, wanted_s: Array | None) -> dict[str, Signal]:
    """The means over its folds of the outputs that they all have."""
    audio, recorded = map(with_room_sound, prepared[model.audio])
    folds = list(model.apply(audio, recorded, wanted_s))
    times_s = clock(audio.start_s, audio.end_s, CURVE_HZ)
    means = {
        name: np.mean([np.interp(times_s, f.time_s, f[f"prediction{name}"]) for f in folds], axis=0)
        for name in _OUTPUTS
        if all(f"prediction{name}" in fold for fold in folds)
    }
    if not all(np.isfinite(mean).all() for mean in means.values()):
        raise InputError(f"The model {model.name} predicts what is not a number. Train it again.")
    return {name: Signal(mean, CURVE_HZ, times_s[0]) for name, mean in means.items()}


def _prepared(block: Signal, settings: AudioSettings) -> tuple[Signal, Signal]:
    """As a corpus with these settings is prepared."""
    recorded = resample(_padded(block), settings.rate_hz)
    if not settings.highpass_hz:
        return recorded, recorded
    # The quick filter's tables grow with the square of rate over cut-off.
    filtered = quick_highpass if settings == _USUAL else highpass
    return filtered(recorded, settings.highpass_hz), recorded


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
    return _padded(Signal(np.concatenate(parts), audio.rate, -half_s))
