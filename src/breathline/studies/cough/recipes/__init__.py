"""Corpora that the study derives from others."""
