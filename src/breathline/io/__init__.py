"""Users' files in, whole files out."""
