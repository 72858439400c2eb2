"""What a review asks, and how often a trend marks a change that is none. On real recordings.

    BREATHLINE_DATA=... python benchmarks/review.py [questions misses changes]

Intervals take events as independent, which they are not quite.
"""

import sys
from collections import Counter, defaultdict
from itertools import chain, pairwise

import numpy as np
from held_out import analysed, recordings, share, spans_s

from breathline.dsp.augment import add_noise
from breathline.pages.trends import change
from breathline.scoring.events import overlaps
from breathline.seeds import generator

PIECE_S = 45


def starter(audio):
    return analysed(audio, {"starter": None})["starter"]


def questions():
    for corpus in ("other_readers", "narratives"):
        found = [starter(recording.audio) for recording in recordings(corpus)]
        minutes = sum(one.summary["duration_s"] for one in found) / 60
        events, offers = (sum(len(getattr(f, n)) for f in found) for n in ("events", "misses"))
        print(
            f"{corpus}, {len(found)} recordings, {minutes:.0f} min: "
            f"{events / minutes:.1f} events and {offers / minutes:.1f} likely misses a minute"
        )


def misses():
    """Of the labelled events that the starter misses, those that the review offers."""
    sentences = list(chain(recordings("labelled_breaths"), recordings("more_labelled_breaths")))
    cases = {
        "breaths": ("breath", sentences, None),
        "breaths in noise at 10 dB": ("breath", sentences, 10),
        "coughs in meetings": ("cough", recordings("meeting_coughs"), None),
    }
    for name, (kind, own, snr_db) in cases.items():
        counts = Counter()
        for recording in own:
            true = recording.events[recording.events.label == kind]
            if len(true_s := true[["start_s", "end_s"]].to_numpy()):
                audio = recording.audio
                found = starter(add_noise(audio, snr_db, generator(name)) if snr_db else audio)
                missed_s = true_s[~overlaps(true_s, spans_s(found, kind))]
                offers_s = found.misses[found.misses.kind == kind][["start_s", "end_s"]].to_numpy()
                offered = np.count_nonzero(overlaps(missed_s, offers_s))
                counts.update(true=len(true_s), missed=len(missed_s), offered=offered)
        offered = share(counts["offered"], counts["missed"])
        print(f"{name}: {counts['missed']} of {counts['true']} missed; offered {offered}")


def changes():
    """Successive pieces of one recording stand for visits between which nothing has changed."""
    signs = defaultdict(list)
    for recording in chain(recordings("read_speech"), recordings("narratives")):
        starts_s = np.arange(0, recording.audio.end_s - PIECE_S, PIECE_S)
        visits = [starter(recording.audio.crop(s, s + PIECE_S)).summary for s in starts_s]
        for name in ("breaths_per_min", "breath_group_s", "inhalation_s", "relative_depth"):
            signs[name] += [change(name, *pair) for pair in pairwise(visits)]
    for name, own in signs.items():
        known = [sign for sign in own if sign is not None]
        print(f"{name}: marked in {share(np.count_nonzero(known), len(known))}")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("questions", "misses", "changes"):
        {"questions": questions, "misses": misses, "changes": changes}[part]()
