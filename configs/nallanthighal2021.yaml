# Nallanthighal et al. (2021): the paper's network sizes and its full grid. It needs a cluster.
# To use your own data, give `read` and `conversational` a manifest or layout in a later overlay.
# The LSTMs run as sequences; add `context: window` and `batch_size: 1` to paper_lstm for the paper's.

corpora:
  read: {folds: 5}
  conversational: {folds: 5}

systems:
  paper_cnn: {task: breathing, model: spectral_cnn, features: logmel40, batch_size: 4}
  paper_lstm: {task: breathing, model: lstm, features: logmel40, batch_size: 4}
  paper_raw: {task: breathing, model: raw_cnn, features: waveform}

  # Table 1: window and feature.
  paper_cnn_logmel40_2s: {like: paper_cnn, features: logmel40, window_s: 2}
  paper_cnn_logmel40_8s: {like: paper_cnn, features: logmel40, window_s: 8}
  paper_cnn_spectrogram_2s: {like: paper_cnn, features: spectrogram, window_s: 2}
  paper_cnn_spectrogram_4s: {like: paper_cnn, features: spectrogram, window_s: 4}
  paper_cnn_spectrogram_8s: {like: paper_cnn, features: spectrogram, window_s: 8}
  paper_lstm_logmel40_2s: {like: paper_lstm, features: logmel40, window_s: 2}
  paper_lstm_logmel40_8s: {like: paper_lstm, features: logmel40, window_s: 8}
  paper_lstm_spectrogram_2s: {like: paper_lstm, features: spectrogram, window_s: 2}
  paper_lstm_spectrogram_4s: {like: paper_lstm, features: spectrogram, window_s: 4}
  paper_lstm_spectrogram_8s: {like: paper_lstm, features: spectrogram, window_s: 8}

  # Tables 3, 4 and 7: losses and outputs of the spectral networks.
  paper_lstm_berhu: {like: paper_lstm, loss: berhu}
  paper_lstm_mae: {like: paper_lstm, loss: mae}
  paper_lstm_mse_gradient: {like: paper_lstm, loss: mse, outputs: belt_gradient}
  paper_lstm_berhu_gradient: {like: paper_lstm, loss: berhu, outputs: belt_gradient}
  paper_lstm_mae_gradient: {like: paper_lstm, loss: mae, outputs: belt_gradient}
  paper_cnn_berhu: {like: paper_cnn, loss: berhu}
  paper_cnn_mae: {like: paper_cnn, loss: mae}
  paper_cnn_mse_gradient: {like: paper_cnn, loss: mse, outputs: belt_gradient}
  paper_cnn_berhu_gradient: {like: paper_cnn, loss: berhu, outputs: belt_gradient}
  paper_cnn_mae_gradient: {like: paper_cnn, loss: mae, outputs: belt_gradient}

  # The same for the raw CNN, whose window and correlation window (table 2) validation chooses.
  paper_raw_gradient: {like: paper_raw, outputs: belt_gradient}
  raw_mse_2s: {like: paper_raw, loss: mse, window_s: 2}
  raw_mse_3s: {like: paper_raw, loss: mse, window_s: 3}
  raw_mse_4s: {like: paper_raw, loss: mse, window_s: 4}
  paper_raw_mse:
    best_of:
      [raw_mse_2s, raw_mse_3s, raw_mse_4s]
  raw_mae_2s: {like: paper_raw, loss: mae, window_s: 2}
  raw_mae_3s: {like: paper_raw, loss: mae, window_s: 3}
  raw_mae_4s: {like: paper_raw, loss: mae, window_s: 4}
  paper_raw_mae:
    best_of:
      [raw_mae_2s, raw_mae_3s, raw_mae_4s]
  raw_corr_2s_400: {like: paper_raw, loss: corr, window_s: 2, corr_window: 400}
  raw_corr_2s_512: {like: paper_raw, loss: corr, window_s: 2, corr_window: 512}
  raw_corr_2s_1024: {like: paper_raw, loss: corr, window_s: 2, corr_window: 1024}
  raw_corr_3s_400: {like: paper_raw, loss: corr, window_s: 3, corr_window: 400}
  raw_corr_3s_512: {like: paper_raw, loss: corr, window_s: 3, corr_window: 512}
  raw_corr_3s_1024: {like: paper_raw, loss: corr, window_s: 3, corr_window: 1024}
  raw_corr_4s_400: {like: paper_raw, loss: corr, window_s: 4, corr_window: 400}
  raw_corr_4s_512: {like: paper_raw, loss: corr, window_s: 4, corr_window: 512}
  raw_corr_4s_1024: {like: paper_raw, loss: corr, window_s: 4, corr_window: 1024}
  paper_raw_corr:
    best_of:
      [raw_corr_2s_400, raw_corr_2s_512, raw_corr_2s_1024, raw_corr_3s_400, raw_corr_3s_512,
       raw_corr_3s_1024, raw_corr_4s_400, raw_corr_4s_512, raw_corr_4s_1024]
  raw_corr_mse_2s_400: {like: paper_raw, loss: corr_mse, window_s: 2, corr_window: 400}
  raw_corr_mse_2s_512: {like: paper_raw, loss: corr_mse, window_s: 2, corr_window: 512}
  raw_corr_mse_2s_1024: {like: paper_raw, loss: corr_mse, window_s: 2, corr_window: 1024}
  raw_corr_mse_3s_400: {like: paper_raw, loss: corr_mse, window_s: 3, corr_window: 400}
  raw_corr_mse_3s_512: {like: paper_raw, loss: corr_mse, window_s: 3, corr_window: 512}
  raw_corr_mse_3s_1024: {like: paper_raw, loss: corr_mse, window_s: 3, corr_window: 1024}
  raw_corr_mse_4s_400: {like: paper_raw, loss: corr_mse, window_s: 4, corr_window: 400}
  raw_corr_mse_4s_512: {like: paper_raw, loss: corr_mse, window_s: 4, corr_window: 512}
  raw_corr_mse_4s_1024: {like: paper_raw, loss: corr_mse, window_s: 4, corr_window: 1024}
  paper_raw_corr_mse:
    best_of:
      [raw_corr_mse_2s_400, raw_corr_mse_2s_512, raw_corr_mse_2s_1024, raw_corr_mse_3s_400,
       raw_corr_mse_3s_512, raw_corr_mse_3s_1024, raw_corr_mse_4s_400, raw_corr_mse_4s_512,
       raw_corr_mse_4s_1024]
  raw_corr_mae_2s_400: {like: paper_raw, loss: corr_mae, window_s: 2, corr_window: 400}
  raw_corr_mae_2s_512: {like: paper_raw, loss: corr_mae, window_s: 2, corr_window: 512}
  raw_corr_mae_2s_1024: {like: paper_raw, loss: corr_mae, window_s: 2, corr_window: 1024}
  raw_corr_mae_3s_400: {like: paper_raw, loss: corr_mae, window_s: 3, corr_window: 400}
  raw_corr_mae_3s_512: {like: paper_raw, loss: corr_mae, window_s: 3, corr_window: 512}
  raw_corr_mae_3s_1024: {like: paper_raw, loss: corr_mae, window_s: 3, corr_window: 1024}
  raw_corr_mae_4s_400: {like: paper_raw, loss: corr_mae, window_s: 4, corr_window: 400}
  raw_corr_mae_4s_512: {like: paper_raw, loss: corr_mae, window_s: 4, corr_window: 512}
  raw_corr_mae_4s_1024: {like: paper_raw, loss: corr_mae, window_s: 4, corr_window: 1024}
  paper_raw_corr_mae:
    best_of:
      [raw_corr_mae_2s_400, raw_corr_mae_2s_512, raw_corr_mae_2s_1024, raw_corr_mae_3s_400,
       raw_corr_mae_3s_512, raw_corr_mae_3s_1024, raw_corr_mae_4s_400, raw_corr_mae_4s_512,
       raw_corr_mae_4s_1024]
  raw_mse_gradient_2s: {like: paper_raw_gradient, loss: mse, window_s: 2}
  raw_mse_gradient_3s: {like: paper_raw_gradient, loss: mse, window_s: 3}
  raw_mse_gradient_4s: {like: paper_raw_gradient, loss: mse, window_s: 4}
  paper_raw_mse_gradient:
    best_of:
      [raw_mse_gradient_2s, raw_mse_gradient_3s, raw_mse_gradient_4s]
  raw_mae_gradient_2s: {like: paper_raw_gradient, loss: mae, window_s: 2}
  raw_mae_gradient_3s: {like: paper_raw_gradient, loss: mae, window_s: 3}
  raw_mae_gradient_4s: {like: paper_raw_gradient, loss: mae, window_s: 4}
  paper_raw_mae_gradient:
    best_of:
      [raw_mae_gradient_2s, raw_mae_gradient_3s, raw_mae_gradient_4s]
  raw_corr_gradient_2s_400:
    {like: paper_raw_gradient, loss: corr, window_s: 2, corr_window: 400}
  raw_corr_gradient_2s_512:
    {like: paper_raw_gradient, loss: corr, window_s: 2, corr_window: 512}
  raw_corr_gradient_2s_1024:
    {like: paper_raw_gradient, loss: corr, window_s: 2, corr_window: 1024}
  raw_corr_gradient_3s_400:
    {like: paper_raw_gradient, loss: corr, window_s: 3, corr_window: 400}
  raw_corr_gradient_3s_512:
    {like: paper_raw_gradient, loss: corr, window_s: 3, corr_window: 512}
  raw_corr_gradient_3s_1024:
    {like: paper_raw_gradient, loss: corr, window_s: 3, corr_window: 1024}
  raw_corr_gradient_4s_400:
    {like: paper_raw_gradient, loss: corr, window_s: 4, corr_window: 400}
  raw_corr_gradient_4s_512:
    {like: paper_raw_gradient, loss: corr, window_s: 4, corr_window: 512}
  raw_corr_gradient_4s_1024:
    {like: paper_raw_gradient, loss: corr, window_s: 4, corr_window: 1024}
  paper_raw_corr_gradient:
    best_of:
      [raw_corr_gradient_2s_400, raw_corr_gradient_2s_512, raw_corr_gradient_2s_1024,
       raw_corr_gradient_3s_400, raw_corr_gradient_3s_512, raw_corr_gradient_3s_1024,
       raw_corr_gradient_4s_400, raw_corr_gradient_4s_512, raw_corr_gradient_4s_1024]
  raw_corr_mse_gradient_2s_400:
    {like: paper_raw_gradient, loss: corr_mse, window_s: 2, corr_window: 400}
  raw_corr_mse_gradient_2s_512:
    {like: paper_raw_gradient, loss: corr_mse, window_s: 2, corr_window: 512}
  raw_corr_mse_gradient_2s_1024:
    {like: paper_raw_gradient, loss: corr_mse, window_s: 2, corr_window: 1024}
  raw_corr_mse_gradient_3s_400:
    {like: paper_raw_gradient, loss: corr_mse, window_s: 3, corr_window: 400}
  raw_corr_mse_gradient_3s_512:
    {like: paper_raw_gradient, loss: corr_mse, window_s: 3, corr_window: 512}
  raw_corr_mse_gradient_3s_1024:
    {like: paper_raw_gradient, loss: corr_mse, window_s: 3, corr_window: 1024}
  raw_corr_mse_gradient_4s_400:
    {like: paper_raw_gradient, loss: corr_mse, window_s: 4, corr_window: 400}
  raw_corr_mse_gradient_4s_512:
    {like: paper_raw_gradient, loss: corr_mse, window_s: 4, corr_window: 512}
  raw_corr_mse_gradient_4s_1024:
    {like: paper_raw_gradient, loss: corr_mse, window_s: 4, corr_window: 1024}
  paper_raw_corr_mse_gradient:
    best_of:
      [raw_corr_mse_gradient_2s_400, raw_corr_mse_gradient_2s_512, raw_corr_mse_gradient_2s_1024,
       raw_corr_mse_gradient_3s_400, raw_corr_mse_gradient_3s_512, raw_corr_mse_gradient_3s_1024,
       raw_corr_mse_gradient_4s_400, raw_corr_mse_gradient_4s_512, raw_corr_mse_gradient_4s_1024]
  raw_corr_mae_gradient_2s_400:
    {like: paper_raw_gradient, loss: corr_mae, window_s: 2, corr_window: 400}
  raw_corr_mae_gradient_2s_512:
    {like: paper_raw_gradient, loss: corr_mae, window_s: 2, corr_window: 512}
  raw_corr_mae_gradient_2s_1024:
    {like: paper_raw_gradient, loss: corr_mae, window_s: 2, corr_window: 1024}
  raw_corr_mae_gradient_3s_400:
    {like: paper_raw_gradient, loss: corr_mae, window_s: 3, corr_window: 400}
  raw_corr_mae_gradient_3s_512:
    {like: paper_raw_gradient, loss: corr_mae, window_s: 3, corr_window: 512}
  raw_corr_mae_gradient_3s_1024:
    {like: paper_raw_gradient, loss: corr_mae, window_s: 3, corr_window: 1024}
  raw_corr_mae_gradient_4s_400:
    {like: paper_raw_gradient, loss: corr_mae, window_s: 4, corr_window: 400}
  raw_corr_mae_gradient_4s_512:
    {like: paper_raw_gradient, loss: corr_mae, window_s: 4, corr_window: 512}
  raw_corr_mae_gradient_4s_1024:
    {like: paper_raw_gradient, loss: corr_mae, window_s: 4, corr_window: 1024}
  paper_raw_corr_mae_gradient:
    best_of:
      [raw_corr_mae_gradient_2s_400, raw_corr_mae_gradient_2s_512, raw_corr_mae_gradient_2s_1024,
       raw_corr_mae_gradient_3s_400, raw_corr_mae_gradient_3s_512, raw_corr_mae_gradient_3s_1024,
       raw_corr_mae_gradient_4s_400, raw_corr_mae_gradient_4s_512, raw_corr_mae_gradient_4s_1024]

  # Fusion of the best spectral and the best raw system.
  best_spectral:
    best_of:
      [paper_lstm, paper_lstm_berhu, paper_lstm_mae, paper_cnn, paper_cnn_berhu, paper_cnn_mae]
  best_raw:
    best_of:
      [paper_raw_mse, paper_raw_mae, paper_raw_corr, paper_raw_corr_mse, paper_raw_corr_mae]
  paper_fusion: {fuse: [best_spectral, best_raw], calibrate: false}
  best_spectral_gradient:
    best_of:
      [paper_lstm_mse_gradient, paper_lstm_berhu_gradient, paper_lstm_mae_gradient,
       paper_cnn_mse_gradient, paper_cnn_berhu_gradient, paper_cnn_mae_gradient]
  best_raw_gradient:
    best_of:
      [paper_raw_mse_gradient, paper_raw_mae_gradient, paper_raw_corr_gradient,
       paper_raw_corr_mse_gradient, paper_raw_corr_mae_gradient]
  paper_fusion_gradient: {fuse: [best_spectral_gradient, best_raw_gradient], calibrate: false}
  calibrated_fusion: {like: paper_fusion, calibrate: true}

  # Table 8: the lower 20 Mel bands.
  paper_lstm_20_bands: {like: paper_lstm, features: logmel20}
  paper_cnn_20_bands: {like: paper_cnn, features: logmel20}

  breathnet_full: {task: breathing, model: breathnet, augment: [channel, channel2]}

tables:
  cross_db: # tables 5 and 6
    systems:
      [pause_rule, paper_cnn, paper_lstm, paper_lstm_berhu, paper_raw_mse, paper_raw_corr,
       paper_raw_corr_mse, paper_fusion, calibrated_fusion, breathnet_full]
  windows:
    train: [read]
    systems:
      [pause_rule, paper_cnn_logmel40_2s, paper_cnn, paper_cnn_logmel40_8s,
       paper_cnn_spectrogram_2s, paper_cnn_spectrogram_4s, paper_cnn_spectrogram_8s,
       paper_lstm_logmel40_2s, paper_lstm, paper_lstm_logmel40_8s, paper_lstm_spectrogram_2s,
       paper_lstm_spectrogram_4s, paper_lstm_spectrogram_8s]
  losses:
    train: [read, conversational]
    systems:
      [pause_rule, paper_lstm, paper_lstm_berhu, paper_lstm_mae, paper_lstm_mse_gradient,
       paper_lstm_berhu_gradient, paper_lstm_mae_gradient, paper_cnn, paper_cnn_berhu,
       paper_cnn_mae, paper_cnn_mse_gradient, paper_cnn_berhu_gradient, paper_cnn_mae_gradient,
       paper_raw_mse, paper_raw_mae, paper_raw_corr, paper_raw_corr_mse, paper_raw_corr_mae,
       paper_raw_mse_gradient, paper_raw_mae_gradient, paper_raw_corr_gradient,
       paper_raw_corr_mse_gradient, paper_raw_corr_mae_gradient, paper_fusion,
       paper_fusion_gradient]
  bands:
    train: [read]
    systems: [pause_rule, paper_lstm_20_bands, paper_lstm, paper_cnn_20_bands, paper_cnn]
