"""Summarise scores as a table."""

from breathline.jobs.runner import run
from breathline.jobs.tables import write_table

if __name__ == "__main__":
    run(write_table, __doc__)
