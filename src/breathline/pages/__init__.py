"""Pages that need no server: the player of a recording, and the trends of a speaker."""
