# Speaker and posture from breaths, on a simulated four-microphone corpus.
# configs/ilerialkan2019.yaml has the thesis's sizes and grid.

corpora:
  postures: {simulate: {style: postures, speakers: 8, breaths: 10}, highpass_hz: 0, shards: 1}
  posture_breaths:
    derive: {recipe: breaths, from: {speech: postures}, use_events: false}
    highpass_hz: 0 # the recipe has filtered them
    folds: 1
    shards: 1

features:
  hht: {extractor: hht} # the thesis's: 48 kHz, 9 IMFs, every eighth step
  hht_small: {extractor: hht, rate_hz: 12000, imfs: 7, step: 2, quantities: [magnitude]}
  breath_logmel: {extractor: logmel, bands: 40, per_channel: true, normalise: false}
  breath_samples: {extractor: waveform, rate_hz: 12000, normalise: false}

systems:
  majority: {model: majority}
  linear_svm: {model: linear_svm, features: hht_small}
  dtw_knn: {model: dtw_knn, features: hht_small}
  hht_v6:
    model: cnn_rnn
    version: 6
    features: hht_small
    <<: &quick {epochs: 15, batch_size: 16, learning_rate: 0.002, schedule: cosine}
  hht_v4: {like: hht_v6, version: 4}
  hht_v5: {like: hht_v6, version: 5}
  hht_ensemble: {fuse: [hht_v4, hht_v5, hht_v6]}
  raw_v6: {like: hht_v6, features: breath_samples}
  logmel_gru: {model: mel_cnn_rnn, <<: *quick}
  linear_svm_thesis: {like: linear_svm, protocol: thesis}
  posture3_majority: {like: majority, target: posture3}
  posture3_v6: {like: hht_v6, target: posture3}
  posture3_v6_one: {like: posture3_v6, channels: 0}
  posture5_majority: {like: majority, target: posture5}
  posture5_svm: {like: linear_svm, target: posture5}
  posture5_svm_one: {like: posture5_svm, channels: 0}

tables:
  breath_id:
    train: [posture_breaths]
    systems:
      [majority, linear_svm, dtw_knn, raw_v6, logmel_gru, hht_v4, hht_v5, hht_v6, hht_ensemble,
       linear_svm_thesis, posture3_majority, posture3_v6, posture3_v6_one,
       posture5_majority, posture5_svm, posture5_svm_one]
  breath_id_classes:
    kind: breath_id_classes
    train: [posture_breaths]
    systems: [hht_ensemble, posture3_v6]
  breath_statistics: {kind: breath_statistics, test: [posture_breaths]}
  breath_extraction:
    kind: breath_extraction
    test: [postures]
    rules: {default: {}, audible: {rise_db: 4}}
  stationarity: {kind: stationarity, test: [posture_breaths]}
