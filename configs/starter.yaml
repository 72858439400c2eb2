# The starter models that `breathline analyze` uses. docs/starter.md says how to rebuild them:
#   breathline run starter --configfile configs/starter.yaml

# Only the first fold of each ships, so the speakers that it tests stay unheard.
starter:
  breathing: results/models/starter_speech/starter_breathing/fold-0
  cough: results/models/starter_sounds/starter_cough/fold-0

corpora:
  starter_readers:
    manifest:
      - ${BREATHLINE_DATA}/read_speech/manifest.csv
      - ${BREATHLINE_DATA}/more_read_speech/manifest.csv
    shards: 1
  starter_learners: {manifest: "${BREATHLINE_DATA}/learners/manifest.csv", shards: 1}
  starter_simulated:
    {simulate: {style: conversational, speakers: 8, duration_s: 120, seed: 7}, shards: 1}
  starter_speech:
    derive:
      recipe: modelled_belt
      from: {speech: starter_readers, sentences: starter_learners, simulated: starter_simulated}
      copies: 5
      faint: 0.3
      calls: 0.3
    folds: 8
    shards: 1
    belt_drift_hz: 0 # a modelled belt has none, and a short piece would lose its slope
  starter_sounds:
    manifest:
      - ${BREATHLINE_DATA}/coughs/manifest.csv
      - ${BREATHLINE_DATA}/read_speech/manifest.csv
      - ${BREATHLINE_DATA}/more_read_speech/manifest.csv
      - ${BREATHLINE_DATA}/learners/manifest.csv
      - ${BREATHLINE_DATA}/meeting_coughs/manifest.csv
      - ${BREATHLINE_DATA}/free_sounds/manifest.csv
    labelled_events: [cough]
    on_bad_file: skip # two of the published files are broken
    folds: 8
    split_seed: 75 # the first that gives validation and test 12 to 20 meeting coughs each
    shards: 1

features:
  above_floor: {extractor: above_floor}

systems:
  starter_breathing:
    model: breathnet
    features: above_floor
    channels: 64
    hidden: 48
    dropout: 0.15
    stretch_s: 16
    window_s: 2
    overlap: 0.25
    event_weight: 3
    inhalation_weight: 2
    suppressed_weight: 1.3
    batch_size: 16
    optimizer: adamw
    weight_decay: 0.05
    epochs: 10
  # Three stages, as each draws new scenes and memory holds only so many.
  first_cough:
    task: cough
    model: coughnet
    second_label: throat_clear
    scenes: 14000
    excerpts: 0.55
    covered: 0.15
    epochs: 7
  second_cough:
    task: cough
    init_from: results/models/starter_sounds/first_cough/fold-0
    scenes: 10000
    batch_size: 16
    epochs: 3
    threshold_beta: 1
  starter_cough:
    task: cough
    init_from: results/models/starter_sounds/second_cough/fold-0
    scenes: 24000
    excerpts: 0.4
    covered: 0.05
    seed: 1
    batch_size: 32
    learning_rate: 0.002
    epochs: 4
    threshold_beta: 1
