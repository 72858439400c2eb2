"""Write a simulated or derived corpus."""

from pathlib import Path

from breathline import paths
from breathline.job_types import GenerateJob
from breathline.jobs.generate import generate
from breathline.jobs.runner import run


def main(job: GenerateJob) -> None:
    manifest = Path(paths.generated_manifest(job["corpus"]))
    generate(job["settings"], job["shards"], manifest, job.get("predictions"))


if __name__ == "__main__":
    run(main, __doc__)
