"""The training loop, losses and saved models."""
