"""A study's files written by hand, so that the real jobs score them in this process."""

from pathlib import Path

import numpy as np
import pandas as pd

from breathline import Signal, paths, plugins
from breathline.corpora.prepared import Recording, write_shard
from breathline.io.stored import write_parquet
from breathline.jobs.tables import write_scores, write_table
from breathline.tables.cell import job_cells
from breathline.training.saved import SavedModel, save_model

RULE = {"task": "breathing", "model": "pause_rule", "features": []}
LSTM = RULE | {"model": "lstm", "epochs": 1, "window_s": 4, "loss": "mse", "outputs": "belt"}
LOUDNESS = {"task": "cough", "model": "loudness", "features": []}
LENET = LOUDNESS | {"model": "lenet", "epochs": 1}
MEDIAN = {"task": "spirometry", "model": "median", "features": [], "interval_pct": 90}
MAJORITY = {"task": "breath_id", "model": "majority", "features": [], "target": "side"}
MAJORITY |= {"protocol": "grouped", "group": None}


def wave(per_minute, seconds=60):
    """At 25 Hz, from a trough."""
    return -np.cos(2 * np.pi * per_minute / 60 * np.arange(seconds * 25) / 25)


def take(name, belt=None, events=None, speaker=None, seconds=60, audio=None, **labels):
    """`audio` stands for the samples: recordings with the same word have identical audio."""
    if events is not None:
        events = pd.DataFrame(events, columns=["start_s", "end_s", "label"])
    return Recording(
        name,
        speaker or name,
        Signal(np.zeros(round(seconds * 10), np.float32), 10),
        {"recording": name, "speaker": speaker or name, "audio": f"{name}.wav", **labels},
        belt=None if belt is None else Signal(belt, 25),
        events=events,
        audio_digest=audio or name,
        origin=f"row {name}",
    )


def signals(fold=0, **curves):
    frames = [
        pd.DataFrame({"recording": name, "time_s": np.arange(len(x)) / 25, "prediction": x})
        for name, x in curves.items()
    ]
    return pd.concat(frames, ignore_index=True).assign(fold=fold)


def bursts(rows, fold=0):
    """From (recording, start, end, score), with a threshold of 0.5."""
    frame = pd.DataFrame(rows, columns=["recording", "start_s", "end_s", "prediction"])
    return frame.astype({"start_s": float, "end_s": float}).assign(
        prediction_threshold=0.5, fold=fold
    )


def guesses(fold=0, **classes):
    frame = pd.get_dummies(pd.Series(classes), prefix="prediction", prefix_sep=":", dtype=float)
    return frame.reset_index(names="recording").assign(channel=-1, fold=fold)


def estimates(fold=0, target="fvc", vowel="a", **values):
    frame = pd.Series(values, name="prediction", dtype=float).reset_index(name="prediction")
    return frame.rename(columns={"index": "recording"}).assign(
        prediction_low=frame.prediction - 0.5,
        prediction_high=frame.prediction + 0.5,
        **{"target": target, "vowel": vowel, "training_median": 4.0, "validation_mae": 1.0},
        **{"boundaries": "", "note": "", "fold": fold},
    )


class Bench:
    """Works in the current folder. Systems are trained on `train` and tested on `test`."""

    def __init__(self):
        self.train, self.test = "lab", "field"
        self.job = {"table": "t", "cells": [], "features": {}}
        self.job |= {k: {} for k in ("systems", "folds", "shards", "corpora", "splits")}
        self.job["system_code"] = {}
        self.corpus("lab", [take("trainee")])

    def corpus(self, name, recordings, **entry):
        write_shard(Path(paths.prepared(name, 0)), [(r, {"recording": r.id}) for r in recordings])
        self.job["shards"][name], self.job["corpora"][name] = [0], entry
        self.job["splits"][name] = entry

    def model(self, name, settings, fold=0, heard=("trainee",), score=0.0, about=None, **more):
        """The first of `heard` is the validation speaker."""
        known = {"code": "c", "validation_score": score, **(about or {})}
        known |= {"validation_speakers": list(heard[:1]), "train_speakers": list(heard[1:])}
        folder = Path(paths.model(self.train, name, fold))
        save_model(SavedModel(settings=settings, about=known, folder=folder, **more))

    def system(self, name, settings, *folds, heard=None):
        """`folds` are predictions. A fold that has no model yet gets one."""
        predictions = pd.concat(folds, ignore_index=True)
        count = self.job["folds"][self.train] = int(predictions.fold.max()) + 1
        for fold in range(count):
            if not Path(paths.model(self.train, name, fold), paths.MODEL).exists():
                self.model(name, settings, fold, *([heard[fold]] if heard else []))
        write_parquet(paths.predictions(self.train, name, self.test), predictions)
        self.job["systems"][name], self.job["system_code"][name] = settings, "c"
        self.job["cells"].append((self.train, name, self.test))

    def repeated(self, name, settings, *seeds):
        """`seeds` are the predictions of each."""
        names = [name, *(f"{name}_seed-{seed}" for seed in range(1, len(seeds)))]
        for seed, (stored, predictions) in enumerate(zip(names, seeds, strict=True)):
            self.system(stored, settings | {"seed": seed}, predictions)
        self.job["cells"] = [cell for cell in self.job["cells"] if cell[1] not in names[1:]]
        self.job.setdefault("seeds", {})[name] = names

    def table(self, kind, rescore=True, **keys):
        self.job["settings"] = vars(plugins.load("kind", kind).Options()) | {"kind": kind, **keys}
        if not self.job["systems"]:
            self.job["cells"] = [(paths.NONE, paths.NONE, self.test)]
        if rescore:  # as in the workflow, each seed is scored as a system of its own
            cells = [(c.train, seed, c.test) for c in job_cells(self.job) for seed in c.seeds]
            write_scores(self.job | {"cells": cells, "seeds": {}})
        write_table(self.job)
        return pd.read_csv(paths.table("t"))

    def row(self, kind, **keys):
        """The table's last."""
        return self.table(kind, **keys).iloc[-1]

    def figure(self, name):
        table = pd.read_csv(paths.table("t"))
        return plugins.load("figure", name).draw(table, job_cells(self.job))
