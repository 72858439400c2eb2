"""What is known of a corpus before any job has run: its shards, folds and contents."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from breathline.corpora.columns import PREPARED, CurrentColumns, personal
from breathline.corpora.manifest import FILES, SCALE, Row, read_rows, refuse
from breathline.corpora.splits import LOSO, fold_count, is_unlabelled, shard_of, split
from breathline.errors import InputError
from breathline.io.sidecars import bids_sidecars
from breathline.options import Settings
from breathline.planning.columns import CUTTING_RECIPES, READ, Columns
from breathline.planning.files import FileDigests
from breathline.seeds import digest

Ids = frozenset[str] | None
"""None stands for every recording."""


@dataclass(frozen=True, eq=False)
class CorpusOutline:
    shards: dict[int, list[str]]
    """The ids in each shard."""
    folds: int
    rows: list[Row] = field(default_factory=list)
    """Empty for a corpus that the workflow has yet to write."""
    contents: dict[str, Any] = field(default_factory=dict)
    """For each id, what preparation reads, with every path replaced by the digest of the file."""
    columns: CurrentColumns = field(default_factory=lambda: CurrentColumns({}))
    recipe: str = ""
    """For a corpus that the workflow writes, the digest of all that goes into it."""
    speakers: int | None = None
    """How many it has at most, if that is known."""

    @cache  # noqa: B019 (an outline lives as long as the process)
    def digest(self, ids: Ids = None) -> str:
        chosen = sorted(self.contents if ids is None else ids)
        return digest(self.recipe, [self.contents[name] for name in chosen])

    @cache  # noqa: B019
    def columns_digest(self, read: Columns, ids: Ids = None) -> str:
        rows = self.columns.rows
        found = {
            name: {
                column: text
                for column, text in rows[name].items()
                if read is None or column in read
            }
            for name in (rows if ids is None else ids)
        }
        of_speakers = {
            f"{speaker}/{column}": text
            for speaker, cells in self.columns.speakers.items()
            for column, text in cells.items()
            if read is None or column in read
        }
        return digest({name: cells for name, cells in found.items() if cells} | of_speakers)

    def personal_columns(self) -> dict[str, dict[str, str]]:
        """Empty where only the corpus's own job can tell."""
        return personal(row.labels for row in self.rows) or self.columns.speakers

    def scales_digest(self, shard: int, files: FileDigests) -> str:
        """Of the manoeuvres that a shard's belts are scaled to, which preparation does not read."""
        found, ids = {}, set(self.shards.get(shard, ()))
        for row in (row for row in self.rows if row.id in ids):
            found[row.id] = {column: row.labels[column] for column in SCALE if column in row.labels}
            if "belt_scale_file" in row.labels:
                try:
                    found[row.id]["belt_scale_file"] = files.of(row.file("belt_scale_file"))
                except InputError as error:
                    raise InputError(f"{row.origin}: its belt_scale_file {error}") from None
        return digest(found)

    @cache  # noqa: B019
    def fold_ids(self, fold: int, **corpus: Any) -> list[frozenset[str]]:
        """The ids that a fold trains on, and those that it validates on."""
        parts = split(self.rows, corpus, fold)
        return [frozenset(parts["train"]), frozenset(parts["validation"])]


def outline_files(corpus: Settings, files: FileDigests) -> CorpusOutline:
    rows = read_rows(corpus)
    shards: dict[int, list[str]] = {}
    contents, further, problems = {}, {}, []
    for row in rows:
        cells = {column: text for column, text in row.labels.items() if column in PREPARED}
        further[row.id] = {c: text for c, text in row.labels.items() if c not in PREPARED}
        for column in FILES:
            if column in cells:
                try:
                    path = row.file(column)
                    cells[column] = "".join(map(files.of, [path, *bids_sidecars(path)]))
                except InputError as error:
                    cells[column] = "unreadable"
                    problems.append(f"{row.origin}: its {column} {error}")
        contents[row.id] = cells, is_unlabelled(row)
        shards.setdefault(shard_of(row.speaker, corpus["shards"]), []).append(row.id)
    files.save()
    if corpus["on_bad_file"] == "stop":
        refuse(problems, is_checked=True)
    try:
        folds = fold_count(rows, corpus)
    except InputError as error:
        raise InputError(f"{corpus.get('manifest') or corpus['path']}: {error}") from None
    return CorpusOutline(
        dict(sorted(shards.items())),
        folds,
        rows,
        contents,
        CurrentColumns(further),
        speakers=len({row.speaker for row in rows if not is_unlabelled(row)}),
    )


def outline_generated(
    name: str, corpus: Settings, recipe: str, sources: Sequence[CorpusOutline]
) -> CorpusOutline:
    """`sources` are the corpora that a derived one has its speakers from."""
    counts = [source.speakers for source in sources] or [corpus.get("simulate", {}).get("speakers")]
    speakers = None if None in counts else sum(filter(None, counts))
    folds = corpus["folds"] or min(5, corpus.get("simulate", {}).get("speakers", 5))
    if folds == LOSO and not (folds := speakers):
        raise InputError(
            f"Config, corpora.{name}.folds: `loso` needs the number of speakers, which its "
            "settings do not give. Write that number in its place."
        )
    shards: dict[int, list[str]] = {shard: [] for shard in range(corpus["shards"])}
    columns = _inherited(corpus.get("derive", {}).get("recipe"), sources)
    return CorpusOutline(shards, folds, columns=columns, recipe=recipe, speakers=speakers)


def _inherited(recipe: str | None, sources: Sequence[CorpusOutline]) -> CurrentColumns:
    """The sources' current columns, for a recipe that does not run again when they change."""
    if recipe in CUTTING_RECIPES:
        return CurrentColumns(sources[0].columns.rows if sources[0].rows else {}, of_sources=True)
    speakers: dict[str, dict[str, str]] = {}
    if recipe and READ["recipe"].get(recipe) is not None:
        for source in sources:
            speakers = source.personal_columns() | speakers
    return CurrentColumns({}, speakers=speakers)
