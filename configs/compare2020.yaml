# The ComParE 2020 breathing challenge. Set both paths to your copy of its data.
#
#   compare2020             trains on the train partition and scores devel; the score is r_pooled
#   compare2020_folds       four speaker folds over train and devel together, scored out of fold
#   compare2020_submission  the mean of those four models on the test partition

corpora:
  ucl: {layout: compare2020, path: data/ComParE2020_Breathing}
  ucl_folds:
    {layout: compare2020, path: data/ComParE2020_Breathing, folds: 4, train_on_test_split: true}

systems:
  cnn_lstm: {task: breathing, model: cnn_lstm, features: waveform}
  breathnet_full: {task: breathing, model: breathnet, augment: [channel, channel2]}

tables:
  compare2020: {train: [ucl], systems: [pause_rule, cnn_lstm, breathnet_full]}
  compare2020_folds: {train: [ucl_folds], systems: [pause_rule, cnn_lstm, breathnet_full]}
  compare2020_submission: {kind: submission, train: [ucl_folds], systems: [cnn_lstm]}
