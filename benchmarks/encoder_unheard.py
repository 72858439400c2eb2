"""The labelled breaths of configs/real_representations.yaml, for speakers that no model has heard.

The workflow averages all folds on another corpus, and each of these readers is in one fold's
training set. Here each recording keeps the prediction of the fold that never heard its speaker.
Run it in the study's folder, after the target `encoders_real`.
"""

import argparse
from pathlib import Path

import pandas as pd

from breathline import paths
from breathline.corpora.prepared import read_recordings
from breathline.io.stored import read_json, read_parquet
from breathline.studies.breathing.tables import breathing

TRAIN, TEST = "modelled_readers", "labelled_breaths"
SHOWN = ["event_sensitivity", "event_precision", "event_f1", "event_f1_low", "event_f1_high"]
SHOWN += ["events", "recordings", "speakers"]


class Unheard:
    """What scoring needs of a table's cell."""

    def __init__(self, system: str) -> None:
        self.system = system

    def recordings(self) -> list:
        return read_recordings([paths.prepared(TEST, 0)])

    def predictions(self) -> pd.DataFrame:
        predictions = read_parquet(paths.predictions(TRAIN, self.system, TEST))
        speakers = {recording.id: recording.speaker for recording in self.recordings()}
        kept = []
        for fold, rows in predictions.groupby("fold"):
            about = read_json(Path(paths.model(TRAIN, self.system, fold), paths.MODEL))["about"]
            heard = {*about["train_speakers"], *about["validation_speakers"]}
            kept.append(rows[~rows.recording.map(speakers).isin(heard)])
        return pd.concat(kept)


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    table = {
        system: breathing.summary(breathing.score(Unheard(system), breathing.Options()))
        for system in pd.read_csv(paths.table("encoders_real")).system.unique()
    }
    print(pd.DataFrame(table).T[SHOWN].astype(float).round(2).to_string())
