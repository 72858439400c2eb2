"""Train one fold of one system."""

from breathline.jobs.folds import train_fold
from breathline.jobs.runner import run

if __name__ == "__main__":
    run(train_fold, __doc__)
