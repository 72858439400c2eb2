# The wav2vec2 study in small. The encoder is narrow and has random weights, so this shows the
# machinery, needs no network, and says nothing about pre-training. configs/real_representations.yaml
# and configs/mitra2024.yaml have real encoders.

features:
  wav2vec2_small: {extractor: wav2vec2, weights: untrained, width: 64, layers: [2, 4, 7, 12]}

augmentations:
  speed: {speed: [0.85, 1.15]}

systems:
  conv_lstm:
    task: breathing
    model: conv_lstm
    features: logmel40
    augment: [speed]
    hidden: 48
    dense: 48
    batch_size: 4
    epochs: 12
    schedule: cosine
  layer_2: {like: conv_lstm, features: wav2vec2_small, layer: 2}
  layer_4: {like: layer_2, layer: 4}
  layer_7: {like: layer_2, layer: 7}
  layer_12: {like: layer_2, layer: 12}
  layer_4_depth_2: {like: layer_4, layers: 2}
  layer_4_depth_3: {like: layer_4, layers: 3}
  layer_4_keep_50: {like: layer_4, keep_pct: 50}
  layer_4_keep_10: {like: layer_4, keep_pct: 10}
  layer_4_with_logmel: {like: layer_4_keep_50, features: [wav2vec2_small, logmel40]}
  layers_weighted: {like: layer_2, weighted_layers: true}

tables:
  representations:
    kind: representations
    train: [read_holdout]
    systems:
      [pause_rule, conv_lstm, layer_2, layer_4, layer_7, layer_12, layer_4_depth_2, layer_4_depth_3,
       layer_4_keep_50, layer_4_keep_10, layer_4_with_logmel, layers_weighted]
