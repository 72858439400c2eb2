"""For each job: the files it waits for, and the settings whose change makes it run again."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from breathline import paths, plugins
from breathline.errors import InputError
from breathline.options import Settings, member_names
from breathline.planning.code import code_digest, own_digest
from breathline.planning.config import Config, resolve
from breathline.planning.corpus import CorpusOutline, outline_files, outline_generated
from breathline.planning.earlier_models import in_study
from breathline.planning.files import FileDigests
from breathline.planning.layers import merged, read_layer, shipped_files
from breathline.planning.schema import unknown
from breathline.planning.weights import weights_job
from breathline.seeds import digest
from breathline.training import earlier

_SPLIT_KEYS = ("folds", "split_seed", "train_on_test_split", "speaker_ids")


@dataclass(frozen=True)
class Step:
    job: dict[str, Any]
    """All that the script is told. Snakemake runs the job again when it changes."""
    inputs: list[str]
    """Never a user's file: those count by their digests in `job`."""
    unaffected: tuple[str, ...] = ()
    """Inputs whose rebuilding is known not to touch what this job read of them."""
    uses_torch: bool = False


def load_config(workflow: Path, *overlays: Mapping[str, Any]) -> Config:
    """The shipped demo config, then the working directory's config.yaml, then the overlays."""
    files, own = shipped_files(workflow), Path("config.yaml")
    if own.is_file() and not own.samefile(files[0]):
        files.append(own)
    return resolve(merged([*map(read_layer, files), *overlays]))


class Plan:
    """Each method that returns a `Step` is named after its script, and takes the rule's wildcards.

    A corpus is looked at only when a requested file depends on it.
    """

    def __init__(self, config: Config, scripts: Path) -> None:
        self.config = config
        self._scripts = scripts
        self._files = FileDigests(Path(paths.FILE_DIGESTS))
        self._outlines: dict[str, CorpusOutline] = {}
        self._digests: dict[tuple[Any, ...], str] = {}
        self._steps: dict[tuple[Any, ...], Step] = {}

    def step(self, script: str, **wildcards: Any) -> Step:
        key = (script, *sorted((name, str(value)) for name, value in wildcards.items()))
        if key not in self._steps:
            self._steps[key] = getattr(self, f"_{script}")(**wildcards)
        return self._steps[key]

    def _code(self, script: str, **named: str) -> str:
        key = (script, *named.items())
        if key not in self._digests:
            self._digests[key] = code_digest(self._scripts / f"{script}.py", *named.items())
        return self._digests[key]

    def _own_files(self, parts: Iterable[tuple[str, Any]]) -> dict[str, Any]:
        """The users' files that a job may run, each with its digest."""
        files = {name: own_digest(kind, name) for kind, name in parts if plugins.is_own_file(name)}
        return {"own_files": files} if files else {}

    def _parts(self, system: Settings) -> Iterator[tuple[str, Any]]:
        for name in member_names(system):
            yield from self._parts(self.config.systems[name])
        yield from ((kind, system.get(kind)) for kind in ("model", "loss"))
        yield from (("extractor", self.config.features[n]["extractor"]) for n in system["features"])

    def _entry(self, section: str, name: str) -> dict[str, Any]:
        entries = getattr(self.config, section)
        if name not in entries:
            raise unknown(f"{section} (asked for by a target)", "name", name, entries)
        return dict(entries[name])

    def outline(self, corpus: str) -> CorpusOutline:
        if corpus not in self._outlines:
            settings = self._entry("corpora", corpus)
            if self.is_generated(corpus):
                found = outline_generated(
                    settings, digest(self.step("generate", corpus=corpus).job)
                )
            else:
                found = outline_files(settings, self._files)
            self._outlines[corpus] = found
        return self._outlines[corpus]

    def is_generated(self, corpus: str) -> bool:
        return not {"simulate", "derive"}.isdisjoint(self.config.corpora[corpus])

    def _shards(self, corpus: str) -> list[int]:
        return list(self.outline(corpus).shards)

    def _prepared(self, corpus: str) -> list[str]:
        return [f"{paths.prepared(corpus, s)}/{paths.INDEX}" for s in self._shards(corpus)]

    def _generate(self, corpus: str) -> Step:
        settings = self._entry("corpora", corpus)
        if "simulate" in settings:
            code = self._code("generate", style=settings["simulate"]["style"])
            job: dict[str, Any] = {"settings": {"simulate": settings["simulate"]}, "shards": {}}
            return Step({"corpus": corpus, **job, "code": code}, [])
        sources = settings["derive"]["from"]
        job = {
            "corpus": corpus,
            "settings": {"derive": settings["derive"]},
            "shards": {
                role: [paths.prepared(name, shard) for shard in self._shards(name)]
                for role, name in sources.items()
            },
            "sources": [self._contents(name) for name in sources.values()],
            "code": self._code("generate", recipe=settings["derive"]["recipe"]),
        }
        return Step(job, [path for name in sources.values() for path in self._prepared(name)])

    def _preparation(self, corpus: str) -> dict[str, Any]:
        """How a corpus is prepared, leaving out where its files lie."""
        skipped = [*_SPLIT_KEYS, "simulate", "derive", "manifest", "layout", "path"]
        if not self.is_generated(corpus):  # the rows that these select have a digest of their own
            skipped += ["where", "exclude"]
        settings = {k: v for k, v in self._entry("corpora", corpus).items() if k not in skipped}
        return {"settings": settings, "code": self._code("prepare")}

    def _contents(self, corpus: str, ids: frozenset[str] | None = None) -> str:
        return digest(self._preparation(corpus), self.outline(corpus).digest(ids))

    def _prepare(self, corpus: str, shard: str) -> Step:
        outline, settings = self.outline(corpus), self._entry("corpora", corpus)
        job = self._preparation(corpus) | {"corpus": corpus, "shard": int(shard)}
        job["contents"] = outline.digest(frozenset(outline.shards.get(int(shard), [])))
        if self.is_generated(corpus):
            manifest = paths.generated_manifest(corpus)
            return Step(job | {"source": {"manifest": manifest}}, [manifest])
        keys = ("manifest", "layout", "path", "where", "exclude")
        return Step(job | {"source": {k: settings[k] for k in keys if k in settings}}, [])

    def _qc(self, corpus: str) -> Step:
        job = {"corpus": corpus, "shards": self._shards(corpus), "code": self._code("qc")}
        return Step(job, self._prepared(corpus))

    def _weights(self, features: str) -> Step:
        settings = self._entry("features", features)
        job = weights_job(features, settings, self._files)
        job["code"] = self._code("weights", extractor=settings["extractor"])
        job |= self._own_files([("extractor", settings["extractor"])])
        return Step(job, [], uses_torch=True)

    def _has_weights(self, features: str) -> bool:
        extractor = self._entry("features", features)["extractor"]
        return "WEIGHT_KEYS" in plugins.about("extractor", extractor).constants

    def _extraction(self, features: str, augmentation: str) -> dict[str, Any]:
        settings = self._entry("features", features)
        is_clean = augmentation == paths.CLEAN
        return {
            "settings": settings,
            "changes": None if is_clean else self._entry("augmentations", augmentation),
            "weights": self._has_weights(features)
            and digest(self.step("weights", features=features).job),
            "code": self._code("features", extractor=settings["extractor"]),
            **self._own_files([("extractor", settings["extractor"])]),
        }

    def _features(self, corpus: str, features: str, augmentation: str, shard: str) -> Step:
        names = {"corpus": corpus, "features": features, "augmentation": augmentation}
        job: dict[str, Any] = names | {"shard": int(shard)}
        job |= self._extraction(features, augmentation)
        inputs = [f"{paths.prepared(corpus, shard)}/{paths.INDEX}"]
        if not job["weights"]:
            return Step(job, inputs)
        if job["settings"].get("unfiltered") and self.config.corpora[corpus]["highpass_hz"]:
            prepare = self.step("prepare", corpus=corpus, shard=shard)
            job["unfiltered"] = prepare.job["settings"] | prepare.job["source"]
            inputs += prepare.inputs
        return Step(job, [*inputs, paths.encoder_weights(features)], uses_torch=True)

    def _cached(self, corpus: str, features: list[str], copies: Iterable[str] = ()) -> list[str]:
        return self._prepared(corpus) + [
            f"{paths.features(corpus, name, copy, shard)}/{paths.INDEX}"
            for name in features
            for copy in (paths.CLEAN, *copies)
            for shard in self._shards(corpus)
        ]

    def _split(self, corpus: str) -> dict[str, Any]:
        keys = {
            key: self.config.corpora[corpus][key] for key in ("split_seed", "train_on_test_split")
        }
        return {"folds": self.outline(corpus).folds, **keys}

    def _fold_contents(self, corpus: str, settings: Settings, fold: int) -> Any:
        """A digest of what the fold learns from, leaving out its test set where that is known."""
        outline = self.outline(corpus)
        if fold >= outline.folds:
            raise InputError(
                f"Corpus {corpus!r} has the folds 0 to {outline.folds - 1}, not {fold}."
            )
        defined = set(plugins.about("task", settings["task"]).defines)
        splits_later = "pretrained" in settings or bool({"split", "DROP_DUPLICATES"} & defined)
        if splits_later or not outline.rows or self.config.corpora[corpus]["on_bad_file"] == "skip":
            return self._contents(corpus)
        try:
            parts = outline.fold_ids(fold, **self._split(corpus))
        except InputError as error:
            raise InputError(f"Corpus {corpus!r}: {error}") from None
        return [self._contents(corpus, ids) for ids in parts]

    def _own_code(self, system: str) -> str:
        settings = self._entry("systems", system)
        if member_names(settings):
            return self._code("combine", task=settings["task"])
        loss = {"loss": settings["loss"]} if plugins.is_own_file(settings.get("loss")) else {}
        return self._code("train", task=settings["task"], model=settings["model"], **loss)

    def _system_code(self, system: str) -> str:
        """What a model trained now would record."""
        parts = [self._system_code(member) for member in member_names(self.config.systems[system])]
        return digest(self._own_code(system), parts) if parts else self._own_code(system)

    def _train(self, corpus: str, system: str, fold: str) -> Step:
        settings = self._entry("systems", system)
        parts = member_names(settings)
        features = [] if parts else settings["features"]
        job = {
            "source": {"corpus": corpus, "shards": self._shards(corpus), "features": features},
            "system": system,
            "fold": int(fold),
            "split": self._split(corpus),
            "settings": settings,
            "features": {name: self.config.features[name] for name in features},
            "code": self._own_code(system),
            **self._own_files(self._parts(settings)),
        }
        if earlier.named(settings):
            job["earlier"] = self._earlier(settings, int(fold))
        job["fingerprint"] = digest(
            job,
            self._fold_contents(corpus, settings, int(fold)),
            [self._extraction(f, c) for f in features for c in (paths.CLEAN, *settings["augment"])],
            [self.step("train", corpus=corpus, system=name, fold=fold).job for name in parts],
        )
        cached = self._cached(corpus, features, settings["augment"])
        # For their revision, and for the layers that are fine-tuned.
        cached += [paths.encoder_weights(n) for n in features if self._has_weights(n)]
        models = [f"{paths.model(corpus, name, fold)}/{paths.MODEL}" for name in parts]
        if "folder" in job.get("earlier", ()):
            models.append(f"{job['earlier']['folder']}/{paths.MODEL}")
        # A shard mixes this fold's test speakers with the others, so it may change to no effect.
        is_current = _fingerprint(paths.model(corpus, system, fold)) == job["fingerprint"]
        return Step(
            job, cached + models, tuple(cached) if is_current else (), _is_network(settings)
        )

    _combine = _train

    def _earlier(self, settings: Settings, fold: int) -> dict[str, str]:
        """A digest of the model that a fold starts from; its `folder` if it is trained here."""
        name = earlier.named(settings) or ""
        if not (own := in_study(name, self.config.corpora, self.config.systems)):
            folder = earlier.fold_folder(settings, fold)
            return {
                "digest": digest([self._files.of(folder / n) for n in (paths.MODEL, paths.WEIGHTS)])
            }
        corpus, system, only = own
        fold = fold % self.outline(corpus).folds if only is None else only
        job = self.step("train", corpus=corpus, system=system, fold=fold).job
        return {"digest": job["fingerprint"], "folder": paths.model(corpus, system, fold)}

    def _models(self, train: str, system: str) -> list[str]:
        folds = range(self.outline(train).folds)
        return [f"{paths.model(train, system, fold)}/{paths.MODEL}" for fold in folds]

    def _predict(self, train: str, system: str, test: str) -> Step:
        settings = self._entry("systems", system)
        parts = member_names(settings)
        features = [] if parts else settings["features"]
        named = {} if parts else {"model": settings["model"]}
        job = {
            "train": train,
            "system": system,
            "source": {"corpus": test, "shards": self._shards(test), "features": features},
            "split": self._split(train),
            "settings": settings,
            "code": self._code("fuse" if parts else "predict", task=settings["task"], **named),
            **self._own_files(self._parts(settings)),
        }
        # Snakemake stops looking for changes downstream of a job that must run, even across an
        # `unaffected` input. Waiting on the training corpus too keeps this job in its sight.
        inputs = self._cached(test, features) + self._prepared(train) + self._models(train, system)
        inputs += [paths.predictions(train, name, test) for name in parts]
        return Step(job, list(dict.fromkeys(inputs)), uses_torch=_is_network(settings))

    _fuse = _predict

    def cells(self, table: str) -> list[tuple[str, str, str]]:
        """(train, system, test) in the order of the table's rows."""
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

    def _about_cells(self, table: str, cells: list[tuple[str, str, str]]) -> dict[str, Any]:
        lists = ("train", "test", "systems", "figures")
        systems = {s: self._entry("systems", s) for _, s, _ in cells if s != paths.NONE}
        features = [name for settings in systems.values() for name in settings["features"]]
        return {
            "table": table,
            "settings": {k: v for k, v in self._entry("tables", table).items() if k not in lists},
            "cells": cells,
            "systems": systems,
            "features": {name: self.config.features[name] for name in features},
            "folds": {t: self.outline(t).folds for t, _, _ in cells if t != paths.NONE},
            "shards": {test: self._shards(test) for _, _, test in cells},
            **self._own_files(part for s in systems.values() for part in self._parts(s)),
        }

    def _score(self, table: str, train: str, system: str, test: str) -> Step:
        job = self._about_cells(table, [(train, system, test)])
        del job["settings"]["baseline"]
        job["code"] = self._code("score", kind=job["settings"]["kind"])
        predictions = [paths.predictions(train, system, test)] * (system != paths.NONE)
        return Step(job, predictions + self._prepared(test))

    def _table(self, table: str) -> Step:
        cells = self.cells(table)
        job = self._about_cells(table, cells)
        job["code"] = self._code("table", kind=job["settings"]["kind"])
        job["grid_keys"] = self.config.grid_keys(list(job["systems"]))
        job["system_code"] = {system: self._system_code(system) for system in job["systems"]}
        corpora = {**job["folds"], **job["shards"]}
        job["shards"] = {corpus: self._shards(corpus) for corpus in corpora}
        job["splits"] = {corpus: self._split(corpus) for corpus in job["folds"]}
        job["corpora"] = self._with_sources(corpora)
        checks = [paths.qc(corpus) for corpus in corpora]
        return Step(job, [paths.scores(table, *cell) for cell in cells] + checks)

    def _with_sources(self, corpora: Iterable[str]) -> dict[str, Any]:
        """The settings of these corpora, and of those that they were derived from."""
        found = {name: self._entry("corpora", name) for name in corpora}
        for settings in list(found.values()):
            found |= self._with_sources(settings.get("derive", {}).get("from", {}).values())
        return found

    def _figure(self, table: str, figure: str) -> Step:
        if not plugins.exists("figure", figure):
            raise unknown(
                f"tables.{table}", "figure", figure, self._entry("tables", table)["figures"]
            )
        job = self._about_cells(table, self.cells(table))
        code = self._code("figure", figure=figure)
        return Step(job | {"figure": figure, "code": code}, [paths.table(table)])

    def targets(self, table: str) -> list[str]:
        figures = self._entry("tables", table)["figures"]
        return [paths.table(table), *(paths.figure(table, name) for name in figures)]


def _is_network(system: Mapping[str, Any]) -> bool:
    return not member_names(system) and "build" in plugins.about("model", system["model"]).defines


def _fingerprint(folder: str) -> str | None:
    try:
        return str(json.loads(Path(folder, paths.MODEL).read_bytes())["about"]["fingerprint"])
    except (OSError, ValueError, KeyError, TypeError):
        return None
