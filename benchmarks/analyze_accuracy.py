"""The starter breathing model and the pause rule on real speech, through several channels.

    BREATHLINE_DATA=... python benchmarks/analyze_accuracy.py [--model DIR] [CORPUS ...]

Each speaker is scored by the folds that never heard them. The rows `all folds` use the whole model,
which has heard the voices (never the labels) of labelled_breaths. read_speech has no labels of
its own: it is scored against the sure labels of the `modelled_belt` recipe, on each recording's
first minute, and what is found in an unsure pause is left out.
"""

import argparse
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from breathline.analysis.events import timeline
from breathline.analysis.listen import listen
from breathline.analysis.systems import load_systems
from breathline.corpora.manifest import read_rows
from breathline.corpora.prepare import prepare
from breathline.corpora.settings import Options
from breathline.dsp.augment import add_noise, reverberate, telephone_band
from breathline.dsp.breaths import breath_events
from breathline.dsp.gate import gated
from breathline.dsp.spectra import level_db
from breathline.models import pause_rule
from breathline.scoring.events import match_events, overlaps
from breathline.scoring.metrics import pearson
from breathline.seeds import generator
from breathline.studies.breathing.recipes._breath_labels import FRAME_HZ, find_pauses

CORPORA = ("labelled_breaths", "speech_with_belt", "read_speech")
TOLERANCE_S = 0.5
CHANNELS = {
    "as recorded": lambda audio, rng: audio,
    "telephone band": lambda audio, rng: telephone_band(audio),
    "noise, 20 dB": lambda audio, rng: add_noise(audio, 20, rng),
    "noise, 10 dB": lambda audio, rng: add_noise(audio, 10, rng),
    "reverberation, 0.5 s": lambda audio, rng: reverberate(audio, 0.5, 3, rng),
    "noise gate": lambda audio, rng: gated(audio, 22, 50),
}


def unheard(systems, speaker):
    folds = tuple(
        fold
        for fold in systems.breathing.folds
        if speaker not in fold.model.about["train_speakers"]
        and speaker not in fold.model.about["validation_speakers"]
    )
    return replace(systems, breathing=replace(systems.breathing, folds=folds))


def by_model(audio, systems):
    line = timeline(listen(audio, systems), audio.start_s, audio.end_s)
    return line.breathing, line.events[line.events.kind == "breath"]


def by_rule(audio):
    curve = pause_rule.breathing(level_db(audio), pause_rule.Options())
    return curve, breath_events(curve)


def self_labelled(recording):
    """Its first minute with the sure breaths as events, and the unsure pauses in seconds."""
    pauses = [p for p in find_pauses(recording.audio) if p.last < 60 * FRAME_HZ]
    sure = np.array([p.sound for p in pauses if p.verdict == "breath"]).reshape(-1, 2)
    unsure = np.array([(p.first, p.last) for p in pauses if p.verdict == "unsure"]).reshape(-1, 2)
    events = pd.DataFrame(sure / FRAME_HZ, columns=["start_s", "end_s"])
    audio = recording.audio.crop(0, pauses[-1].last / FRAME_HZ + 0.3)
    return replace(recording, audio=audio, events=events), unsure / FRAME_HZ


def scores(recording, unsure_s, curve, found):
    belt = recording.belt
    found = found[~overlaps(found[["start_s", "end_s"]].to_numpy(), unsure_s)]
    true = recording.events if belt is None else breath_events(belt)
    return {
        "true": len(true),
        "found": len(found),
        "matched": len(match_events(true.end_s, found.end_s, TOLERANCE_S)),
        "r": np.nan if belt is None else pearson(curve.at(belt.times, hold=True), belt.samples),
    }


def rows(folder, systems):
    for row in read_rows({"manifest": str(folder / "manifest.csv")}):
        recording, unsure_s = prepare(row, Options())[0], np.empty((0, 2))
        if recording.belt is None and recording.events is None:
            recording, unsure_s = self_labelled(recording)
        for channel, change in CHANNELS.items():
            audio = change(recording.audio, generator(recording.id, channel))
            results = {
                "unheard folds": by_model(audio, unheard(systems, recording.speaker)),
                "pause rule": by_rule(audio),
            }
            if channel == "as recorded":
                results["all folds"] = by_model(audio, systems)
            for system, result in results.items():
                names = {"corpus": folder.name, "channel": channel, "system": system}
                yield names | scores(recording, unsure_s, *result)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", action="append", default=[])
    parser.add_argument("corpora", nargs="*", default=CORPORA)
    args, data = parser.parse_args(), Path(os.environ["BREATHLINE_DATA"])
    systems = load_systems(args.model)
    each = pd.DataFrame(row for name in args.corpora for row in rows(data / name, systems))
    table = each.groupby(["corpus", "channel", "system"], sort=False).agg(
        {"true": "sum", "found": "sum", "matched": "sum", "r": "mean"}
    )
    table["sensitivity"], table["precision"] = (
        table.matched / table.true,
        table.matched / table.found,
    )
    table["f1"] = 2 * table.matched / (table.true + table.found)
    print(table.round(3).to_string())


if __name__ == "__main__":
    main()
