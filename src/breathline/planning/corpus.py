"""What is known of a corpus before any job has run: its shards, folds and contents."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from breathline.corpora.manifest import FILES, Row, read_rows, refuse
from breathline.corpora.splits import fold_count, shard_of, split
from breathline.errors import InputError
from breathline.io.sidecars import bids_sidecars
from breathline.options import Settings
from breathline.planning.files import FileDigests
from breathline.seeds import digest


@dataclass(frozen=True, eq=False)
class CorpusOutline:
    shards: dict[int, list[str]]
    """The ids in each shard."""
    folds: int
    rows: list[Row]
    """Empty for a corpus that the workflow has yet to write."""
    contents: dict[str, str]
    """For each id, its cells with every path replaced by the digest of the file."""
    recipe: str = ""
    """For a corpus that the workflow writes, the digest of all that goes into it."""

    @cache  # noqa: B019 (a outline lives as long as the process)
    def digest(self, ids: frozenset[str] | None = None) -> str:
        chosen = sorted(self.contents if ids is None else ids)
        return digest(self.recipe, [self.contents[name] for name in chosen])

    @cache  # noqa: B019
    def fold_ids(self, fold: int, **corpus: Any) -> list[frozenset[str]]:
        """The ids that a fold trains on, and those that it validates on."""
        parts = split(self.rows, corpus, fold)
        return [frozenset(parts["train"]), frozenset(parts["validation"])]


def outline_files(corpus: Settings, files: FileDigests) -> CorpusOutline:
    rows = read_rows(corpus)
    shards: dict[int, list[str]] = {}
    contents, problems = {}, []
    for row in rows:
        cells = dict(row.labels)
        for column in FILES:
            if column in cells:
                try:
                    path = row.file(column)
                    cells[column] = "".join(map(files.of, [path, *bids_sidecars(path)]))
                except InputError as error:
                    cells[column] = "unreadable"
                    problems.append(f"{row.origin}: its {column} {error}")
        contents[row.id] = repr(sorted(cells.items()))
        shards.setdefault(shard_of(row.speaker, corpus["shards"]), []).append(row.id)
    files.save()
    if corpus["on_bad_file"] == "stop":
        refuse(problems)
    return CorpusOutline(dict(sorted(shards.items())), fold_count(rows, corpus), rows, contents)


def outline_generated(corpus: Settings, recipe: str) -> CorpusOutline:
    folds = corpus["folds"] or min(5, corpus.get("simulate", {}).get("speakers", 5))
    return CorpusOutline({shard: [] for shard in range(corpus["shards"])}, folds, [], {}, recipe)
