"""From events, a curve and speech to figures, wherever the events came from. It knows no model."""
