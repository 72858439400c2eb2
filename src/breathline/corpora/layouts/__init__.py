"""One module for each corpus whose folder layout is known."""
