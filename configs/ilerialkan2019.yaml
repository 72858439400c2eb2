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
  breathbase_recordings: {<<: *breathbase, path: data/BreathBase_recordings} # whole, if you have them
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

  thesis_majority:
    like: majority
    protocol: thesis
    grid: {target: &targets {spk: speaker, p5: posture5, p3: posture3}}
    grid_names: "{target}_majority"

  # Table 5.2.
  optimisers:
    like: v1
    grid:
      optimiser:
        rmsprop_02: {optimizer: rmsprop, learning_rate: 0.02}
        rmsprop_001: {optimizer: rmsprop, learning_rate: 0.001}
        rmsprop_003: {optimizer: rmsprop, learning_rate: 0.003}
        rmsprop_005: {optimizer: rmsprop, learning_rate: 0.005}
        adam_001: {optimizer: adam, learning_rate: 0.001}
        adam_002: {optimizer: adam, learning_rate: 0.002}
        adam_01: {optimizer: adam, learning_rate: 0.01}
        adam_001_kl: {optimizer: adam, learning_rate: 0.001, loss: kl_divergence}
        nesterov_01: {optimizer: nesterov, learning_rate: 0.01}
        sgd_plain_01: {optimizer: sgd_plain, learning_rate: 0.01}
        adamax_002: {optimizer: adamax, learning_rate: 0.002}
        nadam_002: {optimizer: nadam, learning_rate: 0.002}
      feature_mode: {mag: magnitude, freq: frequency}
    grid_names: "{optimiser}_{feature_mode}"

  # Table 5.3 and section 5.4.
  v1_frequency_400: {like: v1, feature_mode: frequency, epochs: 400, patience: 400}
  v1_frequency: {like: v1, feature_mode: frequency, epochs: 500, patience: 500}
  v1_raw_all: {like: v1_raw, epochs: 500, patience: 500}
  svm_frequency: {like: final_svm, features: hht_step4, protocol: thesis, feature_mode: frequency}
  dtw_thesis: {like: final_dtw, protocol: thesis}

  # Table 5.4.
  feature_modes:
    like: v1
    grid:
      target: &two_targets {spk: speaker, p5: posture5}
      channels: &one_channel [0, 1, 2, 3, front]
      feature_mode:
        freq: frequency
        mag: magnitude
        phase: phase
        nfreq: norm_frequency
        nmag: norm_magnitude
        nphase: norm_phase
        freq-mag: frequency+magnitude
        mag-phase: magnitude+phase
        freq-phase: frequency+phase
        freq-nfreq: frequency+norm_frequency
        mag-nmag: magnitude+norm_magnitude
        phase-nphase: phase+norm_phase
        freq-mag-phase: frequency+magnitude+phase
        raw: {like: v1_raw}
    grid_names: "{target}_{channels}_{feature_mode}"

  # Table 5.5.
  larger_channel_modes:
    like: v1_step6
    grid:
      target: *two_targets
      channels: &larger
        split: split
        o0: {channels: 0, overlapped: true}
        o1: {channels: 1, overlapped: true}
        o2: {channels: 2, overlapped: true}
        o3: {channels: 3, overlapped: true}
        all: all
      feature_mode: &plain {freq: frequency, mag: magnitude, phase: phase}
    grid_names: "{target}_{channels}_{feature_mode}_step6"

  # Table 5.6, and one channel to compare with.
  shuffled_channels:
    like: v1_step6
    grid:
      target: *two_targets
      channels: {"0": 0, unison: shuffled_unison, random: shuffled_random}
    grid_names: "{target}_{channels}_mag_step6"

  # Table 5.7.
  three_postures:
    like: v1
    target: posture3
    grid: {channels: *one_channel, feature_mode: *plain}
    grid_names: "p3_{channels}_{feature_mode}"

  # Tables 5.8, 5.9 and 5.11.
  at_8khz:
    like: v1_8k
    grid:
      target: *targets
      channels:
        {"0": 0, "1": 1, "2": 2, "3": 3, front: front, <<: *larger, unison: shuffled_unison,
         random: shuffled_random}
      feature_mode: {<<: *plain, nfreq: norm_frequency, nmag: norm_magnitude, nphase: norm_phase}
    grid_names: "{target}_{channels}_{feature_mode}_8k"
  v2_8k: {like: v1_8k, version: 2, epochs: 200, channels: 0}

  # Table 5.12: 100 breaths of each speaker.
  small_versions:
    like: small
    grid: {target: *targets, keep_every: [1, 2, 4], version: [3, 4, 5, 6]}
    grid_names: "{target}_v{version}_step{keep_every}"

  # Table 5.13. Version 3 needs more steps than step 8 leaves.
  members:
    like: final
    grid:
      target: *targets
      channels: &four_modes {all: all, random: shuffled_random, "0": 0, split: split}
      version: [4, 5, 6]
    grid_names: "{target}_{channels}_v{version}"
  members_step4:
    like: final
    features: hht_step4
    grid: {target: *targets, channels: *four_modes, version: [3, 4, 5, 6]}
    grid_names: "{target}_{channels}_v{version}_step4"
  ensembles:
    grid: &ensembles # `{}` sets no key: these values only fill in the names
      target: &each_target {spk: {}, p5: {}, p3: {}}
      channels: {all: {}, random: {}, "0": {}, split: {}}
    fuse: ["{target}_{channels}_v4", "{target}_{channels}_v5", "{target}_{channels}_v6"]
    grid_names: "{target}_{channels}_ensemble"
  ensembles_step4:
    grid: *ensembles
    fuse:
      - "{target}_{channels}_v4_step4"
      - "{target}_{channels}_v5_step4"
      - "{target}_{channels}_v6_step4"
    grid_names: "{target}_{channels}_ensemble_step4"

  # The same with a test set of its own, and with baselines.
  grouped_majority:
    like: majority
    protocol: grouped
    grid: {target: *targets}
    grid_names: "{target}_majority_grouped"
  grouped:
    grid:
      target: *targets
      channels: [all, 0]
      system:
        v4: {like: final_grouped, version: 4}
        v5: {like: final_grouped, version: 5}
        v6: {like: final_grouped, version: 6}
        svm: {like: final_svm}
        dtw: {like: final_dtw}
        raw: {like: final_raw}
        logmel: {like: final_logmel}
    grid_names: "{target}_{channels}_{system}_grouped"
  grouped_ensembles:
    grid: {target: *each_target, channels: {all: {}, "0": {}}}
    fuse:
      - "{target}_{channels}_v4_grouped"
      - "{target}_{channels}_v5_grouped"
      - "{target}_{channels}_v6_grouped"
    grid_names: "{target}_{channels}_ensemble_grouped"

tables:
  thesis_optimisers: {train: [breathbase_once], systems: [spk_majority, optimisers]} # table 5.2
  thesis_baselines: # table 5.3
    train: [breathbase_once]
    systems: [spk_majority, v1_frequency_400, v1_frequency, v1_raw_all, svm_frequency, dtw_thesis]
  thesis_feature_modes: # tables 5.4 and 5.7
    train: [breathbase_once]
    systems: [thesis_majority, feature_modes, three_postures]
  thesis_channel_modes: # tables 5.5 and 5.6
    train: [breathbase_once]
    systems: [spk_majority, p5_majority, larger_channel_modes, shuffled_channels]
  thesis_8khz: # tables 5.8 and 5.9
    train: [breathbase_once]
    systems: [thesis_majority, at_8khz, v2_8k]
  thesis_sampling_rates: # table 5.10
    kind: feature_differences
    train: [breathbase_once]
    systems: [feature_modes, three_postures, larger_channel_modes, shuffled_channels, at_8khz]
    against: hht_8k
  thesis_version_2: # table 5.11
    train: [breathbase_once]
    systems: [spk_majority, spk_0_mag_8k, v2_8k]
    baseline: spk_0_mag_8k
    figures: []
  thesis_small: {train: [breathbase_small], systems: [thesis_majority, small_versions]} # table 5.12
  thesis_ensembles: # table 5.13
    train: [breathbase_once]
    systems: [thesis_majority, members, ensembles]
  thesis_ensembles_step4:
    train: [breathbase_once]
    systems: [thesis_majority, members_step4, ensembles_step4]
  thesis_best: # table 5.14, figures 5.1 to 5.3
    train: [breathbase_once]
    systems: &best [thesis_majority, spk_all_ensemble, p5_all_v6, p3_all_v4]
    figures: [confusion]
  thesis_classes: {kind: breath_id_classes, train: [breathbase_once], systems: *best} # 5.15 to 5.17
  breath_id: {train: [breathbase], systems: [grouped_majority, grouped, grouped_ensembles]}
  breath_id_classes:
    train: [breathbase]
    systems: [spk_all_ensemble_grouped, p5_all_ensemble_grouped, p3_all_ensemble_grouped]
  breath_candidates: {kind: breath_candidates, test: [breathbase_recordings]} # figures 3.6 to 3.10
  breath_statistics: {test: [breathbase]} # figures 3.11 and 3.12
  stationarity: {test: [breathbase]} # table 2.1
