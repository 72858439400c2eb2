"""The plan of the jobs from a corpus to its predictions."""

# ruff: noqa: B019 (a plan lives as long as its process, so its methods may be cached)

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Generic, TypeVar

from breathline import job_types as jobs
from breathline import paths, plugins
from breathline.corpora.columns import speaker_roles, store_columns
from breathline.corpora.splits import LOSO
from breathline.errors import InputError
from breathline.inference.folders import find_folds, pretrained_folder
from breathline.options import Settings, member_names, start_key
from breathline.planning import columns, pretrained
from breathline.planning.corpus import CorpusOutline, Ids, outline_files, outline_generated
from breathline.planning.entries import Config, core_value
from breathline.planning.files import FileDigests
from breathline.planning.labelling import labelling
from breathline.planning.weights import weights_job
from breathline.plugins.code import code_digest, own_digest
from breathline.plugins.schema import unknown
from breathline.seeds import digest

_SPLIT_KEYS = ("folds", "split_seed", "train_on_test_split", "speaker_ids")

J = TypeVar("J", bound=jobs.Job, covariant=True)


@dataclass(frozen=True)
class Step(Generic[J]):
    job: J
    """All that the script is told. Snakemake runs the job again when it changes."""
    inputs: list[str]
    """Never a user's file: those count by their digests in `job`."""
    unaffected: tuple[str, ...] = ()
    """Inputs whose rebuilding is known not to touch what this job read of them."""
    uses_torch: bool = False


class FoldPlan:
    """Each method that returns a `Step` is named after its script, and takes the rule's wildcards.

    A corpus is looked at only when a requested file depends on it.
    """

    def __init__(self, config: Config, scripts: Path) -> None:
        self.config = config
        self._scripts = scripts
        self._files = FileDigests(Path(paths.FILE_DIGESTS))
        self._outlines: dict[str, CorpusOutline] = {}
        self._unstored: list[str] = []

    def step(self, script: str, **wildcards: Any) -> Step[Any]:
        typed = {k: int(v) if k in ("fold", "shard") else v for k, v in sorted(wildcards.items())}
        step: Step[Any] = getattr(self, f"_{script}")(**typed)
        return step

    def store_columns(self) -> None:
        """Put the current columns of the corpora that were planned beside their shards."""
        while self._unstored:
            corpus = self._unstored.pop()
            store_columns(Path(paths.columns(corpus)), self._outlines[corpus].columns)

    @cache
    def _code(self, script: str, **named: str) -> str:
        return code_digest(self._scripts / f"{script}.py", *named.items())

    def _own_files(self, parts: Iterable[tuple[str, Any]]) -> dict[str, str]:
        return {
            name: self._own_digest(kind, name) for kind, name in parts if plugins.is_own_file(name)
        }

    @cache
    def _own_digest(self, kind: str, name: str) -> str:
        return own_digest(kind, name)

    def _parts(self, system: Settings) -> Iterator[tuple[str, Any]]:
        for name in member_names(system):
            yield from self._parts(self.config.systems[name])
        yield from ((kind, system.get(kind)) for kind in ("model", "loss"))
        yield from (("extractor", self.config.features[n]["extractor"]) for n in system["features"])

    def _columns_read(self, system: Settings) -> columns.Columns:
        members = [self._columns_read(self.config.systems[name]) for name in member_names(system)]
        return columns.together([columns.read_by_system(system), *members])

    def _entry(self, section: str, name: str) -> dict[str, Any]:
        entries = getattr(self.config, section)
        if name not in entries:
            raise unknown(f"{section} (asked for by a target)", "name", name, entries)
        return dict(entries[name])

    def outline(self, corpus: str) -> CorpusOutline:
        if corpus not in self._outlines:
            settings = self._entry("corpora", corpus)
            if self.is_generated(corpus):
                recipe = digest(self._generate(corpus=corpus).job)
                found = outline_generated(corpus, settings, recipe, self._speaker_sources(settings))
            else:
                found = outline_files(settings, self._files)
            self._outlines[corpus] = found
            self._unstored.append(corpus)
        return self._outlines[corpus]

    def is_generated(self, corpus: str) -> bool:
        return not {"simulate", "derive"}.isdisjoint(self.config.corpora[corpus])

    def _speaker_sources(self, corpus: Settings) -> list[CorpusOutline]:
        if not (derive := corpus.get("derive")):
            return []
        roles = speaker_roles(plugins.about("recipe", derive["recipe"]).constants, derive["from"])
        return [self.outline(name) for name in dict.fromkeys(derive["from"][r] for r in roles)]

    def _shards(self, corpus: str) -> list[int]:
        return list(self.outline(corpus).shards)

    def _prepared(self, corpus: str) -> list[str]:
        return [f"{paths.prepared(corpus, s)}/{paths.INDEX}" for s in self._shards(corpus)]

    @cache
    def _generate(self, corpus: str) -> Step[jobs.GenerateJob]:
        settings = self._entry("corpora", corpus)
        if "simulate" in settings:
            job = jobs.GenerateJob(
                corpus=corpus,
                settings={"simulate": settings["simulate"]},
                shards={},
                sources=[],
                code=self._code("generate", style=settings["simulate"]["style"]),
            )
            return Step(job, [])
        derive, sources = settings["derive"], settings["derive"]["from"]
        read = columns.read_by("recipe", derive["recipe"], derive)
        if derive["recipe"] in columns.CUTTING_RECIPES and self.is_generated(*sources.values()):
            read = None  # it copies them all
        job = jobs.GenerateJob(
            corpus=corpus,
            settings={"derive": derive},
            shards={
                role: [paths.prepared(name, shard) for shard in self._shards(name)]
                for role, name in sources.items()
            },
            sources=[self._contents(name, read) for name in sources.values()],
            code=self._code("generate", recipe=derive["recipe"]),
        )
        inputs = [path for name in sources.values() for path in self._prepared(name)]
        if labeller := labelling(derive):
            job["predictions"] = paths.predictions(*labeller)
            job["sources"].append(self._predictions_digest(*labeller))
            inputs.append(job["predictions"])
        return Step(job, inputs)

    def _predictions_digest(self, train: str, system: str, test: str) -> str:
        """So that whatever learns from a system's labels is trained again when they change."""
        folds = range(self.outline(train).folds)
        features = self.config.systems[system]["features"]
        return digest(
            self._predict(system=system, test=test, train=train).job,
            [self._train(corpus=train, fold=k, system=system).job["fingerprint"] for k in folds],
            [self._extraction(name, paths.CLEAN) for name in features],
        )

    def _preparation(self, corpus: str) -> dict[str, Any]:
        """How a corpus is prepared, leaving out where its files lie."""
        skipped = [*_SPLIT_KEYS, "simulate", "derive", "manifest", "layout", "path"]
        if not self.is_generated(corpus):  # the rows that these select have a digest of their own
            skipped += ["where", "exclude"]
        return {k: v for k, v in self._entry("corpora", corpus).items() if k not in skipped}

    def _contents(self, corpus: str, read: columns.Columns, ids: Ids = None) -> str:
        """A digest of prepared recordings, as they are to a job that reads these columns."""
        outline, how = self.outline(corpus), (self._preparation(corpus), self._code("prepare"))
        return digest(how, outline.digest(ids), outline.columns_digest(read, ids))

    @cache
    def _prepare(self, corpus: str, shard: int) -> Step[jobs.PrepareJob]:
        outline, settings = self.outline(corpus), self._entry("corpora", corpus)
        keys = ("manifest", "layout", "path", "where", "exclude")
        source, inputs = {k: settings[k] for k in keys if k in settings}, []
        if self.is_generated(corpus):
            inputs = [paths.generated_manifest(corpus)]
            source = {"manifest": inputs[0]}
        job = jobs.PrepareJob(
            corpus=corpus,
            shard=shard,
            settings=self._preparation(corpus),
            source=source,
            contents=outline.digest(frozenset(outline.shards.get(shard, []))),
            code=self._code("prepare"),
        )
        return Step(job, inputs)

    @cache
    def _measure(self, corpus: str, shard: int) -> Step[jobs.MeasureJob]:
        prepare, outline = self._prepare(corpus=corpus, shard=shard), self.outline(corpus)
        job: jobs.MeasureJob = {
            **prepare.job,
            "starter": self._starter_digest(),
            "scales": outline.scales_digest(shard, self._files),
            "code": self._code("measure"),
        }
        return Step(job, [f"{paths.prepared(corpus, shard)}/{paths.INDEX}", *prepare.inputs])

    @cache
    def _starter_digest(self) -> str:
        from breathline.inference.model import Models

        return digest([model.digest for model in Models.load((), plugins.about)])

    def _qc(self, corpus: str) -> Step[jobs.QcJob]:
        job = jobs.QcJob(corpus=corpus, shards=self._shards(corpus), code=self._code("qc"))
        return Step(job, self._prepared(corpus))

    @cache
    def _weights(self, features: str) -> Step[jobs.WeightsJob]:
        settings = self._entry("features", features)
        code = self._code("weights", extractor=settings["extractor"])
        job = weights_job(features, settings, self._files, code)
        job["own_files"] = self._own_files([("extractor", settings["extractor"])])
        return Step(job, [], uses_torch=True)

    def _has_weights(self, features: str) -> bool:
        extractor = self._entry("features", features)["extractor"]
        return "WEIGHT_KEYS" in plugins.about("extractor", extractor).constants

    @cache
    def _extraction(self, features: str, augmentation: str) -> jobs.Extraction:
        settings, is_clean = self._entry("features", features), augmentation == paths.CLEAN
        has_weights = self._has_weights(features)
        return jobs.Extraction(
            settings=settings,
            changes=None if is_clean else self._entry("augmentations", augmentation),
            weights=digest(self._weights(features=features).job) if has_weights else None,
            code=self._code("features", extractor=settings["extractor"]),
            own_files=self._own_files([("extractor", settings["extractor"])]),
        )

    @cache
    def _features(
        self, corpus: str, features: str, augmentation: str, shard: int
    ) -> Step[jobs.FeaturesJob]:
        job: jobs.FeaturesJob = {
            **self._extraction(features, augmentation),
            "corpus": corpus,
            "features": features,
            "augmentation": augmentation,
            "shard": shard,
        }
        inputs = [f"{paths.prepared(corpus, shard)}/{paths.INDEX}"]
        if not job["weights"]:
            return Step(job, inputs)
        if job["settings"].get("unfiltered") and self.config.corpora[corpus]["highpass_hz"]:
            prepare = self._prepare(corpus=corpus, shard=shard)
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

    def _split(self, corpus: str) -> jobs.Split:
        settings = self.config.corpora[corpus]
        split = jobs.Split(
            folds=self.outline(corpus).folds,
            split_seed=settings["split_seed"],
            train_on_test_split=settings["train_on_test_split"],
        )
        if settings["folds"] == LOSO:
            split["loso"] = True
        return split

    def _fold_contents(self, corpus: str, settings: Settings, fold: int) -> Any:
        """A digest of what the fold learns from, leaving out its test set where that is known."""
        outline, read = self.outline(corpus), self._columns_read(settings)
        if fold >= outline.folds:
            raise InputError(
                f"Corpus {corpus!r} has the folds 0 to {outline.folds - 1}, not {fold}."
            )
        defined = set(plugins.about("task", settings["task"]).defines)
        splits_later = "pretrained" in settings or bool({"split", "DROP_DUPLICATES"} & defined)
        if splits_later or not outline.rows or self.config.corpora[corpus]["on_bad_file"] == "skip":
            return self._contents(corpus, read)
        try:
            parts = outline.fold_ids(fold, **self._split(corpus))
        except InputError as error:
            raise InputError(f"Corpus {corpus!r}: {error}") from None
        return [self._contents(corpus, read, ids) for ids in parts]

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

    def _folds_job(self, train: str, system: str, corpus: str, code: str) -> jobs.FoldsJob:
        """For a system that is trained on `train`, and is now given `corpus`."""
        settings, prepared = self._entry("systems", system), self._entry("corpora", corpus)
        features = [] if member_names(settings) else settings["features"]
        return jobs.FoldsJob(
            source=jobs.Caches(corpus=corpus, shards=self._shards(corpus), features=features),
            audio={"rate_hz": prepared["audio_rate_hz"], "highpass_hz": prepared["highpass_hz"]},
            system=system,
            settings=settings,
            split=self._split(train),
            code=code,
            own_files=self._own_files(self._parts(settings)),
        )

    def _copied(self, corpus: str, system: str, fold: int) -> Step[jobs.TrainJob]:
        original = self.config.originals[system]
        trained, folder = (
            self._train(corpus=corpus, fold=fold, system=original),
            paths.model(corpus, original, fold),
        )
        job: jobs.TrainJob = {**trained.job, "system": system, "original": folder}
        return Step(job, [f"{folder}/{paths.MODEL}"])

    @cache
    def _train(self, corpus: str, system: str, fold: int) -> Step[jobs.TrainJob]:
        if system in self.config.originals:
            return self._copied(corpus, system, fold)
        shared = self._folds_job(corpus, system, corpus, self._own_code(system))
        settings, features = shared["settings"], shared["source"]["features"]
        parts = member_names(settings)
        job: jobs.TrainJob = {
            **shared,
            "fold": fold,
            "features": {name: self.config.features[name] for name in features},
            "fingerprint": "",
        }
        models = [f"{paths.model(corpus, name, fold)}/{paths.MODEL}" for name in parts]
        if not parts and (fraction := core_value(settings, "train_fraction", "model", 1)) < 1:
            job["train_fraction"] = fraction
        if key := start_key(settings):
            job["start"] = self._start(settings[key], settings["task"], fold)
            if "folder" in job["start"]:
                models.append(f"{job['start']['folder']}/{paths.MODEL}")
        job["fingerprint"] = digest(
            job,
            self._fold_contents(corpus, settings, fold),
            [self._extraction(f, c) for f in features for c in (paths.CLEAN, *settings["augment"])],
            [self._train(corpus=corpus, fold=fold, system=name).job for name in parts],
        )
        cached = self._cached(corpus, features, settings["augment"])
        # For their revision, and for the layers that are fine-tuned.
        cached += [paths.encoder_weights(n) for n in features if self._has_weights(n)]
        # A shard mixes this fold's test speakers with the others, so it may change to no effect.
        is_current = _fingerprint(paths.model(corpus, system, fold)) == job["fingerprint"]
        return Step(
            job, cached + models, tuple(cached) if is_current else (), _is_network(settings)
        )

    _combine = _copy_fold = _train

    def _start(self, name: str, task: str, fold: int) -> jobs.Start:
        if not (own := pretrained.in_study(name, self.config.corpora, self.config.systems)):
            folders = self._saved_folds(name, task)
            files = [folders[fold % len(folders)] / n for n in (paths.MODEL, paths.WEIGHTS)]
            return jobs.Start(digest=digest(list(map(self._files.of, files))))
        corpus, system, only = own
        fold = fold % self.outline(corpus).folds if only is None else only
        job = self._train(corpus=corpus, fold=fold, system=system).job
        return jobs.Start(digest=job["fingerprint"], folder=paths.model(corpus, system, fold))

    @cache
    def _saved_folds(self, name: str, task: str) -> list[Path]:
        return find_folds(pretrained_folder(name, task)).folders

    def _models(self, train: str, system: str) -> list[str]:
        folds = range(self.outline(train).folds)
        return [f"{paths.model(train, system, fold)}/{paths.MODEL}" for fold in folds]

    @cache
    def _predict(self, train: str, system: str, test: str) -> Step[jobs.PredictJob]:
        settings = self._entry("systems", system)
        parts = member_names(settings)
        named = {} if parts else {"model": settings["model"]}
        code = self._code("fuse" if parts else "predict", task=settings["task"], **named)
        job: jobs.PredictJob = {
            **self._folds_job(train, system, test, code),
            "train": train,
            "columns": self.outline(test).columns_digest(self._columns_read(settings)),
        }
        # Snakemake stops looking for changes downstream of a job that must run, even across an
        # `unaffected` input. Waiting on the training corpus too keeps this job in its sight.
        inputs = self._cached(test, job["source"]["features"]) + self._prepared(train)
        inputs += self._models(train, system) + [paths.predictions(train, n, test) for n in parts]
        return Step(job, list(dict.fromkeys(inputs)), uses_torch=_is_network(settings))

    _fuse = _predict


def _is_network(system: Mapping[str, Any]) -> bool:
    return not member_names(system) and "build" in plugins.about("model", system["model"]).defines


def _fingerprint(folder: str) -> str | None:
    try:
        return str(json.loads(Path(folder, paths.MODEL).read_bytes())["about"]["fingerprint"])
    except (OSError, ValueError, KeyError, TypeError):
        return None
