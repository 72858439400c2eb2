corpora:
  ucl: {data: simulated, shards: 1}
  ucl_folds: {data: simulated, folds: 2, shards: 1}

systems:
  cnn_lstm: {epochs: 1, filters: [8, 8, 8, 8], hidden: 8}
  cnn_raw_mse: {epochs: 1, filters: [8, 8, 8, 8]}
  cnn_spec_mse: {epochs: 1, dense: [8, 8]}
  lstm_spec_mse: {epochs: 1, hidden: 8}
