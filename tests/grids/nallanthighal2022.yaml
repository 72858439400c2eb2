corpora:
  paper_clips: {simulate: {coughs: 12, others: 24}, folds: 1, shards: 1}
  paper_reading: {simulate: {speakers: 4, duration_s: 20}, folds: 1, shards: 1}
  paper_speech: {simulate: {speakers: 4, duration_s: 20, bouts_per_min: 9}, folds: 1, shards: 1}
  paper_joint: {simulate: {speakers: 2, duration_s: 20, bouts_per_min: 9}, shards: 1}

systems:
  paper_lenet: {epochs: 1, snippets: 32}
  paper_attention_rnn: {epochs: 1, snippets: 32}
  paper_breathing_rnn: {epochs: 1}
