"""A saved model, applied: from audio to tracks, and from those to events. It imports no torch."""
