"""The study's kinds of table."""
