"""Layouts that belong to no study in `studies/`."""
