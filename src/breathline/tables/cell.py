"""One system, trained on one corpus and tested on one: the unit that tables are made of."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from breathline import paths
from breathline.corpora.prepared import Recording, read_recordings
from breathline.io.stored import read_parquet
from breathline.options import Job
from breathline.training.saved import SavedModel, load_model


@dataclass(frozen=True)
class Cell:
    """In a table without systems, `train` and `system` are both `paths.NONE`."""

    job: Job
    train: str
    system: str
    test: str
    _opened: dict[str, list[Recording]] = field(default_factory=dict, repr=False, compare=False)
    """The test corpora that a job's cells have read, shared between them."""

    @property
    def settings(self) -> dict[str, Any]:
        """The system's. A `fuse` or `best_of` system also has those of its first member."""
        return dict(self.job["systems"].get(self.system, {}))

    @property
    def features(self) -> dict[str, dict[str, Any]]:
        return {name: self.job["features"][name] for name in self.settings.get("features", [])}

    @property
    def folds(self) -> int:
        return int(self.job["folds"].get(self.train, 0))

    def head(self) -> dict[str, Any]:
        """The columns that open a row of any table."""
        data = "+".join(sorted({recording.data for recording in self.recordings()}))
        return {
            "train_corpus": self.train,
            "test_corpus": self.test,
            "system": self.system,
            "data": data,
        }

    def title(self) -> str:
        """For a panel of a figure."""
        return f"{self.system}: {self.train} → {self.test} ({self.head()['data']})"

    def predictions(self) -> pd.DataFrame:
        return read_parquet(paths.predictions(self.train, self.system, self.test))

    def scores(self) -> pd.DataFrame:
        return read_parquet(paths.scores(self.job["table"], self.train, self.system, self.test))

    def models(self) -> list[SavedModel]:
        return [load_model(paths.model(self.train, self.system, k)) for k in range(self.folds)]

    def recordings(self) -> list[Recording]:
        """All of the test corpus, tested or not."""
        if self.test not in self._opened:
            shards = [paths.prepared(self.test, s) for s in self.job["shards"][self.test]]
            self._opened[self.test] = read_recordings(shards)
        return self._opened[self.test]


def job_cells(job: Job) -> list[Cell]:
    opened: dict[str, list[Recording]] = {}
    return [Cell(job, train, system, test, opened) for train, system, test in job["cells"]]
