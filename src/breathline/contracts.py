"""What each kind of plug-in defines.

A plug-in is a module, so read each method here as a function of that module, without `self`. A type
checker holds a module to its contract: `checked: BreathingNetwork = gru`. So does the workflow, by
the functions' names and the number of their arguments.

A plug-in may have `Options`, a dataclass whose fields are its config keys. Its functions get an
instance of that as `options`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.random import Generator
    from pandas import DataFrame
    from torch import Tensor, nn

    from breathline.corpora.prepared import Recording
    from breathline.dsp.bursts import Bursts
    from breathline.dsp.signal import Array, Signal
    from breathline.features.cache import Item
    from breathline.features.takes import Chunks, State, Take
    from breathline.models._geometry import Shape
    from breathline.options import Settings
    from breathline.tables.cell import Cell
    from breathline.training.fold import Fold
    from breathline.training.saved import Fitted, SavedModel

Rows = list[dict[str, str]]
"""The rows of a manifest."""


class Layout(Protocol):
    """`layout:` of a corpus."""

    def rows(self, root: Path, /) -> Rows:
        """One for each recording below `root`, with paths relative to it."""


class Simulator(Protocol):
    """`simulate: {style: ...}` of a corpus."""

    def write(self, options: Any, folder: Path, /) -> Rows:
        """Write the recordings into `folder`."""


class Recipe(Protocol):
    """`derive: {recipe: ...}` of a corpus. `ROLES` and `OPTIONAL_ROLES` name the keys of `from`.

    With `READS_PREDICTIONS = True`, it has one role and the options `system` and `train`, and
    `write` gets that system's predictions for the corpus as a fourth argument.
    """

    def write(
        self, options: Any, sources: Mapping[str, Sequence[Recording]], folder: Path, /
    ) -> Rows:
        """Write new recordings into `folder`, from those of each role."""


class Extractor(Protocol):
    """`extractor:` of features.

    With `load(options, weights)`, called once, `extract` gets its result as a third argument.
    """

    def extract(self, audio: Signal, options: Any, /) -> Signal | Iterable[Signal]:
        """(frames, width), whole or in consecutive pieces. A frame's time is that of its middle."""


class Loss(Protocol):
    """`loss:` of a breathing or a breath_id system."""

    def loss(self, prediction: Tensor, target: Tensor, options: Any, /) -> Tensor:
        """One number, lower for a better fit. `options` may be left out.

        For breathing, both are (stretches, steps) and hold no gaps. For breath_id, they are
        (breaths, classes) of logits and (breaths,) of class numbers.
        """


class Model(Protocol):
    """`model:` of a system. It also fulfils one of the contracts of each task that it serves.

    `DEFAULTS` may change the default of any key of the system, `features` included, and
    `EXTRACTORS` may list the extractors whose features it can read.
    """

    @property
    def TASKS(self) -> Sequence[str]:
        """The first is the default."""


class BreathingNetwork(Model, Protocol):
    def build(self, options: Any, shape: Shape, /) -> nn.Module:
        """From (batch, frames, sum of `shape.widths`) to (batch, steps, `shape.outputs`).

        The network has a `geometry`, such as `shape.causal(hop)`, that places its steps in time.
        """


class BreathingRule(Model, Protocol):
    def breathing(self, features: Signal, options: Any, /) -> Signal:
        """The breathing signal, in which up is inhalation. Nothing is learnt."""


class BreathingClassifier(Model, Protocol):
    """It finds the sound of breaths, and the lung model draws their curve."""

    def describe(self, features: Signal, options: Any, /) -> Array:
        """(frames, values)."""

    def fit(
        self, frames: Array, is_breath: Array, is_pause: Array, options: Any, /
    ) -> dict[str, Array]:
        """From some of the rows that `describe` gave."""

    def heard(self, arrays: Mapping[str, Array], features: Signal, options: Any, /) -> Signal:
        """The probability that a breath is heard."""


class CoughNetwork(Model, Protocol):
    def build(self, options: Any, frames: int, bands: int, /) -> nn.Module:
        """From (batch, frames, bands) to a logit for each snippet, or each `STRIDE` frames."""


class CoughClassifier(Model, Protocol):
    """One that learns also has `fit(train, validation, options, seed) -> arrays`."""

    def describe(self, bands: Signal, bursts: Bursts, /) -> Array:
        """(bursts, values)."""

    def scorer(self, arrays: Mapping[str, Array], options: Any, /) -> Callable[[Array], Array]:
        """From what `describe` gives to (bursts,) scores between 0 and 1."""


class SpirometryNetwork(Model, Protocol):
    """With `filter_sizes(options, shape)`, one is trained for each size and validation chooses."""

    def fit_encoder(self, chunks: Chunks, options: Any, rng: Generator, /) -> State:
        """What `encode` needs, from the training chunks."""

    def encode(self, state: State, chunks: Chunks, /) -> Any:
        """The network's input for each chunk."""

    def build(self, options: Any, shape: tuple[int, ...], filter_size: Any, /) -> nn.Module:
        """From a batch of encoded chunks, each of `shape`, to one value for each."""


class SpirometryEstimator(Model, Protocol):
    def fit(
        self, train: Sequence[Take], validation: Sequence[Take], options: Any, target: str, /
    ) -> State:
        """Arrays and plain values, which are stored without pickling."""

    def estimate(self, state: State, takes: Sequence[Take], options: Any, /) -> Array:
        """(takes,)."""


class BreathIdNetwork(Model, Protocol):
    def build(self, options: Any, shape: tuple[int, int], classes: int, /) -> nn.Module:
        """From padded breaths of `shape`, and their lengths, to (batch, classes) logits."""


class BreathIdClassifier(Model, Protocol):
    def fit(self, breaths: Sequence[Signal], labels: Array, options: Any, /) -> dict[str, Array]:
        """`labels` are class numbers from 0."""

    def probabilities(
        self, arrays: Mapping[str, Array], breaths: Sequence[Signal], options: Any, /
    ) -> Array:
        """(breaths, classes)."""


class BreathIdBaseline(Model, Protocol):
    """For a system without features."""

    def fit(self, labels: Array, /) -> dict[str, Array]: ...

    def probabilities(self, arrays: Mapping[str, Array], count: int, /) -> Array:
        """(count, classes)."""


class Task(Protocol):
    """`task:` of a system. `TABLE` names its usual kind of table.

    It may also define:
    - `check(recordings, settings)`, which refuses a training corpus before any work is done;
    - `DROP_DUPLICATES = True`, to keep one copy of identical audio;
    - `split(recordings, corpus, settings, fold)`, which returns the ids of `train`, `validation`
      and `test`, in place of the speaker folds;
    - `fit_fusion` and `apply_fusion`, in place of the mean of the members' predictions.
    """

    def train(self, fold: Fold, /) -> Fitted: ...

    def predict(self, model: SavedModel, items: Sequence[Item], /) -> DataFrame:
        """`recording`, key columns and `prediction*` columns. The workflow adds `fold`."""

    def validation_score(
        self, predictions: DataFrame, items: Sequence[Item], settings: Settings, /
    ) -> float:
        """Higher is better."""


class TableKind(Protocol):
    """`kind:` of a table. `FIGURES` may name figures that go with it."""

    @property
    def TASKS(self) -> Sequence[str]:
        """Whose systems it scores; none for a table about corpora alone."""

    def score(self, cell: Cell, options: Any, /) -> DataFrame:
        """One system on one corpus. The result is stored, and `cell.scores()` gives it back."""

    def summarise(self, cells: Sequence[Cell], options: Any, /) -> DataFrame:
        """The table. Start each row with `cell.head()`."""


class FigureKind(Protocol):
    """A name in a table's `FIGURES`."""

    def draw(self, table: DataFrame, cells: Sequence[Cell], /) -> Figure: ...


BY_KIND: dict[str, type] = {
    "layout": Layout,
    "style": Simulator,
    "recipe": Recipe,
    "extractor": Extractor,
    "loss": Loss,
    "task": Task,
    "kind": TableKind,
    "figure": FigureKind,
}
MODELS: dict[str, list[type]] = {
    "breathing": [BreathingNetwork, BreathingRule, BreathingClassifier],
    "cough": [CoughNetwork, CoughClassifier],
    "spirometry": [SpirometryNetwork, SpirometryEstimator],
    "breath_id": [BreathIdNetwork, BreathIdClassifier, BreathIdBaseline],
}
"""For each task: the contract of a model that defines `build`, and those of the others."""

if TYPE_CHECKING:  # an example of each, which also holds the contracts to the code
    from breathline.features.extractors import logmel
    from breathline.models import (
        cdnn,
        cnn_rnn,
        lenet,
        linear_svm,
        lstm,
        majority,
        median,
        pause_rule,
        probe,
        xgboost,
    )
    from breathline.studies.breathing import task
    from breathline.studies.breathing.figures import prediction
    from breathline.studies.breathing.simulators import read
    from breathline.studies.breathing.tables import breathing
    from breathline.studies.cough.layouts import esc50
    from breathline.studies.cough.recipes import mix

    _corpora: tuple[Layout, Simulator, Recipe, Extractor] = (esc50, read, mix, logmel)
    _breathing: tuple[Task, BreathingNetwork, BreathingRule] = (task, lstm, pause_rule)
    _classifier: BreathingClassifier = probe
    _cough: tuple[CoughNetwork, CoughClassifier] = (lenet, xgboost)
    _spirometry: tuple[SpirometryNetwork, SpirometryEstimator] = (cdnn, median)
    _breath_id: tuple[BreathIdNetwork, BreathIdClassifier, BreathIdBaseline] = (
        cnn_rnn,
        linear_svm,
        majority,
    )
    _results: tuple[TableKind, FigureKind] = (breathing, prediction)
