"""The starter breathing model and the pause rule on real speech, through several channels.

    BREATHLINE_DATA=... python benchmarks/analyze_accuracy.py [--model DIR] [--beside DIR] [PART]

`labels` and `belt` score it against people's labels and a real belt. `voices` takes the speakers
that it was not trained on, a minute at a time: how far a channel moves the rate, and how well the
clear breaths of the `modelled_belt` rule are found. Intervals resample speakers; those of the rate
resample minutes.
"""

import numpy as np
import pandas as pd
from held_out import age_group, analysed, arguments, bounded, recordings, share, spans_s

from breathline.dsp import calls
from breathline.dsp.augment import add_noise, reverberate, telephone_band
from breathline.dsp.breaths import breath_events
from breathline.dsp.gate import gated
from breathline.dsp.signal import Signal
from breathline.dsp.spectra import level_db
from breathline.models import pause_rule
from breathline.scoring.bootstrap import estimate, mean_of, paired_difference, totals
from breathline.scoring.events import match_events, overlaps
from breathline.scoring.metrics import pearson
from breathline.seeds import generator
from breathline.studies.breathing.recipes import _faint
from breathline.studies.breathing.recipes._breath_labels import FRAME_HZ, find_pauses

TOLERANCE_S = 0.5
PIECE_S, MOST_PIECES = 60, 3
PLAIN = "as recorded"
CHANNELS = {
    PLAIN: lambda audio, rng: audio,
    "telephone band": lambda audio, rng: telephone_band(audio),
    "noise, 20 dB": lambda audio, rng: add_noise(audio, 20, rng),
    "noise, 10 dB": lambda audio, rng: add_noise(audio, 10, rng),
    "reverberation, 0.5 s": lambda audio, rng: reverberate(audio, 0.5, 3, rng),
    "noise gate": lambda audio, rng: gated(audio, 22, 50),
    "spectral gating": lambda audio, rng: calls.through_spectral_gate(audio),
    "noise, then Speex": lambda audio, rng: calls.through_speex(add_noise(audio, 25, rng)),
}


def results(name, plain, models):
    """For each channel and system: its names and figures, its curve, and its breaths."""
    for channel, change in CHANNELS.items():
        audio = change(plain, generator(name, channel))
        names = {"recording": name, "channel": channel}
        for system, found in analysed(audio, models).items():
            row = names | {"system": system, "rate": found.summary["breaths_per_min"]}
            row["is_warned"] = any("noise gate" in text for text in found.summary["warnings"])
            yield row, found.breathing, spans_s(found, "breath")
        curve = pause_rule.breathing(level_db(audio), pause_rule.Options())
        yield names | {"system": "pause rule"}, curve, breath_events(curve).to_numpy()


def counts(true_s, found_s):
    matched = len(match_events(true_s[:, 1], found_s[:, 1], TOLERANCE_S))
    return {"true": len(true_s), "found": len(found_s), "matched": matched}


def f1(scores, draws):
    total = totals(scores.groupby("speaker")[["true", "found", "matched"]].sum(), draws)
    return 2 * total.matched / (total.true + total.found)


def agreement(scores):
    total = scores[["true", "found", "matched"]].sum()
    return pd.Series(
        {"speakers": scores.speaker.nunique(), **total, "f1": bounded(estimate(scores, f1))}
    )


def labels(args):
    table = pd.DataFrame(
        row | {"speaker": r.speaker} | counts(r.events[["start_s", "end_s"]].to_numpy(), found_s)
        for r in recordings("labelled_breaths")
        for row, _, found_s in results(r.id, r.audio, args.models)
    )
    print(table.groupby(["channel", "system"], sort=False).apply(agreement).to_string())
    plain = table[table.channel == PLAIN]
    unheard = plain[~plain.speaker.isin(args.trained)]
    print("Readers not trained on:", unheard.groupby("system").apply(agreement), sep="\n")
    model, rule = (plain[plain.system == name] for name in ("model", "pause rule"))
    print("F1 over the pause rule:", bounded(paired_difference(model, rule, f1)))


def belt(args):
    table = pd.DataFrame(
        row
        | counts(breath_events(r.belt).to_numpy(), found_s)
        | {"r": pearson(curve.at(r.belt.times, hold=True), r.belt.samples)}
        for r in recordings("speech_with_belt")
        for row, curve, found_s in results(r.id, r.audio, args.models)
    )
    print(table.set_index(["channel", "system"])[["true", "found", "matched", "r"]].round(3))


def minutes(args):
    """Validation's learners are left out. Its readers are not, as the test part has only three."""
    for corpus in ("read_speech", "more_read_speech", "learners"):
        without = args.trained | (args.validated if corpus == "learners" else set())
        for r in recordings(corpus, without):
            for piece in range(min(round(r.audio.duration_s / PIECE_S - 0.25), MOST_PIECES)):
                audio = r.audio.crop(piece * PIECE_S, (piece + 1) * PIECE_S)
                yield r, f"{r.id}_{piece}", Signal(audio.samples, audio.rate)


def model_labelled(audio, is_running):
    """The spans of the clear breaths, and of the pauses in which nothing is scored."""
    pauses = find_pauses(audio)
    doubted = (_faint.with_faint_breaths if is_running else _faint.between_sentences)(pauses)
    verdicts = [
        a.verdict if a.verdict == b.verdict else "unsure"
        for a, b in zip(pauses, doubted, strict=True)
    ]
    sure = [p.sound for p, v in zip(pauses, verdicts, strict=True) if v == "breath"]
    unsure = [(p.first, p.last) for p, v in zip(pauses, verdicts, strict=True) if v == "unsure"]
    return (np.reshape(spans, (-1, 2)) / FRAME_HZ for spans in (sure, unsure))


def shift(scores):
    moved = scores.dropna(subset="shift").assign(speaker=lambda rows: rows.recording)
    size = estimate(moved, lambda rows, draws: mean_of(rows["shift"].abs(), rows.speaker, draws))
    return pd.Series(
        {
            "minutes": len(moved),
            "rate": round(moved.rate.mean(), 1),
            "mean_shift": round(moved["shift"].mean(), 1),
            "its_size": bounded(size, 1),
            "warned": share(scores.is_warned.sum(), len(scores)),
        }
    )


def voices(args):
    rows = []
    for recording, name, audio in minutes(args):
        about = {"speaker": recording.speaker, "voices": age_group(recording)}
        sure_s, unsure_s = model_labelled(audio, about["voices"] == "readers")
        for row, _, found_s in results(name, audio, args.models):
            rows.append(row | about | counts(sure_s, found_s[~overlaps(found_s, unsure_s)]))
    table, keys = pd.DataFrame(rows).astype({"rate": float}), ["voices", "channel", "system"]
    print(table.groupby(keys, sort=False).apply(agreement).to_string())
    plain = table.rate.where(table.channel == PLAIN).groupby([table.recording, table.system])
    table = table.assign(shift=table.rate - plain.transform("max"))
    print(table[table.system != "pause rule"].groupby(keys, sort=False).apply(shift).to_string())


if __name__ == "__main__":
    parts = {part.__name__: part for part in (labels, belt, voices)}
    given = arguments(__doc__, "breathing", list(parts))
    for part in given.parts:
        parts[part](given)
