"""What the Snakefile needs to know: the config, each job's settings, and digests."""
