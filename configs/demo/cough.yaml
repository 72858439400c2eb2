# Cough detection and joint sensing on simulated sound, with narrow networks and two folds.
# configs/nallanthighal2022.yaml has the paper's sizes, and configs/real_cough.yaml real audio.

corpora:
  coughing:
    simulate: {style: conversational, speakers: 16, duration_s: 60, bouts_per_min: 5, seed: 4}
    folds: 2
    shards: 1
  sound_clips: {simulate: {style: sounds}, folds: 2, shards: 1}

features:
  logmel64: {extractor: logmel, bands: 64, normalise: false}

systems:
  loudness: {task: cough, model: loudness}
  xgboost: {task: cough, model: xgboost}
  lenet: {task: cough, model: lenet, snippets: 600, epochs: 4}
  attention_rnn:
    task: cough
    model: attention_rnn
    encoder: [32, 16, 16]
    stack: 4
    snippets: 600
    epochs: 4
    learning_rate: 0.003
  coughnet: {task: cough, model: coughnet, scenes: 200, epochs: 5, batch_size: 8, filters: 8, channels: 32}

tables:
  cough:
    train: [coughing]
    test: [coughing, sound_clips]
    systems: [loudness, xgboost, lenet, attention_rnn, coughnet]
  joint:
    kind: joint
    train: [coughing]
    systems: [loudness, attention_rnn, coughnet, pause_rule, lstm]
