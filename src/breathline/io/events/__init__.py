"""Timed labels in and out. `reading.FORMATS` lists the formats."""

from breathline.io.events.reading import read_events
from breathline.io.events.writing import write_labels, write_textgrid

__all__ = ["read_events", "write_labels", "write_textgrid"]
