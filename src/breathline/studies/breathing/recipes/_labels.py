"""The labels that go into a modelled corpus, and those that come out of it."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from breathline.corpora.marks import (
    HEARD,
    MUSIC,
    SPEECH,
    labelled_spans,
    labels_mark,
    unknown_spans,
    unsure_of,
)
from breathline.corpora.prepared import Recording
from breathline.corpora.references import labels_kind
from breathline.dsp.breaths import likely_inhalations
from breathline.dsp.resample import resample
from breathline.dsp.signal import Array
from breathline.dsp.spans import NO_SPANS, union, without
from breathline.inference.folders import STARTER
from breathline.inference.model import Model
from breathline.measures.timeline import SPAN
from breathline.scoring.events import overlaps
from breathline.studies.breathing.recipes._splicing import RATE, Gap
from breathline.studies.breathing.references import breath_spans
from breathline.studies.breathing.scores import curves

_ROOMY_PAUSE_S = 0.33  # has time for a breath


@cache
def _starter() -> Model:
    return Model.load(STARTER / "breathing")


def of_recording(recording: Recording) -> tuple[Array, Array, Array | None]:
    """From time 0: the breaths that are heard, those that may be, and any speech that is known."""
    audio = recording.audio
    if labels_mark(recording, HEARD):
        heard_s = labelled_spans(recording, HEARD)
    elif labels_kind(recording, "breath"):
        heard_s = breath_spans(recording)
    else:
        (predicted,) = _starter().apply(resample(audio.mono(), RATE))
        (heard,) = curves(predicted, "prediction_heard").values()
        heard_s = likely_inhalations(heard)[SPAN].to_numpy()
    marks = heard_s, unknown_spans(recording, "breath"), labelled_spans(recording, SPEECH)
    heard_s, unsure_s, speech_s = (union(spans_s) - audio.start_s for spans_s in marks)
    return heard_s, unsure_s, speech_s if len(speech_s) else None


def of_piece(
    gaps: Sequence[Gap], breaths_s: Array, end_s: float, is_running: bool, is_audible: bool
) -> dict[str, Array]:
    """`is_audible` says that most breaths of this recording can be heard."""
    gaps_s = np.reshape([(gap.start_s, gap.end_s) for gap in gaps], (-1, 2))
    heard_s = np.reshape([gap.breath_s for gap in gaps if gap.breath_s], (-1, 2))
    unsure_s = gaps_s[np.array([gap.is_unsure for gap in gaps], bool)]
    if not is_running:  # the pauses between joined sentences say nothing
        breaths_s = heard_s
    is_roomy = (np.diff(gaps_s)[:, 0] > _ROOMY_PAUSE_S) & (not (is_running and is_audible))
    doubted_s = union(unsure_s, gaps_s[is_roomy])
    doubted_s = doubted_s[~overlaps(doubted_s, breaths_s)]  # a breath settles the doubt
    return {
        "breath": breaths_s,
        HEARD: heard_s,
        SPEECH: without(np.array([[0, end_s]]), union(gaps_s)),
        MUSIC: NO_SPANS,
        unsure_of("breath"): doubted_s,
        unsure_of(HEARD): unsure_s,
    }
