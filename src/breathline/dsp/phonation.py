"""Where a vowel is held in a recording, and how the voice fades while it is."""

import numpy as np

from breathline.dsp.pitch import VOICED, track_pitch
from breathline.dsp.signal import Array, Signal, runs
from breathline.dsp.spectra import level_db

SHORTEST_S = 0.3
"""Nothing shorter is taken for a sustained vowel."""

DESCRIPTORS = (
    "log_duration",
    "level_slope_db_per_s",
    "level_change_db",
    "pitch_semitones",
    "pitch_slope_semitones_per_s",
    "pitch_change_semitones",
    "harmonicity_db",
)

_SILENT_DB = -85.0
_RANGE_DB = 30.0  # a voice that runs out of air ends this far below its loudest, at most
_LOUD_DB = 12.0
_CLEARLY_VOICED = 0.75  # breath through a narrow formant reaches 0.6
_BREAK_S = 0.25  # a voice may break for this long; taking a new breath takes longer
_VOICING_HOP_S = 0.05
_EDGE_S = 0.1  # onset and release, which are no part of the decline


def find_phonations(audio: Signal) -> Array:
    """(phonations, 2): start and end in seconds of each sustained vowel in mono audio.

    A phonation is a run of sound that is near the loudest level or else clearly periodic, so that
    both a hoarse voice and a fading one count, and a breath in does not. Runs without voicing are
    dropped unless all are so, as in a whisper; then those under a third of the longest, which are
    words or throat clearing. Silence gives no rows.
    """
    if audio.duration_s < SHORTEST_S:
        return np.empty((0, 2))
    level = level_db(audio.with_samples(audio.samples - audio.samples.mean()))
    pitch = track_pitch(audio, _VOICING_HOP_S)
    periodicity = pitch.with_samples(pitch.samples[:, 1])
    # Voicing is known only coarsely, so it gets some slack and the level places the edges.
    nearby = [periodicity.at(level.times + shift, hold=True) for shift in (-0.03, 0.03)]
    periodic = np.maximum(*nearby) > _CLEARLY_VOICED

    frames = _bridged(runs(_sounding(level, periodic)), _BREAK_S * level.rate)
    shortest = SHORTEST_S * level.rate
    voiced = np.array([periodic[first:last].sum() >= shortest for first, last in frames], bool)
    frames = frames[voiced] if voiced.any() else frames
    lengths = frames[:, 1] - frames[:, 0]
    frames = frames[lengths >= max(shortest, lengths.max(initial=0) / 3)]
    return np.clip(level.start_s + (frames - 0.5) / level.rate, audio.start_s, audio.end_s)


def _sounding(level: Signal, periodic: Array) -> Array:
    levels = level.samples
    # The loudest level that is kept up for a while, which a click or a knock is not.
    top = np.sort(levels)[-min(round(SHORTEST_S * level.rate), len(levels))]
    floor = np.percentile(levels, 3)
    # In a recording that is cut to the vowel, the quietest frames are voice too.
    cut = top - floor < 6 or (top - floor < 25 and periodic[levels <= floor].mean() > 0.5)
    audible = levels > max(top - _RANGE_DB, -np.inf if cut else floor + 3, _SILENT_DB)
    return np.asarray(audible & (periodic | (levels > top - _LOUD_DB)))


def _bridged(spans: Array, gap: float) -> Array:
    if not len(spans):
        return spans
    apart = spans[1:, 0] - spans[:-1, 1] > gap
    return np.stack([spans[np.r_[True, apart], 0], spans[np.r_[apart, True], 1]], axis=1)


def voice_track(audio: Signal, hop_s: float = 0.01) -> Signal:
    """(frames, 3): level in dB, pitch in Hz and periodicity."""
    pitch = track_pitch(audio, hop_s)
    level = level_db(audio, 0.05, hop_s).at(pitch.times, hold=True)
    return pitch.with_samples(np.column_stack([level, pitch.samples]).astype(np.float32))


def describe_phonation(voice: Signal) -> Array:
    """The `DESCRIPTORS` of a `voice_track` that is cropped to one phonation.

    None depends on the microphone's gain. Pitch is in semitones above 100 Hz, and NaN for a
    voice without one.
    """
    edge_s = min(_EDGE_S, voice.duration_s / 4)
    steady = voice.crop(voice.start_s + edge_s, voice.end_s - edge_s)
    level, pitch_hz, periodicity = np.asarray(steady.samples, dtype=float).T
    voiced = periodicity > VOICED
    semitones = 12 * np.log2(pitch_hz[voiced] / 100)
    level_slope = _slope(steady.times, level)
    pitch_slope = _slope(steady.times[voiced], semitones)
    harmonic = np.clip(np.median(periodicity), 1e-3, 1 - 1e-4)
    return np.array(
        [
            np.log(voice.duration_s),
            level_slope,
            level_slope * voice.duration_s,
            np.median(semitones) if voiced.any() else np.nan,
            pitch_slope,
            pitch_slope * voice.duration_s,
            10 * np.log10(harmonic / (1 - harmonic)),
        ]
    )


def _slope(times: Array, values: Array, points: int = 100) -> float:
    """The median slope between pairs of points (Theil-Sen), which octave errors do not move."""
    if len(times) < 5:
        return np.nan
    step = -(-len(times) // points)
    times, values = times[::step], values[::step]
    early, late = np.triu_indices(len(times), 1)
    return float(np.median((values[late] - values[early]) / (times[late] - times[early])))
