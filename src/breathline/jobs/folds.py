"""Train and apply one fold of any system, whatever its task."""

import logging
import math
import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

import pandas as pd

from breathline import paths, plugins
from breathline.corpora.prepared import Recording, read_recordings, without_duplicates
from breathline.corpora.settings import AudioSettings
from breathline.corpora.splits import is_unlabelled, official_test, share_of, split
from breathline.errors import InputError
from breathline.features.cache import read_items
from breathline.features.encoders.agreement import require_same_input
from breathline.features.encoders.names import is_from_hub
from breathline.features.encoders.stored import stored_commit
from breathline.inference.checks import audio_settings
from breathline.inference.model import Model, Trained
from breathline.io.stored import read_parquet, write_parquet
from breathline.job_types import FoldsJob, PredictJob, TrainJob
from breathline.jobs.pretrained import ancestry, as_pretrained, start_model
from breathline.options import Settings
from breathline.seeds import digest
from breathline.training.fold import Fold
from breathline.training.saved import Fitted, SavedModel, load_model, save_model
from breathline.training.versions import library_versions

log = logging.getLogger(__name__)


def task_recordings(task: ModuleType, source: Settings) -> list[Recording]:
    recordings = read_recordings([paths.prepared(source["corpus"], s) for s in source["shards"]])
    if not recordings:
        qc = paths.qc(source["corpus"])
        raise InputError(f"Every recording of corpus {source['corpus']!r} was skipped. See {qc}.")
    return without_duplicates(recordings) if getattr(task, "DROP_DUPLICATES", False) else recordings


def fold_parts(
    task: ModuleType, recordings: Sequence[Recording], job: FoldsJob, fold: int
) -> dict[str, list[Recording]]:
    try:
        if hasattr(task, "split"):
            ids = task.split(recordings, job["split"], job["settings"], fold)
        else:
            ids = split(recordings, job["split"], fold)
    except InputError as error:
        raise InputError(f"Corpus {job['source']['corpus']!r}: {error}") from None
    if leaked := official_test(recordings, job["split"]) & {*ids["train"], *ids["validation"]}:
        raise InputError(
            f"Corpus {job['source']['corpus']!r}: the task {job['settings']['task']!r} would learn "
            f"from {min(leaked)!r}, which is in the `test` split. Its `split` function must leave "
            "such rows out, unless the corpus sets `train_on_test_split: true`."
        )
    return {part: [r for r in recordings if r.id in members] for part, members in ids.items()}


def train_fold(job: TrainJob) -> None:
    settings, source = job["settings"], job["source"]
    task = plugins.load("task", settings["task"])
    recordings, start = task_recordings(task, source), start_model(job)
    if start:
        _warn_of_other_audio(start, job)
    if start and settings.get("pretrained"):
        _save_pretrained(task, recordings, job, start)
        return
    if hasattr(task, "check"):
        task.check(recordings, settings)
    parts = fold_parts(task, recordings, job, job["fold"])
    if share := job.get("train_fraction"):
        # A task that splits for itself may need every speaker on the training side.
        seed = job["split"]["split_seed"], settings["seed"], job["fold"]
        kept = share_of(parts["train"], share, seed, by_speaker=not hasattr(task, "split"))
        parts["train"] = [recording for recording in parts["train"] if recording.id in kept]
    folder = Path(paths.model(source["corpus"], job["system"], job["fold"]))
    require_same_input(source, job["features"], folder)
    # Opening a cache reads all of it for its checksum, so both parts come from one opening.
    clean = read_items([*parts["train"], *parts["validation"]], source)
    count = len(parts["train"])
    copies = [
        item for copy in settings["augment"] for item in read_items(parts["train"], source, copy)
    ]
    fold = Fold(
        settings=settings,
        train=clean[:count] + copies,
        validation=clean[count:],
        features=job["features"],
        seed=int(digest(settings["seed"], job["fold"])[:7], 16),
        checkpoints=folder / "checkpoints" / job["fingerprint"],
        start=start,
    )
    model = as_saved(task.train(fold), job, parts, job["code"])
    if start:
        model.about.update(ancestry(start, model.about))
    predictions = task.predict(model, fold.validation)
    save_fold(model, predictions, task.validation_score(predictions, fold.validation, settings))
    shutil.rmtree(folder / "checkpoints", ignore_errors=True)


def copy_fold(job: TrainJob) -> None:
    original = load_model(job["original"])
    folder = Path(paths.model(job["source"]["corpus"], job["system"], job["fold"]))
    write_parquet(folder / paths.VALIDATION, read_parquet(original.folder / paths.VALIDATION))
    save_model(replace(original, about=original.about | {"system": job["system"]}, folder=folder))


def _parts_if_any(
    task: ModuleType, recordings: Sequence[Recording], job: FoldsJob, fold: int
) -> dict[str, list[Recording]]:
    """A `pretrained` model needs no split. Without one, its first fold is tested on everyone."""
    try:
        return fold_parts(task, recordings, job, fold)
    except InputError:
        if not job["settings"].get("pretrained"):
            raise
        return {"validation": [], "test": [] if fold else list(recordings)}


def _save_pretrained(
    task: ModuleType, recordings: Sequence[Recording], job: TrainJob, start: SavedModel
) -> None:
    """Nothing is learnt. Validation is predicted only for `fuse` and `best_of` to use."""
    blank = as_saved(Fitted(), job, {"train": [], "validation": []}, job["code"])
    model = as_pretrained(start, blank)
    require_same_input(job["source"], model.features, start.folder)
    validation = _parts_if_any(task, recordings, job, job["fold"])["validation"]
    if not validation:
        save_fold(model, pd.DataFrame({"recording": []}), math.nan)
        return
    items = read_items(validation, job["source"])
    predictions = task.predict(model, items)
    save_fold(model, predictions, task.validation_score(predictions, items, model.settings))


def as_saved(
    fitted: Fitted, job: TrainJob, parts: dict[str, list[Recording]], code: str
) -> SavedModel:
    corpus = job["source"]["corpus"]
    seen = [*parts["train"], *parts["validation"]]
    about = {
        "corpus": corpus,
        "system": job["system"],
        "fold": job["fold"],
        "folds": job["split"]["folds"],
        "split_seed": job["split"]["split_seed"],
        "audio": job["audio"],
        "code": code,
        "fingerprint": job["fingerprint"],
        "own_files": job.get("own_files", {}),
        "data": sorted({recording.data for recording in seen}),
        "train_speakers": sorted({recording.speaker for recording in parts["train"]}),
        "validation_speakers": sorted({recording.speaker for recording in parts["validation"]}),
        "train_minutes": sum(recording.audio.duration_s for recording in parts["train"]) / 60,
        "audio_files": sorted({recording.file_digest for recording in seen} - {""}),
        "versions": library_versions(),
    }
    return SavedModel(
        **vars(fitted),
        settings=job["settings"],
        features={name: _pinned(name, entry) for name, entry in job["features"].items()},
        about=about,
        folder=Path(paths.model(corpus, job["system"], job["fold"])),
    )


def _pinned(features: str, settings: dict[str, Any]) -> dict[str, Any]:
    """With the commit that a hub model's revision was resolved to."""
    if not is_from_hub(settings):
        return settings
    return settings | {"revision": stored_commit(Path(paths.encoder_weights(features)))}


def save_fold(model: SavedModel, validation: pd.DataFrame, score: float) -> None:
    model.about["validation_score"] = float(score) if math.isfinite(score) else None
    write_parquet(model.folder / paths.VALIDATION, validation)
    save_model(model)


def trained_folds(job: PredictJob) -> list[Trained]:
    """Each on its own, since `--rerun-triggers mtime` may keep some from an earlier training."""
    folders = (paths.model(job["train"], job["system"], k) for k in range(job["split"]["folds"]))
    return [Model.load(folder, from_config=True).folds[0] for folder in folders]


def _warn_of_other_audio(model: SavedModel, job: FoldsJob) -> None:
    trained, given = audio_settings(model), AudioSettings(**job["audio"])
    if trained and trained != given:
        log.warning(
            "the model has heard audio with `audio_rate_hz: %g` and `highpass_hz: %g`, and corpus "
            "%r has %g and %g. Give it the same, unless you want to test that difference",
            trained.rate_hz,
            trained.highpass_hz,
            job["source"]["corpus"],
            given.rate_hz,
            given.highpass_hz,
        )


def predict_corpus(job: PredictJob) -> None:
    """Out of fold on the training corpus; with every fold on another, and on unlabelled rows."""
    source = job["source"]
    task = plugins.load("task", job["settings"]["task"])
    recordings = task_recordings(task, source)
    items = read_items(recordings, source)
    frames, folds = [], trained_folds(job)
    if source["corpus"] != job["train"]:
        _warn_of_other_audio(folds[0].saved, job)
    for fold, trained in enumerate(folds):
        model = trained.saved
        require_same_input(source, model.features, model.folder)
        wanted = items
        if source["corpus"] == job["train"]:
            tested = _parts_if_any(task, recordings, job, fold).get("test", [])
            if not hasattr(task, "split"):
                _require_unseen(tested, model)
            ids = {recording.id for recording in tested}
            wanted = [i for i in items if i.recording.id in ids or is_unlabelled(i.recording)]
        if wanted:
            frames.append(trained.predict(wanted).assign(fold=fold))
    save_predictions(job, frames)


def _require_unseen(tested: Sequence[Recording], model: SavedModel) -> None:
    seen = {*model.about["train_speakers"], *model.about["validation_speakers"]}
    if both := sorted(seen & {recording.speaker for recording in tested}):
        raise InputError(
            f"{model.folder} has seen speaker {both[0]!r}, who is now in its test set. "
            "Delete that folder, so that the fold is trained again."
        )


def save_predictions(job: PredictJob, frames: list[Any]) -> None:
    test = job["source"]["corpus"]
    if not frames:
        raise InputError(f"Corpus {test!r} has no `test` rows in its `split` column. Add some.")
    path = paths.predictions(job["train"], job["system"], test)
    write_parquet(path, pd.concat(frames, ignore_index=True))
