"""The events that a manifest's row names."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from breathline.corpora.manifest import Row, parse_label_map
from breathline.corpora.marks import as_events, unreviewed_of
from breathline.corpora.settings import Options
from breathline.dsp.signal import Array
from breathline.dsp.spans import inside, without
from breathline.errors import InputError
from breathline.io.events.reading import LabelFile, open_labels
from breathline.seeds import cached_file_digest


def row_events(row: Row, options: Options) -> pd.DataFrame:
    """All events of its file, with `breath` for an inhalation and `cough` for a cough."""
    return named_events(row_labels(row), row.labels, options)


def row_labels(row: Row) -> LabelFile:
    audio = row.file("audio") if "audio" in row.labels else None
    file = open_labels(row.file("events"), row.code_page, audio)
    stamp = file.review.stamp
    if stamp and audio and audio.is_file() and not stamp.is_of(cached_file_digest(audio)):
        raise of_another_recording(file, audio.name)
    return file


def of_another_recording(file: LabelFile, name: str) -> InputError:
    assert file.review.stamp
    return InputError(
        f"{file.path}: holds the labels of another recording ({file.review.stamp.name}), not of "
        f"this {name}. If this is a converted copy with the same times, delete the label that "
        "begins with `breathline id=`."
    )


def named_events(file: LabelFile, cells: Mapping[str, str], options: Options) -> pd.DataFrame:
    """As the cells `event_tier` and `label_map` have them read."""
    # The reader is told of a lab's own labels, which show it which tier holds the breaths.
    own = [label for label in options.breath_labels if label not in Options.breath_labels]
    label_map = dict.fromkeys(own, "breath") | parse_label_map(cells.get("label_map", ""))
    events = file.events(cells.get("event_tier"), label_map)
    names = dict.fromkeys(map(str.casefold, options.breath_labels), "breath") | {"cough": "cough"}
    return events.assign(label=[names.get(label.casefold(), label) for label in events.label])


def reviewed_only(
    events: pd.DataFrame, reviewed_s: Mapping[str, Array], start_s: float, end_s: float
) -> pd.DataFrame:
    """A model's events are no reference. A label for the unreviewed time takes their place."""
    middles_s, is_kept = ((events.start_s + events.end_s) / 2).to_numpy(), events.label.notna()
    marks = {}
    for kind, spans_s in reviewed_s.items():
        is_kept &= (events.label != kind) | inside(spans_s, middles_s)
        open_s = without(np.array([[start_s, end_s]]), spans_s)
        marks[unreviewed_of(kind)] = open_s[np.diff(open_s)[:, 0] > 0.002]  # labels are in ms
    parts = [part for part in (events[is_kept], *as_events(marks)) if len(part)]
    return pd.concat(parts or [events[is_kept]]).sort_values("start_s", ignore_index=True)
