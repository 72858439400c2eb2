"""The starter breathing model and the pause rule on real speech, through several channels.

    BREATHLINE_DATA=... python benchmarks/analyze_accuracy.py [--model DIR] [--beside DIR] [PART]

`labels` scores the heard breaths against people's labels, and `belt` all of them against a real
belt. The other parts take the speakers that it was not trained on, a minute at a time. `voices` is
how far a channel moves the rate, and `hoarse` how much speech is found in a changed voice. `music`
puts two minutes of each piece in --music between two minutes of speech, on a telephone line.
Intervals are over speakers; those of the rate are over minutes.
"""

import numpy as np
import pandas as pd
from held_out import (
    age_group,
    analysed,
    arguments,
    bounded,
    recordings,
    share,
    spans_s,
    speakers,
    unheard,
)

from breathline import read_audio
from breathline.dsp import calls
from breathline.dsp.augment import add_noise, reverberate, telephone_band
from breathline.dsp.breaths import breath_events
from breathline.dsp.gate import gated
from breathline.dsp.signal import Signal
from breathline.dsp.spectra import level_db
from breathline.dsp.voices import hoarse as made_hoarse
from breathline.dsp.voices import whispered
from breathline.inference.folders import find_folds, named_folder
from breathline.models import pause_rule
from breathline.scoring.events import match_events
from breathline.scoring.intervals import estimate, mean_of, paired_difference, totals
from breathline.scoring.metrics import pearson
from breathline.seeds import generator

TOLERANCE_S = 0.5
PIECE_S, MOST_PIECES = 60, 3
PLAIN = "as recorded"
RUNNING = ("read_speech", "more_read_speech", "other_readers", "narratives")
WARNINGS = ("noise gate", "can be heard")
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


def results(name, plain, models, evidence=("heard", "inferred")):
    """For each channel and system: its names and figures, its curve, and its breaths."""
    for channel, change in CHANNELS.items():
        audio = change(plain, generator(name, channel))
        names = {"recording": name, "channel": channel}
        for system, found in analysed(audio, models).items():
            row = names | {"system": system, "rate": found.summary["breaths_per_min"]}
            row["heard"] = found.summary["heard_share"]
            row["is_warned"] = any(word in str(found.summary["warnings"]) for word in WARNINGS)
            yield row, found.breathing, spans_s(found, "breath", evidence)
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
        {
            "speakers": scores.speaker.nunique(),
            **total,
            "f1": bounded(estimate(scores, f1, "f1", total.true)),
        }
    )


def labelled_rows(models, without=()):
    for corpus in ("labelled_breaths", "more_labelled_breaths"):
        for r in recordings(corpus, without):
            true_s = r.events[["start_s", "end_s"]].to_numpy()
            for row, _, found_s in results(r.id, r.audio, models, ["heard"]):
                yield row | {"speaker": r.speaker} | counts(true_s, found_s)


def labels(args):
    """With --twin, each reader is scored by a build in which neither model learnt from them."""
    rows, scored = [], set()
    for student, teacher in args.twin:
        folds = [
            fold for name in (student, teacher) for fold in find_folds(named_folder(name)).folders
        ]
        heard = speakers(folds, "train") | speakers(folds, "validation") | scored
        rows += labelled_rows(args.models | {"model": student}, heard)
        scored |= {row["speaker"] for row in rows}
    if not args.twin:
        print("The shipped teacher learnt from these labels, which flatters its student.")
    table = pd.DataFrame(rows or labelled_rows(args.models))
    print(table.groupby(["channel", "system"], sort=False).apply(agreement).to_string())
    plain = table[table.channel == PLAIN]
    for other in set(plain.system) - {"model"}:
        pair = (plain[plain.system == name] for name in ("model", other))
        print(f"F1 over {other}:", bounded(paired_difference(*pair, f1)))


def belt(args):
    table = pd.DataFrame(
        row
        | counts(breath_events(r.belt).to_numpy(), found_s)
        | {"r": pearson(curve.at(r.belt.times, hold=True), r.belt.samples)}
        for r in recordings("speech_with_belt")
        for row, curve, found_s in results(r.id, r.audio, args.models)
    )
    print(table.set_index(["channel", "system"])[["true", "found", "matched", "r"]].round(3))


def minutes(args, corpora=(*RUNNING, "learners")):
    for corpus in corpora:
        for r in unheard(corpus, args):
            for piece in range(min(round(r.audio.duration_s / PIECE_S - 0.25), MOST_PIECES)):
                audio = r.audio.crop(piece * PIECE_S, (piece + 1) * PIECE_S)
                yield r, f"{r.id}_{piece}", Signal(audio.samples, audio.rate)


def shift(scores):
    moved = scores.dropna(subset="shift").assign(speaker=lambda rows: rows.recording)

    def mean(values, name=""):
        rows = moved.assign(value=values)
        return estimate(rows, lambda rows, draws: mean_of(rows.value, rows.speaker, draws), name)

    return pd.Series(
        {
            "minutes": len(moved),
            "rate": round(moved.rate.mean(), 1),
            "heard": round(moved.heard.mean(), 2),
            "mean_shift": bounded(mean(moved["shift"]), 1),
            "its_size": bounded(mean(moved["shift"].abs(), "mae"), 1),
            "warned": share(scores.is_warned.sum(), len(scores)),
        }
    )


def voices(args):
    rows = [
        row | {"voices": "running" if age_group(r) in ("readers", "narrators") else "learners"}
        for r, name, audio in minutes(args)
        for row, _, _ in results(name, audio, args.models)
        if row["system"] != "pause rule"
    ]
    table = pd.DataFrame(rows).astype({"rate": float, "heard": float})
    plain = table.rate.where(table.channel == PLAIN).groupby([table.recording, table.system])
    table = table.assign(shift=table.rate - plain.transform("max"))
    print(table.groupby(["voices", "channel", "system"], sort=False).apply(shift).to_string())


def hoarse(args):
    """The voices are changed by the program that changed those of training, with other draws."""
    rows = []
    for _, name, audio in minutes(args, RUNNING):
        plain = analysed(audio, args.models)
        for voice, change in (("hoarse", made_hoarse), ("whispered", whispered)):
            for system, found in analysed(
                change(audio, generator(name, voice)), args.models
            ).items():
                now, was = found.summary, plain[system].summary
                rows.append(
                    {"voice": voice, "system": system, "speaker": name}
                    | {"speech": now["speech_s"] / was["speech_s"], "coughs": now["coughs"]}
                    | {
                        "shift": abs(
                            (now["breaths_per_min"] or np.nan) - (was["breaths_per_min"] or np.nan)
                        )
                    }
                )
    for names, some in pd.DataFrame(rows).groupby(["voice", "system"]):
        kept = estimate(some, lambda rows, draws: mean_of(rows.speech, rows.speaker, draws))
        print(*names, f"{len(some)} min: share of speech found {bounded(kept)},", end=" ")
        print(f"{some['shift'].count()} rates, moved by {some['shift'].mean():.1f},", end=" ")
        print(some.coughs.sum(), "coughs")


def music(args):
    if not args.music:
        print("`music` needs --music.")
        return
    rows, talks = [], [audio for _, _, audio in minutes(args, RUNNING)]
    for number, path in enumerate(sorted(args.music.iterdir())):
        talk = talks[number % len(talks)]
        piece = np.resize(read_audio(path, talk.rate).samples, 2 * PIECE_S * round(talk.rate))
        piece *= talk.samples.std() / piece.std()
        plain, call, alone = (
            analysed(telephone_band(talk.with_samples(np.concatenate(parts))), args.models)
            for parts in ([talk.samples] * 2, [talk.samples, piece, talk.samples], [piece])
        )
        for system in args.models:
            was, now, own = (found[system].summary for found in (plain, call, alone))
            rows.append(
                {"system": system, "piece": path.stem, "music_s": now["music_s"]}
                | {"shift": now["breaths_per_min"] - was["breaths_per_min"]}
                | {"coughs": now["coughs"] - was["coughs"], "speech_alone_s": own["speech_s"]}
                | {"has_rate_alone": own["breaths_per_min"] is not None}
            )
    print(pd.DataFrame(rows).set_index(["system", "piece"]).sort_index().round(1).to_string())


if __name__ == "__main__":
    parts = {part.__name__: part for part in (labels, belt, voices, hoarse, music)}
    given = arguments(__doc__, "breathing", list(parts))
    for part in given.parts:
        parts[part](given)
