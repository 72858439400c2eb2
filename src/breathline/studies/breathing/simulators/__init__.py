"""The study's simulated corpora."""
