corpora:
  read: {simulate: {speakers: 4, recordings: 2, duration_s: 15}, folds: 1}

features:
  wav2vec2_base: {weights: untrained, width: 64}

systems:
  mfb: {epochs: 1, hidden: 8, dense: 8}
