# Pre-trained encoders on real voices, with a modelled belt. BREATHLINE_DATA names the recordings'
# folder (docs/results.md says where they come from). The two encoders (670 MB) are downloaded once.
#   snakemake -j 2 encoders_modelled encoders_real --configfile configs/real_representations.yaml

corpora:
  readers: {manifest: "${BREATHLINE_DATA}/read_speech/manifest.csv", shards: 1}
  modelled_readers:
    derive: {recipe: modelled_belt, from: {speech: readers}, copies: 1}
    folds: 2
    shards: 1
    belt_drift_hz: 0 # a modelled belt has none, and a short piece would lose its slope
  # For testing only.
  speech_with_belt: {manifest: "${BREATHLINE_DATA}/speech_with_belt/manifest.csv", shards: 1}
  labelled_breaths: {manifest: "${BREATHLINE_DATA}/labelled_breaths/manifest.csv", shards: 1}

features:
  base_960h:
    extractor: wav2vec2
    weights: facebook/wav2vec2-base-960h
    layers: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  base_untrained: {extractor: wav2vec2, weights: untrained, layers: [2]}
  whisper_base: {extractor: whisper, weights: openai/whisper-base, layers: [2, 4]}

systems:
  # One small network reads every kind of features.
  mel:
    model: breathnet
    features: logmel40
    channels: 32
    hidden: 32
    dropout: 0.15
    stretch_s: 16
    window_s: 2
    event_weight: 3
    optimizer: adamw
    weight_decay: 0.05
    epochs: 8
  w2v_2: {like: mel, features: base_960h, layer: 2}
  w2v_3: {like: mel, features: base_960h, layer: 3}
  w2v_4: {like: mel, features: base_960h, layer: 4}
  w2v_5: {like: mel, features: base_960h, layer: 5}
  w2v_6: {like: mel, features: base_960h, layer: 6}
  w2v_7: {like: mel, features: base_960h, layer: 7}
  w2v_8: {like: mel, features: base_960h, layer: 8}
  w2v_9: {like: mel, features: base_960h, layer: 9}
  w2v_10: {like: mel, features: base_960h, layer: 10}
  w2v_11: {like: mel, features: base_960h, layer: 11}
  w2v_12: {like: mel, features: base_960h, layer: 12}
  w2v_weighted: {like: mel, features: base_960h, weighted_layers: true}
  whisper_2: {like: mel, features: whisper_base, layer: 2}
  whisper_4: {like: mel, features: whisper_base, layer: 4}
