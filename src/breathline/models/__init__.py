"""One module for each model."""

from breathline.models._geometry import Geometry, Shape

__all__ = ["Geometry", "Shape"]
