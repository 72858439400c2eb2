"""Pre-trained speech encoders: where their weights come from, how they are stored, and one pass."""
