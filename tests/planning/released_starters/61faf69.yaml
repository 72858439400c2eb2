# The starter models that `breathline analyze` uses. docs/analyze.md says how to rebuild them:
#   snakemake -j 2 starter --configfile configs/starter.yaml

corpora:
  starter_voices: {manifest: "${BREATHLINE_DATA}/read_speech/manifest.csv", shards: 1}
  starter_simulated:
    {simulate: {style: conversational, speakers: 6, duration_s: 120, seed: 7}, shards: 1}
  starter_speech:
    derive:
      recipe: modelled_belt
      from: {speech: starter_voices, simulated: starter_simulated}
      copies: 8
    folds: 3
    shards: 1
    belt_drift_hz: 0 # a modelled belt has none, and a short piece would lose its slope
  coughs_and_speech:
    manifest:
      - ${BREATHLINE_DATA}/coughs/manifest.csv
      - ${BREATHLINE_DATA}/read_speech/manifest.csv
    on_bad_file: skip # two of the published files are broken
    folds: 1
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
    event_weight: 3
    batch_size: 16
    optimizer: adamw
    weight_decay: 0.05
    epochs: 10
  coughnet_full: {task: cough, model: coughnet}
