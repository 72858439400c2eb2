corpora:
  mine: {manifest: data/manifest.csv, folds: 1, shards: 1, audio_rate_hz: 2000, data: simulated}
features:
  coarse: {extractor: logmel, bands: 6}
systems:
  tiny: {model: lstm, features: coarse, hidden: 4, epochs: 2, stretch_s: 4, window_s: 2}
tables:
  stored: {train: [mine], systems: [pause_rule, tiny]}
