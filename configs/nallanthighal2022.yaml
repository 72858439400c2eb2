# The detectors of Nallanthighal et al. (2022) at the paper's sizes, and its joint sensing.
# Its recordings are private, so this runs on simulated ones. Put your own corpora in their place.

corpora:
  paper_clips: {simulate: {style: sounds, coughs: 400, others: 1200}, folds: 5}
  # paper_clips: {layout: esc50, path: data/ESC-50}
  paper_speech: {simulate: {style: read, speakers: 40, duration_s: 120, bouts_per_min: 3}, folds: 5}
  paper_joint: # ten readers, two minutes each, about five coughs a recording
    {simulate: {style: read, speakers: 10, duration_s: 120, bouts_per_min: 2.7, seed: 1}}

systems:
  paper_lenet: {task: cough, model: lenet}
  paper_attention_rnn: {task: cough, model: attention_rnn}
  paper_breathing_rnn: {task: breathing, model: lstm, features: logmel40, loss: mse}

tables:
  cough_table2:
    train: [paper_clips]
    systems: [loudness, xgboost, paper_lenet, paper_attention_rnn]
  cough_table3:
    kind: joint
    train: [paper_speech]
    test: [paper_joint]
    systems: [loudness, paper_attention_rnn, pause_rule, paper_breathing_rnn]
