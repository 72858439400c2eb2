"""Which weights an encoder's features rest on."""

from breathline import plugins
from breathline.corpora.manifest import user_path
from breathline.errors import InputError
from breathline.features.encoders import folders, revisions
from breathline.features.encoders.names import EXTRACTORS, is_from_hub, names_a_file
from breathline.job_types import WeightsJob
from breathline.options import Settings
from breathline.planning.files import FileDigests


def weights_job(features: str, settings: Settings, files: FileDigests, code: str) -> WeightsJob:
    """Its digest is part of every job that uses the features. Making it needs no network."""
    keys = plugins.about("extractor", settings["extractor"]).constants["WEIGHT_KEYS"]
    own = {key: settings[key] for key in ("extractor", *keys)}
    job = WeightsJob(features=features, settings=own, code=code)
    if is_from_hub(settings):
        job["commit"] = revisions.later_commit(features, settings)
    elif names_a_file(settings["weights"]):
        try:
            job["file"] = _contents(settings["weights"], files)
        except InputError as error:
            raise InputError(f"Config, features.{features}.weights: {error}") from None
        files.save()
    if settings["extractor"] in EXTRACTORS:
        _refuse_idle_keys(f"Config, features.{features}", settings)
    return job


def _refuse_idle_keys(where: str, settings: Settings) -> None:
    weights = settings["weights"]
    if settings["revision"] and not is_from_hub(settings):
        raise InputError(f"{where}.revision: {weights} is no Hugging Face name. Remove the key.")
    is_folder = names_a_file(weights) and user_path(weights).is_dir()
    if settings.get("width") and (is_folder or is_from_hub(settings)):
        raise InputError(f"{where}.width: {weights} has its own width. Set `width: null`.")


def _contents(weights: str, files: FileDigests) -> str | list[str]:
    path = user_path(weights)
    return list(map(files.of, folders.files_read(path))) if path.is_dir() else files.of(path)
