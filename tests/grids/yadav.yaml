corpora:
  clinic: {simulate: {speakers: 10, takes: 1}, folds: 1, shards: 1}

systems:
  cdnn: {epochs: 1, chunks_per_phonation: 1}
  ivector: {epochs: 1, chunks_per_phonation: 1, components: 2, rank: 4}
