# Mitra et al. (2024): pre-trained wav2vec2-base, the paper's sizes and its full grid.
# The weights (360 MB) are downloaded once. Without internet, set `weights` to the file's path.
# To use your own data, give `read` a manifest or layout in a later overlay.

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
  encoder_layers:
    like: mfb
    features: wav2vec2_base
    grid: {layer: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]}
    grid_names: "base_{layer}"

  # Figure 5: LSTM layers.
  depths: {grid: {like: [mfb, base_4, base_7], layers: [2, 3]}, grid_names: "{like}_depth_{layers}"}

  # Table 3: saliency, and the two-branch network.
  salient:
    like: "base_{layer}_depth_2"
    grid: {layer: [4, 7], keep_pct: [90, 75, 50, 25, 10]}
    grid_names: "base_{layer}_keep_{keep_pct}"
  base_4_with_mfb: {like: base_4_keep_50, features: [wav2vec2_base, logmel40]}

tables:
  representations: # tables 1 and 3, figure 5
    train: [read]
    systems: [pause_rule, mfb, encoder_layers, depths, salient, base_4_with_mfb]
  representations_validation: # table 2
    {kind: representations_validation, train: [read], systems: [pause_rule, mfb, encoder_layers]}
  representations_example: # figure 6
    {kind: breathing, train: [read], systems: [base_4_keep_50], figures: [prediction]}
  breathing_rates: {kind: breathing_rates, test: [read]} # figures 1 to 3
