"""The starter cough model on real recordings of people whom it has never heard.

    BREATHLINE_DATA=... python benchmarks/analyze_coughs.py [--model DIR] [--beside DIR] [PART ...]

Speakers that the model was trained or validated on are left out. A labelled sound counts as called
a cough if a reported cough overlaps it. Intervals take events as independent, which they are not
quite: one person coughs many times.
"""

from collections import Counter
from itertools import chain

import numpy as np
import pandas as pd
from held_out import age_group, analysed, arguments, per_hour, recordings, share, spans_s, unheard

from breathline.dsp.augment import add_noise, reverberate, telephone_band
from breathline.dsp.calls import through_opus, through_speex
from breathline.scoring.events import overlaps
from breathline.seeds import generator

QUIET_DB = 10  # a quiet cough's peak is this far under that of its clip, or further
CHANNELS = {
    "as recorded": lambda audio, rng: audio,
    "telephone band": lambda audio, rng: telephone_band(audio),
    "call": lambda audio, rng: through_opus(through_speex(add_noise(audio, 25, rng)), 16),
}
SOUNDS = ("cough", "laughing", "doorknock", "drinking_sipping", "footsteps", "breathing")


def through_channels(recording, models, channels=tuple(CHANNELS)):
    for channel in channels:
        audio = CHANNELS[channel](recording.audio, generator(recording.id, channel))
        for system, analysis in analysed(audio, models).items():
            yield {"channel": channel, "system": system}, spans_s(analysis, "cough")


def shares(rows, *keys):
    called = pd.DataFrame(rows).groupby([*keys, "system"]).is_called
    return called.agg(lambda x: share(x.sum(), len(x))).unstack().to_string()


def meetings(args):
    rows = []
    for recording in unheard("meeting_coughs", args):
        events = recording.events[recording.events.label.isin(["cough", "throat_clear"])]
        true_s, audio = events[["start_s", "end_s"]].to_numpy(), recording.audio
        peaks = np.array([np.abs(audio.crop(*span_s).samples).max() for span_s in true_s])
        is_quiet = peaks < np.abs(audio.samples).max() * 10 ** (-QUIET_DB / 20)
        for names, found_s in through_channels(recording, args.models) if len(events) else ():
            names["microphone"] = recording.labels["microphone"]
            for row in zip(events.label, is_quiet, overlaps(true_s, found_s), strict=True):
                rows.append(names | dict(zip(("sound", "is_quiet", "is_called"), row, strict=True)))
    print(shares(rows, "sound", "channel"))
    for key in ("microphone", "is_quiet"):
        print(shares([row for row in rows if row["channel"] == "as recorded"], "sound", key))


def speech(args):
    """False coughs an hour. Nobody has listened for true ones, which would count as false."""
    rows = [
        names | {"voices": age_group(r), "coughs": len(found_s), "seconds": r.audio.duration_s}
        for corpus in ("learners", "read_speech", "more_read_speech", "other_readers", "narratives")
        for r in unheard(corpus, args)
        for names, found_s in through_channels(r, args.models)
    ]
    sums = pd.DataFrame(rows).groupby(["voices", "channel", "system"]).sum()
    print(sums.apply(lambda r: per_hour(int(r.coughs), r.seconds), axis=1).unstack().to_string())


def home(args):
    """Recordings with a reported cough, of people who only breathe, count or cough."""
    rows = [
        names | {"sound": r.labels["label"], "is_called": len(found_s) > 0}
        for r in unheard("home_recordings", args)
        for names, found_s in through_channels(r, args.models)
    ]
    print(shares(rows, "sound", "channel"))


def second_voice(args):
    """Each voice takes turns with another, which is 20 dB fainter and far off."""
    voices = [
        r.audio.crop(0, 80) for c in ("other_readers", "narratives") for r in unheard(c, args)
    ]
    counts, seconds = Counter(), 0
    for number, (near, far) in enumerate(zip(voices, [*voices[1:], voices[0]], strict=True)):
        rng = generator("second voice", number)
        far = reverberate(far, 0.5, -3, rng).samples * 0.1 * near.samples.std() / far.samples.std()
        turns = zip(np.array_split(near.samples, 8), np.array_split(far, 8), strict=True)
        audio = add_noise(near.with_samples(np.concatenate([*chain(*turns)])), 40, rng)
        seconds += audio.duration_s
        counts.update({k: a.summary["coughs"] for k, a in analysed(audio, args.models).items()})
    for system, count in counts.items():
        print(system, "with a faint second voice:", per_hour(count, seconds))


def sounds(args):
    """Clips with a reported cough. The classes that `free_sounds` has too are no fair test."""
    clips = [r for r in recordings("everyday_sounds") if r.labels["label"] in SOUNDS]
    sneezes = [r for r in unheard("free_sounds", args) if r.labels["label"] == "sneeze"]
    rows = [
        names | {"sound": r.labels["label"], "is_called": len(found_s) > 0}
        for r in [*clips, *sneezes]
        for names, found_s in through_channels(r, args.models, ["as recorded"])
    ]
    print(shares(rows, "sound"))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (meetings, speech, home, second_voice, sounds)}
    given = arguments(__doc__, "cough", list(parts))
    for name in given.parts:
        parts[name](given)
