"""Combine the predictions of a system's members."""

from breathline.jobs.combine import predict_combination
from breathline.jobs.runner import run

if __name__ == "__main__":
    run(predict_combination, __doc__)
