"""Predict one corpus with the folds of one system."""

from breathline.job import run
from breathline.tasks._folds import predict_corpus

if __name__ == "__main__":
    run(predict_corpus, __doc__)
