"""Combine the predictions of a system's members."""

from breathline.job import run
from breathline.tasks._combine import predict_combination

if __name__ == "__main__":
    run(predict_combination, __doc__)
