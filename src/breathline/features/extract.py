"""Run the extractor that a `features:` entry names."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from typing import Any

from breathline import plugins
from breathline.corpora.prepared import Recording
from breathline.dsp import augment
from breathline.dsp.blockwise import joined
from breathline.dsp.signal import Signal
from breathline.errors import InputError
from breathline.options import Settings, pick
from breathline.seeds import generator

Extractor = Callable[[Signal], Signal | Iterable[Signal]]
Extracted = tuple[Recording, float, Signal | Iterable[Signal]]


def options_of(settings: Settings) -> Any:
    """An extractor's `completed` says what a key's absence from stored settings stands for."""
    module = plugins.load("extractor", settings["extractor"])
    return pick(module.Options, getattr(module, "completed", dict)(settings))


def hears_unfiltered(settings: Settings) -> bool:
    """Whether these features are made from the audio as it was before the high-pass."""
    return bool(getattr(options_of(settings), "unfiltered", False))


def extractor(settings: Settings, weights: Path | None = None) -> Extractor:
    """A function from audio to features. `weights` is for extractors that have a `load`."""
    module = plugins.load("extractor", settings["extractor"])
    options = options_of(settings)
    loaded = [module.load(options, weights)] if hasattr(module, "load") else []
    return lambda audio: module.extract(audio, options, *loaded)


def extract_whole(audio: Signal, settings: Settings, weights: Path | None = None) -> Signal:
    """Features in memory, for use outside the workflow."""
    return joined(extractor(settings, weights)(audio))


def extract_all(
    recordings: Iterable[Recording],
    extract: Extractor,
    augmentation: Settings | None,
    threads: int = 1,
) -> Iterator[Extracted]:
    """A few recordings at a time. The id seeds the augmentation, so all features see one copy."""

    def one(recording: Recording) -> Extracted:
        audio, speed = recording.audio, 1.0
        try:
            if augmentation is not None:
                rng = generator(dict(augmentation), recording.id)
                options = pick(augment.Options, augmentation)
                audio, speed = augment.augment(audio.mono(), options, rng)
            return recording, speed, extract(audio)
        except InputError as error:
            raise InputError(f"{recording.origin}: {error}") from None

    if threads == 1:
        yield from map(one, recordings)
        return
    waiting = iter(recordings)
    with ThreadPoolExecutor(threads) as pool:
        while some := list(islice(waiting, 2 * threads)):
            yield from pool.map(one, some)
