# This runs as it is, on simulated corpora, with networks narrow enough for a laptop.
# Lay your own file over it with --configfile; docs/config.md lists every key.
# configs/ has the papers' sizes and grids, and configs/demo/ the demos of the other studies.

device: auto # a CUDA GPU if there is one

corpora:
  read: {simulate: {style: read, speakers: 24, duration_s: 60}, folds: 2, shards: 1}
  conversational:
    {simulate: {style: conversational, speakers: 24, duration_s: 60}, folds: 2, shards: 1}
  # One held-out split, for the tables with many systems.
  read_holdout: {simulate: {style: read, speakers: 14, seed: 1}, folds: 1, shards: 1}
  # mine: {manifest: data/mine.csv, folds: 5}
  # ucl: {layout: compare2020, path: data/ComParE2020_Breathing}

features:
  level: {extractor: level}
  logmel40: {extractor: logmel, bands: 40}
  logmel20: {extractor: logmel, bands: 40, keep_bands: 20}
  spectrogram: {extractor: spectrogram}
  waveform: {extractor: waveform}

# Each one that a system names under `augment` adds a changed copy of its training recordings.
augmentations:
  channel: &channel
    speed: [0.85, 1.15]
    rt60_s: [0.15, 0.7]
    snr_db: [8, 35]
    colour_db: 8
    telephone: 0.25
    gain_db: [-15, 12]
    chance: 0.7
  channel2: {<<: *channel, seed: 1}

systems:
  pause_rule: {task: breathing, model: pause_rule, features: level}
  spectral_cnn:
    task: breathing
    model: spectral_cnn
    features: logmel40
    loss: mse
    dense: [32, 16]
    <<: &quick {epochs: 20, batch_size: 4, learning_rate: 0.004, schedule: cosine}
  lstm: {task: breathing, model: lstm, features: logmel40, loss: mse, hidden: 48, stack: 4, <<: *quick}
  raw_cnn:
    task: breathing
    model: raw_cnn
    features: waveform
    loss: corr_mse
    filters: [8, 16, 16, 16]
    <<: *quick
    epochs: 14
  fusion: {task: breathing, fuse: [lstm, raw_cnn, spectral_cnn]}
  breathnet:
    task: breathing
    model: breathnet
    features: logmel40
    augment: [channel, channel2]
    channels: 32
    hidden: 32
    epochs: 12

  cnn_2s: {like: spectral_cnn, window_s: 2}
  cnn_8s: {like: spectral_cnn, window_s: 8}
  cnn_spectrogram: {like: spectral_cnn, features: spectrogram, epochs: 8}
  cnn_20_bands: {like: spectral_cnn, features: logmel20}
  lstm_spectrogram: {like: lstm, features: spectrogram, epochs: 8}
  lstm_20_bands: {like: lstm, features: logmel20}
  lstm_mae: {like: lstm, loss: mae}
  lstm_berhu: {like: lstm, loss: berhu}
  lstm_gradient: {like: lstm, outputs: belt_gradient}
  raw_corr: {like: raw_cnn, loss: corr}
  raw_corr_mae: {like: raw_cnn, loss: corr_mae}

# Each becomes results/tables/NAME.csv, and NAME is a target that also draws the table's figures.
tables:
  cross_db:
    train: [read, conversational]
    test: [read, conversational]
    systems: [pause_rule, spectral_cnn, lstm, raw_cnn, fusion, breathnet]
  # Samples of the paper's other tables. configs/nallanthighal2021.yaml fills them in.
  windows: # table 1
    train: [read_holdout]
    systems: [pause_rule, cnn_2s, spectral_cnn, cnn_8s, cnn_spectrogram, lstm, lstm_spectrogram]
    figures: []
  losses: # tables 3, 4 and 7
    train: [read_holdout]
    systems: [pause_rule, lstm, lstm_mae, lstm_berhu, lstm_gradient, raw_corr, raw_cnn, raw_corr_mae]
    figures: []
  bands: # table 8
    train: [read_holdout]
    systems: [pause_rule, lstm_20_bands, lstm, cnn_20_bands, spectral_cnn]
    figures: []
