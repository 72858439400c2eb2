"""Metrics, event matching, fusion and statistics."""
