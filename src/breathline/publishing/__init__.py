"""What leaves a study: predictions for a notebook, a methods text, and a packed model."""
