"""Write a simulated or derived corpus."""

from pathlib import Path

from breathline import paths
from breathline.corpora.generate import generate
from breathline.job import Job, run


def main(job: Job) -> None:
    generate(job["settings"], job["shards"], Path(paths.generated_manifest(job["corpus"])))


if __name__ == "__main__":
    run(main, __doc__)
