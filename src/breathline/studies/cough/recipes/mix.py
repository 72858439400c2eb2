"""Speech with coughs and other sounds put in at known times, and a channel over all of it."""

import json
import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path

import numpy as np
import pandas as pd

from breathline.corpora.prepared import Recording, without_duplicates
from breathline.corpora.references import has_belt, labels_kind, stated_kinds
from breathline.corpora.splits import split
from breathline.dsp import augment
from breathline.dsp.breaths import breath_events
from breathline.dsp.codecs import through_mp3
from breathline.dsp.signal import Signal
from breathline.errors import InputError
from breathline.io.audio import write_audio
from breathline.io.events import write_labels
from breathline.options import Count, Literal, NonNegative, Positive, Span, Whole
from breathline.seeds import generator
from breathline.studies.cough.recipes._placing import Excerpt, cut_excerpt, place
from breathline.studies.cough.scores import breath_reference, coughs_are_known, is_cough_clip

log = logging.getLogger(__name__)

ROLES = ("speech",)
OPTIONAL_ROLES = MIXED_IN = ("coughs", "sounds")


@dataclass(frozen=True)
class Options:
    bouts_per_min: NonNegative = 4.0
    """Series of coughs, from the clips of `coughs` that are labelled `cough`."""
    sounds_per_min: NonNegative = 4.0
    """Other sounds, from the clips of `sounds` that are not."""
    sound_labels: tuple[str, ...] | None = None
    """Take only the sounds with these labels."""
    level_db: Span = (-6.0, 6.0)
    """The loudest moment of what is put in, against loud speech."""
    placement: Literal["pause", "overlay"] = "pause"
    """`pause` stops the talker to make room; `overlay` adds the sound on top of the speech."""
    copies: Count = 1
    """Mixtures of each speech recording."""
    held_out: tuple[Literal["speech", "coughs", "sounds"], ...] = ()
    """For these roles, take only what a system trained on that corpus is tested on. The corpus
    must have `folds: 1` or a `split` column."""
    held_out_seed: Whole = 0
    """That corpus's `split_seed`."""
    rt60_s: Positive | None = None
    """Reverberation time of a room around the mixture, as loud as the direct sound."""
    snr_db: float | None = None
    """Power of the mixture over that of added noise."""
    telephone: bool = False
    """Limit the mixture to 300-3400 Hz."""
    mp3_kbit_s: Literal[8, 16, 24, 32, 40, 48, 56, 64] | None = None
    """Pass the mixture through MP3 at 8 kHz and this bit rate."""
    seed: Whole = 0
    """Another number gives other mixtures."""


def write(
    options: Options, sources: Mapping[str, Sequence[Recording]], folder: Path
) -> list[dict[str, str]]:
    chosen = {role: _chosen(role, recordings, options) for role, recordings in sources.items()}
    per_min = {"coughs": options.bouts_per_min, "sounds": options.sounds_per_min}
    supply = {role: _excerpts(role, chosen[role], options) for role in per_min if role in chosen}
    if "coughs" in supply and (count := sum(map(_is_presumed_clear, chosen["speech"]))):
        log.warning(
            "%d recording(s) under `from: speech` are not labelled for coughs, and are taken to "
            "have none of their own. Their corpus's `labelled_events` can say so, or deny it.",
            count,
        )
    rows: list[dict[str, str]] = []
    for copy in range(options.copies):
        for speech in chosen["speech"]:
            rng = generator(options.seed, speech.id, copy)
            excerpts = [
                excerpt
                for role, stock in supply.items()
                for excerpt in islice(
                    stock, int(per_min[role] * speech.audio.duration_s / 60 + rng.random())
                )
            ]
            own = _own_events(speech)
            try:
                audio, events = place(
                    speech.audio.mono(), own, excerpts, options.level_db, options.placement, rng
                )
            except InputError as error:
                raise InputError(f"{speech.origin}: {error}") from None
            files = {"audio": f"{len(rows):05d}.flac", "events": f"{len(rows):05d}.txt"}
            write_audio(folder / files["audio"], _sent(audio, options, rng))
            write_labels(folder / files["events"], events)
            is_real = {speech.data, *(excerpt.source.data for excerpt in excerpts)} == {"real"}
            rows.append(
                {
                    "recording": f"{speech.id}_mix{copy}",
                    "speaker": speech.speaker,
                    **files,
                    "labelled_events": _labelled_events(speech, "coughs" in supply),
                    **{key: speech.labels[key] for key in ("split",) if key in speech.labels},
                    "label": "speech",
                    "mixed_speakers": json.dumps(sorted({e.source.speaker for e in excerpts})),
                    "data": "real" if is_real else "simulated",
                }
            )
    return rows


def _chosen(role: str, recordings: Sequence[Recording], options: Options) -> list[Recording]:
    recordings = without_duplicates(recordings)
    if role in options.held_out:
        tested = split(recordings, {"folds": 1, "split_seed": options.held_out_seed}, 0)["test"]
        recordings = [r for r in recordings if r.id in tested]
    recordings = [r for r in recordings if is_cough_clip(r) == (role == "coughs")]
    if role == "sounds" and options.sound_labels is not None:
        present = {r.labels.get("label", "") for r in recordings}
        if absent := sorted(set(options.sound_labels) - present):
            raise InputError(
                f"`sound_labels` names {', '.join(absent)}, but `sounds` has only "
                f"{', '.join(sorted(present))}. Choose among those."
            )
        recordings = [r for r in recordings if r.labels.get("label") in options.sound_labels]
    if not recordings:
        wanted = "is" if role == "coughs" else "is not"
        raise InputError(
            f"The corpus under `from: {role}` has no recording whose `label` {wanted} `cough`. "
            "Name another corpus."
        )
    return recordings


def _excerpts(role: str, recordings: Sequence[Recording], options: Options) -> Iterator[Excerpt]:
    """Every clip once, in random order, before any comes again."""
    order = generator(options.seed, role).permutation(len(recordings))
    excerpts = [excerpt for i in order if (excerpt := cut_excerpt(recordings[i]))]
    if not excerpts:
        raise InputError(f"Every clip under `from: {role}` is silent or steady. See its qc.csv.")
    return cycle(excerpts)


def _is_presumed_clear(speech: Recording) -> bool:
    """To put coughs into speech is to say that it has none, unless its corpus says otherwise."""
    return not coughs_are_known(speech) and stated_kinds(speech) is None


def _labelled_events(speech: Recording, with_coughs: bool) -> str:
    """What the mixture's label file marks wherever it occurs."""
    kinds = {
        "breath": has_belt(speech) or labels_kind(speech, "breath"),
        "cough": coughs_are_known(speech) or (with_coughs and _is_presumed_clear(speech)),
    }
    return "+".join(kind for kind, is_labelled in kinds.items() if is_labelled) or "none"


def _own_events(speech: Recording) -> pd.DataFrame:
    """A belt cannot follow the mixture, so its inhalations go on as events."""
    events = speech.events
    if events is None:
        events = pd.DataFrame({"start_s": np.empty(0), "end_s": np.empty(0), "label": ""})
    belt = breath_reference(speech).belt
    if belt is not None and has_belt(speech):
        others = events[events.label != "breath"]
        return pd.concat([others, breath_events(belt).assign(label="breath")])
    return events


def _sent(audio: Signal, options: Options, rng: np.random.Generator) -> Signal:
    if options.rt60_s:
        audio = augment.reverberate(audio, options.rt60_s, 0.0, rng)
    if options.snr_db is not None:
        audio = augment.add_noise(audio, options.snr_db, rng)
    if options.telephone:
        audio = augment.telephone_band(audio)
    if options.mp3_kbit_s:
        audio = through_mp3(audio, kbit_s=options.mp3_kbit_s)
    return audio.with_samples(audio.samples / max(np.abs(audio.samples).max() / 0.99, 1))
