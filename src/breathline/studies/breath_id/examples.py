"""Feature modes and channel modes, as views of the cache that are read one breath at a time."""

import mmap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from breathline.corpora.prepared import Recording
from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError
from breathline.features.cache import Item
from breathline.options import Settings
from breathline.seeds import generator
from breathline.studies.breath_id.postures import FRONT_CHANNELS
from breathline.training.inputs import Scaler

_OVERLAP = 4
_MAGNITUDE_FLOOR = np.float32(1e-7)  # 140 dB below full scale; an absent IMF is 0


@dataclass(frozen=True)
class Example:
    recording: Recording
    features: Signal
    """(steps, quantities, channels, values), still on disk."""
    channels: tuple[int, ...]


@dataclass(frozen=True)
class Breaths(Sequence[Signal]):
    """Each is (steps, width). A step holds channel after channel, and in each its quantities."""

    examples: Sequence[Example]
    quantities: tuple[int, ...]
    logged: tuple[bool, ...]
    """For each of `quantities`, whether its logarithm is taken."""
    overlapped: bool
    steps: int
    """The most that any breath has."""
    scaler: Scaler | None = None

    def __len__(self) -> int:
        return len(self.examples)

    def __getitem__(self, index: Any) -> Any:
        example = self.examples[index]
        stored = example.features.samples[: self.steps]
        parts = []
        for quantity, logged in zip(self.quantities, self.logged, strict=True):
            part = stored[:, quantity].take(example.channels, axis=1)
            parts.append(np.log(part + _MAGNITUDE_FLOOR) if logged else part)
        _release(stored)
        frames = (parts[0] if len(parts) == 1 else np.stack(parts, axis=2)).reshape(len(stored), -1)
        if self.overlapped:
            count = max(len(frames) - _OVERLAP + 1, 1)
            following = np.arange(count)[:, None] + np.arange(_OVERLAP)
            frames = frames.take(following, axis=0, mode="clip").reshape(count, -1)
        return example.features.with_samples(self.scaler.apply(frames) if self.scaler else frames)

    @property
    def width(self) -> int:
        return int(self[0].samples.shape[1])

    def scaled(self, scaler: Scaler) -> "Breaths":
        if (width := self.width) != len(scaler.mean):
            raise InputError(
                f"{self.examples[0].recording.origin}: gives {width} values a step, but the model "
                f"was trained on {len(scaler.mean)}. Test on a corpus with as many channels, or "
                "train with one, such as `channels: 0`."
            )
        return replace(self, scaler=scaler)

    def padded(self, indices: Sequence[int] | Array) -> tuple[Array, Array]:
        """(breaths, steps, width), zero after each breath's end, and the breaths' lengths."""
        batch, lengths = np.empty(0), np.empty(len(indices), np.int64)
        for row, index in enumerate(indices):
            frames = self[index].samples
            if row == 0:
                batch = np.zeros((len(indices), self.steps, frames.shape[1]), np.float32)
            batch[row, : len(frames)], lengths[row] = frames, len(frames)
        return batch, lengths


def view(items: Sequence[Item], settings: Settings, features: Settings) -> Breaths:
    """The examples that a system's settings make of `items`, given its features' settings."""
    examples = []
    for item in items:
        signal = _four_axes(item.features[0], features, settings["keep_every"])
        for channels in _channel_sets(item.recording, signal.samples.shape[2], settings):
            examples.append(Example(item.recording, signal, channels))
            if len(channels) != len(examples[0].channels):
                raise InputError(
                    f"{item.recording.origin}: has {len(channels)} channel(s), but others have "
                    f"{len(examples[0].channels)}. Choose one with `channels`. Copies made by "
                    "`augment` have one."
                )
    names = settings["feature_mode"].split("+") if features["extractor"] == "hht" else []
    if missing := [name for name in names if name not in features["quantities"]]:
        raise InputError(
            f"`feature_mode: {settings['feature_mode']}` needs {missing[0]}, which the features "
            f"{settings['features'][0]!r} do not store. Add it to their `quantities`."
        )
    return Breaths(
        examples,
        quantities=tuple(features["quantities"].index(name) for name in names) or (0,),
        logged=tuple(n == "magnitude" and settings["log_magnitude"] for n in names) or (False,),
        overlapped=settings["overlapped"],
        steps=max(round(settings["max_length_s"] * examples[0].features.rate), 1),
    )


def _four_axes(signal: Signal, features: Settings, keep_every: int) -> Signal:
    samples = signal.samples[::keep_every]
    if features["extractor"] == "waveform":
        samples = samples.reshape(len(samples), -1, 1)
    while samples.ndim < 4:
        samples = samples[:, None]
    return Signal(samples, signal.rate / keep_every, signal.start_s)


def _channel_sets(recording: Recording, count: int, settings: Settings) -> list[tuple[int, ...]]:
    """The channels of each example that a breath gives."""
    match mode := settings["channels"]:
        case "all":
            return [tuple(range(count))]
        case "split":
            return [(channel,) for channel in range(count)]
        case "shuffled_unison" | "shuffled_random":
            name = recording.id if mode == "shuffled_random" else None
            return [tuple(generator("channels", settings["seed"], name).permutation(count))]
    channel = _front_channel(recording) if mode == "front" else mode
    if channel >= count:
        raise InputError(
            f"{recording.origin}: has {count} channel(s), counted from 0, but `channels: {mode}` "
            f"asks for number {channel}. Choose another, or keep all with `audio_channel: all`."
        )
    return [(channel,)]


def _front_channel(recording: Recording) -> int:
    posture = recording.labels.get("posture", "")
    channel = recording.labels.get("front_channel", str(FRONT_CHANNELS.get(posture)))
    if not channel.isdecimal():
        raise InputError(
            f"{recording.origin}: `channels: front` needs a channel's number in the column "
            f"`front_channel`, or a `posture` among {', '.join(FRONT_CHANNELS)}. Add one."
        )
    return int(channel)


def _release(array: Any) -> None:
    """Unmap the pages of a cache that were read, or an epoch would leave all of it resident."""
    while isinstance(array, np.ndarray):
        array = array.base
    if isinstance(array, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
        array.madvise(mmap.MADV_DONTNEED)
