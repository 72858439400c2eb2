"""One system, trained on one corpus and tested on one: the unit that tables are made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import mode
from typing import Any

import pandas as pd

from breathline import paths, plugins
from breathline.corpora.prepared import Recording, read_recordings
from breathline.io.stored import read_parquet
from breathline.job_types import CellsJob
from breathline.options import pick
from breathline.tables.choices import chosen_system, saved_description
from breathline.training.saved import SavedModel, load_model


@dataclass(frozen=True)
class Choice:
    """The system whose predictions a fold gives."""

    name: str
    settings: dict[str, Any]
    features: dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Cell:
    """In a table without systems, `train` and `system` are both `paths.NONE`."""

    job: CellsJob
    train: str
    system: str
    test: str
    _opened: dict[str, list[Recording]] = field(default_factory=dict, repr=False, compare=False)
    """The corpora that a job's cells have read, shared between them."""
    run: int = field(default=0, kw_only=True)
    """Which of the system's seeds it stands for. They take turns."""
    only: frozenset[str] | None = field(default=None, kw_only=True, repr=False)
    """In a group's row: the ids of the group's recordings. All others are hidden."""

    @property
    def seeds(self) -> list[str]:
        """The name under which each of the system's seeds is stored."""
        return self.job.get("seeds", {}).get(self.system, [self.system])

    @property
    def stored(self) -> str:
        return self.seeds[self.run % len(self.seeds)]

    def each_seed(self) -> list["Cell"]:
        """With one seed it is the cell itself, which keeps what it has read."""
        count = len(self.seeds)
        return [replace(self, run=run) for run in range(count)] if count > 1 else [self]

    @cached_property
    def choices(self) -> list[Choice]:
        """For a `best_of` system, what each fold chose; for any other, the system itself."""
        own = self.job["systems"].get(self.stored, {})
        if not own.get("best_of"):
            features = {name: self.job["features"][name] for name in own.get("features", [])}
            return [Choice(self.system, own, features)]
        folds = range(self.folds)
        return [self._choice(chosen_system(self.train, self.stored, k), k) for k in folds]

    def _choice(self, name: str, fold: int) -> Choice:
        saved = saved_description(self.train, name, fold)
        return Choice(name, saved["settings"], saved["features"])

    @property
    def _usual_choice(self) -> Choice:
        name = mode(choice.name for choice in self.choices)
        return next(choice for choice in self.choices if choice.name == name)

    @property
    def settings(self) -> dict[str, Any]:
        """The system's. `fuse` also has its first member's, and `best_of` its most chosen one's."""
        own = self.job["systems"].get(self.stored, {})
        members = {"best_of": own["best_of"]} if own.get("best_of") else {}
        return self._usual_choice.settings | members

    @property
    def features(self) -> dict[str, dict[str, Any]]:
        return dict(self._usual_choice.features)

    def described(self, describe: Callable[[Choice], dict[str, Any]]) -> dict[str, Any]:
        """Columns of settings. Where folds or seeds differ, a column lists each one's value."""
        folds = [describe(choice) for cell in self.each_seed() for choice in cell.choices]
        names = dict.fromkeys(name for fold in folds for name in fold)
        return {name: _by_fold([fold.get(name) for fold in folds]) for name in names}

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
        return self._own(read_parquet(paths.predictions(self.train, self.stored, self.test)))

    def scores(self) -> pd.DataFrame:
        scores = read_parquet(paths.scores(self.job["table"], self.train, self.stored, self.test))
        if self.only is None:
            return scores
        ids = [recording.id for recording in self.corpus(self.test)]
        if "recording" in scores and scores.recording.isin(ids).all():
            return self._own(scores)
        return self._scored_again.copy()

    @cached_property
    def _scored_again(self) -> pd.DataFrame:
        """For a group, where the stored scores do not say which recordings they come from."""
        kind = plugins.load("kind", self.job["settings"]["kind"])
        return kind.score(self, pick(kind.Options, self.job["settings"]))

    def _own(self, rows: pd.DataFrame) -> pd.DataFrame:
        if self.only is None:
            return rows
        return rows[rows.recording.isin(self.only)].reset_index(drop=True)

    def models(self) -> list[SavedModel]:
        return [load_model(paths.model(self.train, self.stored, k)) for k in range(self.folds)]

    def chosen_models(self) -> list[SavedModel]:
        """As `models`, but a `best_of` gives way to the members that it chose."""
        names = [chosen_system(self.train, self.stored, k) for k in range(self.folds)]
        return [load_model(paths.model(self.train, name, k)) for k, name in enumerate(names)]

    @cached_property
    def about(self) -> list[dict[str, Any]]:
        """Each fold's `SavedModel.about`."""
        return [saved_description(self.train, self.stored, k)["about"] for k in range(self.folds)]

    def validation_score(self) -> float:
        """The mean of the folds' scores; higher is better."""
        return float(pd.Series([a.get("validation_score") for a in self.about], dtype=float).mean())

    def recordings(self) -> list[Recording]:
        """All of the test corpus, or of its group, tested or not."""
        recordings = self.corpus(self.test)
        return recordings if self.only is None else [r for r in recordings if r.id in self.only]

    def corpus(self, name: str) -> list[Recording]:
        """The job of a table knows its training corpora too."""
        if name not in self._opened:
            shards = [paths.prepared(name, shard) for shard in self.job["shards"][name]]
            self._opened[name] = read_recordings(shards)
        return self._opened[name]


def as_text(setting: Any) -> str:
    """A setting as it stands in a table."""
    if isinstance(setting, list | tuple):
        return "+".join(map(as_text, setting))
    if pd.isna(setting):
        return ""
    return f"{setting:g}" if isinstance(setting, float) else str(setting)


def _by_fold(values: Sequence[Any]) -> Any:
    if all(value == values[0] for value in values):
        return values[0]
    return " | ".join(as_text(value) or "none" for value in values)


def job_cells(job: CellsJob) -> list[Cell]:
    opened: dict[str, list[Recording]] = {}
    return [Cell(job, train, system, test, opened) for train, system, test in job["cells"]]
