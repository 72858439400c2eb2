"""Manifests, splits, preparation and quality checks."""
