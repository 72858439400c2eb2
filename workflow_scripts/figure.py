"""Draw one figure of a table."""

from breathline.jobs.figures import write_figure
from breathline.jobs.runner import run

if __name__ == "__main__":
    run(write_figure, __doc__)
