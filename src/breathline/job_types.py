"""What the workflow tells each kind of job. Snakemake runs a job again when any of it changes.

A job travels as JSON. `code`, `contents`, `columns` and `fingerprint` are digests, which the job
need not read: they are there to change.
"""

from typing import Any, NotRequired, TypedDict

Entry = dict[str, Any]
"""One entry of the config, checked and with its defaults filled in."""


class Job(TypedDict):
    code: str
    own_files: NotRequired[dict[str, str]]
    """The users' files that it may run, each with its digest."""


class GenerateJob(Job):
    corpus: str
    settings: Entry
    shards: dict[str, list[str]]
    """The prepared shards of each role that a recipe reads."""
    sources: list[str]
    predictions: NotRequired[str]
    """The file of the system that labels."""


class PrepareJob(Job):
    corpus: str
    shard: int
    settings: Entry
    source: Entry
    """Where its rows come from."""
    contents: str


class MeasureJob(PrepareJob):
    starter: str
    scales: str


class QcJob(Job):
    corpus: str
    shards: list[int]


class WeightsJob(Job):
    features: str
    settings: Entry
    commit: NotRequired[str | None]
    file: NotRequired[str | list[str]]


class Extraction(Job):
    settings: Entry
    changes: Entry | None
    """The augmentation's settings."""
    weights: str | None


class FeaturesJob(Extraction):
    corpus: str
    features: str
    augmentation: str
    shard: int
    unfiltered: NotRequired[Entry]
    """For features of the audio before its high-pass: how to read that again."""


class Caches(TypedDict):
    """The prepared shards of a corpus, and the features to read beside them."""

    corpus: str
    shards: list[int]
    features: list[str]


class Split(TypedDict):
    folds: int
    split_seed: int
    train_on_test_split: bool
    loso: NotRequired[bool]
    """Each fold tests one speaker. There may turn out to be fewer speakers than `folds`."""


class FoldsJob(Job):
    source: Caches
    audio: dict[str, float]
    """The `AudioSettings` that `source` was prepared with."""
    system: str
    settings: Entry
    split: Split


class Start(TypedDict):
    """The fold that `pretrained` or `init_from` names."""

    digest: str
    folder: NotRequired[str]
    """If this study trains it. Where any other lies is no part of a result."""


class TrainJob(FoldsJob):
    fold: int
    features: dict[str, Entry]
    start: NotRequired[Start]
    train_fraction: NotRequired[float]
    original: NotRequired[str]
    """The folder of the same fold under another system's name, which is copied."""
    fingerprint: str


class PredictJob(FoldsJob):
    train: str
    columns: str


class Drawing(TypedDict):
    name: str
    format: str
    width_cm: float | None
    height_cm: float | None
    dpi: int
    systems: list[str] | None
    recordings: list[str] | None


class CellsJob(Job):
    """Scores a cell, builds a table or draws a figure."""

    table: str
    settings: Entry
    cells: list[tuple[str, str, str]]
    systems: dict[str, Entry]
    features: dict[str, Entry]
    folds: dict[str, int]
    shards: dict[str, list[int]]
    columns: str
    seeds: NotRequired[dict[str, list[str]]]
    """For a system with `repeats`: the system of each seed, which is among `systems` too."""
    loso: NotRequired[list[str]]
    """The training corpora whose folds each test one speaker."""
    figure: NotRequired[Drawing]
    # For a table:
    by: NotRequired[list[tuple[str, list[float]]]]
    """Each column whose values get rows, with its cut points."""
    grid_keys: NotRequired[list[str]]
    system_code: NotRequired[dict[str, str]]
    splits: NotRequired[dict[str, Split]]
    corpora: NotRequired[dict[str, Entry]]


class MethodsJob(CellsJob):
    """Its `systems` include those that the table's are made of."""

    augmentations: dict[str, Entry]
    files: list[str]
    """The users' Python files behind the table."""


class PagesJob(CellsJob):
    worst: int
    recordings: list[str]
    with_audio: bool
    templates: str


class AnalyzeJob(Job):
    analyze: Entry
    shard: int | None
    """None for the job that gathers all shards."""
    inputs: str
