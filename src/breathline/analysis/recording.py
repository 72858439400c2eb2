"""Analyse one recording, or each one in a folder."""

import hashlib
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from breathline import __version__
from breathline.analysis.events import timeline
from breathline.analysis.findings import Decoded, Findings
from breathline.analysis.listen import RATE_HZ, Listening, Progress, listen
from breathline.analysis.sources import Source, audio_files, printable, with_turns
from breathline.analysis.speakers import by_speaker
from breathline.analysis.summary import measure
from breathline.analysis.systems import Systems, load_systems
from breathline.analysis.voices import Conversation, read_conversation
from breathline.errors import InputError, InputWarning
from breathline.io.audio import read_audio, stream_audio
from breathline.io.files import read_head
from breathline.seeds import digest


@dataclass(frozen=True, eq=False)
class Analysis(Findings):
    def save(self, folder: Path | str, audio: bool = True, report: bool = True) -> None:
        """Write the files of `breathline analyze`. Without `audio`, the report holds no sound."""
        from breathline.analysis.outputs import write_outputs

        write_outputs(self, Path(folder), report, audio)


def analyze(
    path: Path | str,
    model: Path | str | Sequence[Path | str] | None = None,
    channel: int | str | None = None,
    *,
    turns: Path | str | None = None,
    speaker: str | None = None,
    progress: Progress | None = None,
) -> Any:
    """The `Analysis` of a recording; for a folder, a list of those of the recordings below it.

    `model` names a trained fold or system, or one for each task, in place of the starter models.
    `turns` says who speaks when, and `speaker` whose figures are wanted, if not each one's.
    `progress` is called with the share that is done. In a folder, a file that cannot be read is
    left out with an `InputWarning`.
    """
    systems = load_systems([model] if isinstance(model, Path | str) else model or ())
    files = audio_files(Path(path)) if Path(path).is_dir() else [Path(path)]
    name = "" if speaker is None else str(speaker)
    sources = [Source(file, channel, turn_speaker=name) for file in files]
    sources = with_turns(sources, None if turns is None else Path(turns))
    if not Path(path).is_dir():
        return analyze_inputs(read_inputs(sources[0], systems), progress)
    found = []
    for done, source in enumerate(sources, 1):
        try:
            found.append(analyze_inputs(read_inputs(source, systems)))
        except InputError as error:
            warnings.warn(str(error), InputWarning, stacklevel=2)
        if progress:
            progress(done / len(sources))
    return found


@dataclass(frozen=True, eq=False)
class Inputs:
    """All that an analysis follows from."""

    source: Source
    systems: Systems
    conversation: Conversation | None
    notes: list[str]
    """What the reader of the turns warned of."""
    id: str
    """A digest of the contents of the audio and the turns, of the models and of the options."""


def read_inputs(source: Source, systems: Systems) -> Inputs:
    if source.problem:
        raise InputError(source.problem)
    if str(source.channel).strip().lower() == "all":
        raise InputError(f"{source.path}: one channel is analysed at a time. Name it, or none.")
    read_head(source.path)
    with _noted(source.path) as notes:
        talk = read_conversation(source)
    with source.path.open("rb") as file:
        content = hashlib.file_digest(file, "sha256").hexdigest()
    turns = talk and [
        [(voice.name, voice.turns_s.tolist(), voice.heard_s.tolist()) for voice in talk.voices],
        talk.taken_s.tolist(),
    ]
    input_id = digest(source.id, content, turns, systems.digest, __version__)
    return Inputs(source, systems, talk, notes, input_id)


def analyze_inputs(inputs: Inputs, progress: Progress | None = None) -> Analysis:
    source, systems, talk = inputs.source, inputs.systems, inputs.conversation
    voices = talk.voices if talk else None
    with _noted(source.path) as notes:
        listening, facts = stream_audio(
            source.path,
            partial(listen, systems=systems, voices=voices, progress=progress),
            *(RATE_HZ, source.channel),
            start_s=source.start_s,
            end_s=source.end_s,
        )
    is_mixed = facts.channels > 1 and source.channel is None and talk is None
    if is_mixed and _has_two_sides(source.path, listening):
        notes.append(
            "The channels differ and were mixed. If they are the two sides of a call, "
            "pick one with --channel."
        )
    if facts.clipped_share > 0.001:
        notes.append(
            f"{facts.clipped_share:.1%} of the samples are clipped. Record at a lower gain."
        )
    if talk:
        line, figures, doubts = by_speaker(listening, talk, source)
    else:
        line = timeline(listening.detections, listening.start_s, listening.end_s)
        figures, doubts = measure(line)
        notes += listening.sounds[0].warnings(listening.detections.speech_db.samples)
    notes += [
        f"The {system.task} model was trained on simulated audio alone."
        for system in (systems.breathing, systems.cough)
        if system.is_simulated
    ]
    summary = {
        "file": printable(source.path.name),
        **figures,
        "duration_s": round(listening.end_s - listening.start_s, 2),
        "warnings": [*doubts, *inputs.notes, *notes],
        "channel": source.channel,
        "breathing_model": systems.breathing.name,
        "cough_model": systems.cough.name,
        "breathline_version": __version__,
        "source_id": source.id,
        "input_id": inputs.id,
    }
    decoded = Decoded(listening.start_s, listening.end_s, listening.loudest, facts.mix)
    return Analysis(source, line.breathing, line.events, line.talk_s, summary, decoded, talk)


@contextmanager
def _noted(audio: Path) -> Iterator[list[str]]:
    """A list that, after the block, holds what the readers in it warned of."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield notes
    said = dict.fromkeys(str(w.message) for w in caught if w.category is InputWarning)
    notes += [printable(note.removeprefix(f"{audio}: ")) for note in said]


def _has_two_sides(path: Path, listening: Listening) -> bool:
    """Whether, in the first minutes, two channels each have sound that the other lacks."""
    start_s, end_s = listening.start_s, min(listening.start_s + 180, listening.end_s)
    with _noted(path):
        x = read_audio(path, 4000, "all", start_s=start_s, end_s=end_s).samples
    power = (x[: len(x) // 400 * 400].astype(float) ** 2).reshape(-1, 400, x.shape[1]).sum(axis=1)
    alone = (power > 0.9 * power.sum(axis=1, keepdims=True)) * power
    return bool(np.count_nonzero(alone.sum(axis=0) > 0.02 * power.sum()) > 1)
