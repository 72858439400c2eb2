"""The events that a manifest's row names."""

import pandas as pd

from breathline.corpora.manifest import Row, parse_label_map
from breathline.corpora.settings import Options
from breathline.io.events import read_events


def row_events(row: Row, options: Options) -> pd.DataFrame:
    """All events of its file, with `breath` for an inhalation and `cough` for a cough."""
    # The reader is told of a lab's own labels, which show it which tier holds the breaths.
    own = [label for label in options.breath_labels if label not in Options.breath_labels]
    label_map = dict.fromkeys(own, "breath") | parse_label_map(row.labels.get("label_map", ""))
    events = read_events(
        row.file("events"),
        row.code_page,
        tier=row.labels.get("event_tier"),
        label_map=label_map,
        audio=row.file("audio") if "audio" in row.labels else None,
    )
    names = dict.fromkeys(map(str.casefold, options.breath_labels), "breath") | {"cough": "cough"}
    return events.assign(label=[names.get(label.casefold(), label) for label in events.label])
