"""Speaker and posture from the sound of a breath."""
