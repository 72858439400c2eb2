"""For each job: the files it waits for, and the settings whose change makes it run again."""

# ruff: noqa: B019 (a plan lives as long as its process, so its methods may be cached)

import os
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from breathline import job_types as jobs
from breathline import paths, plugins
from breathline.errors import InputError
from breathline.options import member_names, start_key
from breathline.pages import templates_digest
from breathline.planning import columns, pretrained
from breathline.planning.config import resolve
from breathline.planning.entries import Config, plugin_keys
from breathline.planning.fold_plan import FoldPlan, Step
from breathline.planning.labelling import labelling
from breathline.planning.layers import study_layers
from breathline.planning.table_entries import groupings, shared_key
from breathline.plugins.code import own_digests
from breathline.plugins.schema import unknown
from breathline.seeds import digest
from breathline.tables.meanings import crossed

Cells = list[tuple[str, str, str]]
"""Each (train, system, test)."""

_LISTS = ("train", "test", "systems", "figures")
_OF_FIGURES = ("formats", "width_cm", "height_cm", "dpi", "systems", "recordings")


def load_config(workflow: Path, *overlays: Mapping[str, Any]) -> Config:
    return resolve(study_layers(workflow, *overlays))


class Plan(FoldPlan):
    """With the jobs that come after predictions: scores, tables, figures, pages and methods."""

    def cells(self, table: str) -> Cells:
        """In the order of the table's rows."""
        settings = self._entry("tables", table)
        if not settings["systems"]:
            return [(paths.NONE, paths.NONE, test) for test in dict.fromkeys(settings["test"])]
        given, systems = settings["train"], self.config.systems
        by_task = isinstance(given, dict)
        trains = {s: given[systems[s]["task"]] if by_task else given for s in settings["systems"]}
        cells = [
            (train, system, test)
            for train in dict.fromkeys(name for names in trains.values() for name in names)
            for test in settings["test"] or [train]
            for system in settings["systems"]
            if train in trains[system]
        ]
        return list(dict.fromkeys(cells))

    def _each_seed(self, cells: Cells) -> Cells:
        seeds = self.config.seeds
        found = [(a, seed, b) for a, system, b in cells for seed in seeds.get(system, [system])]
        return list(dict.fromkeys(found))

    def _kind_settings(self, table: str) -> jobs.Entry:
        """The keys that a kind reads. Other groups or figures need no new scores."""
        entry = self._entry("tables", table)
        apart = {"by", *(f"figure_{key}" for key in _OF_FIGURES)}
        apart -= set(plugin_keys("kind", entry["kind"]))
        return {key: value for key, value in entry.items() if key not in (*_LISTS, *apart)}

    def _cells_job(self, table: str, cells: Cells, script: str, **named: str) -> jobs.CellsJob:
        entry, is_whole = self._kind_settings(table), script != "score"
        stored = self._each_seed(cells) if is_whole else cells
        systems = {s: self._entry("systems", s) for _, s, _ in stored if s != paths.NONE}
        features = [name for settings in systems.values() for name in settings["features"]]
        folds = {t: self.outline(t).folds for t, _, _ in cells if t != paths.NONE}
        shards = {test: self._shards(test) for _, _, test in cells}
        by = groupings(self._entry("tables", table)) if is_whole else []
        grouped = frozenset(part for name, _ in by for part in (name, *crossed(name)))
        of_kind = columns.read_by("kind", entry["kind"], entry)
        read = columns.together([of_kind, grouped, *map(self._columns_read, systems.values())])
        seeds = self.config.seeds if is_whole else {}
        return jobs.CellsJob(
            table=table,
            settings=entry,
            cells=cells,
            systems=systems,
            seeds={system: seeds[system] for _, system, _ in cells if system in seeds},
            features={name: self.config.features[name] for name in features},
            folds=folds,
            loso=[corpus for corpus in folds if self._split(corpus).get("loso")],
            shards=shards,
            by=by,
            columns=digest([self.outline(c).columns_digest(read) for c in (*folds, *shards)]),
            code=self._code(script, **named or {"kind": entry["kind"]}),
            own_files=self._own_files(part for s in systems.values() for part in self._parts(s)),
        )

    @cache
    def _score(self, table: str, train: str, system: str, test: str) -> Step[jobs.CellsJob]:
        job = self._cells_job(table, [(train, system, test)], "score")
        del job["settings"]["baseline"]
        predictions = [] if system == paths.NONE else [paths.predictions(train, system, test)]
        shards = self._shards(test) if self._kind_says(table, "READS_TRACKS") else []
        tracks = [paths.tracks(test, shard) for shard in shards]
        return Step(job, predictions + self._prepared(test) + tracks)

    def _kind_says(self, table: str, constant: str) -> bool:
        kind = self._entry("tables", table)["kind"]
        return bool(plugins.about("kind", kind).constants.get(constant))

    def _further_files(self, table: str) -> list[str]:
        return [paths.breaths(table)] if self._kind_says(table, "LISTS_BREATHS") else []

    @cache
    def _breaths(self, table: str) -> Step[jobs.CellsJob]:
        if not self._further_files(table):
            raise InputError(
                f"Only a table of `kind: measures` lists breaths, and {table} is none."
            )
        cells = self.cells(table)
        job = self._cells_job(table, cells, "breaths")
        return Step(job, [paths.scores(table, *cell) for cell in self._each_seed(cells)])

    def _table_job(self, table: str, script: str) -> jobs.CellsJob:
        job = self._cells_job(table, self.cells(table), script)
        job["grid_keys"] = self.config.grid_keys(self._entry("tables", table)["systems"])
        job["system_code"] = {system: self._system_code(system) for system in job["systems"]}
        corpora = list(dict.fromkeys([*job["folds"], *job["shards"]]))
        job["shards"] = {corpus: self._shards(corpus) for corpus in corpora}
        job["splits"] = {corpus: self._split(corpus) for corpus in job["folds"]}
        job["corpora"] = self._with_sources(corpora)
        return job

    @cache
    def _table(self, table: str) -> Step[jobs.CellsJob]:
        job = self._table_job(table, "table")
        self._require_columns(job)
        checks = [paths.qc(corpus) for corpus in job["shards"]]
        scores = [paths.scores(table, *cell) for cell in self._each_seed(job["cells"])]
        return Step(job, scores + checks + self._further_files(table))

    def _require_columns(self, job: jobs.CellsJob) -> None:
        """A mistyped `by` should not wait for the training to end."""
        outlines = [self.outline(test) for test in {test for _, _, test in job["cells"]}]
        if not job["by"] or not all(outline.rows for outline in outlines):
            return
        known = {column for outline in outlines for row in outline.rows for column in row.labels}
        for name in (name for name, _ in job["by"] if name not in known):
            for part in crossed(name):
                if part not in known:
                    raise unknown(f"tables.{job['table']}.by", "column", part, known)

    def _with_sources(self, corpora: Iterable[str]) -> dict[str, Any]:
        """The settings of these corpora, and of those that they were derived from."""
        found = {name: self._entry("corpora", name) for name in corpora}
        for settings in list(found.values()):
            found |= self._with_sources(settings.get("derive", {}).get("from", {}).values())
        return found

    @cache
    def _figure(self, table: str, figure: str, format: str = "png") -> Step[jobs.CellsJob]:
        entry = self._entry("tables", table)
        if not plugins.exists("figure", figure):
            raise unknown(f"tables.{table}", "figure", figure, entry["figures"])
        job = self._cells_job(table, self.cells(table), "figure", figure=figure)
        job["figure"] = jobs.Drawing(
            name=figure,
            format=format,
            width_cm=shared_key(entry, "figure_width_cm"),
            height_cm=shared_key(entry, "figure_height_cm"),
            dpi=shared_key(entry, "figure_dpi"),
            systems=shared_key(entry, "figure_systems"),
            recordings=shared_key(entry, "figure_recordings"),
        )
        return Step(job, [paths.table(table)])

    @cache
    def _pages(self, table: str) -> Step[jobs.PagesJob]:
        entry, systems = self._entry("tables", table), self.config.systems
        shown = shared_key(entry, "figure_systems") or entry["systems"]
        cells = [
            cell
            for cell in self.cells(table)
            if cell[1] in shown and systems[cell[1]]["task"] in ("breathing", "cough")
        ]
        if not cells:
            raise InputError(f"Pages show breathing and cough systems, and {table} has neither.")
        job: jobs.PagesJob = {
            **self._cells_job(table, cells, "pages"),
            "worst": self.config.pages["worst"],
            "recordings": list(map(str, self.config.pages["recordings"])),
            "with_audio": not self.config.no_audio,
            "templates": templates_digest(),
        }
        files = [
            path
            for cell in cells
            for path in (
                paths.scores(table, *cell),
                paths.predictions(*cell),
                *self._prepared(cell[2]),
            )
        ]
        return Step(job, list(dict.fromkeys(files)))

    @cache
    def _methods(self, table: str) -> Step[jobs.MethodsJob]:
        shared = self._table_job(table, "methods")
        corpora = shared["corpora"].values()
        labellers = [labelling(corpus["derive"]) for corpus in corpora if "derive" in corpus]
        names = [*shared["systems"], *(found[1] for found in labellers if found)]
        systems = {name: self._entry("systems", name) for name in self._behind(names)}
        parts = [("kind", shared["settings"]["kind"])]
        parts += [part for system in systems.values() for part in self._parts(system)]
        for corpus in corpora:
            parts += [("layout", corpus.get("layout"))]
            parts += [("style", corpus.get("simulate", {}).get("style"))]
            parts += [("recipe", corpus.get("derive", {}).get("recipe"))]
        own = {part for part in parts if plugins.is_own_file(part[1])}
        files = {file for part in own for file in own_digests(*part) if file.suffix == ".py"}
        job: jobs.MethodsJob = {
            **shared,
            "systems": systems,
            "features": {
                n: self.config.features[n] for s in systems.values() for n in s["features"]
            },
            "augmentations": {
                n: self.config.augmentations[n] for s in systems.values() for n in s["augment"]
            },
            "own_files": self._own_files(sorted(own)),
            "files": sorted(os.path.relpath(file) for file in files),
        }
        return Step(job, [paths.table(table)])

    def _behind(self, systems: Iterable[str]) -> Iterator[str]:
        """These systems, and those of this config that they combine or start from."""
        for name in systems:
            yield name
            settings = self.config.systems[name]
            yield from self._behind(member_names(settings))
            key, config = start_key(settings), self.config
            if key and (own := pretrained.in_study(settings[key], config.corpora, config.systems)):
                yield from self._behind([own[1]])

    def targets(self, table: str) -> list[str]:
        entry = self._entry("tables", table)
        formats = shared_key(entry, "figure_formats")
        drawn = [
            paths.figure(table, name, ending) for name in entry["figures"] for ending in formats
        ]
        return [paths.table(table), *self._further_files(table), *drawn, paths.methods(table)]

    def starter_folds(self) -> dict[str, list[str]]:
        """For each task, the trained folds that the target `starter` lays out as in the package."""
        config, found = self.config, {}
        starters = pretrained.starters(config.starter, config.corpora, config.systems)
        for task, (corpus, system, only) in starters.items():
            folds = range(self.outline(corpus).folds) if only is None else [only]
            found[task] = [paths.model(corpus, system, fold) for fold in folds]
        return found
