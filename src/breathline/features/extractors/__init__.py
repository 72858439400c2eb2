"""One module for each feature extractor."""
