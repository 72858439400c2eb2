"""Calibrate or choose the members of one fold of a combined system, on validation."""

from breathline.jobs.combine import fit_combination
from breathline.jobs.runner import run

if __name__ == "__main__":
    run(fit_combination, __doc__)
