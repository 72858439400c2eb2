corpora:
  read: {simulate: {speakers: 4, duration_s: 15}, folds: 1}
  conversational: {simulate: {speakers: 4, duration_s: 15}, folds: 1}

systems:
  paper_cnn: {epochs: 1, dense: [8, 8]}
  paper_lstm: {epochs: 1, hidden: 8}
  paper_raw: {epochs: 1, filters: [8, 8, 8, 8]}
  breathnet_full: {epochs: 1, channels: 8, hidden: 8}
