"""Calibrate or choose the members of one fold of a combined system, on validation."""

from breathline.job import run
from breathline.tasks._combine import fit_combination

if __name__ == "__main__":
    run(fit_combination, __doc__)
