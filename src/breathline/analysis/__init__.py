"""Breathing and coughs from a recording alone: what `breathline analyze` does."""
