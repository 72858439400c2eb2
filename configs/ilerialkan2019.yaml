# The experiments of Ilerialkan (2019) on BreathBase, which you obtain yourself. Ask for one table:
#   snakemake -j 16 breath_id --configfile configs/ilerialkan2019.yaml
# Every `thesis_` table tests on its validation set, as the thesis does; `breath_id` does not.
# Names: spk, p5 or p3 is the target, then the channel mode (o: overlapped) and the feature mode.

all: [breath_id, breath_id_classes, breath_statistics, stationarity]

corpora:
  # `path` holds cut breaths. For whole recordings, see docs/methods/breath_id.md.
  breathbase:
    <<: &breathbase {layout: breathbase, path: data/BreathBase, audio_rate_hz: 48000, highpass_hz: 0}
    folds: 5
  breathbase_once: {<<: *breathbase, folds: 1} # 80 to 20
  breathbase_small:
    derive:
      {recipe: breaths, from: {speech: breathbase}, take: whole, highpass_hz: 0, sync_max_s: 0,
       per_speaker: 100}
    audio_rate_hz: 48000
    highpass_hz: 0
    folds: 1

features:
  hht_step1: {extractor: hht, step: 1, quantities: [magnitude]}
  hht_step4: {extractor: hht, step: 4, keep_s: 1}
  hht_step6: {extractor: hht, step: 6, keep_s: 1, quantities: [magnitude, frequency, phase]}
  hht_step8: {extractor: hht, step: 8, quantities: [magnitude]}
  hht_8k: {extractor: hht, rate_hz: 8000, imfs: 7, step: 1, keep_s: 1}
  samples_48k: {extractor: waveform, rate_hz: 48000, normalise: false}
  logmel_48k: {extractor: logmel, rate_hz: 48000, bands: 64, per_channel: true, normalise: false}

systems:
  # The first phase: 300 epochs at one learning rate, on breaths of up to 1 s.
  v1:
    model: cnn_rnn
    version: 1
    features: hht_step4
    protocol: thesis
    log_magnitude: false
    max_length_s: 1
    epochs: 300
    patience: 300
    schedule: constant
  v1_raw: {like: v1, features: samples_48k, keep_every: 4}
  v1_step6: {like: v1, features: hht_step6}
  v1_8k: {like: v1, features: hht_8k}
  # The second: early stopping, a rate that halves on plateaus, and 0.6 s.
  final: {model: cnn_rnn, features: hht_step8, protocol: thesis, log_magnitude: false}
  small: {like: final, features: hht_step1}
  final_grouped: {model: cnn_rnn, features: hht_step8}
  final_svm: {model: linear_svm, features: hht_step8}
  final_dtw: {model: dtw_knn, features: hht_step8}
  final_raw: {model: cnn_rnn, features: samples_48k, keep_every: 8}
  final_logmel: {model: mel_cnn_rnn, features: logmel_48k}

  # Table 5.3 and section 5.4: baselines.
  v1_frequency: {like: v1, feature_mode: frequency, epochs: 500, patience: 500}
  v1_raw_all: {like: v1_raw, epochs: 500, patience: 500}
  svm_frequency: {like: final_svm, features: hht_step4, protocol: thesis, feature_mode: frequency}
  dtw_thesis: {like: final_dtw, protocol: thesis}

  # Table 5.2: optimisers and losses.
  rmsprop_02_mag: {like: v1, optimizer: rmsprop, learning_rate: 0.02, feature_mode: magnitude}
  rmsprop_02_freq: {like: v1, optimizer: rmsprop, learning_rate: 0.02, feature_mode: frequency}
  rmsprop_001_mag: {like: v1, optimizer: rmsprop, learning_rate: 0.001, feature_mode: magnitude}
  rmsprop_001_freq: {like: v1, optimizer: rmsprop, learning_rate: 0.001, feature_mode: frequency}
  rmsprop_003_mag: {like: v1, optimizer: rmsprop, learning_rate: 0.003, feature_mode: magnitude}
  rmsprop_003_freq: {like: v1, optimizer: rmsprop, learning_rate: 0.003, feature_mode: frequency}
  rmsprop_005_mag: {like: v1, optimizer: rmsprop, learning_rate: 0.005, feature_mode: magnitude}
  rmsprop_005_freq: {like: v1, optimizer: rmsprop, learning_rate: 0.005, feature_mode: frequency}
  adam_001_mag: {like: v1, optimizer: adam, learning_rate: 0.001, feature_mode: magnitude}
  adam_001_freq: {like: v1, optimizer: adam, learning_rate: 0.001, feature_mode: frequency}
  adam_002_mag: {like: v1, optimizer: adam, learning_rate: 0.002, feature_mode: magnitude}
  adam_002_freq: {like: v1, optimizer: adam, learning_rate: 0.002, feature_mode: frequency}
  adam_01_mag: {like: v1, optimizer: adam, learning_rate: 0.01, feature_mode: magnitude}
  adam_01_freq: {like: v1, optimizer: adam, learning_rate: 0.01, feature_mode: frequency}
  adam_001_kl_mag: {like: v1, optimizer: adam, learning_rate: 0.001, loss: kl_divergence, feature_mode: magnitude}
  adam_001_kl_freq: {like: v1, optimizer: adam, learning_rate: 0.001, loss: kl_divergence, feature_mode: frequency}
  nesterov_01_mag: {like: v1, optimizer: nesterov, learning_rate: 0.01, feature_mode: magnitude}
  nesterov_01_freq: {like: v1, optimizer: nesterov, learning_rate: 0.01, feature_mode: frequency}
  sgd_plain_01_mag: {like: v1, optimizer: sgd_plain, learning_rate: 0.01, feature_mode: magnitude}
  sgd_plain_01_freq: {like: v1, optimizer: sgd_plain, learning_rate: 0.01, feature_mode: frequency}
  adamax_002_mag: {like: v1, optimizer: adamax, learning_rate: 0.002, feature_mode: magnitude}
  adamax_002_freq: {like: v1, optimizer: adamax, learning_rate: 0.002, feature_mode: frequency}
  nadam_002_mag: {like: v1, optimizer: nadam, learning_rate: 0.002, feature_mode: magnitude}
  nadam_002_freq: {like: v1, optimizer: nadam, learning_rate: 0.002, feature_mode: frequency}

  # Tables 5.4 and 5.7: feature modes, on one channel.
  spk_0_freq: {like: v1, target: speaker, channels: 0, feature_mode: frequency}
  spk_0_mag: {like: v1, target: speaker, channels: 0, feature_mode: magnitude}
  spk_0_phase: {like: v1, target: speaker, channels: 0, feature_mode: phase}
  spk_0_nfreq: {like: v1, target: speaker, channels: 0, feature_mode: norm_frequency}
  spk_0_nmag: {like: v1, target: speaker, channels: 0, feature_mode: norm_magnitude}
  spk_0_nphase: {like: v1, target: speaker, channels: 0, feature_mode: norm_phase}
  spk_0_freq-mag: {like: v1, target: speaker, channels: 0, feature_mode: frequency+magnitude}
  spk_0_mag-phase: {like: v1, target: speaker, channels: 0, feature_mode: magnitude+phase}
  spk_0_freq-phase: {like: v1, target: speaker, channels: 0, feature_mode: frequency+phase}
  spk_0_freq-nfreq: {like: v1, target: speaker, channels: 0, feature_mode: frequency+norm_frequency}
  spk_0_mag-nmag: {like: v1, target: speaker, channels: 0, feature_mode: magnitude+norm_magnitude}
  spk_0_phase-nphase: {like: v1, target: speaker, channels: 0, feature_mode: phase+norm_phase}
  spk_0_freq-mag-phase: {like: v1, target: speaker, channels: 0, feature_mode: frequency+magnitude+phase}
  spk_0_raw: {like: v1_raw, target: speaker, channels: 0}
  spk_1_freq: {like: v1, target: speaker, channels: 1, feature_mode: frequency}
  spk_1_mag: {like: v1, target: speaker, channels: 1, feature_mode: magnitude}
  spk_1_phase: {like: v1, target: speaker, channels: 1, feature_mode: phase}
  spk_1_nfreq: {like: v1, target: speaker, channels: 1, feature_mode: norm_frequency}
  spk_1_nmag: {like: v1, target: speaker, channels: 1, feature_mode: norm_magnitude}
  spk_1_nphase: {like: v1, target: speaker, channels: 1, feature_mode: norm_phase}
  spk_1_freq-mag: {like: v1, target: speaker, channels: 1, feature_mode: frequency+magnitude}
  spk_1_mag-phase: {like: v1, target: speaker, channels: 1, feature_mode: magnitude+phase}
  spk_1_freq-phase: {like: v1, target: speaker, channels: 1, feature_mode: frequency+phase}
  spk_1_freq-nfreq: {like: v1, target: speaker, channels: 1, feature_mode: frequency+norm_frequency}
  spk_1_mag-nmag: {like: v1, target: speaker, channels: 1, feature_mode: magnitude+norm_magnitude}
  spk_1_phase-nphase: {like: v1, target: speaker, channels: 1, feature_mode: phase+norm_phase}
  spk_1_freq-mag-phase: {like: v1, target: speaker, channels: 1, feature_mode: frequency+magnitude+phase}
  spk_1_raw: {like: v1_raw, target: speaker, channels: 1}
  spk_2_freq: {like: v1, target: speaker, channels: 2, feature_mode: frequency}
  spk_2_mag: {like: v1, target: speaker, channels: 2, feature_mode: magnitude}
  spk_2_phase: {like: v1, target: speaker, channels: 2, feature_mode: phase}
  spk_2_nfreq: {like: v1, target: speaker, channels: 2, feature_mode: norm_frequency}
  spk_2_nmag: {like: v1, target: speaker, channels: 2, feature_mode: norm_magnitude}
  spk_2_nphase: {like: v1, target: speaker, channels: 2, feature_mode: norm_phase}
  spk_2_freq-mag: {like: v1, target: speaker, channels: 2, feature_mode: frequency+magnitude}
  spk_2_mag-phase: {like: v1, target: speaker, channels: 2, feature_mode: magnitude+phase}
  spk_2_freq-phase: {like: v1, target: speaker, channels: 2, feature_mode: frequency+phase}
  spk_2_freq-nfreq: {like: v1, target: speaker, channels: 2, feature_mode: frequency+norm_frequency}
  spk_2_mag-nmag: {like: v1, target: speaker, channels: 2, feature_mode: magnitude+norm_magnitude}
  spk_2_phase-nphase: {like: v1, target: speaker, channels: 2, feature_mode: phase+norm_phase}
  spk_2_freq-mag-phase: {like: v1, target: speaker, channels: 2, feature_mode: frequency+magnitude+phase}
  spk_2_raw: {like: v1_raw, target: speaker, channels: 2}
  spk_3_freq: {like: v1, target: speaker, channels: 3, feature_mode: frequency}
  spk_3_mag: {like: v1, target: speaker, channels: 3, feature_mode: magnitude}
  spk_3_phase: {like: v1, target: speaker, channels: 3, feature_mode: phase}
  spk_3_nfreq: {like: v1, target: speaker, channels: 3, feature_mode: norm_frequency}
  spk_3_nmag: {like: v1, target: speaker, channels: 3, feature_mode: norm_magnitude}
  spk_3_nphase: {like: v1, target: speaker, channels: 3, feature_mode: norm_phase}
  spk_3_freq-mag: {like: v1, target: speaker, channels: 3, feature_mode: frequency+magnitude}
  spk_3_mag-phase: {like: v1, target: speaker, channels: 3, feature_mode: magnitude+phase}
  spk_3_freq-phase: {like: v1, target: speaker, channels: 3, feature_mode: frequency+phase}
  spk_3_freq-nfreq: {like: v1, target: speaker, channels: 3, feature_mode: frequency+norm_frequency}
  spk_3_mag-nmag: {like: v1, target: speaker, channels: 3, feature_mode: magnitude+norm_magnitude}
  spk_3_phase-nphase: {like: v1, target: speaker, channels: 3, feature_mode: phase+norm_phase}
  spk_3_freq-mag-phase: {like: v1, target: speaker, channels: 3, feature_mode: frequency+magnitude+phase}
  spk_3_raw: {like: v1_raw, target: speaker, channels: 3}
  spk_front_freq: {like: v1, target: speaker, channels: front, feature_mode: frequency}
  spk_front_mag: {like: v1, target: speaker, channels: front, feature_mode: magnitude}
  spk_front_phase: {like: v1, target: speaker, channels: front, feature_mode: phase}
  spk_front_nfreq: {like: v1, target: speaker, channels: front, feature_mode: norm_frequency}
  spk_front_nmag: {like: v1, target: speaker, channels: front, feature_mode: norm_magnitude}
  spk_front_nphase: {like: v1, target: speaker, channels: front, feature_mode: norm_phase}
  spk_front_freq-mag: {like: v1, target: speaker, channels: front, feature_mode: frequency+magnitude}
  spk_front_mag-phase: {like: v1, target: speaker, channels: front, feature_mode: magnitude+phase}
  spk_front_freq-phase: {like: v1, target: speaker, channels: front, feature_mode: frequency+phase}
  spk_front_freq-nfreq: {like: v1, target: speaker, channels: front, feature_mode: frequency+norm_frequency}
  spk_front_mag-nmag: {like: v1, target: speaker, channels: front, feature_mode: magnitude+norm_magnitude}
  spk_front_phase-nphase: {like: v1, target: speaker, channels: front, feature_mode: phase+norm_phase}
  spk_front_freq-mag-phase: {like: v1, target: speaker, channels: front, feature_mode: frequency+magnitude+phase}
  spk_front_raw: {like: v1_raw, target: speaker, channels: front}
  p5_0_freq: {like: v1, target: posture5, channels: 0, feature_mode: frequency}
  p5_0_mag: {like: v1, target: posture5, channels: 0, feature_mode: magnitude}
  p5_0_phase: {like: v1, target: posture5, channels: 0, feature_mode: phase}
  p5_0_nfreq: {like: v1, target: posture5, channels: 0, feature_mode: norm_frequency}
  p5_0_nmag: {like: v1, target: posture5, channels: 0, feature_mode: norm_magnitude}
  p5_0_nphase: {like: v1, target: posture5, channels: 0, feature_mode: norm_phase}
  p5_0_freq-mag: {like: v1, target: posture5, channels: 0, feature_mode: frequency+magnitude}
  p5_0_mag-phase: {like: v1, target: posture5, channels: 0, feature_mode: magnitude+phase}
  p5_0_freq-phase: {like: v1, target: posture5, channels: 0, feature_mode: frequency+phase}
  p5_0_freq-nfreq: {like: v1, target: posture5, channels: 0, feature_mode: frequency+norm_frequency}
  p5_0_mag-nmag: {like: v1, target: posture5, channels: 0, feature_mode: magnitude+norm_magnitude}
  p5_0_phase-nphase: {like: v1, target: posture5, channels: 0, feature_mode: phase+norm_phase}
  p5_0_freq-mag-phase: {like: v1, target: posture5, channels: 0, feature_mode: frequency+magnitude+phase}
  p5_0_raw: {like: v1_raw, target: posture5, channels: 0}
  p5_1_freq: {like: v1, target: posture5, channels: 1, feature_mode: frequency}
  p5_1_mag: {like: v1, target: posture5, channels: 1, feature_mode: magnitude}
  p5_1_phase: {like: v1, target: posture5, channels: 1, feature_mode: phase}
  p5_1_nfreq: {like: v1, target: posture5, channels: 1, feature_mode: norm_frequency}
  p5_1_nmag: {like: v1, target: posture5, channels: 1, feature_mode: norm_magnitude}
  p5_1_nphase: {like: v1, target: posture5, channels: 1, feature_mode: norm_phase}
  p5_1_freq-mag: {like: v1, target: posture5, channels: 1, feature_mode: frequency+magnitude}
  p5_1_mag-phase: {like: v1, target: posture5, channels: 1, feature_mode: magnitude+phase}
  p5_1_freq-phase: {like: v1, target: posture5, channels: 1, feature_mode: frequency+phase}
  p5_1_freq-nfreq: {like: v1, target: posture5, channels: 1, feature_mode: frequency+norm_frequency}
  p5_1_mag-nmag: {like: v1, target: posture5, channels: 1, feature_mode: magnitude+norm_magnitude}
  p5_1_phase-nphase: {like: v1, target: posture5, channels: 1, feature_mode: phase+norm_phase}
  p5_1_freq-mag-phase: {like: v1, target: posture5, channels: 1, feature_mode: frequency+magnitude+phase}
  p5_1_raw: {like: v1_raw, target: posture5, channels: 1}
  p5_2_freq: {like: v1, target: posture5, channels: 2, feature_mode: frequency}
  p5_2_mag: {like: v1, target: posture5, channels: 2, feature_mode: magnitude}
  p5_2_phase: {like: v1, target: posture5, channels: 2, feature_mode: phase}
  p5_2_nfreq: {like: v1, target: posture5, channels: 2, feature_mode: norm_frequency}
  p5_2_nmag: {like: v1, target: posture5, channels: 2, feature_mode: norm_magnitude}
  p5_2_nphase: {like: v1, target: posture5, channels: 2, feature_mode: norm_phase}
  p5_2_freq-mag: {like: v1, target: posture5, channels: 2, feature_mode: frequency+magnitude}
  p5_2_mag-phase: {like: v1, target: posture5, channels: 2, feature_mode: magnitude+phase}
  p5_2_freq-phase: {like: v1, target: posture5, channels: 2, feature_mode: frequency+phase}
  p5_2_freq-nfreq: {like: v1, target: posture5, channels: 2, feature_mode: frequency+norm_frequency}
  p5_2_mag-nmag: {like: v1, target: posture5, channels: 2, feature_mode: magnitude+norm_magnitude}
  p5_2_phase-nphase: {like: v1, target: posture5, channels: 2, feature_mode: phase+norm_phase}
  p5_2_freq-mag-phase: {like: v1, target: posture5, channels: 2, feature_mode: frequency+magnitude+phase}
  p5_2_raw: {like: v1_raw, target: posture5, channels: 2}
  p5_3_freq: {like: v1, target: posture5, channels: 3, feature_mode: frequency}
  p5_3_mag: {like: v1, target: posture5, channels: 3, feature_mode: magnitude}
  p5_3_phase: {like: v1, target: posture5, channels: 3, feature_mode: phase}
  p5_3_nfreq: {like: v1, target: posture5, channels: 3, feature_mode: norm_frequency}
  p5_3_nmag: {like: v1, target: posture5, channels: 3, feature_mode: norm_magnitude}
  p5_3_nphase: {like: v1, target: posture5, channels: 3, feature_mode: norm_phase}
  p5_3_freq-mag: {like: v1, target: posture5, channels: 3, feature_mode: frequency+magnitude}
  p5_3_mag-phase: {like: v1, target: posture5, channels: 3, feature_mode: magnitude+phase}
  p5_3_freq-phase: {like: v1, target: posture5, channels: 3, feature_mode: frequency+phase}
  p5_3_freq-nfreq: {like: v1, target: posture5, channels: 3, feature_mode: frequency+norm_frequency}
  p5_3_mag-nmag: {like: v1, target: posture5, channels: 3, feature_mode: magnitude+norm_magnitude}
  p5_3_phase-nphase: {like: v1, target: posture5, channels: 3, feature_mode: phase+norm_phase}
  p5_3_freq-mag-phase: {like: v1, target: posture5, channels: 3, feature_mode: frequency+magnitude+phase}
  p5_3_raw: {like: v1_raw, target: posture5, channels: 3}
  p5_front_freq: {like: v1, target: posture5, channels: front, feature_mode: frequency}
  p5_front_mag: {like: v1, target: posture5, channels: front, feature_mode: magnitude}
  p5_front_phase: {like: v1, target: posture5, channels: front, feature_mode: phase}
  p5_front_nfreq: {like: v1, target: posture5, channels: front, feature_mode: norm_frequency}
  p5_front_nmag: {like: v1, target: posture5, channels: front, feature_mode: norm_magnitude}
  p5_front_nphase: {like: v1, target: posture5, channels: front, feature_mode: norm_phase}
  p5_front_freq-mag: {like: v1, target: posture5, channels: front, feature_mode: frequency+magnitude}
  p5_front_mag-phase: {like: v1, target: posture5, channels: front, feature_mode: magnitude+phase}
  p5_front_freq-phase: {like: v1, target: posture5, channels: front, feature_mode: frequency+phase}
  p5_front_freq-nfreq: {like: v1, target: posture5, channels: front, feature_mode: frequency+norm_frequency}
  p5_front_mag-nmag: {like: v1, target: posture5, channels: front, feature_mode: magnitude+norm_magnitude}
  p5_front_phase-nphase: {like: v1, target: posture5, channels: front, feature_mode: phase+norm_phase}
  p5_front_freq-mag-phase: {like: v1, target: posture5, channels: front, feature_mode: frequency+magnitude+phase}
  p5_front_raw: {like: v1_raw, target: posture5, channels: front}
  p3_0_freq: {like: v1, target: posture3, channels: 0, feature_mode: frequency}
  p3_0_mag: {like: v1, target: posture3, channels: 0, feature_mode: magnitude}
  p3_0_phase: {like: v1, target: posture3, channels: 0, feature_mode: phase}
  p3_1_freq: {like: v1, target: posture3, channels: 1, feature_mode: frequency}
  p3_1_mag: {like: v1, target: posture3, channels: 1, feature_mode: magnitude}
  p3_1_phase: {like: v1, target: posture3, channels: 1, feature_mode: phase}
  p3_2_freq: {like: v1, target: posture3, channels: 2, feature_mode: frequency}
  p3_2_mag: {like: v1, target: posture3, channels: 2, feature_mode: magnitude}
  p3_2_phase: {like: v1, target: posture3, channels: 2, feature_mode: phase}
  p3_3_freq: {like: v1, target: posture3, channels: 3, feature_mode: frequency}
  p3_3_mag: {like: v1, target: posture3, channels: 3, feature_mode: magnitude}
  p3_3_phase: {like: v1, target: posture3, channels: 3, feature_mode: phase}
  p3_front_freq: {like: v1, target: posture3, channels: front, feature_mode: frequency}
  p3_front_mag: {like: v1, target: posture3, channels: front, feature_mode: magnitude}
  p3_front_phase: {like: v1, target: posture3, channels: front, feature_mode: phase}

  # Tables 5.5 and 5.6: larger channel modes.
  spk_0_mag_step6: {like: v1_step6, target: speaker, channels: 0, feature_mode: magnitude}
  spk_split_freq_step6: {like: v1_step6, target: speaker, channels: split, feature_mode: frequency}
  spk_split_mag_step6: {like: v1_step6, target: speaker, channels: split, feature_mode: magnitude}
  spk_split_phase_step6: {like: v1_step6, target: speaker, channels: split, feature_mode: phase}
  spk_o0_freq_step6: {like: v1_step6, target: speaker, channels: 0, overlapped: true, feature_mode: frequency}
  spk_o0_mag_step6: {like: v1_step6, target: speaker, channels: 0, overlapped: true, feature_mode: magnitude}
  spk_o0_phase_step6: {like: v1_step6, target: speaker, channels: 0, overlapped: true, feature_mode: phase}
  spk_o1_freq_step6: {like: v1_step6, target: speaker, channels: 1, overlapped: true, feature_mode: frequency}
  spk_o1_mag_step6: {like: v1_step6, target: speaker, channels: 1, overlapped: true, feature_mode: magnitude}
  spk_o1_phase_step6: {like: v1_step6, target: speaker, channels: 1, overlapped: true, feature_mode: phase}
  spk_o2_freq_step6: {like: v1_step6, target: speaker, channels: 2, overlapped: true, feature_mode: frequency}
  spk_o2_mag_step6: {like: v1_step6, target: speaker, channels: 2, overlapped: true, feature_mode: magnitude}
  spk_o2_phase_step6: {like: v1_step6, target: speaker, channels: 2, overlapped: true, feature_mode: phase}
  spk_o3_freq_step6: {like: v1_step6, target: speaker, channels: 3, overlapped: true, feature_mode: frequency}
  spk_o3_mag_step6: {like: v1_step6, target: speaker, channels: 3, overlapped: true, feature_mode: magnitude}
  spk_o3_phase_step6: {like: v1_step6, target: speaker, channels: 3, overlapped: true, feature_mode: phase}
  spk_all_freq_step6: {like: v1_step6, target: speaker, channels: all, feature_mode: frequency}
  spk_all_mag_step6: {like: v1_step6, target: speaker, channels: all, feature_mode: magnitude}
  spk_all_phase_step6: {like: v1_step6, target: speaker, channels: all, feature_mode: phase}
  spk_unison_mag_step6: {like: v1_step6, target: speaker, channels: shuffled_unison, feature_mode: magnitude}
  spk_random_mag_step6: {like: v1_step6, target: speaker, channels: shuffled_random, feature_mode: magnitude}
  p5_0_mag_step6: {like: v1_step6, target: posture5, channels: 0, feature_mode: magnitude}
  p5_split_freq_step6: {like: v1_step6, target: posture5, channels: split, feature_mode: frequency}
  p5_split_mag_step6: {like: v1_step6, target: posture5, channels: split, feature_mode: magnitude}
  p5_split_phase_step6: {like: v1_step6, target: posture5, channels: split, feature_mode: phase}
  p5_o0_freq_step6: {like: v1_step6, target: posture5, channels: 0, overlapped: true, feature_mode: frequency}
  p5_o0_mag_step6: {like: v1_step6, target: posture5, channels: 0, overlapped: true, feature_mode: magnitude}
  p5_o0_phase_step6: {like: v1_step6, target: posture5, channels: 0, overlapped: true, feature_mode: phase}
  p5_o1_freq_step6: {like: v1_step6, target: posture5, channels: 1, overlapped: true, feature_mode: frequency}
  p5_o1_mag_step6: {like: v1_step6, target: posture5, channels: 1, overlapped: true, feature_mode: magnitude}
  p5_o1_phase_step6: {like: v1_step6, target: posture5, channels: 1, overlapped: true, feature_mode: phase}
  p5_o2_freq_step6: {like: v1_step6, target: posture5, channels: 2, overlapped: true, feature_mode: frequency}
  p5_o2_mag_step6: {like: v1_step6, target: posture5, channels: 2, overlapped: true, feature_mode: magnitude}
  p5_o2_phase_step6: {like: v1_step6, target: posture5, channels: 2, overlapped: true, feature_mode: phase}
  p5_o3_freq_step6: {like: v1_step6, target: posture5, channels: 3, overlapped: true, feature_mode: frequency}
  p5_o3_mag_step6: {like: v1_step6, target: posture5, channels: 3, overlapped: true, feature_mode: magnitude}
  p5_o3_phase_step6: {like: v1_step6, target: posture5, channels: 3, overlapped: true, feature_mode: phase}
  p5_all_freq_step6: {like: v1_step6, target: posture5, channels: all, feature_mode: frequency}
  p5_all_mag_step6: {like: v1_step6, target: posture5, channels: all, feature_mode: magnitude}
  p5_all_phase_step6: {like: v1_step6, target: posture5, channels: all, feature_mode: phase}
  p5_unison_mag_step6: {like: v1_step6, target: posture5, channels: shuffled_unison, feature_mode: magnitude}
  p5_random_mag_step6: {like: v1_step6, target: posture5, channels: shuffled_random, feature_mode: magnitude}

  # Tables 5.8, 5.9 and 5.11: 8 kHz.
  spk_0_freq_8k: {like: v1_8k, target: speaker, channels: 0, feature_mode: frequency}
  spk_0_mag_8k: {like: v1_8k, target: speaker, channels: 0, feature_mode: magnitude}
  spk_0_phase_8k: {like: v1_8k, target: speaker, channels: 0, feature_mode: phase}
  spk_0_nfreq_8k: {like: v1_8k, target: speaker, channels: 0, feature_mode: norm_frequency}
  spk_0_nmag_8k: {like: v1_8k, target: speaker, channels: 0, feature_mode: norm_magnitude}
  spk_0_nphase_8k: {like: v1_8k, target: speaker, channels: 0, feature_mode: norm_phase}
  spk_1_freq_8k: {like: v1_8k, target: speaker, channels: 1, feature_mode: frequency}
  spk_1_mag_8k: {like: v1_8k, target: speaker, channels: 1, feature_mode: magnitude}
  spk_1_phase_8k: {like: v1_8k, target: speaker, channels: 1, feature_mode: phase}
  spk_1_nfreq_8k: {like: v1_8k, target: speaker, channels: 1, feature_mode: norm_frequency}
  spk_1_nmag_8k: {like: v1_8k, target: speaker, channels: 1, feature_mode: norm_magnitude}
  spk_1_nphase_8k: {like: v1_8k, target: speaker, channels: 1, feature_mode: norm_phase}
  spk_2_freq_8k: {like: v1_8k, target: speaker, channels: 2, feature_mode: frequency}
  spk_2_mag_8k: {like: v1_8k, target: speaker, channels: 2, feature_mode: magnitude}
  spk_2_phase_8k: {like: v1_8k, target: speaker, channels: 2, feature_mode: phase}
  spk_2_nfreq_8k: {like: v1_8k, target: speaker, channels: 2, feature_mode: norm_frequency}
  spk_2_nmag_8k: {like: v1_8k, target: speaker, channels: 2, feature_mode: norm_magnitude}
  spk_2_nphase_8k: {like: v1_8k, target: speaker, channels: 2, feature_mode: norm_phase}
  spk_3_freq_8k: {like: v1_8k, target: speaker, channels: 3, feature_mode: frequency}
  spk_3_mag_8k: {like: v1_8k, target: speaker, channels: 3, feature_mode: magnitude}
  spk_3_phase_8k: {like: v1_8k, target: speaker, channels: 3, feature_mode: phase}
  spk_3_nfreq_8k: {like: v1_8k, target: speaker, channels: 3, feature_mode: norm_frequency}
  spk_3_nmag_8k: {like: v1_8k, target: speaker, channels: 3, feature_mode: norm_magnitude}
  spk_3_nphase_8k: {like: v1_8k, target: speaker, channels: 3, feature_mode: norm_phase}
  spk_front_freq_8k: {like: v1_8k, target: speaker, channels: front, feature_mode: frequency}
  spk_front_mag_8k: {like: v1_8k, target: speaker, channels: front, feature_mode: magnitude}
  spk_front_phase_8k: {like: v1_8k, target: speaker, channels: front, feature_mode: phase}
  spk_front_nfreq_8k: {like: v1_8k, target: speaker, channels: front, feature_mode: norm_frequency}
  spk_front_nmag_8k: {like: v1_8k, target: speaker, channels: front, feature_mode: norm_magnitude}
  spk_front_nphase_8k: {like: v1_8k, target: speaker, channels: front, feature_mode: norm_phase}
  spk_split_freq_8k: {like: v1_8k, target: speaker, channels: split, feature_mode: frequency}
  spk_split_mag_8k: {like: v1_8k, target: speaker, channels: split, feature_mode: magnitude}
  spk_split_phase_8k: {like: v1_8k, target: speaker, channels: split, feature_mode: phase}
  spk_split_nfreq_8k: {like: v1_8k, target: speaker, channels: split, feature_mode: norm_frequency}
  spk_split_nmag_8k: {like: v1_8k, target: speaker, channels: split, feature_mode: norm_magnitude}
  spk_split_nphase_8k: {like: v1_8k, target: speaker, channels: split, feature_mode: norm_phase}
  spk_o0_freq_8k: {like: v1_8k, target: speaker, channels: 0, overlapped: true, feature_mode: frequency}
  spk_o0_mag_8k: {like: v1_8k, target: speaker, channels: 0, overlapped: true, feature_mode: magnitude}
  spk_o0_phase_8k: {like: v1_8k, target: speaker, channels: 0, overlapped: true, feature_mode: phase}
  spk_o0_nfreq_8k: {like: v1_8k, target: speaker, channels: 0, overlapped: true, feature_mode: norm_frequency}
  spk_o0_nmag_8k: {like: v1_8k, target: speaker, channels: 0, overlapped: true, feature_mode: norm_magnitude}
  spk_o0_nphase_8k: {like: v1_8k, target: speaker, channels: 0, overlapped: true, feature_mode: norm_phase}
  spk_o1_freq_8k: {like: v1_8k, target: speaker, channels: 1, overlapped: true, feature_mode: frequency}
  spk_o1_mag_8k: {like: v1_8k, target: speaker, channels: 1, overlapped: true, feature_mode: magnitude}
  spk_o1_phase_8k: {like: v1_8k, target: speaker, channels: 1, overlapped: true, feature_mode: phase}
  spk_o1_nfreq_8k: {like: v1_8k, target: speaker, channels: 1, overlapped: true, feature_mode: norm_frequency}
  spk_o1_nmag_8k: {like: v1_8k, target: speaker, channels: 1, overlapped: true, feature_mode: norm_magnitude}
  spk_o1_nphase_8k: {like: v1_8k, target: speaker, channels: 1, overlapped: true, feature_mode: norm_phase}
  spk_o2_freq_8k: {like: v1_8k, target: speaker, channels: 2, overlapped: true, feature_mode: frequency}
  spk_o2_mag_8k: {like: v1_8k, target: speaker, channels: 2, overlapped: true, feature_mode: magnitude}
  spk_o2_phase_8k: {like: v1_8k, target: speaker, channels: 2, overlapped: true, feature_mode: phase}
  spk_o2_nfreq_8k: {like: v1_8k, target: speaker, channels: 2, overlapped: true, feature_mode: norm_frequency}
  spk_o2_nmag_8k: {like: v1_8k, target: speaker, channels: 2, overlapped: true, feature_mode: norm_magnitude}
  spk_o2_nphase_8k: {like: v1_8k, target: speaker, channels: 2, overlapped: true, feature_mode: norm_phase}
  spk_o3_freq_8k: {like: v1_8k, target: speaker, channels: 3, overlapped: true, feature_mode: frequency}
  spk_o3_mag_8k: {like: v1_8k, target: speaker, channels: 3, overlapped: true, feature_mode: magnitude}
  spk_o3_phase_8k: {like: v1_8k, target: speaker, channels: 3, overlapped: true, feature_mode: phase}
  spk_o3_nfreq_8k: {like: v1_8k, target: speaker, channels: 3, overlapped: true, feature_mode: norm_frequency}
  spk_o3_nmag_8k: {like: v1_8k, target: speaker, channels: 3, overlapped: true, feature_mode: norm_magnitude}
  spk_o3_nphase_8k: {like: v1_8k, target: speaker, channels: 3, overlapped: true, feature_mode: norm_phase}
  spk_all_freq_8k: {like: v1_8k, target: speaker, channels: all, feature_mode: frequency}
  spk_all_mag_8k: {like: v1_8k, target: speaker, channels: all, feature_mode: magnitude}
  spk_all_phase_8k: {like: v1_8k, target: speaker, channels: all, feature_mode: phase}
  spk_all_nfreq_8k: {like: v1_8k, target: speaker, channels: all, feature_mode: norm_frequency}
  spk_all_nmag_8k: {like: v1_8k, target: speaker, channels: all, feature_mode: norm_magnitude}
  spk_all_nphase_8k: {like: v1_8k, target: speaker, channels: all, feature_mode: norm_phase}
  spk_unison_freq_8k: {like: v1_8k, target: speaker, channels: shuffled_unison, feature_mode: frequency}
  spk_unison_mag_8k: {like: v1_8k, target: speaker, channels: shuffled_unison, feature_mode: magnitude}
  spk_unison_phase_8k: {like: v1_8k, target: speaker, channels: shuffled_unison, feature_mode: phase}
  spk_unison_nfreq_8k: {like: v1_8k, target: speaker, channels: shuffled_unison, feature_mode: norm_frequency}
  spk_unison_nmag_8k: {like: v1_8k, target: speaker, channels: shuffled_unison, feature_mode: norm_magnitude}
  spk_unison_nphase_8k: {like: v1_8k, target: speaker, channels: shuffled_unison, feature_mode: norm_phase}
  spk_random_freq_8k: {like: v1_8k, target: speaker, channels: shuffled_random, feature_mode: frequency}
  spk_random_mag_8k: {like: v1_8k, target: speaker, channels: shuffled_random, feature_mode: magnitude}
  spk_random_phase_8k: {like: v1_8k, target: speaker, channels: shuffled_random, feature_mode: phase}
  spk_random_nfreq_8k: {like: v1_8k, target: speaker, channels: shuffled_random, feature_mode: norm_frequency}
  spk_random_nmag_8k: {like: v1_8k, target: speaker, channels: shuffled_random, feature_mode: norm_magnitude}
  spk_random_nphase_8k: {like: v1_8k, target: speaker, channels: shuffled_random, feature_mode: norm_phase}
  p5_0_freq_8k: {like: v1_8k, target: posture5, channels: 0, feature_mode: frequency}
  p5_0_mag_8k: {like: v1_8k, target: posture5, channels: 0, feature_mode: magnitude}
  p5_0_phase_8k: {like: v1_8k, target: posture5, channels: 0, feature_mode: phase}
  p5_0_nfreq_8k: {like: v1_8k, target: posture5, channels: 0, feature_mode: norm_frequency}
  p5_0_nmag_8k: {like: v1_8k, target: posture5, channels: 0, feature_mode: norm_magnitude}
  p5_0_nphase_8k: {like: v1_8k, target: posture5, channels: 0, feature_mode: norm_phase}
  p5_1_freq_8k: {like: v1_8k, target: posture5, channels: 1, feature_mode: frequency}
  p5_1_mag_8k: {like: v1_8k, target: posture5, channels: 1, feature_mode: magnitude}
  p5_1_phase_8k: {like: v1_8k, target: posture5, channels: 1, feature_mode: phase}
  p5_1_nfreq_8k: {like: v1_8k, target: posture5, channels: 1, feature_mode: norm_frequency}
  p5_1_nmag_8k: {like: v1_8k, target: posture5, channels: 1, feature_mode: norm_magnitude}
  p5_1_nphase_8k: {like: v1_8k, target: posture5, channels: 1, feature_mode: norm_phase}
  p5_2_freq_8k: {like: v1_8k, target: posture5, channels: 2, feature_mode: frequency}
  p5_2_mag_8k: {like: v1_8k, target: posture5, channels: 2, feature_mode: magnitude}
  p5_2_phase_8k: {like: v1_8k, target: posture5, channels: 2, feature_mode: phase}
  p5_2_nfreq_8k: {like: v1_8k, target: posture5, channels: 2, feature_mode: norm_frequency}
  p5_2_nmag_8k: {like: v1_8k, target: posture5, channels: 2, feature_mode: norm_magnitude}
  p5_2_nphase_8k: {like: v1_8k, target: posture5, channels: 2, feature_mode: norm_phase}
  p5_3_freq_8k: {like: v1_8k, target: posture5, channels: 3, feature_mode: frequency}
  p5_3_mag_8k: {like: v1_8k, target: posture5, channels: 3, feature_mode: magnitude}
  p5_3_phase_8k: {like: v1_8k, target: posture5, channels: 3, feature_mode: phase}
  p5_3_nfreq_8k: {like: v1_8k, target: posture5, channels: 3, feature_mode: norm_frequency}
  p5_3_nmag_8k: {like: v1_8k, target: posture5, channels: 3, feature_mode: norm_magnitude}
  p5_3_nphase_8k: {like: v1_8k, target: posture5, channels: 3, feature_mode: norm_phase}
  p5_front_freq_8k: {like: v1_8k, target: posture5, channels: front, feature_mode: frequency}
  p5_front_mag_8k: {like: v1_8k, target: posture5, channels: front, feature_mode: magnitude}
  p5_front_phase_8k: {like: v1_8k, target: posture5, channels: front, feature_mode: phase}
  p5_front_nfreq_8k: {like: v1_8k, target: posture5, channels: front, feature_mode: norm_frequency}
  p5_front_nmag_8k: {like: v1_8k, target: posture5, channels: front, feature_mode: norm_magnitude}
  p5_front_nphase_8k: {like: v1_8k, target: posture5, channels: front, feature_mode: norm_phase}
  p5_split_freq_8k: {like: v1_8k, target: posture5, channels: split, feature_mode: frequency}
  p5_split_mag_8k: {like: v1_8k, target: posture5, channels: split, feature_mode: magnitude}
  p5_split_phase_8k: {like: v1_8k, target: posture5, channels: split, feature_mode: phase}
  p5_split_nfreq_8k: {like: v1_8k, target: posture5, channels: split, feature_mode: norm_frequency}
  p5_split_nmag_8k: {like: v1_8k, target: posture5, channels: split, feature_mode: norm_magnitude}
  p5_split_nphase_8k: {like: v1_8k, target: posture5, channels: split, feature_mode: norm_phase}
  p5_o0_freq_8k: {like: v1_8k, target: posture5, channels: 0, overlapped: true, feature_mode: frequency}
  p5_o0_mag_8k: {like: v1_8k, target: posture5, channels: 0, overlapped: true, feature_mode: magnitude}
  p5_o0_phase_8k: {like: v1_8k, target: posture5, channels: 0, overlapped: true, feature_mode: phase}
  p5_o0_nfreq_8k: {like: v1_8k, target: posture5, channels: 0, overlapped: true, feature_mode: norm_frequency}
  p5_o0_nmag_8k: {like: v1_8k, target: posture5, channels: 0, overlapped: true, feature_mode: norm_magnitude}
  p5_o0_nphase_8k: {like: v1_8k, target: posture5, channels: 0, overlapped: true, feature_mode: norm_phase}
  p5_o1_freq_8k: {like: v1_8k, target: posture5, channels: 1, overlapped: true, feature_mode: frequency}
  p5_o1_mag_8k: {like: v1_8k, target: posture5, channels: 1, overlapped: true, feature_mode: magnitude}
  p5_o1_phase_8k: {like: v1_8k, target: posture5, channels: 1, overlapped: true, feature_mode: phase}
  p5_o1_nfreq_8k: {like: v1_8k, target: posture5, channels: 1, overlapped: true, feature_mode: norm_frequency}
  p5_o1_nmag_8k: {like: v1_8k, target: posture5, channels: 1, overlapped: true, feature_mode: norm_magnitude}
  p5_o1_nphase_8k: {like: v1_8k, target: posture5, channels: 1, overlapped: true, feature_mode: norm_phase}
  p5_o2_freq_8k: {like: v1_8k, target: posture5, channels: 2, overlapped: true, feature_mode: frequency}
  p5_o2_mag_8k: {like: v1_8k, target: posture5, channels: 2, overlapped: true, feature_mode: magnitude}
  p5_o2_phase_8k: {like: v1_8k, target: posture5, channels: 2, overlapped: true, feature_mode: phase}
  p5_o2_nfreq_8k: {like: v1_8k, target: posture5, channels: 2, overlapped: true, feature_mode: norm_frequency}
  p5_o2_nmag_8k: {like: v1_8k, target: posture5, channels: 2, overlapped: true, feature_mode: norm_magnitude}
  p5_o2_nphase_8k: {like: v1_8k, target: posture5, channels: 2, overlapped: true, feature_mode: norm_phase}
  p5_o3_freq_8k: {like: v1_8k, target: posture5, channels: 3, overlapped: true, feature_mode: frequency}
  p5_o3_mag_8k: {like: v1_8k, target: posture5, channels: 3, overlapped: true, feature_mode: magnitude}
  p5_o3_phase_8k: {like: v1_8k, target: posture5, channels: 3, overlapped: true, feature_mode: phase}
  p5_o3_nfreq_8k: {like: v1_8k, target: posture5, channels: 3, overlapped: true, feature_mode: norm_frequency}
  p5_o3_nmag_8k: {like: v1_8k, target: posture5, channels: 3, overlapped: true, feature_mode: norm_magnitude}
  p5_o3_nphase_8k: {like: v1_8k, target: posture5, channels: 3, overlapped: true, feature_mode: norm_phase}
  p5_all_freq_8k: {like: v1_8k, target: posture5, channels: all, feature_mode: frequency}
  p5_all_mag_8k: {like: v1_8k, target: posture5, channels: all, feature_mode: magnitude}
  p5_all_phase_8k: {like: v1_8k, target: posture5, channels: all, feature_mode: phase}
  p5_all_nfreq_8k: {like: v1_8k, target: posture5, channels: all, feature_mode: norm_frequency}
  p5_all_nmag_8k: {like: v1_8k, target: posture5, channels: all, feature_mode: norm_magnitude}
  p5_all_nphase_8k: {like: v1_8k, target: posture5, channels: all, feature_mode: norm_phase}
  p5_unison_freq_8k: {like: v1_8k, target: posture5, channels: shuffled_unison, feature_mode: frequency}
  p5_unison_mag_8k: {like: v1_8k, target: posture5, channels: shuffled_unison, feature_mode: magnitude}
  p5_unison_phase_8k: {like: v1_8k, target: posture5, channels: shuffled_unison, feature_mode: phase}
  p5_unison_nfreq_8k: {like: v1_8k, target: posture5, channels: shuffled_unison, feature_mode: norm_frequency}
  p5_unison_nmag_8k: {like: v1_8k, target: posture5, channels: shuffled_unison, feature_mode: norm_magnitude}
  p5_unison_nphase_8k: {like: v1_8k, target: posture5, channels: shuffled_unison, feature_mode: norm_phase}
  p5_random_freq_8k: {like: v1_8k, target: posture5, channels: shuffled_random, feature_mode: frequency}
  p5_random_mag_8k: {like: v1_8k, target: posture5, channels: shuffled_random, feature_mode: magnitude}
  p5_random_phase_8k: {like: v1_8k, target: posture5, channels: shuffled_random, feature_mode: phase}
  p5_random_nfreq_8k: {like: v1_8k, target: posture5, channels: shuffled_random, feature_mode: norm_frequency}
  p5_random_nmag_8k: {like: v1_8k, target: posture5, channels: shuffled_random, feature_mode: norm_magnitude}
  p5_random_nphase_8k: {like: v1_8k, target: posture5, channels: shuffled_random, feature_mode: norm_phase}
  p3_0_freq_8k: {like: v1_8k, target: posture3, channels: 0, feature_mode: frequency}
  p3_0_mag_8k: {like: v1_8k, target: posture3, channels: 0, feature_mode: magnitude}
  p3_0_phase_8k: {like: v1_8k, target: posture3, channels: 0, feature_mode: phase}
  p3_0_nfreq_8k: {like: v1_8k, target: posture3, channels: 0, feature_mode: norm_frequency}
  p3_0_nmag_8k: {like: v1_8k, target: posture3, channels: 0, feature_mode: norm_magnitude}
  p3_0_nphase_8k: {like: v1_8k, target: posture3, channels: 0, feature_mode: norm_phase}
  p3_1_freq_8k: {like: v1_8k, target: posture3, channels: 1, feature_mode: frequency}
  p3_1_mag_8k: {like: v1_8k, target: posture3, channels: 1, feature_mode: magnitude}
  p3_1_phase_8k: {like: v1_8k, target: posture3, channels: 1, feature_mode: phase}
  p3_1_nfreq_8k: {like: v1_8k, target: posture3, channels: 1, feature_mode: norm_frequency}
  p3_1_nmag_8k: {like: v1_8k, target: posture3, channels: 1, feature_mode: norm_magnitude}
  p3_1_nphase_8k: {like: v1_8k, target: posture3, channels: 1, feature_mode: norm_phase}
  p3_2_freq_8k: {like: v1_8k, target: posture3, channels: 2, feature_mode: frequency}
  p3_2_mag_8k: {like: v1_8k, target: posture3, channels: 2, feature_mode: magnitude}
  p3_2_phase_8k: {like: v1_8k, target: posture3, channels: 2, feature_mode: phase}
  p3_2_nfreq_8k: {like: v1_8k, target: posture3, channels: 2, feature_mode: norm_frequency}
  p3_2_nmag_8k: {like: v1_8k, target: posture3, channels: 2, feature_mode: norm_magnitude}
  p3_2_nphase_8k: {like: v1_8k, target: posture3, channels: 2, feature_mode: norm_phase}
  p3_3_freq_8k: {like: v1_8k, target: posture3, channels: 3, feature_mode: frequency}
  p3_3_mag_8k: {like: v1_8k, target: posture3, channels: 3, feature_mode: magnitude}
  p3_3_phase_8k: {like: v1_8k, target: posture3, channels: 3, feature_mode: phase}
  p3_3_nfreq_8k: {like: v1_8k, target: posture3, channels: 3, feature_mode: norm_frequency}
  p3_3_nmag_8k: {like: v1_8k, target: posture3, channels: 3, feature_mode: norm_magnitude}
  p3_3_nphase_8k: {like: v1_8k, target: posture3, channels: 3, feature_mode: norm_phase}
  p3_front_freq_8k: {like: v1_8k, target: posture3, channels: front, feature_mode: frequency}
  p3_front_mag_8k: {like: v1_8k, target: posture3, channels: front, feature_mode: magnitude}
  p3_front_phase_8k: {like: v1_8k, target: posture3, channels: front, feature_mode: phase}
  p3_front_nfreq_8k: {like: v1_8k, target: posture3, channels: front, feature_mode: norm_frequency}
  p3_front_nmag_8k: {like: v1_8k, target: posture3, channels: front, feature_mode: norm_magnitude}
  p3_front_nphase_8k: {like: v1_8k, target: posture3, channels: front, feature_mode: norm_phase}
  p3_split_freq_8k: {like: v1_8k, target: posture3, channels: split, feature_mode: frequency}
  p3_split_mag_8k: {like: v1_8k, target: posture3, channels: split, feature_mode: magnitude}
  p3_split_phase_8k: {like: v1_8k, target: posture3, channels: split, feature_mode: phase}
  p3_split_nfreq_8k: {like: v1_8k, target: posture3, channels: split, feature_mode: norm_frequency}
  p3_split_nmag_8k: {like: v1_8k, target: posture3, channels: split, feature_mode: norm_magnitude}
  p3_split_nphase_8k: {like: v1_8k, target: posture3, channels: split, feature_mode: norm_phase}
  p3_o0_freq_8k: {like: v1_8k, target: posture3, channels: 0, overlapped: true, feature_mode: frequency}
  p3_o0_mag_8k: {like: v1_8k, target: posture3, channels: 0, overlapped: true, feature_mode: magnitude}
  p3_o0_phase_8k: {like: v1_8k, target: posture3, channels: 0, overlapped: true, feature_mode: phase}
  p3_o0_nfreq_8k: {like: v1_8k, target: posture3, channels: 0, overlapped: true, feature_mode: norm_frequency}
  p3_o0_nmag_8k: {like: v1_8k, target: posture3, channels: 0, overlapped: true, feature_mode: norm_magnitude}
  p3_o0_nphase_8k: {like: v1_8k, target: posture3, channels: 0, overlapped: true, feature_mode: norm_phase}
  p3_o1_freq_8k: {like: v1_8k, target: posture3, channels: 1, overlapped: true, feature_mode: frequency}
  p3_o1_mag_8k: {like: v1_8k, target: posture3, channels: 1, overlapped: true, feature_mode: magnitude}
  p3_o1_phase_8k: {like: v1_8k, target: posture3, channels: 1, overlapped: true, feature_mode: phase}
  p3_o1_nfreq_8k: {like: v1_8k, target: posture3, channels: 1, overlapped: true, feature_mode: norm_frequency}
  p3_o1_nmag_8k: {like: v1_8k, target: posture3, channels: 1, overlapped: true, feature_mode: norm_magnitude}
  p3_o1_nphase_8k: {like: v1_8k, target: posture3, channels: 1, overlapped: true, feature_mode: norm_phase}
  p3_o2_freq_8k: {like: v1_8k, target: posture3, channels: 2, overlapped: true, feature_mode: frequency}
  p3_o2_mag_8k: {like: v1_8k, target: posture3, channels: 2, overlapped: true, feature_mode: magnitude}
  p3_o2_phase_8k: {like: v1_8k, target: posture3, channels: 2, overlapped: true, feature_mode: phase}
  p3_o2_nfreq_8k: {like: v1_8k, target: posture3, channels: 2, overlapped: true, feature_mode: norm_frequency}
  p3_o2_nmag_8k: {like: v1_8k, target: posture3, channels: 2, overlapped: true, feature_mode: norm_magnitude}
  p3_o2_nphase_8k: {like: v1_8k, target: posture3, channels: 2, overlapped: true, feature_mode: norm_phase}
  p3_o3_freq_8k: {like: v1_8k, target: posture3, channels: 3, overlapped: true, feature_mode: frequency}
  p3_o3_mag_8k: {like: v1_8k, target: posture3, channels: 3, overlapped: true, feature_mode: magnitude}
  p3_o3_phase_8k: {like: v1_8k, target: posture3, channels: 3, overlapped: true, feature_mode: phase}
  p3_o3_nfreq_8k: {like: v1_8k, target: posture3, channels: 3, overlapped: true, feature_mode: norm_frequency}
  p3_o3_nmag_8k: {like: v1_8k, target: posture3, channels: 3, overlapped: true, feature_mode: norm_magnitude}
  p3_o3_nphase_8k: {like: v1_8k, target: posture3, channels: 3, overlapped: true, feature_mode: norm_phase}
  p3_all_freq_8k: {like: v1_8k, target: posture3, channels: all, feature_mode: frequency}
  p3_all_mag_8k: {like: v1_8k, target: posture3, channels: all, feature_mode: magnitude}
  p3_all_phase_8k: {like: v1_8k, target: posture3, channels: all, feature_mode: phase}
  p3_all_nfreq_8k: {like: v1_8k, target: posture3, channels: all, feature_mode: norm_frequency}
  p3_all_nmag_8k: {like: v1_8k, target: posture3, channels: all, feature_mode: norm_magnitude}
  p3_all_nphase_8k: {like: v1_8k, target: posture3, channels: all, feature_mode: norm_phase}
  p3_unison_freq_8k: {like: v1_8k, target: posture3, channels: shuffled_unison, feature_mode: frequency}
  p3_unison_mag_8k: {like: v1_8k, target: posture3, channels: shuffled_unison, feature_mode: magnitude}
  p3_unison_phase_8k: {like: v1_8k, target: posture3, channels: shuffled_unison, feature_mode: phase}
  p3_unison_nfreq_8k: {like: v1_8k, target: posture3, channels: shuffled_unison, feature_mode: norm_frequency}
  p3_unison_nmag_8k: {like: v1_8k, target: posture3, channels: shuffled_unison, feature_mode: norm_magnitude}
  p3_unison_nphase_8k: {like: v1_8k, target: posture3, channels: shuffled_unison, feature_mode: norm_phase}
  p3_random_freq_8k: {like: v1_8k, target: posture3, channels: shuffled_random, feature_mode: frequency}
  p3_random_mag_8k: {like: v1_8k, target: posture3, channels: shuffled_random, feature_mode: magnitude}
  p3_random_phase_8k: {like: v1_8k, target: posture3, channels: shuffled_random, feature_mode: phase}
  p3_random_nfreq_8k: {like: v1_8k, target: posture3, channels: shuffled_random, feature_mode: norm_frequency}
  p3_random_nmag_8k: {like: v1_8k, target: posture3, channels: shuffled_random, feature_mode: norm_magnitude}
  p3_random_nphase_8k: {like: v1_8k, target: posture3, channels: shuffled_random, feature_mode: norm_phase}
  v2_8k: {like: v1_8k, version: 2, epochs: 200, channels: 0}

  # Table 5.12: 100 breaths of each speaker.
  spk_v3_step1: {like: small, target: speaker, version: 3, keep_every: 1}
  spk_v4_step1: {like: small, target: speaker, version: 4, keep_every: 1}
  spk_v5_step1: {like: small, target: speaker, version: 5, keep_every: 1}
  spk_v6_step1: {like: small, target: speaker, version: 6, keep_every: 1}
  spk_v3_step2: {like: small, target: speaker, version: 3, keep_every: 2}
  spk_v4_step2: {like: small, target: speaker, version: 4, keep_every: 2}
  spk_v5_step2: {like: small, target: speaker, version: 5, keep_every: 2}
  spk_v6_step2: {like: small, target: speaker, version: 6, keep_every: 2}
  spk_v3_step4: {like: small, target: speaker, version: 3, keep_every: 4}
  spk_v4_step4: {like: small, target: speaker, version: 4, keep_every: 4}
  spk_v5_step4: {like: small, target: speaker, version: 5, keep_every: 4}
  spk_v6_step4: {like: small, target: speaker, version: 6, keep_every: 4}
  p5_v3_step1: {like: small, target: posture5, version: 3, keep_every: 1}
  p5_v4_step1: {like: small, target: posture5, version: 4, keep_every: 1}
  p5_v5_step1: {like: small, target: posture5, version: 5, keep_every: 1}
  p5_v6_step1: {like: small, target: posture5, version: 6, keep_every: 1}
  p5_v3_step2: {like: small, target: posture5, version: 3, keep_every: 2}
  p5_v4_step2: {like: small, target: posture5, version: 4, keep_every: 2}
  p5_v5_step2: {like: small, target: posture5, version: 5, keep_every: 2}
  p5_v6_step2: {like: small, target: posture5, version: 6, keep_every: 2}
  p5_v3_step4: {like: small, target: posture5, version: 3, keep_every: 4}
  p5_v4_step4: {like: small, target: posture5, version: 4, keep_every: 4}
  p5_v5_step4: {like: small, target: posture5, version: 5, keep_every: 4}
  p5_v6_step4: {like: small, target: posture5, version: 6, keep_every: 4}
  p3_v3_step1: {like: small, target: posture3, version: 3, keep_every: 1}
  p3_v4_step1: {like: small, target: posture3, version: 4, keep_every: 1}
  p3_v5_step1: {like: small, target: posture3, version: 5, keep_every: 1}
  p3_v6_step1: {like: small, target: posture3, version: 6, keep_every: 1}
  p3_v3_step2: {like: small, target: posture3, version: 3, keep_every: 2}
  p3_v4_step2: {like: small, target: posture3, version: 4, keep_every: 2}
  p3_v5_step2: {like: small, target: posture3, version: 5, keep_every: 2}
  p3_v6_step2: {like: small, target: posture3, version: 6, keep_every: 2}
  p3_v3_step4: {like: small, target: posture3, version: 3, keep_every: 4}
  p3_v4_step4: {like: small, target: posture3, version: 4, keep_every: 4}
  p3_v5_step4: {like: small, target: posture3, version: 5, keep_every: 4}
  p3_v6_step4: {like: small, target: posture3, version: 6, keep_every: 4}

  # Table 5.13: ensembles.
  spk_majority: {like: majority, target: speaker, protocol: thesis}
  spk_all_v4: {like: final, target: speaker, channels: all, version: 4}
  spk_all_v5: {like: final, target: speaker, channels: all, version: 5}
  spk_all_v6: {like: final, target: speaker, channels: all, version: 6}
  spk_all_ensemble: {fuse: [spk_all_v4, spk_all_v5, spk_all_v6]}
  spk_random_v4: {like: final, target: speaker, channels: shuffled_random, version: 4}
  spk_random_v5: {like: final, target: speaker, channels: shuffled_random, version: 5}
  spk_random_v6: {like: final, target: speaker, channels: shuffled_random, version: 6}
  spk_random_ensemble: {fuse: [spk_random_v4, spk_random_v5, spk_random_v6]}
  spk_0_v4: {like: final, target: speaker, channels: 0, version: 4}
  spk_0_v5: {like: final, target: speaker, channels: 0, version: 5}
  spk_0_v6: {like: final, target: speaker, channels: 0, version: 6}
  spk_0_ensemble: {fuse: [spk_0_v4, spk_0_v5, spk_0_v6]}
  spk_split_v4: {like: final, target: speaker, channels: split, version: 4}
  spk_split_v5: {like: final, target: speaker, channels: split, version: 5}
  spk_split_v6: {like: final, target: speaker, channels: split, version: 6}
  spk_split_ensemble: {fuse: [spk_split_v4, spk_split_v5, spk_split_v6]}
  p5_majority: {like: majority, target: posture5, protocol: thesis}
  p5_all_v4: {like: final, target: posture5, channels: all, version: 4}
  p5_all_v5: {like: final, target: posture5, channels: all, version: 5}
  p5_all_v6: {like: final, target: posture5, channels: all, version: 6}
  p5_all_ensemble: {fuse: [p5_all_v4, p5_all_v5, p5_all_v6]}
  p5_random_v4: {like: final, target: posture5, channels: shuffled_random, version: 4}
  p5_random_v5: {like: final, target: posture5, channels: shuffled_random, version: 5}
  p5_random_v6: {like: final, target: posture5, channels: shuffled_random, version: 6}
  p5_random_ensemble: {fuse: [p5_random_v4, p5_random_v5, p5_random_v6]}
  p5_0_v4: {like: final, target: posture5, channels: 0, version: 4}
  p5_0_v5: {like: final, target: posture5, channels: 0, version: 5}
  p5_0_v6: {like: final, target: posture5, channels: 0, version: 6}
  p5_0_ensemble: {fuse: [p5_0_v4, p5_0_v5, p5_0_v6]}
  p5_split_v4: {like: final, target: posture5, channels: split, version: 4}
  p5_split_v5: {like: final, target: posture5, channels: split, version: 5}
  p5_split_v6: {like: final, target: posture5, channels: split, version: 6}
  p5_split_ensemble: {fuse: [p5_split_v4, p5_split_v5, p5_split_v6]}
  p3_majority: {like: majority, target: posture3, protocol: thesis}
  p3_all_v4: {like: final, target: posture3, channels: all, version: 4}
  p3_all_v5: {like: final, target: posture3, channels: all, version: 5}
  p3_all_v6: {like: final, target: posture3, channels: all, version: 6}
  p3_all_ensemble: {fuse: [p3_all_v4, p3_all_v5, p3_all_v6]}
  p3_random_v4: {like: final, target: posture3, channels: shuffled_random, version: 4}
  p3_random_v5: {like: final, target: posture3, channels: shuffled_random, version: 5}
  p3_random_v6: {like: final, target: posture3, channels: shuffled_random, version: 6}
  p3_random_ensemble: {fuse: [p3_random_v4, p3_random_v5, p3_random_v6]}
  p3_0_v4: {like: final, target: posture3, channels: 0, version: 4}
  p3_0_v5: {like: final, target: posture3, channels: 0, version: 5}
  p3_0_v6: {like: final, target: posture3, channels: 0, version: 6}
  p3_0_ensemble: {fuse: [p3_0_v4, p3_0_v5, p3_0_v6]}
  p3_split_v4: {like: final, target: posture3, channels: split, version: 4}
  p3_split_v5: {like: final, target: posture3, channels: split, version: 5}
  p3_split_v6: {like: final, target: posture3, channels: split, version: 6}
  p3_split_ensemble: {fuse: [p3_split_v4, p3_split_v5, p3_split_v6]}

  # The same without the leak, and with baselines.
  spk_majority_grouped: {like: majority, target: speaker, protocol: grouped}
  spk_all_v4_grouped: {like: final_grouped, target: speaker, channels: all, version: 4}
  spk_all_v5_grouped: {like: final_grouped, target: speaker, channels: all, version: 5}
  spk_all_v6_grouped: {like: final_grouped, target: speaker, channels: all, version: 6}
  spk_all_ensemble_grouped: {fuse: [spk_all_v4_grouped, spk_all_v5_grouped, spk_all_v6_grouped]}
  spk_all_svm_grouped: {like: final_svm, target: speaker, channels: all}
  spk_all_dtw_grouped: {like: final_dtw, target: speaker, channels: all}
  spk_all_raw_grouped: {like: final_raw, target: speaker, channels: all}
  spk_all_logmel_grouped: {like: final_logmel, target: speaker, channels: all}
  spk_0_v4_grouped: {like: final_grouped, target: speaker, channels: 0, version: 4}
  spk_0_v5_grouped: {like: final_grouped, target: speaker, channels: 0, version: 5}
  spk_0_v6_grouped: {like: final_grouped, target: speaker, channels: 0, version: 6}
  spk_0_ensemble_grouped: {fuse: [spk_0_v4_grouped, spk_0_v5_grouped, spk_0_v6_grouped]}
  spk_0_svm_grouped: {like: final_svm, target: speaker, channels: 0}
  spk_0_dtw_grouped: {like: final_dtw, target: speaker, channels: 0}
  spk_0_raw_grouped: {like: final_raw, target: speaker, channels: 0}
  spk_0_logmel_grouped: {like: final_logmel, target: speaker, channels: 0}
  p5_majority_grouped: {like: majority, target: posture5, protocol: grouped}
  p5_all_v4_grouped: {like: final_grouped, target: posture5, channels: all, version: 4}
  p5_all_v5_grouped: {like: final_grouped, target: posture5, channels: all, version: 5}
  p5_all_v6_grouped: {like: final_grouped, target: posture5, channels: all, version: 6}
  p5_all_ensemble_grouped: {fuse: [p5_all_v4_grouped, p5_all_v5_grouped, p5_all_v6_grouped]}
  p5_all_svm_grouped: {like: final_svm, target: posture5, channels: all}
  p5_all_dtw_grouped: {like: final_dtw, target: posture5, channels: all}
  p5_all_raw_grouped: {like: final_raw, target: posture5, channels: all}
  p5_all_logmel_grouped: {like: final_logmel, target: posture5, channels: all}
  p5_0_v4_grouped: {like: final_grouped, target: posture5, channels: 0, version: 4}
  p5_0_v5_grouped: {like: final_grouped, target: posture5, channels: 0, version: 5}
  p5_0_v6_grouped: {like: final_grouped, target: posture5, channels: 0, version: 6}
  p5_0_ensemble_grouped: {fuse: [p5_0_v4_grouped, p5_0_v5_grouped, p5_0_v6_grouped]}
  p5_0_svm_grouped: {like: final_svm, target: posture5, channels: 0}
  p5_0_dtw_grouped: {like: final_dtw, target: posture5, channels: 0}
  p5_0_raw_grouped: {like: final_raw, target: posture5, channels: 0}
  p5_0_logmel_grouped: {like: final_logmel, target: posture5, channels: 0}
  p3_majority_grouped: {like: majority, target: posture3, protocol: grouped}
  p3_all_v4_grouped: {like: final_grouped, target: posture3, channels: all, version: 4}
  p3_all_v5_grouped: {like: final_grouped, target: posture3, channels: all, version: 5}
  p3_all_v6_grouped: {like: final_grouped, target: posture3, channels: all, version: 6}
  p3_all_ensemble_grouped: {fuse: [p3_all_v4_grouped, p3_all_v5_grouped, p3_all_v6_grouped]}
  p3_all_svm_grouped: {like: final_svm, target: posture3, channels: all}
  p3_all_dtw_grouped: {like: final_dtw, target: posture3, channels: all}
  p3_all_raw_grouped: {like: final_raw, target: posture3, channels: all}
  p3_all_logmel_grouped: {like: final_logmel, target: posture3, channels: all}
  p3_0_v4_grouped: {like: final_grouped, target: posture3, channels: 0, version: 4}
  p3_0_v5_grouped: {like: final_grouped, target: posture3, channels: 0, version: 5}
  p3_0_v6_grouped: {like: final_grouped, target: posture3, channels: 0, version: 6}
  p3_0_ensemble_grouped: {fuse: [p3_0_v4_grouped, p3_0_v5_grouped, p3_0_v6_grouped]}
  p3_0_svm_grouped: {like: final_svm, target: posture3, channels: 0}
  p3_0_dtw_grouped: {like: final_dtw, target: posture3, channels: 0}
  p3_0_raw_grouped: {like: final_raw, target: posture3, channels: 0}
  p3_0_logmel_grouped: {like: final_logmel, target: posture3, channels: 0}

tables:
  thesis_baselines:
    train: [breathbase_once]
    systems:
      [spk_majority, v1_frequency, v1_raw_all, svm_frequency, dtw_thesis]
  thesis_optimisers:
    train: [breathbase_once]
    systems:
      [spk_majority, rmsprop_02_mag, rmsprop_02_freq, rmsprop_001_mag, rmsprop_001_freq,
       rmsprop_003_mag, rmsprop_003_freq, rmsprop_005_mag, rmsprop_005_freq, adam_001_mag,
       adam_001_freq, adam_002_mag, adam_002_freq, adam_01_mag, adam_01_freq, adam_001_kl_mag,
       adam_001_kl_freq, nesterov_01_mag, nesterov_01_freq, sgd_plain_01_mag, sgd_plain_01_freq,
       adamax_002_mag, adamax_002_freq, nadam_002_mag, nadam_002_freq]
  thesis_feature_modes:
    train: [breathbase_once]
    figures: []
    systems:
      [spk_majority, p5_majority, p3_majority, spk_0_freq, spk_0_mag, spk_0_phase, spk_0_nfreq,
       spk_0_nmag, spk_0_nphase, spk_0_freq-mag, spk_0_mag-phase, spk_0_freq-phase,
       spk_0_freq-nfreq, spk_0_mag-nmag, spk_0_phase-nphase, spk_0_freq-mag-phase, spk_0_raw,
       spk_1_freq, spk_1_mag, spk_1_phase, spk_1_nfreq, spk_1_nmag, spk_1_nphase, spk_1_freq-mag,
       spk_1_mag-phase, spk_1_freq-phase, spk_1_freq-nfreq, spk_1_mag-nmag, spk_1_phase-nphase,
       spk_1_freq-mag-phase, spk_1_raw, spk_2_freq, spk_2_mag, spk_2_phase, spk_2_nfreq, spk_2_nmag,
       spk_2_nphase, spk_2_freq-mag, spk_2_mag-phase, spk_2_freq-phase, spk_2_freq-nfreq,
       spk_2_mag-nmag, spk_2_phase-nphase, spk_2_freq-mag-phase, spk_2_raw, spk_3_freq, spk_3_mag,
       spk_3_phase, spk_3_nfreq, spk_3_nmag, spk_3_nphase, spk_3_freq-mag, spk_3_mag-phase,
       spk_3_freq-phase, spk_3_freq-nfreq, spk_3_mag-nmag, spk_3_phase-nphase, spk_3_freq-mag-phase,
       spk_3_raw, spk_front_freq, spk_front_mag, spk_front_phase, spk_front_nfreq, spk_front_nmag,
       spk_front_nphase, spk_front_freq-mag, spk_front_mag-phase, spk_front_freq-phase,
       spk_front_freq-nfreq, spk_front_mag-nmag, spk_front_phase-nphase, spk_front_freq-mag-phase,
       spk_front_raw, p5_0_freq, p5_0_mag, p5_0_phase, p5_0_nfreq, p5_0_nmag, p5_0_nphase,
       p5_0_freq-mag, p5_0_mag-phase, p5_0_freq-phase, p5_0_freq-nfreq, p5_0_mag-nmag,
       p5_0_phase-nphase, p5_0_freq-mag-phase, p5_0_raw, p5_1_freq, p5_1_mag, p5_1_phase,
       p5_1_nfreq, p5_1_nmag, p5_1_nphase, p5_1_freq-mag, p5_1_mag-phase, p5_1_freq-phase,
       p5_1_freq-nfreq, p5_1_mag-nmag, p5_1_phase-nphase, p5_1_freq-mag-phase, p5_1_raw, p5_2_freq,
       p5_2_mag, p5_2_phase, p5_2_nfreq, p5_2_nmag, p5_2_nphase, p5_2_freq-mag, p5_2_mag-phase,
       p5_2_freq-phase, p5_2_freq-nfreq, p5_2_mag-nmag, p5_2_phase-nphase, p5_2_freq-mag-phase,
       p5_2_raw, p5_3_freq, p5_3_mag, p5_3_phase, p5_3_nfreq, p5_3_nmag, p5_3_nphase, p5_3_freq-mag,
       p5_3_mag-phase, p5_3_freq-phase, p5_3_freq-nfreq, p5_3_mag-nmag, p5_3_phase-nphase,
       p5_3_freq-mag-phase, p5_3_raw, p5_front_freq, p5_front_mag, p5_front_phase, p5_front_nfreq,
       p5_front_nmag, p5_front_nphase, p5_front_freq-mag, p5_front_mag-phase, p5_front_freq-phase,
       p5_front_freq-nfreq, p5_front_mag-nmag, p5_front_phase-nphase, p5_front_freq-mag-phase,
       p5_front_raw, p3_0_freq, p3_0_mag, p3_0_phase, p3_1_freq, p3_1_mag, p3_1_phase, p3_2_freq,
       p3_2_mag, p3_2_phase, p3_3_freq, p3_3_mag, p3_3_phase, p3_front_freq, p3_front_mag,
       p3_front_phase]
  thesis_channel_modes:
    train: [breathbase_once]
    systems:
      [spk_majority, p5_majority, spk_0_mag_step6, spk_split_freq_step6, spk_split_mag_step6,
       spk_split_phase_step6, spk_o0_freq_step6, spk_o0_mag_step6, spk_o0_phase_step6,
       spk_o1_freq_step6, spk_o1_mag_step6, spk_o1_phase_step6, spk_o2_freq_step6, spk_o2_mag_step6,
       spk_o2_phase_step6, spk_o3_freq_step6, spk_o3_mag_step6, spk_o3_phase_step6,
       spk_all_freq_step6, spk_all_mag_step6, spk_all_phase_step6, spk_unison_mag_step6,
       spk_random_mag_step6, p5_0_mag_step6, p5_split_freq_step6, p5_split_mag_step6,
       p5_split_phase_step6, p5_o0_freq_step6, p5_o0_mag_step6, p5_o0_phase_step6, p5_o1_freq_step6,
       p5_o1_mag_step6, p5_o1_phase_step6, p5_o2_freq_step6, p5_o2_mag_step6, p5_o2_phase_step6,
       p5_o3_freq_step6, p5_o3_mag_step6, p5_o3_phase_step6, p5_all_freq_step6, p5_all_mag_step6,
       p5_all_phase_step6, p5_unison_mag_step6, p5_random_mag_step6]
  thesis_8khz:
    train: [breathbase_once]
    figures: []
    systems:
      [spk_majority, p5_majority, p3_majority, spk_0_freq_8k, spk_0_mag_8k, spk_0_phase_8k,
       spk_0_nfreq_8k, spk_0_nmag_8k, spk_0_nphase_8k, spk_1_freq_8k, spk_1_mag_8k, spk_1_phase_8k,
       spk_1_nfreq_8k, spk_1_nmag_8k, spk_1_nphase_8k, spk_2_freq_8k, spk_2_mag_8k, spk_2_phase_8k,
       spk_2_nfreq_8k, spk_2_nmag_8k, spk_2_nphase_8k, spk_3_freq_8k, spk_3_mag_8k, spk_3_phase_8k,
       spk_3_nfreq_8k, spk_3_nmag_8k, spk_3_nphase_8k, spk_front_freq_8k, spk_front_mag_8k,
       spk_front_phase_8k, spk_front_nfreq_8k, spk_front_nmag_8k, spk_front_nphase_8k,
       spk_split_freq_8k, spk_split_mag_8k, spk_split_phase_8k, spk_split_nfreq_8k,
       spk_split_nmag_8k, spk_split_nphase_8k, spk_o0_freq_8k, spk_o0_mag_8k, spk_o0_phase_8k,
       spk_o0_nfreq_8k, spk_o0_nmag_8k, spk_o0_nphase_8k, spk_o1_freq_8k, spk_o1_mag_8k,
       spk_o1_phase_8k, spk_o1_nfreq_8k, spk_o1_nmag_8k, spk_o1_nphase_8k, spk_o2_freq_8k,
       spk_o2_mag_8k, spk_o2_phase_8k, spk_o2_nfreq_8k, spk_o2_nmag_8k, spk_o2_nphase_8k,
       spk_o3_freq_8k, spk_o3_mag_8k, spk_o3_phase_8k, spk_o3_nfreq_8k, spk_o3_nmag_8k,
       spk_o3_nphase_8k, spk_all_freq_8k, spk_all_mag_8k, spk_all_phase_8k, spk_all_nfreq_8k,
       spk_all_nmag_8k, spk_all_nphase_8k, spk_unison_freq_8k, spk_unison_mag_8k,
       spk_unison_phase_8k, spk_unison_nfreq_8k, spk_unison_nmag_8k, spk_unison_nphase_8k,
       spk_random_freq_8k, spk_random_mag_8k, spk_random_phase_8k, spk_random_nfreq_8k,
       spk_random_nmag_8k, spk_random_nphase_8k, p5_0_freq_8k, p5_0_mag_8k, p5_0_phase_8k,
       p5_0_nfreq_8k, p5_0_nmag_8k, p5_0_nphase_8k, p5_1_freq_8k, p5_1_mag_8k, p5_1_phase_8k,
       p5_1_nfreq_8k, p5_1_nmag_8k, p5_1_nphase_8k, p5_2_freq_8k, p5_2_mag_8k, p5_2_phase_8k,
       p5_2_nfreq_8k, p5_2_nmag_8k, p5_2_nphase_8k, p5_3_freq_8k, p5_3_mag_8k, p5_3_phase_8k,
       p5_3_nfreq_8k, p5_3_nmag_8k, p5_3_nphase_8k, p5_front_freq_8k, p5_front_mag_8k,
       p5_front_phase_8k, p5_front_nfreq_8k, p5_front_nmag_8k, p5_front_nphase_8k, p5_split_freq_8k,
       p5_split_mag_8k, p5_split_phase_8k, p5_split_nfreq_8k, p5_split_nmag_8k, p5_split_nphase_8k,
       p5_o0_freq_8k, p5_o0_mag_8k, p5_o0_phase_8k, p5_o0_nfreq_8k, p5_o0_nmag_8k, p5_o0_nphase_8k,
       p5_o1_freq_8k, p5_o1_mag_8k, p5_o1_phase_8k, p5_o1_nfreq_8k, p5_o1_nmag_8k, p5_o1_nphase_8k,
       p5_o2_freq_8k, p5_o2_mag_8k, p5_o2_phase_8k, p5_o2_nfreq_8k, p5_o2_nmag_8k, p5_o2_nphase_8k,
       p5_o3_freq_8k, p5_o3_mag_8k, p5_o3_phase_8k, p5_o3_nfreq_8k, p5_o3_nmag_8k, p5_o3_nphase_8k,
       p5_all_freq_8k, p5_all_mag_8k, p5_all_phase_8k, p5_all_nfreq_8k, p5_all_nmag_8k,
       p5_all_nphase_8k, p5_unison_freq_8k, p5_unison_mag_8k, p5_unison_phase_8k,
       p5_unison_nfreq_8k, p5_unison_nmag_8k, p5_unison_nphase_8k, p5_random_freq_8k,
       p5_random_mag_8k, p5_random_phase_8k, p5_random_nfreq_8k, p5_random_nmag_8k,
       p5_random_nphase_8k, p3_0_freq_8k, p3_0_mag_8k, p3_0_phase_8k, p3_0_nfreq_8k, p3_0_nmag_8k,
       p3_0_nphase_8k, p3_1_freq_8k, p3_1_mag_8k, p3_1_phase_8k, p3_1_nfreq_8k, p3_1_nmag_8k,
       p3_1_nphase_8k, p3_2_freq_8k, p3_2_mag_8k, p3_2_phase_8k, p3_2_nfreq_8k, p3_2_nmag_8k,
       p3_2_nphase_8k, p3_3_freq_8k, p3_3_mag_8k, p3_3_phase_8k, p3_3_nfreq_8k, p3_3_nmag_8k,
       p3_3_nphase_8k, p3_front_freq_8k, p3_front_mag_8k, p3_front_phase_8k, p3_front_nfreq_8k,
       p3_front_nmag_8k, p3_front_nphase_8k, p3_split_freq_8k, p3_split_mag_8k, p3_split_phase_8k,
       p3_split_nfreq_8k, p3_split_nmag_8k, p3_split_nphase_8k, p3_o0_freq_8k, p3_o0_mag_8k,
       p3_o0_phase_8k, p3_o0_nfreq_8k, p3_o0_nmag_8k, p3_o0_nphase_8k, p3_o1_freq_8k, p3_o1_mag_8k,
       p3_o1_phase_8k, p3_o1_nfreq_8k, p3_o1_nmag_8k, p3_o1_nphase_8k, p3_o2_freq_8k, p3_o2_mag_8k,
       p3_o2_phase_8k, p3_o2_nfreq_8k, p3_o2_nmag_8k, p3_o2_nphase_8k, p3_o3_freq_8k, p3_o3_mag_8k,
       p3_o3_phase_8k, p3_o3_nfreq_8k, p3_o3_nmag_8k, p3_o3_nphase_8k, p3_all_freq_8k,
       p3_all_mag_8k, p3_all_phase_8k, p3_all_nfreq_8k, p3_all_nmag_8k, p3_all_nphase_8k,
       p3_unison_freq_8k, p3_unison_mag_8k, p3_unison_phase_8k, p3_unison_nfreq_8k,
       p3_unison_nmag_8k, p3_unison_nphase_8k, p3_random_freq_8k, p3_random_mag_8k,
       p3_random_phase_8k, p3_random_nfreq_8k, p3_random_nmag_8k, p3_random_nphase_8k, v2_8k]
  thesis_small:
    train: [breathbase_small]
    systems:
      [spk_majority, p5_majority, p3_majority, spk_v3_step1, spk_v4_step1, spk_v5_step1,
       spk_v6_step1, spk_v3_step2, spk_v4_step2, spk_v5_step2, spk_v6_step2, spk_v3_step4,
       spk_v4_step4, spk_v5_step4, spk_v6_step4, p5_v3_step1, p5_v4_step1, p5_v5_step1, p5_v6_step1,
       p5_v3_step2, p5_v4_step2, p5_v5_step2, p5_v6_step2, p5_v3_step4, p5_v4_step4, p5_v5_step4,
       p5_v6_step4, p3_v3_step1, p3_v4_step1, p3_v5_step1, p3_v6_step1, p3_v3_step2, p3_v4_step2,
       p3_v5_step2, p3_v6_step2, p3_v3_step4, p3_v4_step4, p3_v5_step4, p3_v6_step4]
  thesis_ensembles:
    train: [breathbase_once]
    systems:
      [spk_majority, spk_all_v4, spk_all_v5, spk_all_v6, spk_all_ensemble, spk_random_v4,
       spk_random_v5, spk_random_v6, spk_random_ensemble, spk_0_v4, spk_0_v5, spk_0_v6,
       spk_0_ensemble, spk_split_v4, spk_split_v5, spk_split_v6, spk_split_ensemble, p5_majority,
       p5_all_v4, p5_all_v5, p5_all_v6, p5_all_ensemble, p5_random_v4, p5_random_v5, p5_random_v6,
       p5_random_ensemble, p5_0_v4, p5_0_v5, p5_0_v6, p5_0_ensemble, p5_split_v4, p5_split_v5,
       p5_split_v6, p5_split_ensemble, p3_majority, p3_all_v4, p3_all_v5, p3_all_v6,
       p3_all_ensemble, p3_random_v4, p3_random_v5, p3_random_v6, p3_random_ensemble, p3_0_v4,
       p3_0_v5, p3_0_v6, p3_0_ensemble, p3_split_v4, p3_split_v5, p3_split_v6, p3_split_ensemble]
  breath_id:
    train: [breathbase]
    systems:
      [spk_majority_grouped, spk_all_v4_grouped, spk_all_v5_grouped, spk_all_v6_grouped,
       spk_all_ensemble_grouped, spk_all_svm_grouped, spk_all_dtw_grouped, spk_all_raw_grouped,
       spk_all_logmel_grouped, spk_0_v4_grouped, spk_0_v5_grouped, spk_0_v6_grouped,
       spk_0_ensemble_grouped, spk_0_svm_grouped, spk_0_dtw_grouped, spk_0_raw_grouped,
       spk_0_logmel_grouped, p5_majority_grouped, p5_all_v4_grouped, p5_all_v5_grouped,
       p5_all_v6_grouped, p5_all_ensemble_grouped, p5_all_svm_grouped, p5_all_dtw_grouped,
       p5_all_raw_grouped, p5_all_logmel_grouped, p5_0_v4_grouped, p5_0_v5_grouped, p5_0_v6_grouped,
       p5_0_ensemble_grouped, p5_0_svm_grouped, p5_0_dtw_grouped, p5_0_raw_grouped,
       p5_0_logmel_grouped, p3_majority_grouped, p3_all_v4_grouped, p3_all_v5_grouped,
       p3_all_v6_grouped, p3_all_ensemble_grouped, p3_all_svm_grouped, p3_all_dtw_grouped,
       p3_all_raw_grouped, p3_all_logmel_grouped, p3_0_v4_grouped, p3_0_v5_grouped, p3_0_v6_grouped,
       p3_0_ensemble_grouped, p3_0_svm_grouped, p3_0_dtw_grouped, p3_0_raw_grouped,
       p3_0_logmel_grouped]
  breath_id_classes:
    train: [breathbase]
    systems: [spk_all_ensemble_grouped, p5_all_ensemble_grouped, p3_all_ensemble_grouped]
  breath_statistics: {test: [breathbase]}
  stationarity: {test: [breathbase]}
