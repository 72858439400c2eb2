"""Writing events for Audacity and Praat."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from breathline.io.atomic import atomic, write_text
from breathline.io.events.review import STAMP_TIER, Stamp
from breathline.io.events.tiers import Event

_SHORTEST_S = 0.001


def _listed(events: pd.DataFrame) -> list[Event]:
    """From a frame whose text is in `label` or, as in events.csv, in `kind`."""
    labels = events["label" if "label" in events else "kind"].fillna("")
    rows = zip(events["start_s"], events["end_s"], labels, strict=True)
    return sorted((float(start), float(end), str(label)) for start, end, label in rows)


def write_labels(path: Path | str, events: pd.DataFrame) -> None:
    """Write a label track for Audacity."""
    lines = (
        f"{start_s:.6f}\t{end_s:.6f}\t{' '.join(label.split())}\n"
        for start_s, end_s, label in _listed(events)
    )
    write_text(path, "".join(lines))


def write_textgrid(
    path: Path | str,
    events: pd.DataFrame,
    end_s: float,
    tiers: Sequence[str] = (),
    stamp: Stamp | None = None,
    start_s: float = 0.0,
) -> None:
    """Write a TextGrid with a tier for each label and each name in `tiers`."""
    from praatio import textgrid

    start_s, end_s = float(start_s), float(end_s)  # praatio writes a NumPy number's `repr`
    spans: dict[str, list[tuple[float, float]]] = {name: [] for name in tiers}
    for first_s, last_s, label in _listed(events):
        if last_s >= start_s and first_s <= end_s:
            span = max(round(first_s, 6), start_s), min(round(last_s, 6), end_s)
            spans.setdefault(" ".join(label.split()) or "event", []).append(span)
    result = textgrid.Textgrid(start_s, end_s)
    for name, own in (spans or {"events": []}).items():  # Praat refuses a grid without tiers
        if own and all(first_s == last_s for first_s, last_s in own):
            points = [(time_s, name) for time_s, _ in sorted(set(own))]
            result.addTier(textgrid.PointTier(name, points, start_s, end_s))
        else:
            intervals = [(*span, name) for span in _apart(own, start_s, end_s)]
            result.addTier(textgrid.IntervalTier(name, intervals, start_s, end_s))
    if stamp:
        whole = [(start_s, end_s, str(stamp))]
        result.addTier(textgrid.IntervalTier(STAMP_TIER, whole, start_s, end_s))
    with atomic(path) as partial:
        result.save(str(partial), "long_textgrid", includeBlankSpaces=True)


def _apart(
    spans: Iterable[tuple[float, float]], first_s: float, end_s: float
) -> list[tuple[float, float]]:
    """A tier's intervals need a length and may not overlap: each stops by the next one's start."""
    latest_s = max(end_s - _SHORTEST_S, first_s)
    stops: dict[float, float] = {}
    for start_s, stop_s in spans:
        start_s = min(start_s, latest_s)
        stops[start_s] = max(stops.get(start_s, first_s), stop_s, start_s + _SHORTEST_S)
    starts = sorted(stops)
    following = [*starts[1:], end_s]
    return [
        (start, min(stops[start], limit)) for start, limit in zip(starts, following, strict=False)
    ]
