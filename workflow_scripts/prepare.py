"""Read, resample, filter and sync one shard of a corpus."""

from pathlib import Path

from breathline import paths
from breathline.corpora.manifest import read_rows
from breathline.corpora.prepare import prepare_all
from breathline.corpora.prepared import write_shard
from breathline.corpora.settings import Options
from breathline.corpora.splits import shard_of
from breathline.job_types import PrepareJob
from breathline.jobs.runner import run
from breathline.options import pick


def main(job: PrepareJob) -> None:
    options = pick(Options, job["settings"])
    rows = read_rows(job["settings"] | job["source"])
    rows = [row for row in rows if shard_of(row.speaker, options.shards) == job["shard"]]
    folder = Path(paths.prepared(job["corpus"], job["shard"]))
    write_shard(folder, prepare_all(rows, options, scratch=folder))


if __name__ == "__main__":
    run(main, __doc__)
