"""Folder layouts of the study's published corpora."""
