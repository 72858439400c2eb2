"""Run the extractor that a `features:` entry names."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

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


def extractor(settings: Settings, weights: Path | None = None) -> Extractor:
    """A function from audio to features. `weights` is for extractors that have a `load`."""
    module = plugins.load("extractor", settings["extractor"])
    options = pick(module.Options, settings)
    loaded = [module.load(options, weights)] if hasattr(module, "load") else []
    return lambda audio: module.extract(audio, options, *loaded)


def extract_whole(audio: Signal, settings: Settings, weights: Path | None = None) -> Signal:
    """Features in memory, for use outside the workflow."""
    return joined(extractor(settings, weights)(audio))


def extract_all(
    recordings: Sequence[Recording],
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
    with ThreadPoolExecutor(threads) as pool:
        for first in range(0, len(recordings), 2 * threads):
            yield from pool.map(one, recordings[first : first + 2 * threads])
