"""The breathing signal from speech, also from pre-trained encoders."""
