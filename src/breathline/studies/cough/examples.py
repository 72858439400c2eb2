"""What cough detectors learn from: features with the times of their coughs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from breathline.corpora.marks import labelled_spans, unknown_spans
from breathline.corpora.synthetic_sounds import RATE
from breathline.dsp.bursts import Bursts, find_bursts
from breathline.dsp.signal import Array, Signal
from breathline.features.cache import Item
from breathline.features.extract import extract_whole
from breathline.options import Settings
from breathline.scoring.events import overlaps
from breathline.seeds import generator
from breathline.studies.cough import excerpts, scenes
from breathline.studies.cough.material import cough_spans
from breathline.studies.cough.pieces import Material, no_spans
from breathline.studies.cough.scores import coughs_are_known, is_cough_clip
from breathline.studies.cough.settings import Options

SCENE_S = 5.11
_CORE_S = 0.4  # later than this, a cough is mostly its echo
_DOUBT_S = (0.05, 0.15)  # before and after a cough, where its edges are uncertain


@dataclass(frozen=True, eq=False)
class Example:
    bands: Signal
    coughs_s: Array
    is_complete: bool = True
    """False for a clip of coughing, whose quieter sounds may be coughs or not."""
    second_s: Array = field(default_factory=no_spans)
    """The events that the detector's `second_label` names."""
    unsure_s: Array = field(default_factory=no_spans)

    @cached_property
    def bursts(self) -> Bursts:
        return find_bursts(self.bands.with_samples(self.bands.samples.astype(np.float32)))

    @cached_property
    def burst_target(self) -> Array:
        """(bursts,): 1 for a cough, 0 for another sound, NaN where that is not known."""
        return self.burst_target_of(self.coughs_s)

    def burst_target_of(self, spans_s: Array) -> Array:
        is_clear = ~overlaps(self.bursts.spans_s, spans_s) & self.is_complete
        is_clear &= ~overlaps(self.bursts.spans_s, self.unsure_s)
        is_event = overlaps(self.bursts.peak_s[:, None] + [-0.01, 0.01], spans_s)
        return np.where(is_event, 1, np.where(is_clear, 0, np.nan)).astype(np.float32)

    @cached_property
    def frame_target(self) -> Array:
        """(frames,), with the same values."""
        return self.frame_target_of(self.coughs_s)

    @cached_property
    def both_targets(self) -> Array:
        """(frames, 2): for coughs, and for the events of the second label."""
        return np.c_[self.frame_target, self.frame_target_of(self.second_s)]

    def frame_target_of(self, spans_s: Array) -> Array:
        target = np.full(len(self.bands), 0 if self.is_complete else np.nan, np.float32)

        def frames(start_s: float, end_s: float) -> slice:
            return slice(max(self.bands.index(start_s), 0), max(self.bands.index(end_s), 0))

        for start_s, end_s in [*spans_s, *self.unsure_s]:
            target[frames(start_s - _DOUBT_S[0], end_s + _DOUBT_S[1])] = np.nan
        for start_s, end_s in spans_s:
            # A span of over a second marks a whole series, with coughs all through it.
            target[
                frames(start_s, end_s if end_s > start_s + 1 else min(end_s, start_s + _CORE_S))
            ] = 1
        return target


def recorded(items: Sequence[Item], second_label: str | None = None) -> list[Example]:
    return [
        Example(
            item.features[0],
            cough_spans(item.recording) / item.speed,
            not is_cough_clip(item.recording),
            labelled_spans(item.recording, second_label) / item.speed,
            unknown_spans(item.recording, "cough") / item.speed,
        )
        for item in items
        if coughs_are_known(item.recording)
    ]


def staged(
    source: Material, count: int, options: Options, features: Settings, *seed: object
) -> list[Example]:
    """`count` random scenes, kept in half precision."""
    examples = []
    for number in range(count):
        rng = generator("scene", *seed, number)
        if int((number + 1) * options.excerpts) > int(number * options.excerpts):
            scene = excerpts.render(source, SCENE_S, rng, options)
        else:
            scene = scenes.render(source, SCENE_S, rng)
        bands = extract_whole(Signal(scene.samples, RATE), features)
        half = bands.with_samples(bands.samples.astype(np.float16))
        examples.append(Example(half, scene.coughs_s, True, scene.second_s, scene.unsure_s))
    return examples
