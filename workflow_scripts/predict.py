"""Predict one corpus with the folds of one system."""

from breathline.jobs.folds import predict_corpus
from breathline.jobs.runner import run

if __name__ == "__main__":
    run(predict_corpus, __doc__)
