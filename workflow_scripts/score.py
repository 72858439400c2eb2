"""Score one system's predictions of one corpus."""

from breathline.job import run
from breathline.tables._build import write_scores

if __name__ == "__main__":
    run(write_scores, __doc__)
