"""Fetch or convert the weights of a pre-trained encoder."""

from pathlib import Path

from breathline import paths, plugins
from breathline.jobs.runner import run
from breathline.options import Job, pick


def main(job: Job) -> None:
    extractor = plugins.load("extractor", job["settings"]["extractor"])
    output = Path(paths.encoder_weights(job["features"]))
    extractor.write_weights(pick(extractor.Options, job["settings"]), output)


if __name__ == "__main__":
    run(main, __doc__)
