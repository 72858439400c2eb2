"""Trained folds and systems, applied to audio in memory just as the workflow applies them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from breathline import paths, plugins
from breathline.analysis.model_checks import TASKS, check_model, unusable
from breathline.analysis.onnx_form import model_digest, read_onnx
from breathline.corpora.prepared import Recording
from breathline.dsp.signal import Array, Signal
from breathline.errors import DeviceError, InputError
from breathline.features.cache import Item
from breathline.features.extract import extract_whole, hears_unfiltered
from breathline.hardware import gpu_fault
from breathline.options import Settings, member_names
from breathline.plugins.own_files import mistake
from breathline.seeds import digest
from breathline.training.saved import SavedModel, load_model

STARTER = plugins.PACKAGE / "starter"
_MISFITS = (ArithmeticError, AttributeError, IndexError, RuntimeError, TypeError, ValueError)


@dataclass(frozen=True)
class Trained:
    """One fold, with the folds that it combines."""

    model: SavedModel
    members: tuple["Trained", ...]

    def singles(self) -> Iterator["Trained"]:
        """The folds within it that combine no others."""
        for member in self.members:
            yield from member.singles()
        if not self.members:
            yield self

    @property
    def digest(self) -> str:
        """Changes with its weights and settings, and with the users' files that it runs."""
        model = self.model
        parts = []
        if not self.members:
            parts = [("extractor", model.features[n]["extractor"]) for n in _feature_names(model)]
            parts += [] if model.runner else [("model", model.settings["model"])]
        code = [_own_digest(kind, name) for kind, name in parts if plugins.is_own_file(name)]
        return digest(model_digest(model), code, [member.digest for member in self.members])


def _own_digest(kind: str, file: str) -> str:
    from breathline.planning.code import own_digest

    return own_digest(kind, file)


@dataclass(frozen=True)
class System:
    """Folds of one task, whose predictions are averaged."""

    name: str
    folds: tuple[Trained, ...]

    @property
    def task(self) -> str:
        return str(self.folds[0].model.settings["task"])

    @property
    def is_simulated(self) -> bool:
        return all(fold.model.about.get("data") == ["simulated"] for fold in self.folds)


@dataclass(frozen=True)
class Systems:
    breathing: System
    cough: System

    @cached_property
    def digest(self) -> str:
        return digest([(s.name, [f.digest for f in s.folds]) for s in (self.breathing, self.cough)])

    @property
    def use_torch(self) -> bool:
        folds = [*self.breathing.folds, *self.cough.folds]
        return any(
            (not one.model.runner and plugins.is_network(one.model.settings["model"]))
            or any(_has_weights(one.model.features[n]) for n in _feature_names(one.model))
            for fold in folds
            for one in fold.singles()
        )


def _feature_names(model: SavedModel) -> Sequence[str]:
    return list(model.settings.get("features", ()))


def _has_weights(features: Settings) -> bool:
    return hasattr(plugins.load("extractor", features["extractor"]), "WEIGHT_KEYS")


def load_systems(folders: Sequence[Path | str] = ()) -> Systems:
    """The systems in `folders`, and the starter model for a task that none of them serves.

    Python files among them are those that the systems may run.
    """
    files = [Path(name) for name in folders if plugins.is_own_file(str(name))]
    if files and len(files) == len(folders):
        raise InputError(f"{files[0]} is code without weights. Also name the model's folder.")
    found: dict[str, System] = {}
    for folder in (path for path in map(Path, folders) if path not in files):
        system = load_system(folder, files)
        if found.setdefault(system.task, system) is not system:
            raise InputError(f"{folder} is a second {system.task} model. Name one for each task.")
    return Systems(*(found.get(task) or load_system(STARTER / task) for task in TASKS))


def load_system(folder: Path, own_files: Sequence[Path] = (), use_onnx: bool = True) -> System:
    """From the folder of a fold, or from the folder above it for all its folds."""
    folder = folder.parent if folder.name == paths.MODEL else folder
    files = list(folder.glob(paths.MODEL)) or sorted(folder.glob(f"fold-*/{paths.MODEL}"))
    if not files:
        raise InputError(
            f"{folder} holds no trained model. Name a folder such as "
            "results/models/CORPUS/SYSTEM, or one fold-K inside it."
        )
    folds = tuple(_trained(file.parent.resolve(), own_files, use_onnx) for file in files)
    if len({fold.model.settings["task"] for fold in folds}) > 1:
        raise InputError(f"The folds in {folder} serve different tasks. Name one of them.")
    about = folds[0].model.about
    name = f"{about.get('corpus')}/{about.get('system')}"
    return System(name if files[0].parent != folder else f"{name}/fold-{about.get('fold')}", folds)


def _trained(
    folder: Path, own_files: Sequence[Path], use_onnx: bool, within: tuple[Path, ...] = ()
) -> Trained:
    model = load_model(folder)
    model = replace(model, runner=read_onnx(model, own_files) if use_onnx else None)
    if model.runner and folder.is_relative_to(STARTER.resolve()):
        return Trained(model, ())  # unchanged since `export` checked it
    check_model(model, own_files)
    members = []
    for name in member_names(model.settings):
        from breathline.planning.config import NAME

        member = folder.parent.parent / name / folder.name
        if not re.fullmatch(NAME, name) or member in (*within, folder):
            raise unusable(model, f"{name!r} cannot be a member of it.")
        if not (member / paths.MODEL).is_file():
            raise InputError(f"{folder} combines {name}, but {member} is missing. Copy it too.")
        members.append(_trained(member, own_files, use_onnx, (*within, folder)))
    return Trained(model, tuple(members))


def predict(
    system: System,
    audio: Signal,
    unfiltered: Signal | None = None,
    wanted_s: Array | None = None,
) -> Iterator[pd.DataFrame]:
    """Each fold's predictions, as its task defines them.

    `unfiltered` is the audio before its high-pass, which pre-trained encoders hear. A breathing
    system may be told the (spans, 2) outside which its predictions are not needed.
    """
    recording, cache = Recording("audio", "", audio), dict[str, Signal]()  # folds share features
    for fold in system.folds:
        yield _predictions(fold, recording, cache, unfiltered or audio, wanted_s)


def _predictions(
    fold: Trained,
    recording: Recording,
    cache: dict[str, Signal],
    unfiltered: Signal,
    wanted_s: Array | None,
) -> pd.DataFrame:
    model = fold.model
    task = plugins.load("task", model.settings["task"])
    if fold.members:
        from breathline.jobs.combine import combine

        members = [_predictions(m, recording, cache, unfiltered, None) for m in fold.members]
        with naming(model):
            return combine(task, members, model.facts, model.settings)
    features = []
    for name in _feature_names(model):
        settings = model.features[name]
        weights = _encoder_weights(model, name) if _has_weights(settings) else None
        if (key := digest(settings, str(weights))) not in cache:
            with naming(model):
                heard = unfiltered if hears_unfiltered(settings) else recording.audio
                cache[key] = extract_whole(heard, settings, weights)
        features.append(cache[key])
    with naming(model):
        spans = [] if wanted_s is None else [wanted_s]
        return task.predict(model, [Item(recording, tuple(features))], *spans)


@contextmanager
def naming(model: SavedModel) -> Iterator[None]:
    """No schema says whether settings, facts and weights fit each other. Only use shows that."""
    try:
        yield
    except Exception as error:
        if fault := gpu_fault(error):
            raise DeviceError(fault) from None
        if (cause := mistake(error)) or isinstance(error, InputError):
            path = model.folder / paths.MODEL
            raise InputError(f"{path} cannot be applied: {cause or error}") from None
        if isinstance(error, KeyError):
            raise unusable(model, f"it lacks {error}.") from error
        if not isinstance(error, _MISFITS):
            raise
        cause = " ".join(str(error).split())[:200].rstrip(".")
        raise unusable(model, f"applying it failed ({type(error).__name__}: {cause}).") from error


def _encoder_weights(model: SavedModel, features: str) -> Path:
    """They lie in the study that trained the fold."""
    study = model.folder.joinpath(*[".."] * len(Path(paths.model("a", "b", 0)).parts)).resolve()
    path = study / paths.encoder_weights(features)
    if not path.is_file():
        raise InputError(f"{model.folder} needs its encoder's weights at {path}. Copy them there.")
    return path
