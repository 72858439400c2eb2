"""Fetch or convert the weights of a pre-trained encoder."""

from pathlib import Path

from breathline import paths, plugins
from breathline.features.encoders import revisions
from breathline.features.encoders.stored import stored_commit
from breathline.job_types import WeightsJob
from breathline.jobs.runner import run
from breathline.options import pick


def main(job: WeightsJob) -> None:
    name, settings = job["features"], job["settings"]
    extractor = plugins.load("extractor", settings["extractor"])
    output = Path(paths.encoder_weights(name))
    is_from_hub = "commit" in job
    # Fetched a second time, the weights must be those that the study's models were trained on.
    known = is_from_hub and (job["commit"] or revisions.first_commit(name, settings))
    wanted = settings | {"revision": known} if known else settings
    extractor.write_weights(pick(extractor.Options, wanted), output)
    if is_from_hub and (commit := stored_commit(output)):
        revisions.note_commit(name, settings, commit)


if __name__ == "__main__":
    run(main, __doc__)
