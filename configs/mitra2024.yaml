# Mitra et al. (2024): pre-trained wav2vec2-base, the paper's sizes and its full grid.
# The weights (360 MB) are downloaded once. Without internet, set `weights` to the file's path.
# To use your own data, name it under `train` below.

features:
  wav2vec2_base:
    extractor: wav2vec2
    weights: WAV2VEC2_BASE
    layers: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]

augmentations:
  slower: {speed: [0.9, 0.9]}
  faster: {speed: [1.1, 1.1]}

systems:
  mfb: {task: breathing, model: conv_lstm, features: logmel40, augment: [slower, faster]}

  # Tables 1 and 2: the layer.
  base_2: {like: mfb, features: wav2vec2_base, layer: 2}
  base_3: {like: mfb, features: wav2vec2_base, layer: 3}
  base_4: {like: mfb, features: wav2vec2_base, layer: 4}
  base_5: {like: mfb, features: wav2vec2_base, layer: 5}
  base_6: {like: mfb, features: wav2vec2_base, layer: 6}
  base_7: {like: mfb, features: wav2vec2_base, layer: 7}
  base_8: {like: mfb, features: wav2vec2_base, layer: 8}
  base_9: {like: mfb, features: wav2vec2_base, layer: 9}
  base_10: {like: mfb, features: wav2vec2_base, layer: 10}
  base_11: {like: mfb, features: wav2vec2_base, layer: 11}
  base_12: {like: mfb, features: wav2vec2_base, layer: 12}

  # Figure 5: LSTM layers.
  mfb_depth_2: {like: mfb, layers: 2}
  mfb_depth_3: {like: mfb, layers: 3}
  base_4_depth_2: {like: base_4, layers: 2}
  base_4_depth_3: {like: base_4, layers: 3}
  base_7_depth_2: {like: base_7, layers: 2}
  base_7_depth_3: {like: base_7, layers: 3}

  # Table 3: saliency, and the two-branch network.
  base_4_keep_90: {like: base_4_depth_2, keep_pct: 90}
  base_4_keep_75: {like: base_4_depth_2, keep_pct: 75}
  base_4_keep_50: {like: base_4_depth_2, keep_pct: 50}
  base_4_keep_25: {like: base_4_depth_2, keep_pct: 25}
  base_4_keep_10: {like: base_4_depth_2, keep_pct: 10}
  base_7_keep_90: {like: base_7_depth_2, keep_pct: 90}
  base_7_keep_75: {like: base_7_depth_2, keep_pct: 75}
  base_7_keep_50: {like: base_7_depth_2, keep_pct: 50}
  base_7_keep_25: {like: base_7_depth_2, keep_pct: 25}
  base_7_keep_10: {like: base_7_depth_2, keep_pct: 10}
  base_4_with_mfb: {like: base_4_keep_50, features: [wav2vec2_base, logmel40]}

tables:
  representations:
    train: [read]
    systems:
      [pause_rule, mfb, base_2, base_3, base_4, base_5, base_6, base_7, base_8, base_9, base_10,
       base_11, base_12, mfb_depth_2, mfb_depth_3, base_4_depth_2, base_4_depth_3, base_7_depth_2,
       base_7_depth_3, base_4_keep_90, base_4_keep_75, base_4_keep_50, base_4_keep_25,
       base_4_keep_10, base_7_keep_90, base_7_keep_75, base_7_keep_50, base_7_keep_25,
       base_7_keep_10, base_4_with_mfb]
