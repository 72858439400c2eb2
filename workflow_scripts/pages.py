"""Build the index of a table's recordings, and the pages of the worst."""

from breathline.jobs.pages import write_pages
from breathline.jobs.runner import run

if __name__ == "__main__":
    run(write_pages, __doc__)
