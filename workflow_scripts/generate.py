"""Write a simulated or derived corpus."""

from pathlib import Path

from breathline import paths
from breathline.job_types import GenerateJob
from breathline.jobs.generate import generate
from breathline.jobs.runner import run


def main(job: GenerateJob) -> None:
    generate(job["settings"], job["shards"], Path(paths.generated_manifest(job["corpus"])))


if __name__ == "__main__":
    run(main, __doc__)
