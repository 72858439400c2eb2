# A paper's worth from simulated speech. The manual's page paper.md explains each part.
#   breathline run main by_sex amount --configfile paper.yaml

corpora:
  lab: {simulate: {style: read, speakers: 16, duration_s: 40}, folds: 2, shards: 1}
  calls: {simulate: {style: conversational, speakers: 16, duration_s: 40}, folds: 2, shards: 1}

systems:
  ours: {model: ./gru.py, epochs: 20, batch_size: 4, learning_rate: 0.004, repeats: 3}
  less: {like: ours, grid: {train_fraction: [0.25, 0.5, 1]}}

tables:
  main:
    train: [lab, calls]
    test: [lab, calls]
    systems: [pause_rule, ours]
    figure_systems: [ours]
    figure_recordings: [read_03_0]
    <<: &print {figure_formats: [pdf, svg], figure_width_cm: 12, figure_dpi: 300}
  by_sex: {train: [lab], systems: [pause_rule, ours], by: [sex], figures: [groups], <<: *print}
  amount: {train: [lab], systems: [pause_rule, less], figures: [data_curve], <<: *print}
