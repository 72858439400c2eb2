"""What the cough tables share."""

import json
from collections.abc import Iterable

import pandas as pd

from breathline.corpora.prepared import Recording
from breathline.errors import InputError
from breathline.studies.cough.clips import clip_scores
from breathline.tables.cell import Cell


def scored_clips(cell: Cell, snippet_s: float, clip_s: float) -> pd.DataFrame:
    """One row for each example and each fold that predicted it."""
    folds = [
        clip_scores(predictions, cell.recordings(), snippet_s, clip_s).assign(fold=fold)
        for fold, predictions in cell.predictions().groupby("fold")
    ]
    clips = pd.concat(folds, ignore_index=True)
    if clips.empty:
        raise InputError(f"Every row of corpus {cell.test!r} has `split: unlabelled`. Label some.")
    return clips


def example_count(clips: pd.DataFrame) -> int:
    return len(clips.drop_duplicates(["recording", "start_s", "label"]))


def seen_speakers(cell: Cell, tested: pd.DataFrame) -> int:
    """How many voices were tested by a fold that had trained or validated on that speaker's id.

    `tested` has `recording` and `fold`. Voices that the mixer put in count too.
    """
    by_id, seen = {recording.id: recording for recording in cell.recordings()}, set()
    for fold, model in enumerate(cell.models()):
        voices = _voices(by_id[name] for name in tested.recording[tested.fold == fold].unique())
        seen |= voices & {*model.about["train_speakers"], *model.about["validation_speakers"]}
    return len(seen)


def _voices(recordings: Iterable[Recording]) -> set[str]:
    voices = set()
    for recording in recordings:
        try:
            voices |= {recording.speaker, *json.loads(recording.labels.get("mixed_speakers", "[]"))}
        except (ValueError, TypeError):
            raise InputError(
                f"{recording.origin}: `mixed_speakers` is not a JSON list. Rename that column."
            ) from None
    return voices
