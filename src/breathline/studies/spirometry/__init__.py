"""Lung function from sustained vowels."""
