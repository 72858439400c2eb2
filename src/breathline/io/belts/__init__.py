"""Respiration belts, from whatever recorded them. `reading.FORMATS` lists the formats."""

from breathline.io.belts.reading import read_belt

__all__ = ["read_belt"]
