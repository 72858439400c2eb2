"""Write a simulated or derived corpus."""

from pathlib import Path

from breathline import paths
from breathline.jobs.generate import generate
from breathline.jobs.runner import run
from breathline.options import Job


def main(job: Job) -> None:
    generate(job["settings"], job["shards"], Path(paths.generated_manifest(job["corpus"])))


if __name__ == "__main__":
    run(main, __doc__)
