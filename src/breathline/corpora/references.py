"""What a recording can be scored against."""

import numpy as np
import pandas as pd

from breathline.corpora.prepared import Recording


def has_belt(recording: Recording) -> bool:
    return recording.belt is not None and not np.isnan(recording.belt.samples).all()


def labelled_breaths(recording: Recording) -> pd.DataFrame | None:
    events = recording.events
    return None if events is None else events[events.label == "breath"]
