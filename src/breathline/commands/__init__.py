"""One module for each subcommand of `breathline`."""
