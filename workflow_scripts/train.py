"""Train one fold of one system."""

from breathline.job import run
from breathline.tasks._folds import train_fold

if __name__ == "__main__":
    run(train_fold, __doc__)
