# Checks on the demo's figures.
#
#   shuffled  networks trained on other recordings' belts, which should get r near 0
#   seeds     every learning system of cross_db again with two more seeds
#   parts     breathnet with one of its parts taken away at a time

systems:
  lstm_shuffled: {like: lstm, shuffle_targets: true}
  breathnet_shuffled: {like: breathnet, shuffle_targets: true}

  spectral_cnn_1: {like: spectral_cnn, seed: 1}
  spectral_cnn_2: {like: spectral_cnn, seed: 2}
  lstm_1: {like: lstm, seed: 1}
  lstm_2: {like: lstm, seed: 2}
  raw_cnn_1: {like: raw_cnn, seed: 1}
  raw_cnn_2: {like: raw_cnn, seed: 2}
  fusion_1: {fuse: [lstm_1, raw_cnn_1, spectral_cnn_1]}
  fusion_2: {fuse: [lstm_2, raw_cnn_2, spectral_cnn_2]}
  breathnet_1: {like: breathnet, seed: 1}
  breathnet_2: {like: breathnet, seed: 2}

  # Batch size and epochs are set so that each takes about as many steps as breathnet.
  past_only: {like: breathnet, bidirectional: false}
  short_mse: {like: breathnet, loss: mse, stretch_s: 4, window_s: 1, batch_size: 40}
  no_event_output: {like: breathnet, outputs: belt}
  no_augmentation: {like: breathnet, augment: [], epochs: 36, patience: 30}

tables:
  shuffled:
    train: [read, conversational]
    systems: [pause_rule, lstm_shuffled, breathnet_shuffled]
    figures: []
  seeds:
    train: [read, conversational]
    test: [read, conversational]
    systems:
      [pause_rule, spectral_cnn, spectral_cnn_1, spectral_cnn_2, lstm, lstm_1, lstm_2, raw_cnn,
       raw_cnn_1, raw_cnn_2, fusion, fusion_1, fusion_2, breathnet, breathnet_1, breathnet_2]
    figures: []
  parts:
    train: [read, conversational]
    test: [read, conversational]
    systems: [pause_rule, breathnet, past_only, short_mse, no_event_output, no_augmentation]
    figures: []
