"""Coughs in speech, and their joint sensing with breaths."""
