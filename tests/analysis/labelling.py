"""Label files as a page saves them, and the figures that they must give."""

import numpy as np
import pandas as pd

from breathline.io.events import write_textgrid
from breathline.io.events.review import KINDS, Stamp, checksum

_ABOUT = ("breaths_from", "corrected", "labels", "reviewed_share", "input_id", "warnings")


def figures(analysis):
    return {key: value for key, value in analysis.summary.items() if key not in _ABOUT}


def save(path, analysis, events=None, reviewed=(), when="2026-01-01T10:00:00.000Z"):
    events = (analysis.events if events is None else events)[["kind", "start_s", "end_s"]]
    check = checksum(*(events[events.kind == k][["start_s", "end_s"]].to_numpy() for k in KINDS))
    marks = pd.DataFrame(np.reshape(reviewed, (-1, 2)), columns=["start_s", "end_s"], dtype=float)
    stamp = Stamp(analysis.stamp.id, when, check, analysis.stamp.name)
    labels = pd.concat([events, marks.assign(kind="reviewed")])
    write_textgrid(path, labels, analysis.summary["duration_s"], KINDS, stamp)
    return path
