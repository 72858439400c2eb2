# Checks on the demo's figures.
#
#   shuffled  networks trained on other recordings' belts, which should get r near 0
#   seeds     every learning system of cross_db again with two more seeds
#   parts     breathnet with one of its parts taken away at a time

systems:
  lstm_shuffled: {like: lstm, shuffle_targets: true}
  breathnet_shuffled: {like: breathnet, shuffle_targets: true}

  spectral_cnn_seeds: {like: spectral_cnn, grid: &seeds {seed: [1, 2]}, grid_names: "spectral_cnn_{seed}"}
  lstm_seeds: {like: lstm, grid: *seeds, grid_names: "lstm_{seed}"}
  raw_cnn_seeds: {like: raw_cnn, grid: *seeds, grid_names: "raw_cnn_{seed}"}
  breathnet_seeds: {like: breathnet, grid: *seeds, grid_names: "breathnet_{seed}"}
  fusion_1: {fuse: [lstm_1, raw_cnn_1, spectral_cnn_1]}
  fusion_2: {fuse: [lstm_2, raw_cnn_2, spectral_cnn_2]}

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
      [pause_rule, spectral_cnn, spectral_cnn_seeds, lstm, lstm_seeds, raw_cnn, raw_cnn_seeds,
       fusion, fusion_1, fusion_2, breathnet, breathnet_seeds]
    figures: []
  parts:
    train: [read, conversational]
    test: [read, conversational]
    systems: [pause_rule, breathnet, past_only, short_mse, no_event_output, no_augmentation]
    figures: []
