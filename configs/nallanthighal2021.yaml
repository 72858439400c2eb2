# Nallanthighal et al. (2021): the paper's network sizes and its full grid. It needs a cluster.
# To use your own data, give `read` and `conversational` a manifest or layout in a later overlay.
# The LSTMs run as sequences; add `context: window` and `batch_size: 1` to paper_lstm for the paper's.
# Table 9 needs the ComParE 2020 data, and is in nallanthighal2021_challenge.yaml.

corpora:
  read: {folds: 5}
  conversational: {folds: 5}

systems:
  paper_cnn: {task: breathing, model: spectral_cnn, features: logmel40, batch_size: 4}
  paper_lstm: {task: breathing, model: lstm, features: logmel40, batch_size: 4}
  paper_raw: {task: breathing, model: raw_cnn, features: waveform}
  paper_raw_gradient: {like: paper_raw, outputs: belt_gradient}

  # Table 1. The two that are removed would repeat paper_cnn and paper_lstm.
  spectral_windows:
    grid: {like: [paper_cnn, paper_lstm], features: [logmel40, spectrogram], window_s: [2, 4, 8]}
    grid_names: "{like}_{features}_{window_s}s"
  paper_cnn_logmel40_4s: null
  paper_lstm_logmel40_4s: null

  # Tables 3, 4 and 7: losses and outputs of the spectral networks.
  spectral_losses:
    grid: {like: [paper_lstm, paper_cnn], loss: [berhu, mae]}
    grid_names: "{like}_{loss}"
  spectral_gradients:
    outputs: belt_gradient
    grid: {like: [paper_lstm, paper_cnn], loss: [mse, berhu, mae]}
    grid_names: "{like}_{loss}_gradient"

  # The same for the raw CNN. For each loss, validation chooses its windows (table 2).
  sweep_mse:
    like: paper_raw
    loss: mse
    grid: &windows {window_s: [2, 3, 4]}
    grid_names: "raw_mse_{window_s}s"
  sweep_corr:
    like: paper_raw
    loss: corr
    grid: &both_windows {<<: *windows, corr_window: [400, 512, 1024]}
    grid_names: "raw_corr_{window_s}s_{corr_window}"
  sweep_mae: {like: sweep_mse, loss: mae, grid_names: "raw_mae_{window_s}s"}
  sweep_corr_mse:
    {like: sweep_corr, loss: corr_mse, grid_names: "raw_corr_mse_{window_s}s_{corr_window}"}
  sweep_corr_mae:
    {like: sweep_corr, loss: corr_mae, grid_names: "raw_corr_mae_{window_s}s_{corr_window}"}
  raw_losses:
    grid: &each_loss {loss: {mse: {}, mae: {}, corr: {}, corr_mse: {}, corr_mae: {}}} # names only
    best_of: ["sweep_{loss}"]
    grid_names: "paper_raw_{loss}"

  gradient_mse:
    {like: paper_raw_gradient, loss: mse, grid: *windows, grid_names: "raw_mse_gradient_{window_s}s"}
  gradient_corr:
    like: paper_raw_gradient
    loss: corr
    grid: *both_windows
    grid_names: "raw_corr_gradient_{window_s}s_{corr_window}"
  gradient_mae: {like: gradient_mse, loss: mae, grid_names: "raw_mae_gradient_{window_s}s"}
  gradient_corr_mse:
    like: gradient_corr
    loss: corr_mse
    grid_names: "raw_corr_mse_gradient_{window_s}s_{corr_window}"
  gradient_corr_mae:
    like: gradient_corr
    loss: corr_mae
    grid_names: "raw_corr_mae_gradient_{window_s}s_{corr_window}"
  raw_gradients:
    {grid: *each_loss, best_of: ["gradient_{loss}"], grid_names: "paper_raw_{loss}_gradient"}

  # Fusion of the best spectral and the best raw system.
  best_spectral:
    best_of:
      [paper_lstm, paper_lstm_berhu, paper_lstm_mae, paper_cnn, paper_cnn_berhu, paper_cnn_mae]
  best_raw: {best_of: [raw_losses]}
  paper_fusion: {fuse: [best_spectral, best_raw], calibrate: false}
  calibrated_fusion: {like: paper_fusion, calibrate: true}
  best_spectral_gradient: {best_of: [spectral_gradients]}
  best_raw_gradient: {best_of: [raw_gradients]}
  paper_fusion_gradient: {fuse: [best_spectral_gradient, best_raw_gradient], calibrate: false}

  # Table 8: the lower 20 Mel bands.
  paper_lstm_20_bands: {like: paper_lstm, features: logmel20}
  paper_cnn_20_bands: {like: paper_cnn, features: logmel20}

  breathnet_full: {task: breathing, model: breathnet, augment: [channel, channel2]}

tables:
  windows: # table 1
    train: [read]
    systems: [pause_rule, paper_cnn, paper_lstm, spectral_windows]
    detector: ampd
  raw_settings: # table 2, figure 6
    train: [read, conversational]
    systems: [paper_raw_mse, paper_raw_corr, paper_raw_corr_mse]
    detector: ampd
    figures: [first_layer]
  losses: # tables 3, 4 and 7
    train: [read, conversational]
    systems:
      [pause_rule, paper_lstm, paper_cnn, spectral_losses, spectral_gradients, raw_losses,
       raw_gradients, paper_fusion, paper_fusion_gradient]
    detector: ampd
  cross_db: # tables 5 and 6
    systems:
      [pause_rule, paper_cnn, paper_lstm, paper_lstm_berhu, paper_raw_mse, paper_raw_corr,
       paper_raw_corr_mse, paper_fusion, calibrated_fusion, breathnet_full]
    detector: ampd
  bands: # table 8
    train: [read]
    systems: [pause_rule, paper_lstm_20_bands, paper_lstm, paper_cnn_20_bands, paper_cnn]
    detector: ampd
  output_scale: # figure 5
    {kind: output_scale, train: [conversational], systems: [paper_raw_corr, paper_raw_corr_mse]}
