"""One module for each way to derive a corpus from others."""
