"""Which weights an encoder's features rest on."""

from breathline import plugins
from breathline.corpora.manifest import user_path
from breathline.errors import InputError
from breathline.options import Job, Settings, names_a_file
from breathline.planning.files import FileDigests


def weights_job(features: str, settings: Settings, files: FileDigests) -> Job:
    """Its digest is part of every job that uses the features."""
    keys = plugins.about("extractor", settings["extractor"]).constants["WEIGHT_KEYS"]
    job = {"features": features, "settings": {k: settings[k] for k in ("extractor", *keys)}}
    if names_a_file(settings["weights"]):
        try:
            job["file"] = files.of(user_path(settings["weights"]))
        except InputError as error:
            raise InputError(f"Config, features.{features}.weights: {error}") from None
        files.save()
    return job
