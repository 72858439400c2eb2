"""What cough detectors learn from: features with the times of their coughs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from breathline.corpora.prepared import Recording
from breathline.corpora.synthetic_sounds import RATE
from breathline.dsp.bursts import Bursts, find_bursts, loud_spans
from breathline.dsp.resample import resample
from breathline.dsp.signal import Array, Signal
from breathline.features.cache import Item
from breathline.features.extract import extract_whole
from breathline.options import Settings
from breathline.scoring.events import overlaps
from breathline.seeds import generator
from breathline.studies.cough import scenes
from breathline.studies.cough.scores import coughs_are_known, is_cough_clip, timed_coughs

SCENE_S = 5.11
_CORE_S = 0.4  # later than this, a cough is mostly its echo
_DOUBT_S = (0.05, 0.15)  # before and after a cough, where its edges are uncertain


@dataclass(frozen=True, eq=False)
class Example:
    bands: Signal
    coughs_s: Array
    is_complete: bool = True
    """False for a clip of coughing, whose quieter sounds may be coughs or not."""

    @cached_property
    def bursts(self) -> Bursts:
        return find_bursts(self.bands.with_samples(self.bands.samples.astype(np.float32)))

    @cached_property
    def burst_target(self) -> Array:
        """(bursts,): 1 for a cough, 0 for another sound, NaN where that is not known."""
        is_clear = ~overlaps(self.bursts.spans_s, self.coughs_s) & self.is_complete
        is_cough = overlaps(self.bursts.peak_s[:, None] + [-0.01, 0.01], self.coughs_s)
        return np.where(is_cough, 1, np.where(is_clear, 0, np.nan)).astype(np.float32)

    @cached_property
    def frame_target(self) -> Array:
        """(frames,), with the same values."""
        target = np.full(len(self.bands), 0 if self.is_complete else np.nan, np.float32)

        def frames(start_s: float, end_s: float) -> slice:
            return slice(max(self.bands.index(start_s), 0), max(self.bands.index(end_s), 0))

        for start_s, end_s in self.coughs_s:
            target[frames(start_s - _DOUBT_S[0], end_s + _DOUBT_S[1])] = np.nan
        for start_s, end_s in self.coughs_s:
            # A span of over a second marks a whole series, with coughs all through it.
            target[
                frames(start_s, end_s if end_s > start_s + 1 else min(end_s, start_s + _CORE_S))
            ] = 1
        return target


def cough_spans(recording: Recording) -> Array:
    """(coughs, 2) in seconds: as labelled or, in a clip of coughing, its loud bursts."""
    return (
        loud_spans(recording.audio.mono()) if is_cough_clip(recording) else timed_coughs(recording)
    )


def recorded(items: Sequence[Item]) -> list[Example]:
    return [
        Example(i.features[0], cough_spans(i.recording) / i.speed, not is_cough_clip(i.recording))
        for i in items
        if coughs_are_known(i.recording)
    ]


def material(items: Sequence[Item]) -> scenes.Material:
    """Excerpts with coughs, and the stretches between them."""
    coughing, other = [], []
    for recording in filter(
        coughs_are_known, {i.recording.id: i.recording for i in items}.values()
    ):
        audio, spans_s = resample(recording.audio.mono(), RATE), cough_spans(recording)
        if len(spans_s) and is_cough_clip(recording):
            coughing.append(scenes.Piece(audio.samples, spans_s - audio.start_s))
        elif not is_cough_clip(recording):
            for series_s in np.split(spans_s, np.flatnonzero(np.diff(spans_s[:, 0]) > 1.5) + 1):
                if len(series_s):  # with little before and after it, as that may be speech
                    excerpt = audio.crop(series_s[0, 0] - 0.05, series_s[:, 1].max() + 0.05)
                    coughing.append(scenes.Piece(excerpt.samples, series_s - excerpt.start_s))
            starts_s = np.maximum.accumulate([audio.start_s, *(spans_s[:, 1] + 0.3)])
            between = map(audio.crop, starts_s, [*(spans_s[:, 0] - 0.1), audio.end_s])
            other += [stretch.samples for stretch in between if stretch.duration_s >= 0.3]
    return scenes.Material(coughing, other)


def staged(source: scenes.Material, count: int, features: Settings, *seed: object) -> list[Example]:
    """`count` random scenes, kept in half precision."""
    examples = []
    for number in range(count):
        audio, coughs_s = scenes.render(source, SCENE_S, generator("scene", *seed, number))
        bands = extract_whole(audio, features)
        examples.append(Example(bands.with_samples(bands.samples.astype(np.float16)), coughs_s))
    return examples
