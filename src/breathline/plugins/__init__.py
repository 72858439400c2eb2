"""The parts that a config can name: breathline's own modules, and users' files."""

from breathline.plugins.descriptions import about, names
from breathline.plugins.finding import PACKAGE, exists, is_network, load
from breathline.plugins.own_files import allow, is_own_file

__all__ = ["PACKAGE", "about", "allow", "exists", "is_network", "is_own_file", "load", "names"]
