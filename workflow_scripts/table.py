"""Summarise scores as a table."""

from breathline.job import run
from breathline.tables._build import write_table

if __name__ == "__main__":
    run(write_table, __doc__)
