# Table 9 of Nallanthighal et al. (2021): its systems in the ComParE 2020 challenge.
# Set both paths to your copy of the data.
#   snakemake -j 16 challenge --configfile configs/nallanthighal2021_challenge.yaml

all: [challenge, challenge_submission]

corpora:
  # The paper's Dev column comes from the train partition, and its Test column from train and devel.
  ucl: {layout: compare2020, path: data/ComParE2020_Breathing}
  ucl_folds:
    {layout: compare2020, path: data/ComParE2020_Breathing, folds: 4, train_on_test_split: true}

systems:
  cnn_lstm: {task: breathing, model: cnn_lstm, features: waveform} # after the winning entry
  cnn_raw_mse: {task: breathing, model: raw_cnn, features: waveform, loss: mse, window_s: 2}
  cnn_raw_corr: {like: cnn_raw_mse, loss: corr, window_s: 4, corr_window: 1024}
  cnn_raw_corr_mse: {like: cnn_raw_mse, loss: corr_mse, window_s: 4, corr_window: 512}
  cnn_spec_mse: {task: breathing, model: spectral_cnn, features: logmel40, loss: mse, batch_size: 4}
  lstm_spec_mse: {task: breathing, model: lstm, features: logmel40, loss: mse, batch_size: 4}
  fusion_raw: {fuse: [cnn_raw_mse, cnn_raw_corr], calibrate: false}
  fusion_raw_spec: {fuse: [lstm_spec_mse, cnn_raw_corr_mse], calibrate: false}

tables:
  challenge:
    kind: challenge
    train: [ucl, ucl_folds]
    systems:
      [pause_rule, cnn_lstm, cnn_raw_mse, cnn_raw_corr, cnn_raw_corr_mse, cnn_spec_mse,
       lstm_spec_mse, fusion_raw, fusion_raw_spec]
  challenge_submission: {kind: submission, train: [ucl_folds], systems: [fusion_raw_spec]}
