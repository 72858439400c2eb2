# The starter models that `breathline analyze` uses. docs/starter.md says how to rebuild them:
#   breathline run starter --configfile configs/starter.yaml

# Only the first fold of each network ships, so the speakers that it tests stay unheard.
starter:
  breathing: results/models/starter_speech/starter_breathing/fold-0
  cough: results/models/starter_sounds/starter_cough/fold-0
  teacher: results/models/starter_labels/teacher

corpora:
  starter_labels:
    manifest:
      - ${BREATHLINE_DATA}/labelled_breaths/manifest.csv
      - ${BREATHLINE_DATA}/more_labelled_breaths/manifest.csv
    folds: 10
    shards: 1
  starter_voices:
    manifest:
      - ${BREATHLINE_DATA}/read_speech/manifest.csv
      - ${BREATHLINE_DATA}/more_read_speech/manifest.csv
      - ${BREATHLINE_DATA}/other_readers/manifest.csv
      - ${BREATHLINE_DATA}/narratives/manifest.csv
    shards: 4
  starter_sentences:
    manifest:
      - ${BREATHLINE_DATA}/learners/manifest.csv
      - ${BREATHLINE_DATA}/home_recordings/manifest.csv
    exclude: {label: [breathing, cough]}
    shards: 2
  taught_voices:
    derive:
      {recipe: labelled, from: {audio: starter_voices}, system: teacher, train: starter_labels, speech: true}
    shards: 1
  taught_sentences:
    derive:
      {recipe: labelled, from: {audio: starter_sentences}, system: teacher, train: starter_labels, speech: true}
    shards: 1
  starter_simulated:
    {simulate: {style: conversational, speakers: 8, duration_s: 120, seed: 7}, shards: 1}
  starter_music:
    manifest: ${BREATHLINE_DATA}/debian_sounds/manifest.csv
    where: {label: [music]}
    shards: 1
  starter_noises:
    manifest:
      - ${BREATHLINE_DATA}/home_recordings/manifest.csv
      - ${BREATHLINE_DATA}/free_sounds/manifest.csv
      - ${BREATHLINE_DATA}/debian_sounds/manifest.csv
    exclude: {label: [counting, music]}
    shards: 1
  starter_speech:
    derive:
      recipe: modelled_belt
      from:
        speech: taught_voices
        sentences: taught_sentences
        simulated: starter_simulated
        music: starter_music
        sounds: starter_noises
      copies: 5
      splice: 0.15
      faint: 0.2
      calls: 0.25
      channel: 0.55
      short: 0.7
      hoarse: 0.12
      interludes: 0.2
    folds: 12
    shards: 2
    belt_drift_hz: 0 # a modelled belt has none, and a short piece would lose its slope
    sync_max_s: 0.2 # nor has it an offset to search for
  starter_sounds:
    manifest:
      - ${BREATHLINE_DATA}/coughs/manifest.csv
      - ${BREATHLINE_DATA}/read_speech/manifest.csv
      - ${BREATHLINE_DATA}/more_read_speech/manifest.csv
      - ${BREATHLINE_DATA}/other_readers/manifest.csv
      - ${BREATHLINE_DATA}/narratives/manifest.csv
      - ${BREATHLINE_DATA}/learners/manifest.csv
      - ${BREATHLINE_DATA}/home_recordings/manifest.csv
      - ${BREATHLINE_DATA}/meeting_coughs/manifest.csv
      - ${BREATHLINE_DATA}/free_sounds/manifest.csv
      - ${BREATHLINE_DATA}/debian_sounds/manifest.csv
    labelled_events: [cough]
    on_bad_file: skip # two of the published files are broken
    folds: 8
    split_seed: 157 # the first that gives validation and test 12 to 20 meeting coughs, and 3 narrators
    shards: 1

features:
  above_floor: {extractor: above_floor, paired: false}
  cough_bands: {extractor: logmel, bands: 64, window_s: 0.032, hop_s: 0.02, normalise: false}
  teacher_layers: {extractor: wav2vec2, weights: facebook/wav2vec2-base-960h, layers: [3, 4]}

systems:
  teacher: {model: probe, features: teacher_layers}
  starter_breathing:
    model: breathnet
    features: above_floor
    marks: [heard, speech, music]
    channels: 80
    blocks: 4
    hidden: 48
    layers: 1
    dropout: 0.1
    stretch_s: 16
    window_s: 2
    overlap: 0.0625
    event_weight: 4
    inhalation_weight: 1.3
    heard_weight: 2.5
    batch_size: 16
    optimizer: adamw
    weight_decay: 0.1
    epochs: 14
    mixed_precision: true
  # Three stages, as each draws new scenes and memory holds only so many. The later ones also learn
  # from the mistakes of the one before.
  first_cough:
    task: cough
    model: coughnet
    features: cough_bands
    dropout: 0.1
    second_label: throat_clear
    backdrop_labels: [breathing, music]
    depth_db: 12
    scenes: 20000
    excerpts: 0.6
    covered: 0.08
    second_voice: 0.15
    batch_size: 32
    epochs: 8
    keep_epoch: last
  second_cough:
    task: cough
    init_from: results/models/starter_sounds/first_cough/fold-0
    scenes: 22000
    mined: 0.25
    seed: 1
    batch_size: 32
    learning_rate: 0.002
    epochs: 5
    keep_epoch: last
  starter_cough:
    task: cough
    init_from: results/models/starter_sounds/second_cough/fold-0
    scenes: 28000
    excerpts: 0.65
    timed: 0.6
    mined: 0.15
    seed: 2
    batch_size: 32
    learning_rate: 0.0015
    epochs: 7
    keep_epoch: last
    threshold_beta: 1

tables:
  teacher_by_folds: {train: [starter_labels], systems: [teacher, pause_rule]}
