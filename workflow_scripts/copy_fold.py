"""Copy a fold from a system with the same settings."""

from breathline.jobs.folds import copy_fold
from breathline.jobs.runner import run

if __name__ == "__main__":
    run(copy_fold, __doc__)
