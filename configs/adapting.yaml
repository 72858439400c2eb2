# What training on from the starter models gains on a few real speakers; see docs/starter.md.
#   snakemake -j 2 adapted_breaths adapted_coughs adapted_sounds --configfile configs/adapting.yaml

corpora:
  labelled_breaths: # no belts
    {manifest: "${BREATHLINE_DATA}/labelled_breaths/manifest.csv", folds: 3, shards: 1}
  other_meetings: # the groups with coughs that the starter was not trained on
    manifest: ${BREATHLINE_DATA}/meeting_coughs/manifest.csv
    where: {speaker: [ES2007, IN, IS1001, IS1004, IS1005]}
    labelled_events: [cough]
    folds: 2
    shards: 1
  everyday_sounds:
    {manifest: "${BREATHLINE_DATA}/everyday_sounds/manifest.csv", folds: 2, shards: 1}

systems:
  shipped_breathing: {task: breathing, pretrained: starter}
  adapted_breathing: {task: breathing, init_from: starter}
  fresh_breathing: {model: breathnet, stretch_s: 8, window_s: 1, batch_size: 4, epochs: 20}
  shipped_cough: {task: cough, pretrained: starter}
  adapted_cough: {task: cough, init_from: starter, epochs: 3}

tables:
  adapted_breaths:
    train: [labelled_breaths]
    systems: [shipped_breathing, adapted_breathing, fresh_breathing, pause_rule]
    baseline: shipped_breathing
    heard_only: true
    figures: []
  adapted_coughs: {train: [other_meetings], systems: [shipped_cough, adapted_cough], figures: []}
  adapted_sounds: {train: [everyday_sounds], systems: [shipped_cough, adapted_cough], figures: []}
