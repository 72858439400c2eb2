"""The rows of breaths.csv, whatever found the breaths. docs/measures.md defines each column."""

from statistics import median

import numpy as np
import pandas as pd

from breathline.dsp.running import binomial
from breathline.dsp.signal import Array
from breathline.dsp.spans import POINT_S, covered_s, enclosing, inside
from breathline.dsp.spectra import powers
from breathline.measures.timeline import BeltBreaths, Timeline, rises
from breathline.measures.voices import TRAIL_S
from breathline.scoring.events import match_spans

COLUMNS = (
    *("start_s", "peak_s", "end_s", "inhalation_s", "exhalation_s", "cycle_s", "duty_cycle"),
    *("amplitude", "inhalation_slope", "exhalation_slope", "start_level", "peak_level"),
    *("end_level", "hold_s", "peak_hold_s", "end_hold_s", "rib_cage_share", "phase_angle_deg"),
    *("breath_type", "speech_lag_s", "group_length_s", "group_speech_s", "group_pauses"),
    *("group_pause_s", "speech_start_level", "speech_end_level", "loudness_db", "relative_depth"),
    *("clipped", "amplitude_unit", "evidence"),
)
SPEECH, QUIET = "speech", "quiet"

_TEXT = ("breath_type", "amplitude_unit", "evidence")
_IN_BELTS_UNIT = ("amplitude", "_slope", "_level")
_LEAST_SPEECH_S = 0.1
_NEAR_S = 10.0  # a breath's loudness is held against the speech within this time
_TOUCHING_S = 0.3


def breath_table(line: Timeline) -> pd.DataFrame:
    """A row for each inhalation among the events. What cannot be known is NaN."""
    spans_s = line.spans_s("breath")
    start_s, peak_s = spans_s.T
    next_s = np.append(start_s[1:], np.nan)[: len(start_s)]
    sought_s = enclosing(line.sought_s, peak_s)[:, 1]
    end_s = np.where((next_s <= sought_s + 0.01) & (next_s >= peak_s), next_s, np.nan)
    is_cut, sizes = start_s <= enclosing(line.listened_s, peak_s)[:, 0] + 0.01, {}
    if line.from_belt and len(line.from_belt.sizes["start_s"]):
        rows = np.searchsorted(line.from_belt.sizes["start_s"], start_s - 1e-4)
        sizes = {name: values[rows] for name, values in line.from_belt.sizes.items()}
        is_cut = sizes["is_cut"]
    is_point = peak_s - start_s < POINT_S
    begun_s = np.where(is_cut | is_point, np.nan, start_s)
    cycle_s = end_s - np.where(is_cut, np.nan, start_s)
    columns: dict[str, Array] = {
        "start_s": start_s,
        "peak_s": peak_s,
        "end_s": end_s,
        "inhalation_s": peak_s - begun_s,
        "exhalation_s": end_s - np.where(is_point, np.nan, peak_s),
        "cycle_s": cycle_s,
        "duty_cycle": (peak_s - begun_s) / cycle_s,
        "relative_depth": np.where(is_cut, np.nan, rises(line.breathing, spans_s)),
        "loudness_db": _loudness_db(line, spans_s),
        "evidence": line.events.evidence.to_numpy(object)[line.events.kind.to_numpy() == "breath"],
    }
    spoken, groups_s = _breath_groups(line, spans_s, end_s, sought_s)
    columns |= spoken
    if line.from_belt and sizes:
        columns |= _sizes(line.from_belt, sizes, columns, groups_s)
    missing = np.full(len(start_s), np.nan)
    return pd.DataFrame({name: _typed(name, columns.get(name, missing)) for name in COLUMNS})


def _typed(name: str, values: Array) -> object:
    if name in _TEXT:
        return values.astype(object)
    if name in ("group_pauses", "clipped"):
        return pd.array(values, dtype="boolean" if name == "clipped" else "Int64")
    return values if name.endswith(_IN_BELTS_UNIT) else values.round(3) + 0.0


def _breath_groups(
    line: Timeline, spans_s: Array, end_s: Array, sought_s: Array
) -> tuple[dict[str, Array], Array]:
    """The columns on the speech in each exhalation, and (breaths, 2) of its start and end."""
    start_s, peak_s = spans_s.T
    listened_s = enclosing(line.listened_s, peak_s)[:, 1]
    seen_s = np.minimum(np.where(np.isnan(end_s), sought_s, end_s), listened_s)
    is_closed = seen_s == end_s
    first = np.searchsorted(line.speech_s[:, 1], peak_s + _LEAST_SPEECH_S)
    last = np.searchsorted(line.speech_s[:, 0], seen_s - _LEAST_SPEECH_S) - 1
    speaks = (first <= last) & (seen_s > peak_s + _LEAST_SPEECH_S)
    speech_s = np.r_[line.speech_s, [[np.nan, np.nan]]]
    onset_s, offset_s = (
        speech_s[np.where(speaks, at, -1), i] for i, at in enumerate((first, last))
    )
    # With no next breath in sight, a group is over if the talk is, and was not cut off.
    is_over = (enclosing(line.talk_s, offset_s)[:, 1] <= seen_s + 0.01) & (
        offset_s + TRAIL_S <= seen_s + 0.01
    )
    groups_s = np.c_[
        np.maximum(onset_s, peak_s),
        np.where(is_closed | is_over, np.minimum(offset_s, seen_s), np.nan),
    ]
    length_s = np.diff(groups_s)[:, 0]
    spoken_s = np.diff(covered_s(line.speech_s, groups_s))[:, 0] + 0 * length_s
    types = np.full(len(peak_s), np.nan, object)
    types[is_closed], types[speaks] = QUIET, SPEECH
    columns = {
        "breath_type": types,
        # Speech that seems to run through an inhalation has no onset.
        "speech_lag_s": np.where(onset_s > start_s, onset_s - peak_s, np.nan),
        "group_length_s": length_s,
        "group_speech_s": spoken_s,
        "group_pauses": np.where(np.isnan(length_s), np.nan, last - first),
        "group_pause_s": length_s - spoken_s,
    }
    return columns, groups_s


def _sizes(
    found: BeltBreaths, sizes: dict[str, Array], known: dict[str, Array], groups_s: Array
) -> dict[str, Array]:
    """`known` are the columns so far. What rests on an unknown time is unknown too."""

    def given(name: str, time: str) -> Array:
        return np.where(np.isnan(known[time]), np.nan, sizes.get(name, np.nan))

    signal, amplitude = found.belt.signal, given("amplitude", "inhalation_s")
    exhalations_s, exhalation_s = np.c_[known["peak_s"], known["end_s"]], known["exhalation_s"]
    speech_levels = signal.with_samples(binomial(signal.samples)).at(groups_s)
    columns = {
        "amplitude": amplitude,
        "inhalation_slope": amplitude / known["inhalation_s"],
        "exhalation_slope": -sizes["fall"] / np.where(exhalation_s > 0, exhalation_s, np.nan),
        "start_level": given("start_level", "inhalation_s"),
        "peak_level": sizes["peak_level"],
        "end_level": given("end_level", "end_s"),
        "rib_cage_share": given("rib_cage_share", "inhalation_s"),
        "phase_angle_deg": given("phase_angle_deg", "cycle_s"),
        "speech_start_level": speech_levels[:, 0],
        "speech_end_level": speech_levels[:, 1],
        "clipped": sizes["clipped"],
        "amplitude_unit": np.full(len(amplitude), found.belt.unit, object),
    }
    holds_s, unknown = found.holds_s, 0 * exhalation_s
    held = {"hold_s": np.diff(covered_s(holds_s, exhalations_s))[:, 0]}
    for name, at_s in (
        ("peak", known["peak_s"] + _TOUCHING_S),
        ("end", known["end_s"] - _TOUCHING_S),
    ):
        own_s = enclosing(holds_s, at_s).clip(exhalations_s[:, :1], exhalations_s[:, 1:])
        held[f"{name}_hold_s"] = np.nan_to_num(np.diff(own_s)[:, 0])
    return columns | {name: values + unknown for name, values in held.items()}


def _loudness_db(line: Timeline, spans_s: Array) -> Array:
    """The median level of each inhalation's sound, over the mean power of the speech near it."""
    levels, loudness_db = line.level_db, np.full(len(spans_s), np.nan)
    if levels is None:
        return loudness_db
    is_speech = inside(line.speech_s, levels.times)
    power = levels.with_samples(powers(levels.samples.astype(float)) * is_speech)
    for row, sound in match_spans(spans_s, line.sounds_s):
        start_s, end_s = line.sounds_s[sound]
        near = power.crop(start_s - _NEAR_S, end_s + _NEAR_S).samples
        own = levels.crop(start_s, end_s).samples[power.crop(start_s, end_s).samples == 0]
        if len(own) and (frames := np.count_nonzero(near)):
            loudness_db[row] = median(own.tolist()) - 10 * np.log10(near.sum() / frames)
    return loudness_db
