"""Metrics, event matching and statistics that several studies share."""
