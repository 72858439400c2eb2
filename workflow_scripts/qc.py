"""Gather a corpus's quality checks into qc.csv."""

import logging

from breathline import paths
from breathline.corpora.quality import FLAGS, qc_table, stored_checks
from breathline.io.csv_out import write_csv
from breathline.job_types import QcJob
from breathline.jobs.runner import run


def main(job: QcJob) -> None:
    table = qc_table(stored_checks([paths.prepared(job["corpus"], s) for s in job["shards"]]))
    write_csv(paths.qc(job["corpus"]), table)
    if raised := [f"{table[flag].sum()} {flag}" for flag in FLAGS if table[flag].any()]:
        logging.getLogger("breathline").warning(
            "of %d recordings: %s", len(table), ", ".join(raised)
        )


if __name__ == "__main__":
    run(main, __doc__)
