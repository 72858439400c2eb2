"""Score one system's predictions of one corpus."""

from breathline.jobs.runner import run
from breathline.jobs.tables import write_scores

if __name__ == "__main__":
    run(write_scores, __doc__)
