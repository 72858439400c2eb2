"""What the rules run: train a fold, predict, combine systems, build a table."""
