"""One module for each task: how its examples are cut and predicted."""
