"""Analyse one recording, or each one in a folder."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from breathline import __version__, hardware, pages
from breathline.analysis.outputs import Analysis
from breathline.analysis.searching import audio_files
from breathline.analysis.sources import Source, with_turns
from breathline.analysis.speakers import by_speaker, read_conversation
from breathline.console import printable
from breathline.dsp.signal import Signal
from breathline.errors import InputError, note, noted
from breathline.inference.events import timeline
from breathline.inference.model import Models
from breathline.inference.tracks import Progress, Tracks, infer, reading_rate
from breathline.io.audio import Decoded, arrays, read_audio
from breathline.io.files import read_head
from breathline.measures.summary import measure
from breathline.measures.voices import Conversation
from breathline.plugins.code import code_digest
from breathline.seeds import digest, file_digest


def analyze(
    path: Path | str | ArrayLike | Signal,
    model: Path | str | Sequence[Path | str] | None = None,
    channel: int | str | None = None,
    *,
    rate: float | None = None,
    turns: Path | str | None = None,
    speaker: str | None = None,
    progress: Progress | None = None,
    device: str = "auto",
) -> Any:
    """The `Analysis` of a recording; for a folder, a list of those of the recordings below it.

    In place of a path it takes a `Signal`, or an array with its `rate`.
    `model` names a trained fold or system, or one for each task, in place of the starter models;
    `"teacher"` is the slower and surer model of the full install.
    `turns` says who speaks when, and `speaker` whose figures are wanted, if not each one's.
    `progress` is called with the share that is done. `device` is for a model that runs on torch.
    In a folder, a file that cannot be read is left out with an `InputWarning`.
    """
    samples, is_folder = None, False
    if not isinstance(path, str | os.PathLike):
        samples, files = arrays.as_audio(path, rate), [Path(arrays.NAME)]
    elif rate is not None:
        raise InputError(f"{path}: a file says its own sample rate. `rate` is for an array.")
    else:
        is_folder = Path(path).is_dir()
        files = audio_files(Path(path)) if is_folder else [Path(path)]
    models = Models.load([model] if isinstance(model, Path | str) else model or ())
    name = "" if speaker is None else str(speaker)
    sources = [Source(file, channel, turn_speaker=name, samples=samples) for file in files]
    sources = with_turns(sources, None if turns is None else Path(turns))
    with hardware.using_device(device):
        if not is_folder:
            return analyze_inputs(read_inputs(sources[0], models), progress)
        found = []
        for done, source in enumerate(sources, 1):
            try:
                found.append(analyze_inputs(read_inputs(source, models)))
            except InputError as error:
                note(str(error))
            if progress:
                progress(done / len(sources))
        return found


def analyser_digest(models: Models) -> str:
    """Of all that an analysis follows from, but for the recording and the options."""
    return digest([model.digest for model in models], _code_digest())


@cache
def _code_digest() -> str:
    templates = sorted(Path(pages.__file__).with_name("templates").iterdir())
    return digest(__version__, code_digest(Path(__file__)), list(map(file_digest, templates)))


@dataclass(frozen=True, eq=False)
class Inputs:
    """All that an analysis follows from."""

    source: Source
    models: Models
    conversation: Conversation | None
    notes: list[str]
    """What the reader of the turns warned of."""
    id: str
    """A digest of the contents of the audio and the turns, the models, the code and the options."""


def read_inputs(source: Source, models: Models) -> Inputs:
    if source.problem:
        raise InputError(source.problem)
    if str(source.channel).strip().lower() == "all":
        raise InputError(f"{source.path}: one channel is analysed at a time. Name it, or none.")
    content = ""  # an array's is in its id
    if source.samples is None:
        read_head(source.path)
        content = file_digest(source.path)
    with noted() as notes:
        talk = read_conversation(source)
    turns = talk and [
        [(voice.name, voice.turns_s.tolist(), voice.heard_s.tolist()) for voice in talk.voices],
        talk.taken_s.tolist(),
    ]
    return Inputs(
        source, models, talk, notes, digest(source.id, content, turns, analyser_digest(models))
    )


def analyze_inputs(inputs: Inputs, progress: Progress | None = None) -> Analysis:
    source, models, talk = inputs.source, inputs.models, inputs.conversation
    voices = talk.voices if talk else None
    with noted() as notes:
        tracks, facts = source.excerpt.stream(
            partial(infer, models=models, voices=voices, progress=progress), reading_rate(models)
        )
    said = dict.fromkeys([*inputs.notes, *notes])
    notes = [text.removeprefix(f"{source.path}: ") for text in said]
    is_mixed = facts.channels > 1 and source.channel is None and talk is None
    if is_mixed and _has_two_sides(source, tracks):
        notes.append(
            "The channels differ and were mixed. If they are the two sides of a call, "
            "pick one with --channel."
        )
    if facts.clipped_share > 0.001:
        notes.append(
            f"{facts.clipped_share:.1%} of the samples are clipped. Record at a lower gain."
        )
    if talk:
        line, figures, warnings = by_speaker(tracks, talk, source)
    else:
        line = timeline(tracks)
        figures, warnings = measure(line)
        notes += tracks.sounds[0].warnings()
    summary = {
        "file": printable(source.path.name),
        **figures,
        "duration_s": round(tracks.end_s - tracks.start_s, 2),
        "warnings": list(map(printable, [*warnings, *notes, *_about(models)])),
        "channel": source.channel,
        "breathing_model": models.breathing.name,
        "cough_model": models.cough.name,
        "breathing_model_version": models.breathing.version,
        "cough_model_version": models.cough.version,
        "speech_model_version": models.speech.version,
        "breathline_version": __version__,
        "source_id": source.id,
        "input_id": inputs.id,
    }
    excerpt = replace(source.excerpt, mix=facts.mix)
    decoded = Decoded(excerpt, tracks.start_s, tracks.end_s, tracks.loudest)
    return Analysis(**vars(line), summary=summary, decoded=decoded, conversation=talk)


def _about(models: Models) -> Iterator[str]:
    for model in models:
        yield from model.warnings
        if model.is_simulated:
            yield f"The {model.task} model was trained on simulated audio alone."


def _has_two_sides(source: Source, tracks: Tracks) -> bool:
    """Whether, in the first minutes, two channels each have sound that the other lacks."""
    start_s, end_s = tracks.start_s, min(tracks.start_s + 180, tracks.end_s)
    with noted():  # the first reading has said it all
        x = read_audio(source.excerpt.audio, 4000, "all", start_s=start_s, end_s=end_s).samples
    power = (x[: len(x) // 400 * 400].astype(float) ** 2).reshape(-1, 400, x.shape[1]).sum(axis=1)
    alone = (power > 0.9 * power.sum(axis=1, keepdims=True)) * power
    return bool(np.count_nonzero(alone.sum(axis=0) > 0.02 * power.sum()) > 1)
