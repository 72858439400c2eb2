"""One recording of a batch, from its file to its folder. No fault in it reaches the others."""

import gc
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from breathline.analysis.folders import REPORT
from breathline.analysis.listen import Progress
from breathline.analysis.outputs import finished, write_outputs
from breathline.analysis.recording import analyze_inputs, read_inputs
from breathline.analysis.sources import Source
from breathline.analysis.systems import Systems
from breathline.errors import InputError
from breathline.installation import missing_package


@dataclass(frozen=True)
class Request:
    """What holds for every recording of a batch."""

    out: Path
    models: tuple[str, ...] = ()
    with_report: bool = True
    with_audio: bool = True
    resume: bool = False


@dataclass(frozen=True)
class Outcome:
    error: str = ""
    summary: dict[str, Any] | None = None
    folder: str = ""
    has_report: bool = False
    was_done: bool = False


def run_job(
    source: Source, name: str, request: Request, systems: Systems, progress: Progress | None = None
) -> Outcome:
    gc.collect(1)  # PyAV leaves megabytes in a few cyclic objects, too few to wake the collector
    folder, wanted = request.out / name, (request.with_report, request.with_audio)
    try:
        inputs = read_inputs(source, systems)
        if not name:
            raise InputError(f"{source.path}: was not there when the run began. Run it again.")
        done = finished(folder, inputs.id, *wanted) if request.resume else None
        if done:
            return Outcome("", done, name, (folder / REPORT).exists(), was_done=True)
        analysis = analyze_inputs(inputs, progress)
        write_outputs(analysis, folder, *wanted)
    except Exception as error:
        return Outcome(_cause(error, source.path))
    return Outcome("", analysis.summary, name, request.with_report)


def _cause(error: Exception, path: Path) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename or path}: {error.strerror}. Check free space and permissions."
    if isinstance(error, MemoryError):
        return f"{path}: memory ran out. Run fewer --jobs."
    if isinstance(error, ModuleNotFoundError):
        return f"{path}: {missing_package(error)}"
    return f"{path}: unexpected {type(error).__name__}: {error}. Please report this."
