"""One module for each style of simulated corpus."""
