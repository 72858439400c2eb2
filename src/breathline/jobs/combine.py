"""Systems made of systems: `fuse` combines its members, and `best_of` chooses among them."""

import logging
from collections.abc import Sequence

import numpy as np

from breathline import paths, plugins
from breathline.features.cache import Item
from breathline.inference.combining import combine
from breathline.io.stored import read_parquet
from breathline.job_types import PredictJob, TrainJob
from breathline.jobs import folds
from breathline.jobs.pretrained import merged_speakers
from breathline.options import member_names
from breathline.seeds import digest
from breathline.tables.choices import chosen_system
from breathline.training.saved import Fitted, SavedModel, load_model

log = logging.getLogger(__name__)


def fit_combination(job: TrainJob) -> None:
    """Calibrate or choose on the members' validation predictions."""
    settings, corpus = job["settings"], job["source"]["corpus"]
    task = plugins.load("task", settings["task"])
    names = member_names(settings)
    members = [load_model(paths.model(corpus, name, job["fold"])) for name in names]
    lead = _best(names, members) if "best_of" in settings else 0
    # A member's settings may decide how the corpus is split, and what its predictions mean.
    behind = chosen_system(corpus, names[lead], job["fold"])
    lead_settings = load_model(paths.model(corpus, behind, job["fold"])).settings
    recordings = folds.task_recordings(task, job["source"])
    as_lead: TrainJob = {**job, "settings": lead_settings}
    parts = folds.fold_parts(task, recordings, as_lead, job["fold"])
    items = [Item(recording, ()) for recording in parts["validation"]]
    frames = [read_parquet(member.folder / paths.VALIDATION) for member in members]
    if "best_of" in settings:
        fitted = Fitted(facts={"chosen": names[lead]}, parameters=members[lead].parameters)
    else:
        facts = task.fit_fusion(frames, items, settings) if hasattr(task, "fit_fusion") else {}
        fitted = Fitted(facts=facts, parameters=sum(member.parameters for member in members))
    combined = combine(frames, fitted.facts, settings)
    code = digest(job["code"], [member.about["code"] for member in members])
    model = folds.as_saved(fitted, job, parts, code)
    model.about["members"] = {
        n: m.about.get("fingerprint") for n, m in zip(names, members, strict=True)
    }
    used = members[lead : lead + 1] if "best_of" in settings else members
    # Members may have learnt from a `train_fraction` of the fold.
    model.about["train_speakers"] = sorted({s for m in used for s in m.about["train_speakers"]})
    model.about["train_minutes"] = max(member.about.get("train_minutes", 0) for member in used)
    if heard := merged_speakers(*(member.about for member in used)):
        model.about["earlier_speakers"] = heard
    folds.save_fold(
        model, combined, task.validation_score(combined, items, settings | lead_settings)
    )


def _best(names: Sequence[str], members: Sequence[SavedModel]) -> int:
    """The first of those with the highest validation score."""
    scores = [member.about["validation_score"] for member in members]
    if all(score is None for score in scores):
        log.warning("none of %s has a validation score, so the first is taken", ", ".join(names))
    return int(np.argmax([-np.inf if score is None else score for score in scores]))


def predict_combination(job: PredictJob) -> None:
    settings, test = job["settings"], job["source"]["corpus"]
    members = [
        read_parquet(paths.predictions(job["train"], n, test)) for n in member_names(settings)
    ]
    frames = []
    for fold, trained in enumerate(folds.trained_folds(job)):
        of_fold = [m[m.fold == fold].drop(columns="fold").reset_index(drop=True) for m in members]
        if len(of_fold[0]):
            frames.append(combine(of_fold, trained.saved.facts, settings).assign(fold=fold))
    folds.save_predictions(job, frames)
