"""The starter cough model on real recordings of people whom it has never heard.

    BREATHLINE_DATA=... python benchmarks/analyze_coughs.py [--model DIR] [--beside DIR] [PART ...]

Speakers that the model was trained or validated on are left out. A labelled sound counts as called
a cough if a reported cough overlaps it. Intervals take events as independent, which they are not
quite: one person coughs many times.
"""

import numpy as np
import pandas as pd
from held_out import age_group, analysed, arguments, per_hour, recordings, share, spans_s

from breathline.dsp.augment import add_noise, telephone_band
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
    for recording in recordings("meeting_coughs", args.trained | args.validated):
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
        for corpus in ("learners", "read_speech", "more_read_speech")
        for r in recordings(corpus, args.trained | args.validated)
        for names, found_s in through_channels(r, args.models)
    ]
    sums = pd.DataFrame(rows).groupby(["voices", "channel", "system"]).sum()
    print(sums.apply(lambda r: per_hour(int(r.coughs), r.seconds), axis=1).unstack().to_string())


def sounds(args):
    """Clips with a reported cough. The classes that `free_sounds` has too are no fair test."""
    clips = [r for r in recordings("everyday_sounds") if r.labels["label"] in SOUNDS]
    unheard = recordings("free_sounds", args.trained | args.validated)
    rows = [
        names | {"sound": r.labels["label"], "is_called": len(found_s) > 0}
        for r in [*clips, *(r for r in unheard if r.labels["label"] == "sneeze")]
        for names, found_s in through_channels(r, args.models, ["as recorded"])
    ]
    print(shares(rows, "sound"))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (meetings, speech, sounds)}
    given = arguments(__doc__, "cough", list(parts))
    for name in given.parts:
        parts[name](given)
