"""What a recording can be scored against."""

import re

import numpy as np
import pandas as pd

from breathline.corpora.prepared import Recording
from breathline.io.events.review import KINDS


def has_belt(recording: Recording) -> bool:
    return recording.belt is not None and not np.isnan(recording.belt.samples).all()


def stated_kinds(recording: Recording) -> set[str] | None:
    """What `labelled_events` names, or None where the user has not said."""
    text = recording.labels.get("labelled_events")
    return None if text is None else kinds_named(text)


def kinds_named(text: str) -> set[str]:
    words = re.findall(r"\w+", text.casefold())
    return {"breath" if word.startswith("inhal") else word.removesuffix("s") for word in words}


def kinds_in(events: pd.DataFrame) -> set[str]:
    """What a label file shows itself to mark. An empty one says that nothing happened."""
    return set(KINDS) if events.empty else set(KINDS).intersection(events.label)


def labels_kind(recording: Recording, kind: str) -> bool:
    """Whether `events` marks every event of this kind, so that no mark means no event."""
    if recording.events is None:
        return False
    stated = stated_kinds(recording)
    return kind in (kinds_in(recording.events) if stated is None else stated)


def labelled_breaths(recording: Recording) -> pd.DataFrame | None:
    """None where breaths were not labelled; empty where there was none."""
    events = recording.events
    if events is None or not labels_kind(recording, "breath"):
        return None
    return events[events.label == "breath"]
