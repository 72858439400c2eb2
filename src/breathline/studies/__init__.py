"""One folder for each study, with the same file names for the same jobs."""
