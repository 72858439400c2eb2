"""The breaths of a belt, and what only a belt shows of them: their size, holds and two parts."""

from dataclasses import replace

import numpy as np
import pandas as pd

from breathline.corpora.settings import Options
from breathline.dsp.breath_curve import RATE_HZ, bridged
from breathline.dsp.breaths import breath_events
from breathline.dsp.corners import fit_corners
from breathline.dsp.filters import remove_drift, standardised
from breathline.dsp.peaks import Spans
from breathline.dsp.running import binomial, noise_level
from breathline.dsp.signal import Array, Signal, runs
from breathline.dsp.spans import NO_SPANS, enclosing, inside, spans_of, union, without
from breathline.measures.holds import SHORTEST_S, find_holds
from breathline.measures.timeline import BELT, BeltBreaths, BeltTrace, Timeline, listed
from breathline.scoring.events import overlaps

_DRIFT_BREATHS = 9
_FURTHEST = 0.15  # of a rise: how far a fit may move a corner outwards, besides two samples
_SHORT = 0.05  # of its height: a fitted corner that falls so far short is not the real one
_RAIL_SAMPLES = 4
_LEAST_STEP = 0.04  # of the belt's range, within so many samples of a rail
_LEAST_NOISE = 5e-5  # of its range, in the fourth difference


def belt_timeline(belt: BeltTrace, heard: Timeline | None = None) -> Timeline:
    """`heard` is what the audio shows. Its speech and coughs stay, and its breaths give way."""
    signal = belt.signal
    steady = remove_drift(signal, Options.belt_drift_hz)
    curve = signal.with_samples(standardised(steady.samples).round(4))
    found = belt_breaths(belt, heard.speech_s if heard else NO_SPANS)
    spans = {"start_s": found.sizes["start_s"], "end_s": found.sizes["peak_s"]}
    events = pd.DataFrame({"kind": "breath", **spans, "score": 1.0, "evidence": BELT})
    if heard:
        events = listed([events, heard.events[heard.events.kind != "breath"]], -np.inf, np.inf)
    line = heard or Timeline(curve, events, NO_SPANS, NO_SPANS, listened_s=NO_SPANS)
    return replace(line, breathing=curve, events=events, watched_s=known_s(signal), from_belt=found)


def known_s(signal: Signal) -> Array:
    """(spans, 2) without its gaps. A mere dropout is none."""
    if np.isnan(signal.samples).all():
        return NO_SPANS
    return spans_of(signal.with_samples(bridged(signal.samples)[1]), 0)


def belt_breaths(
    belt: BeltTrace, speech_s: Array = NO_SPANS, given_s: Array | None = None
) -> BeltBreaths:
    """Those that it shows, or else the sizes of `given_s`, a person's inhalations.

    Sizes that reach to the next breath mean nothing where a gap lies before it.
    """
    signal = belt.signal
    rough = np.round((breath_events(signal).to_numpy() - signal.start_s) * RATE_HZ).astype(int)
    rough = rough[rough[:, 1] > rough[:, 0]].clip(0, len(signal) - 1)
    if not len(rough) or (given_s is not None and not len(given_s)):
        return BeltBreaths(belt, dict.fromkeys(("start_s", "peak_s"), np.empty(0)), NO_SPANS)
    samples = bridged(signal.samples)[0]
    steps, drift = np.arange(len(samples)), _drift(samples, rough[:, 0])
    levelled, peaks_s = samples - drift, signal.start_s + rough[:, 1] / RATE_HZ
    rails_s = signal.start_s + _rails(samples) / RATE_HZ
    stretches_s = enclosing(known_s(signal), peaks_s)
    corners, levels = _corners(levelled, rough, (stretches_s - signal.start_s) * RATE_HZ)
    times_s = signal.start_s + corners / RATE_HZ
    # On a rail the peak is hidden. The detector puts it in the middle, as people do.
    is_hidden = inside(rails_s, peaks_s)
    times_s[is_hidden, 1] = peaks_s[is_hidden]
    times_s[1:, 0] = np.maximum(times_s[1:, 0], times_s[:-1, 1] + 1 / RATE_HZ)
    times_s[:, 1] = np.maximum(times_s[:, 1], times_s[:, 0] + 1 / RATE_HZ)
    times_s = times_s.round(3)
    if given_s is not None:
        levels = _levels_at(given_s, signal.with_samples(binomial(levelled)), times_s, levels)
        times_s, stretches_s = given_s, enclosing(known_s(signal), given_s[:, 1])

    amplitudes = np.diff(levels)[:, 0]
    corners = (times_s - signal.start_s) * RATE_HZ
    is_whole = stretches_s[1:, 0] == stretches_s[:-1, 0]
    unseen_s = times_s.ravel()[1:-1].reshape(-1, 2)[~is_whole]
    holds_s = signal.start_s + find_holds(levelled, corners, levels)
    holds_s = without(holds_s, union(speech_s, rails_s, unseen_s))
    holds_s = holds_s[np.diff(holds_s)[:, 0] >= SHORTEST_S]
    readings = levels + np.interp(corners, steps, drift)
    sizes = {
        "start_s": times_s[:, 0],
        "peak_s": times_s[:, 1],
        "amplitude": amplitudes,
        "fall": levels[:, 1] - np.append(levels[1:, 0], np.nan),
        "start_level": readings[:, 0],
        "peak_level": readings[:, 1],
        "end_level": np.append(readings[1:, 0], np.nan),
        "clipped": overlaps(times_s + np.array([-0.15, 0.15]), rails_s),
        "is_cut": _is_cut(signal, times_s[:, 0], stretches_s[:, 0], levels),
    }
    if belt.rib_cage is not None:
        rib_cage = bridged(belt.rib_cage.samples)[0]
        rib_cage = rib_cage - _drift(rib_cage, rough[:, 0])
        sizes |= _two_parts(binomial(rib_cage), binomial(levelled), corners)
    return BeltBreaths(belt, sizes, holds_s)


def _levels_at(given_s: Array, smooth: Signal, fitted_s: Array, fitted: Array) -> Array:
    """A corner that was left where the fit put it keeps its fitted level."""
    levels = smooth.at(given_s, hold=True)
    for side in range(2):
        rows = np.searchsorted(fitted_s[:, side], given_s[:, side] - 1e-4).clip(max=len(fitted) - 1)
        is_same = np.abs(fitted_s[rows, side] - given_s[:, side]) < 2e-4
        levels[is_same, side] = fitted[rows[is_same], side]
    return levels


def _drift(samples: Array, troughs: Array) -> Array:
    """The level that the troughs follow: at each, the median slope between any two around it."""
    count = min(len(troughs), _DRIFT_BREATHS)
    if count < 5:
        return np.full(len(samples), samples[troughs[0]])
    first = (np.arange(len(troughs)) - count // 2).clip(0, len(troughs) - count)
    a, b = (troughs[first[:, None] + pair] for pair in np.triu_indices(count, 1))
    slopes = np.median((samples[b] - samples[a]) / np.maximum(b - a, 1), axis=1)
    return np.asarray(
        samples[troughs[0]] + np.interp(np.arange(len(samples)), troughs, slopes).cumsum()
    )


def _corners(samples: Array, rough: Array, stretches: Array) -> tuple[Array, Array]:
    """A rise that fits no shape, such as one in two steps, keeps the detector's corners."""
    corners, levels = fit_corners(samples, rough)
    slack = 2 + _FURTHEST * np.diff(rough)
    low, high = np.fmax(rough[:, :1] - slack, stretches[:, :1]), rough[:, 1:] + slack
    corners = corners.clip(low, np.fmin(high, stretches[:, 1:] - 1))
    seen, heights = binomial(samples)[rough], np.diff(levels)
    is_misfit = (seen - levels) * [-1, 1] > _SHORT * heights + noise_level(samples)
    is_misfit |= (np.diff(corners) < 1) | (heights <= 0)
    corners[is_misfit], levels[is_misfit] = rough[is_misfit], seen[is_misfit]
    return corners, levels


def _rails(samples: Array) -> Array:
    """(runs, 2) at the highest or lowest value, where that cuts a rise short."""
    share = (samples - samples.min()) / np.ptp(samples)
    is_extreme = np.abs(share - 0.5) > 0.499
    is_smooth = np.abs(np.diff(share, 4))[~is_extreme[2:-2]] < _LEAST_NOISE
    if is_smooth.sum() > 0.7 * len(is_smooth):  # computed, not recorded: its flat tops are meant
        return NO_SPANS
    found = runs(is_extreme)
    found = found[np.diff(found)[:, 0] >= _RAIL_SAMPLES]
    # A breath rises into the upper rail, and out of the lower one.
    is_top = share[found[:, 0]] > 0.5
    inner = np.where(is_top, found[:, 0] - _RAIL_SAMPLES, found[:, 1] + _RAIL_SAMPLES - 1)
    return np.asarray(found[np.abs(share[inner.clip(0, len(share) - 1)] - is_top) > _LEAST_STEP])


def _is_cut(signal: Signal, starts_s: Array, openings_s: Array, levels: Array) -> Array:
    """Whether an inhalation was under way when the belt began, or came back."""
    is_cut = ~(starts_s > openings_s + 2 / RATE_HZ)
    if openings_s[0] == signal.start_s and len(levels) > 1:  # unless it began as low as the next
        is_cut[0] &= levels[0, 0] > np.median(levels[1:4, 0]) + 0.05 * np.ptp(levels[0])
    return np.asarray(is_cut)


def _two_parts(rib_cage: Array, total: Array, corners: Array) -> dict[str, Array]:
    """The phase angle is between the fundamentals of a cycle, and positive if the abdomen leads."""
    steps = np.arange(len(total))
    part, whole = (np.diff(np.interp(corners, steps, x))[:, 0] for x in (rib_cage, total))
    share = {"rib_cage_share": part / np.where(whole > 0, whole, np.nan)}
    starts = np.round(corners[:, 0]).astype(int)
    if len(starts) < 2:
        return share
    lengths = np.diff(starts).clip(1)
    cycles = Spans(starts[:-1], starts[:-1] + lengths - 1)
    turned = (cycles.indices - cycles.spread(starts[:-1])) / cycles.spread(lengths)
    wave = np.exp(-2j * np.pi * turned)
    chest, abdomen = (cycles.sums(x[cycles.indices] * wave) for x in (rib_cage, total - rib_cage))
    angles = np.angle(abdomen * chest.conj(), deg=True)
    both_move = np.minimum(abs(chest), abs(abdomen)) > 0.02 * np.maximum(abs(chest), abs(abdomen))
    return share | {"phase_angle_deg": np.append(np.where(both_move, angles, np.nan), np.nan)}
