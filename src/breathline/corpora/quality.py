"""The measures and flags of qc.csv."""

from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from breathline import paths
from breathline.corpora.manifest import Row
from breathline.corpora.marks import unreviewed_of
from breathline.corpora.references import KINDS
from breathline.dsp.filters import lowpass
from breathline.dsp.pauses import speech_level_db
from breathline.dsp.signal import Signal
from breathline.io.stored import read_parquet

SYNC_TOLERANCE_S = 0.5
INVERTED_SKEW = -0.5
OPPOSED_R = -0.5

FLAGS = {
    "skipped": "the file is missing or unreadable, and was left out",
    "clipping": "over 0.1 % of the audio is clipped; record with less gain",
    "silence": "the audio stays below -70 dB; check `audio` and `audio_channel`",
    "flat_belt": "the belt does not move, and is not used; check `belt_channel`",
    "inverted_belt": "the belt falls faster than it rises; set `belt_sign` to turn it over",
    "opposed_belts": "the summed belts move against each other, and cancel; if one is upside down, "
    "give it a negative number in `belt_weights`, such as 1+-1",
    "short_belt": "under 10 s of belt meet the audio, too little for a breathing rate",
    "belt_gaps": "over 5 % of the belt is missing or dropped out; losses and scores skip gaps",
    "unequal_lengths": "belt and audio differ in length; check `belt_rate` and `belt_offset_s`",
    "doubtful_sync": "the belt may be out of sync with the audio; set `belt_offset_s`",
    "unknown_labels": "no event is a breath or a cough; if some are, set `label_map`",
    "duplicate": "an earlier recording has the same audio",
}
_MEASURES = (
    *("audio_s", "level_db", "clipped_pct", "belt_s", "belt_gap_pct", "belt_skew"),
    *("offset_s", "offset_estimate_s", "sync_confidence", "events", "belt_dropout_s", "belts_r"),
)


def skipped(row: Row, cause: str) -> dict[str, Any]:
    return {"recording": row.id, "speaker": row.speaker, "skipped": True, "note": cause}


def audio_checks(audio: Signal, levels: Signal, clipped_share: float) -> dict[str, Any]:
    level_db = speech_level_db(levels.samples)
    return {
        "audio_s": audio.duration_s,
        "level_db": level_db,
        "clipped_pct": 100 * clipped_share,
        "clipping": clipped_share > 0.001,
        "silence": level_db < -70,
    }


def event_checks(events: pd.DataFrame) -> dict[str, Any]:
    events = events[~events.label.isin(list(map(unreviewed_of, KINDS)))]
    known = events.label.isin(KINDS)
    return {"events": len(events), "unknown_labels": len(events) > 0 and not known.any()}


def slope_skew(belt: Signal) -> float:
    """Above 0 for a belt that rises faster than it falls, as the lungs do in speech."""
    slope = np.diff(lowpass(belt, 2.0).samples)
    slope = slope[~np.isnan(slope)]
    if len(slope) <= 2 or not slope.std():
        return 0.0
    return float(np.mean((slope - slope.mean()) ** 3) / slope.std() ** 3)


def parts_checks(parts: Sequence[Signal]) -> dict[str, Any]:
    """Of the channels that are summed, each filtered and cut as their sum is."""
    with np.errstate(all="ignore"):
        pairs = [
            pd.Series(a.samples).corr(pd.Series(b.at(a.times))) for a, b in combinations(parts, 2)
        ]
    r = float(np.fmin.reduce([np.nan, *pairs]))
    return {"belts_r": r, "opposed_belts": r < OPPOSED_R}


def belt_checks(
    raw: Signal, belt: Signal, span_s: tuple[float, float], offset_s: float, is_part: bool
) -> dict[str, Any]:
    """`raw` is the belt as read; `belt` is filtered and cut to `span_s`, but not scaled."""
    known = belt.samples[~np.isnan(belt.samples)]
    is_flat = bool(known.std() <= 1e-7 * np.nanmax(np.abs(raw.samples)))
    skew = 0.0 if is_flat else slope_skew(belt)
    # A difference at the start that the offset explains is no fault.
    audio_s = span_s[1] - span_s[0]
    excess_s = 0.0 if is_part else raw.duration_s + min(offset_s, 0) - audio_s
    lack_s = audio_s - belt.duration_s - max(offset_s - span_s[0], 0)
    gap_share = 1 - len(known) / len(belt)
    return {
        "belt_s": raw.duration_s,
        "belt_gap_pct": 100 * gap_share,
        "belt_skew": skew,
        "flat_belt": is_flat,
        "inverted_belt": skew < INVERTED_SKEW,
        "short_belt": len(known) / belt.rate < 10 <= audio_s,
        "belt_gaps": gap_share > 0.05,
        "unequal_lengths": max(excess_s, lack_s) > max(1.0, 0.02 * audio_s),
    }


def qc_table(checks: Sequence[dict[str, Any]]) -> pd.DataFrame:
    """One row for each recording; `flags` names the flag columns that are true."""
    columns = ["recording", "speaker", "flags", *_MEASURES, *FLAGS, "note"]
    table = pd.DataFrame(checks).reindex(columns=[*columns, "audio_digest"])
    table = table.sort_values("recording", ignore_index=True)
    table["duplicate"] = table.audio_digest.notna() & table.audio_digest.duplicated()
    for flag in FLAGS:
        table[flag] = table[flag].eq(True)
    raised = table[list(FLAGS)].to_numpy()
    table["flags"] = [" ".join(np.array(list(FLAGS))[row]) for row in raised]
    return table[columns]


def stored_checks(shards: Sequence[str]) -> list[dict[str, Any]]:
    return [row for s in shards for row in read_parquet(Path(s) / paths.CHECKS).to_dict("records")]
