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
  base_untrained: {extractor: wav2vec2, weights: untrained, layers: [4]}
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
  w2v:
    like: mel
    features: base_960h
    grid: {layer: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]}
    grid_names: "w2v_{layer}"
  w2v_best: {best_of: [w2v]}
  w2v_weighted: {like: mel, features: base_960h, weighted_layers: true}
  # Layer 4 is the paper's choice.
  salient: {like: w2v_4, grid: {keep_pct: [50, 25, 10]}, grid_names: "w2v_4_keep_{keep_pct}"}
  w2v_4_with_mel: {like: w2v_4_keep_50, features: [base_960h, logmel40]}
  untrained_4: {like: mel, features: base_untrained, layer: 4}
  whisper: {like: mel, features: whisper_base, grid: {layer: [2, 4]}, grid_names: "whisper_{layer}"}

tables:
  encoders_modelled:
    kind: representations
    train: [modelled_readers]
    systems: &systems
      [pause_rule, mel, untrained_4, w2v, w2v_best, w2v_weighted, salient, w2v_4_with_mel, whisper]
    baseline: mel
  encoders_real:
    kind: breathing
    train: [modelled_readers]
    test: [speech_with_belt, labelled_breaths]
    systems: *systems
    baseline: mel
