"""Draw one figure of a table."""

import matplotlib as mpl
import pandas as pd

from breathline import paths, plugins
from breathline.job_types import CellsJob
from breathline.jobs.runner import run
from breathline.report.style import STYLE, save
from breathline.tables.cell import job_cells


def main(job: CellsJob) -> None:
    names = dict.fromkeys(("train_corpus", "test_corpus", "system"), str)
    table = pd.read_csv(
        paths.table(job["table"]), dtype=names, keep_default_na=False, na_values=[""]
    )
    with mpl.rc_context(STYLE):
        figure = plugins.load("figure", job["figure"]).draw(table, job_cells(job))
        save(figure, paths.figure(job["table"], job["figure"]))


if __name__ == "__main__":
    run(main, __doc__)
