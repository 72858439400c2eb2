"""Analyse one recording, or each one in a folder."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from breathline import __version__
from breathline.analysis.events import timeline
from breathline.analysis.findings import Findings
from breathline.analysis.listen import RATE_HZ, Progress, listen
from breathline.analysis.sources import Source, audio_files, printable
from breathline.analysis.summary import measure, sound_warnings
from breathline.analysis.systems import Systems, load_systems
from breathline.dsp.signal import Signal
from breathline.errors import InputError, InputWarning
from breathline.io.audio import AudioFacts, read_audio_checked


@dataclass(frozen=True, eq=False)
class Analysis(Findings):
    def save(self, folder: Path | str, audio: bool = True) -> None:
        """Write the files of `breathline analyze`. Without `audio`, the report holds no sound."""
        from breathline.analysis.outputs import write_outputs

        write_outputs(self, read_source(self.source)[0], Path(folder), audio)


def analyze(
    path: Path | str,
    model: Path | str | Sequence[Path | str] | None = None,
    channel: int | str | None = None,
    *,
    progress: Progress | None = None,
) -> Any:
    """The `Analysis` of a recording; for a folder, a list of those of the recordings below it.

    `model` names a trained fold or system, or one for each task, in place of the starter models.
    `progress` is called with the share that is done. In a folder, a file that cannot be read is
    left out with an `InputWarning`.
    """
    systems = load_systems([model] if isinstance(model, Path | str) else model or ())
    if not Path(path).is_dir():
        return analyze_source(Source(Path(path), channel), systems, progress)[0]
    files, found = audio_files(Path(path)), []
    for done, file in enumerate(files, 1):
        try:
            found.append(analyze_source(Source(file, channel), systems)[0])
        except InputError as error:
            warnings.warn(str(error), InputWarning, stacklevel=2)
        if progress:
            progress(done / len(files))
    return found


def read_source(source: Source) -> tuple[Signal, AudioFacts, list[str]]:
    """The audio, the facts of its file, and what the reader warned of."""
    if str(source.channel).strip().lower() == "all":
        raise InputError(f"{source.path}: one channel is analysed at a time. Name it, or none.")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        audio, facts = read_audio_checked(
            source.path, RATE_HZ, source.channel, start_s=source.start_s, end_s=source.end_s
        )
        notes = [str(w.message) for w in caught if w.category is InputWarning]
        if facts.channels > 1 and source.channel is None and _has_two_sides(source.path, audio):
            notes.append(
                "The channels differ and were mixed. If they are the two sides of a call, "
                "pick one with --channel."
            )
    return audio, facts, [printable(note.removeprefix(f"{source.path}: ")) for note in notes]


def _has_two_sides(path: Path, audio: Signal) -> bool:
    """Whether, in the first minutes, two channels each have sound that the other lacks."""
    end_s = min(audio.start_s + 180, audio.end_s)
    x = read_audio_checked(path, 4000, "all", start_s=audio.start_s, end_s=end_s)[0].samples
    power = (x[: len(x) // 400 * 400].astype(float) ** 2).reshape(-1, 400, x.shape[1]).sum(axis=1)
    alone = (power > 0.9 * power.sum(axis=1, keepdims=True)) * power
    return bool(np.count_nonzero(alone.sum(axis=0) > 0.02 * power.sum()) > 1)


def analyze_source(
    source: Source, systems: Systems, progress: Progress | None = None
) -> tuple[Analysis, Signal]:
    """The analysis, and the audio that it was made from."""
    audio, facts, notes = read_source(source)
    detections = listen(audio, systems, progress)
    line = timeline(detections, audio.start_s, audio.end_s)
    figures, doubts = measure(line)
    doubts += [*notes, *sound_warnings(audio, facts, detections.speech_db)]
    doubts += [
        f"The {system.task} model was trained on simulated audio alone."
        for system in (systems.breathing, systems.cough)
        if system.is_simulated
    ]
    summary = {
        "file": printable(source.path.name),
        **figures,
        "duration_s": round(audio.duration_s, 2),
        "warnings": doubts,
        "channel": source.channel,
        "breathing_model": systems.breathing.name,
        "cough_model": systems.cough.name,
        "breathline_version": __version__,
        "source_id": source.id,
    }
    return Analysis(source, line.breathing, line.events, line.talk_s, summary), audio
